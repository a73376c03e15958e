"""The values of a parameter, with the distribution of the outcome X at each.

Along every axis X grows by undoing a thinning: one step down (a trial fewer, a mark fewer, a
smaller p, a larger population) removes each success with the same chance. Two facts follow.
The likelihood ratio is monotone. And P(a <= X <= b) rises just where a P(a) >= (b+1) P(b+1),
so it has one peak.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.search import End, Probe, Sides, exceeds, first, logistic, logit, root
from exactcap.arithmetic.value import Value
from exactcap.distributions import binom
from exactcap.distributions.base import ONE, ZERO, Discrete
from exactcap.distributions.inversion import logit_spread
from exactcap.intervals.region import Piece, Pieces, joined

Condition = Callable[[Discrete], Sides]
"""It holds where the first side is at least the second."""


class Axis:
    """`low` and `high` are the ends of the range in which the observed outcome is possible."""

    is_continuous = False
    observed: int
    most: End
    low: Any
    high: Any
    at: Callable[[Any], Discrete]

    def away(self, spreads: int) -> Any:
        """A value about that many standard errors from the estimate, or the end of the axis."""
        raise NotImplementedError

    def cut(self, condition: Condition, strictly: bool, low: Any, high: Any) -> Piece:
        """The values on either side of where a monotone condition starts to hold."""
        raise NotImplementedError

    def holds(self, low: Any, high: Any) -> bool:
        """Whether there is a value from low to high."""
        raise NotImplementedError

    def join(self, pieces: list[Piece]) -> Pieces:
        raise NotImplementedError


@dataclass
class Integers(Axis):
    observed: int
    most: End
    low: End
    high: End
    at: Callable[[int], Discrete]
    centre: int
    spread: int

    def __post_init__(self) -> None:
        self.at = cache(self.at)

    def away(self, spreads: int) -> End:
        """It slows down near an end, so as not to overshoot far into the tail."""
        centre, reach = int(min(max(self.centre, self.low), self.high)), abs(spreads) * self.spread
        end = self.high if spreads > 0 else self.low
        if isinstance(end, int):
            room = abs(end - centre)
            reach = room - room * room // (room + reach)
        return centre + (reach if spreads > 0 else -reach)

    def cut(self, condition: Condition, strictly: bool, low: End, high: End) -> Piece:
        def probe(k: int) -> Probe:
            return exceeds(*condition(self.at(k)), strictly=strictly)

        bounded = isinstance(low, int) and isinstance(high, int)
        start, step = (
            ((low + high) // 2, (high - low) // 4) if bounded else (self.centre, self.spread)
        )
        k = first(probe, low, high, int(start), int(step))
        return k - 1, k

    def holds(self, low: End, high: End) -> bool:
        return low <= high

    def join(self, pieces: list[Piece]) -> Pieces:
        return joined(pieces)


class Chances(Axis):
    """A binomial's p, from 0 to 1. Pieces are closed: each takes in its ends."""

    is_continuous = True
    low, high = ZERO, ONE

    def __init__(self, successes: int, trials: int) -> None:
        self.observed, self.most = successes, trials
        self.at = lambda p: binom(trials, p)
        shapes = successes + 1, trials - successes + 1
        self._centre, self._spread = logit(*shapes), logit_spread(*shapes)

    def away(self, spreads: int) -> Value:
        return logistic(self._centre + (spreads + mpq(1, 7)) * self._spread)

    def cut(self, condition: Condition, strictly: bool, low: Value, high: Value) -> Piece:
        p = root(lambda p: condition(self.at(p)), logistic, self._centre, self._spread)
        return p, p

    def holds(self, low: Value, high: Value) -> bool:
        return True

    def join(self, pieces: list[Piece]) -> Pieces:
        result: list[Piece] = []
        for low, high in pieces:
            start = result.pop()[0] if result and result[-1][1] == low else low
            result.append((start, high))
        return tuple(result)


def standard_error(variance: mpq) -> int:
    return math.isqrt(int(variance)) + 1
