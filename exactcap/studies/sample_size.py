"""How many to catch, for Chapman's estimate to have a wanted precision (Robson and Regier 1964)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.numbers import Number, probability, shown, whole
from exactcap.arithmetic.value import Value, complement, constant
from exactcap.distributions import hypergeom
from exactcap.errors import LimitError
from exactcap.posteriors.base import check_at_most


@dataclass(frozen=True)
class SampleSize:
    """The chance of being near enough does not rise steadily with the catch, so there are two."""

    population: int
    marked: int
    precision: Value
    level: Value
    first: int
    """The least catch that reaches the level."""
    caught: int
    """The least catch from which every larger one reaches it too."""

    def probability(self, caught: Number) -> Value:
        """That Chapman's estimate from this catch is within the precision."""
        n = whole(caught, "caught")
        check_at_most("caught", n, population=self.population)
        misses = _Misses(self.population, self.marked, self.precision.exact, self.level)
        return complement(misses.at_most(n, n))


class _Misses:
    """The chance of a miss, bounded over a whole range of catches.

    Both the recaptures and the limits that they must lie within rise with the catch.
    """

    def __init__(self, N: int, M: int, precision: mpq, level: Value) -> None:
        self._M, self._alpha = M, complement(level)
        self._largest, self._smallest = N * (1 + precision), N * (1 - precision)
        self._tails = cache(lambda n, r: hypergeom(N, M, n).tails(r))

    def _recaptures(self, n: int) -> tuple[int, int]:
        """The fewest and the most for which (M+1)(n+1)/(r+1) - 1 is near enough."""
        product = (self._M + 1) * (n + 1)
        return -int(-product // (self._largest + 1)) - 1, int(product // (self._smallest + 1)) - 1

    def at_most(self, low: int, high: int) -> Value:
        """With the ends exchanged, this is a lower bound."""
        too_few = self._tails(low, self._recaptures(high)[0] - 1)[0]
        too_many = self._tails(high, self._recaptures(low)[1])[1]
        return too_few + too_many

    def first_success(self, low: int, high: int) -> int | None:
        if self.at_most(high, low) > self._alpha:
            return None
        if low == high:
            return low
        middle = (low + high) // 2
        found = self.first_success(low, middle)
        return self.first_success(middle + 1, high) if found is None else found

    def last_failure(self, low: int, high: int) -> int | None:
        if self.at_most(low, high) <= self._alpha:
            return None
        if low == high:
            return low
        middle = (low + high) // 2
        found = self.last_failure(middle + 1, high)
        return self.last_failure(low, middle) if found is None else found


def sample_size(
    population: Number, marked: Number, precision: Number = 0.25, level: Number = 0.95
) -> SampleSize:
    """The catch at which Chapman's estimate is within `precision` times the `population` of it,
    with a probability of at least `level`.

    >>> design = sample_size(population=1000, marked=200, precision=0.25)
    >>> design.first <= design.caught, design.probability(design.caught) >= 0.95
    (True, True)
    """
    N, M = whole(population, "population", 1), whole(marked, "marked")
    check_at_most("marked", M, population=N)
    share = probability(precision, "precision", zero=False)
    if share < limits.PRECISION:
        raise LimitError(f"precision is {shown(precision)}, below the limit of 0.001; raise it.")
    wanted = constant(probability(level, "level", zero=False, one=False))
    misses = _Misses(N, M, share, wanted)
    first = misses.first_success(0, N)
    assert first is not None  # a catch of all N estimates N exactly
    failure = misses.last_failure(first, N)
    return SampleSize(N, M, constant(share), wanted, first, failure + 1 if failure else first)
