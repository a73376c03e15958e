"""The number of marked animals in a population of known size (Akamine 2002)."""

from __future__ import annotations

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, whole
from exactcap.arithmetic.value import Value
from exactcap.distributions import betabinom, hypergeom
from exactcap.distributions.base import ZERO, Real
from exactcap.distributions.derived import Shifted
from exactcap.intervals.axes import Axis, Integers, standard_error
from exactcap.intervals.inverted import inverted_tests
from exactcap.intervals.normal import normal_methods, score_chance
from exactcap.intervals.region import Method, Piece
from exactcap.posteriors.base import CountPosterior, check_at_most, quotient


def marked(population: Number, caught: Number, recaptured: Number) -> Marked:
    """The posterior of the marked animals in a `population`, when a sample of `caught` holds
    `recaptured` of them.

    >>> marked(population=100, caught=10, recaptured=2).interval().pieces
    ((5, 47),)
    """
    N, n = whole(population, "population"), whole(caught, "caught")
    r = whole(recaptured, "recaptured")
    check_at_most("caught", n, population=N)
    check_at_most("recaptured", r, caught=n)
    return Marked(N, n, r)


class Marked(CountPosterior):
    name = "marked"
    title = "Number of marked animals in a known population"
    symbol = "M"
    prior_text = "uniform"

    def __init__(self, N: int, n: int, r: int) -> None:
        self._counts = N, n, r
        self.inputs = {"population": N, "caught": n, "recaptured": r}
        self.distribution = Shifted(betabinom(N - n, r + 1, n - r + 1), r)

    def _estimators(self) -> dict[str, Real]:
        N, n, r = self._counts
        return {
            "expansion": quotient(N * r, n),
            "expansion-variance": quotient(N * N * r * (n - r) * (N - n), n**3 * max(N - 1, 1)),
        }

    def likelihood(self, k: int) -> Value:
        N, n, r = self._counts
        return hypergeom(N, k, n).pmf(r) if k <= N else ZERO

    def methods_without_prior(self) -> dict[str, Method]:
        N, n, r = self._counts

        def score(z: Value, shift: mpq) -> Piece:
            low, high = score_chance(r, n, z, shift)
            return N * low, N * high

        def axis() -> Axis:
            spread = standard_error(mpq(N * (N - n) * (r + 1) * (n - r + 1), (n + 1) ** 3))
            return Integers(
                r, n, r, N - n + r, lambda M: hypergeom(N, M, n), N * r // (n or 1), spread
            )

        return inverted_tests(axis) | normal_methods(score, *self.estimators.values())
