"""One round of marking and one sample (Akamine 1989b)."""

from __future__ import annotations

import math
from functools import cached_property, partial

from exactcap.arithmetic.numbers import Number, whole
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.value import Value
from exactcap.distributions import betanbinom, hypergeom
from exactcap.distributions.base import Discrete, Real, Shape
from exactcap.distributions.derived import Shifted, Truncated
from exactcap.errors import InputError
from exactcap.models import petersen_sketch as sketch
from exactcap.models.posterior import CountPosterior, quotient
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

    >>> posterior = petersen(marked=20, caught=10, recaptured=2)
    >>> posterior.estimate, posterior.interval().pieces
    (100, ((45, 435),))
    """
    M, n, r = whole(marked, "marked"), whole(caught, "caught"), whole(recaptured, "recaptured")
    check_recaptures(r, caught=n, marked=M)
    return Petersen(M, n, r, Prior.read(prior, upper))


def check_recaptures(recaptured: int, **ceilings: int) -> None:
    for name, ceiling in ceilings.items():
        if recaptured > ceiling:
            raise InputError(
                f"recaptured is {recaptured}, but {name} is only {ceiling}; "
                f"give a recaptured of at most {name}."
            )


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
        flat = M * n == 0 or self._least == self._belief.upper
        guess = partial(sketch.guess, M, n, r, self._belief.upper, self._belief.name == "akamine")
        return Shape(self._term.at, self.estimate, flat=flat, guess=guess if r else None)
