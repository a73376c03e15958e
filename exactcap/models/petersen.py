"""One round of marking and one sample (Akamine 1989b)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, partial

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, whole
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value, constant
from exactcap.distributions import betanbinom, hypergeom
from exactcap.distributions.base import ZERO, Discrete, Real, Shape
from exactcap.distributions.derived import Shifted, Truncated
from exactcap.intervals.axes import Axis, Integers, standard_error
from exactcap.intervals.inverted import inverted_tests
from exactcap.intervals.normal import normal_methods, score_chance
from exactcap.intervals.region import Method, Piece
from exactcap.posteriors import petersen_sketch as sketch
from exactcap.posteriors.base import CountPosterior, check_at_most, quotient
from exactcap.posteriors.priors import Prior
from exactcap.posteriors.samples import ManySamples, Sample, hypergeometric_in_population


def petersen(
    marked: Number,
    caught: Number,
    recaptured: Number,
    prior: object = "akamine",
    upper: Number | None = None,
    lower: Number | None = None,
) -> Petersen:
    """The posterior of a population in which `marked` animals carry marks, when a sample of
    `caught` holds `recaptured` of them.

    `prior` is "akamine", "uniform", "reciprocal", a mapping from populations to weights, or a
    function that gives the weight of each population up to `upper`. The prior allows no
    population below `lower` or above `upper`.

    >>> posterior = petersen(marked=20, caught=10, recaptured=2)
    >>> posterior.estimate, posterior.interval().pieces
    (100, ((45, 435),))
    """
    M, n, r = whole(marked, "marked"), whole(caught, "caught"), whole(recaptured, "recaptured")
    check_at_most("recaptured", r, caught=n, marked=M)
    return Petersen(M, n, r, Prior.read(prior, upper, lower))


class Petersen(CountPosterior):
    name = "petersen"
    title = "Population size by the Petersen method"
    _default_method = "modified-hdr"

    def __init__(self, M: int, n: int, r: int, prior: Prior) -> None:
        self._counts, self._belief, self._least = (M, n, r), prior, M + n - r
        prior.check(self._least, r)
        self.prior_text = str(prior)
        self.inputs = {"marked": M, "caught": n, "recaptured": r, **prior.inputs}
        self.term = hypergeometric_in_population(M, n, r)
        self.distribution = self._posterior()

    def _posterior(self) -> Discrete:
        (M, n, r), prior = self._counts, self._belief
        shape = {"akamine": r + 1, "uniform": r - 1}.get(prior.name, 0)
        if shape < 1 or prior.lower > self._least:
            return prior.times(self.term, self._least)
        named = Shifted(betanbinom(n - r + 1, shape, M - r + 1), self._least)
        if isinstance(prior.upper, float):
            return named
        return Truncated(named, prior.upper, prior.times(self.term, self._least))

    @cached_property
    def estimate(self) -> End:
        """The most likely population: Akamine 1989b, (3.22)."""
        M, n, r = self._counts
        if self._belief.weights:
            return self.likelihood_shape().peak
        return min(max(M * n // r, self._belief.lower) if r else math.inf, self._belief.upper)

    def _estimators(self) -> dict[str, Real]:
        M, n, r = self._counts
        seber = constant(mpq((M + 1) * (n + 1) * (M - r) * (n - r), (r + 1) ** 2 * (r + 2)))
        return {
            "petersen": quotient(M * n, r),
            "petersen-variance": quotient(M * M * n * (n - r), r**3),
            "petersen-variance-finite": quotient(M * (M - r) * n * (n - r), r**3),
            "chapman": quotient((M + 1) * (n + 1) - (r + 1), r + 1),
            "chapman-variance": seber,
            "chapman-se": seber ** mpq(1, 2),
            "bailey": quotient(M * (n + 1), r + 1),
        }

    def likelihood(self, k: int) -> Value:
        M, n, r = self._counts
        return hypergeom(k, M, n).pmf(r) if k >= self._least else ZERO

    def likelihood_shape(self) -> Shape:
        """By (3.20) the likelihood rises just while N + 1 < Mn/r."""
        M, n, r = self._counts
        if self._belief.weights:
            return self._belief.shape_of(self.term, self._least)
        flat = M * n == 0 or self.distribution.low == self._belief.upper
        guess = partial(sketch.guess, M, n, r, self._belief.upper, self._belief.name == "akamine")
        return Shape(
            self.term.at,
            self.estimate,
            flat=flat,
            guess=guess if r and not self._belief.lower else None,
        )

    def methods_without_prior(self) -> dict[str, Method]:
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
        return _updated([Sample(*self._counts)], self._belief, caught, recaptured, returned)


class Resampled(ManySamples):
    """A Petersen experiment whose catch was returned, and sampled again."""

    title = "Population size by the Petersen method, from several samples"
    one_sample = Petersen

    def update(self, caught: Number, recaptured: Number, returned: bool = True) -> CountPosterior:
        """As for `petersen`. `returned` is about the latest catch."""
        return _updated(self._samples, self._belief, caught, recaptured, returned)


def _updated(
    samples: Sequence[Sample], prior: Prior, caught: Number, recaptured: Number, returned: bool
) -> CountPosterior:
    """The posterior after one more sample from the same marks."""
    n, r = whole(caught, "caught"), whole(recaptured, "recaptured")
    *earlier, last = samples
    M = last.marked
    check_at_most("recaptured", r, caught=n, marked=M if returned else M - last.recaptured)
    if returned:
        return Resampled([*samples, Sample(M, n, r)], prior)
    pooled = Sample(M, last.caught + n, last.recaptured + r)
    return Resampled([*earlier, pooled], prior) if earlier else Petersen(*pooled[:3], prior)
