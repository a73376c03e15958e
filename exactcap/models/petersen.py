"""One round of marking and one sample (Akamine 1989b)."""

from __future__ import annotations

import math
from functools import cached_property, partial

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, whole
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.value import Value
from exactcap.distributions import betanbinom, hypergeom
from exactcap.distributions.base import Discrete, Real, Shape
from exactcap.distributions.derived import Shifted, Truncated
from exactcap.intervals.axes import Axis, Integers, standard_error
from exactcap.intervals.inverted import inverted_tests
from exactcap.intervals.normal import normal_methods, score_chance
from exactcap.intervals.region import Method, Piece
from exactcap.models import petersen_sketch as sketch
from exactcap.models.posterior import CountPosterior, check_at_most, quotient
from exactcap.models.priors import Prior


def petersen(
    marked: Number,
    caught: Number,
    recaptured: Number,
    prior: object = "akamine",
    upper: Number | None = None,
) -> Petersen:
    """The posterior of a population in which `marked` animals carry marks, when a sample of
    `caught` holds `recaptured` of them.

    `prior` is "akamine", "uniform", "reciprocal", a mapping from populations to weights, or a
    function that gives the weight of each population up to `upper`.

    >>> posterior = petersen(marked=20, caught=10, recaptured=2)
    >>> posterior.estimate, posterior.interval().pieces
    (100, ((45, 435),))
    """
    M, n, r = whole(marked, "marked"), whole(caught, "caught"), whole(recaptured, "recaptured")
    check_at_most("recaptured", r, caught=n, marked=M)
    return Petersen(M, n, r, Prior.read(prior, upper))


def hypergeometric_in_population(M: int, n: int, r: int, lost: int = 0) -> Term:
    """HG(r, n, M, N - lost) as a term in N, without its constant factor."""
    one = 1 - lost
    return Term([(1, one - M, 1), (1, one - n, 1), (1, one - M - n + r, -1), (1, one, -1)])


class Petersen(CountPosterior):
    _name = "petersen"
    _title = "Population size by the Petersen method"
    _default_method = "modified-hdr"

    def __init__(self, M: int, n: int, r: int, prior: Prior) -> None:
        self._counts, self._belief, self._least = (M, n, r), prior, M + n - r
        prior.check(self._least, r)
        self._prior = str(prior)
        self._inputs = {"marked": M, "caught": n, "recaptured": r, **prior.inputs}
        self._term = hypergeometric_in_population(M, n, r)
        self._distribution = self._posterior()

    def _posterior(self) -> Discrete:
        (M, n, r), prior = self._counts, self._belief
        shape = {"akamine": r + 1, "uniform": r - 1}.get(prior.name, 0)
        if shape < 1:
            return prior.times(self._term, self._least)
        named = Shifted(betanbinom(n - r + 1, shape, M - r + 1), self._least)
        if isinstance(prior.upper, float):
            return named
        return Truncated(named, prior.upper, prior.times(self._term, self._least))

    @cached_property
    def estimate(self) -> End:
        """The most likely population: Akamine 1989b, (3.22)."""
        M, n, r = self._counts
        if self._belief.weights:
            return self._likelihood_shape().peak
        return min(M * n // r if r else math.inf, self._belief.upper)

    def _estimators(self) -> dict[str, Real]:
        M, n, r = self._counts
        return {
            "petersen": quotient(M * n, r),
            "petersen-variance": quotient(M * M * n * (n - r), r**3),
            "petersen-variance-finite": quotient(M * (M - r) * n * (n - r), r**3),
            "chapman": quotient((M + 1) * (n + 1) - (r + 1), r + 1),
            "bailey": quotient(M * (n + 1), r + 1),
        }

    def _likelihood(self, k: int) -> Value:
        M, n, r = self._counts
        return hypergeom(k, M, n).pmf(r)

    def _likelihood_shape(self) -> Shape:
        """By (3.20) the likelihood rises just while N + 1 < Mn/r."""
        M, n, r = self._counts
        if self._belief.weights:
            return self._belief.shape_of(self._term, self._least)
        flat = M * n == 0 or self._least == self._belief.upper
        guess = partial(sketch.guess, M, n, r, self._belief.upper, self._belief.name == "akamine")
        return Shape(self._term.at, self.estimate, flat=flat, guess=guess if r else None)

    def _methods_without_prior(self) -> dict[str, Method]:
        M, n, r = self._counts
        estimators = self.estimators

        def score(z: Value, shift: mpq) -> Piece:
            low, high = score_chance(r, min(M, n), z, shift)
            return max(M, n) / high, max(M, n) / low if r and low else math.inf

        def axis() -> Axis:  # of -N, along which recaptures grow
            centre = 2 * M * n // (2 * r + 1)
            variance = mpq(centre**2 * (M - r) * (n - r), (r + 1) * M * n or 1)
            return Integers(
                r, min(M, n), -math.inf, -self._least, lambda k: hypergeom(-k, M, n),
                -(M * n // r if r else centre), standard_error(variance),
            )  # fmt: skip

        return inverted_tests(
            axis, lambda pieces: tuple((-high, -low) for low, high in reversed(pieces))
        ) | normal_methods(score, estimators["petersen"], estimators["petersen-variance-finite"])

    def update(self, caught: Number, recaptured: Number, returned: bool = True) -> CountPosterior:
        """The posterior after a further sample, with no new marks (Akamine 2002, 27 to 29).

        If the earlier catch was `returned` the likelihoods multiply; if not, the samples pool.
        """
        from exactcap.models.schnabel import Sample, updated

        return updated([Sample(*self._counts)], self._belief, caught, recaptured, returned)
