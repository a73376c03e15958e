"""The outcomes that a test accepts at one value of the parameter.

A value is in an outcome's confidence set just where the outcome is accepted there. So a coverage
needs only these, and none of the sets.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product

from gmpy2 import mpq

from exactcap.arithmetic.value import Value, compare, constant
from exactcap.distributions.base import Discrete, Tails
from exactcap.intervals.highest import highest
from exactcap.intervals.region import Request

TESTS = "conventional-hdr", "sterne", "blaker", "clopper-pearson"


class Acceptance:
    def __init__(self, law: Discrete, level: mpq) -> None:
        self._law, self._level, self._alpha = law, level, constant(1 - level)
        self._tails: Callable[[int], Tails] = cache(law.tails)

    def outcomes(self, test: str) -> tuple[int, int]:
        """The least and the greatest accepted. The first is the larger if there are none."""
        if test == "clopper-pearson":
            return self._central()
        if test == "blaker":
            return self._blaker(*self._central())
        law = self._law
        pieces = highest(law, law.shape, Request(self._level, inner=test == "conventional-hdr"))
        return pieces[0] if pieces else (int(law.shape.peak), int(law.shape.peak) - 1)

    def _central(self) -> tuple[int, int]:
        """Those with more than alpha/2 on each side, themselves included."""
        half = self._alpha / 2
        low = int(self._law.ppf(half))
        return low + (self._tails(low)[0] == half), int(self._law.isf(half))

    def _blaker(self, low: int, high: int) -> tuple[int, int]:
        """Drop the end with the smaller tail, while all that is dropped is within alpha."""
        while low < high:
            order = compare(self._tails(low)[0], self._tails(high - 1)[1])
            fewer = low + (order <= 0), high - (order >= 0)
            if self._outside(*fewer) > self._alpha:
                break
            low, high = fewer
        return low, high

    def _outside(self, low: int, high: int) -> Value:
        return self._tails(low - 1)[0] + self._tails(high)[1]

    def is_tied(self, test: str, low: int, high: int) -> bool:
        """Whether a rejected outcome could be accepted arbitrarily near a continuous parameter.

        That takes a mass of exactly alpha; or equal heights, which only one test counts against.
        """
        law, alpha = self._law, self._alpha
        if low >= high or alpha / 2 in (self._tails(low - 1)[0], self._tails(high)[1]):
            return True
        if test == "conventional-hdr" and law.point(low - 1) == law.point(high + 1) != 0:
            return True
        moves = product((-1, 0, 1), repeat=2) if test != "clopper-pearson" else ()
        return any(self._outside(low + i, high + j) == alpha for i, j in moves)
