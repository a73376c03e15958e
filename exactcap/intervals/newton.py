"""Guess a region of greatest height in floats. Nothing here decides a result."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from exactcap.arithmetic.search import End

_STEPS = 12


class Local(NamedTuple):
    """The problem near a candidate a..b. Masses are in units of the mass at b."""

    rise: float  # log height(a) - log height(a-1)
    fall: float  # log height(b) - log height(b+1)
    gap: float  # log height(b) - log height(a)
    weight: float  # the mass at a
    spare: float  # the mass of a..b less the level

    def move(self) -> tuple[int, int]:
        """How far a and b would move if log heights and tails were linear."""
        rise, fall, gap, weight, spare = self

        def level_with(i: int) -> int:  # b's move that keeps all that is as high as a + i
            return math.floor((gap - i * rise) / fall)

        def enough_for(i: int) -> int:  # b's move that reaches the level from a + i
            return math.ceil(i * weight - spare)

        i = math.floor((gap / fall + spare) / (weight + rise / fall))
        i -= level_with(i) < enough_for(i)
        return (
            (i + 1, enough_for(i + 1)) if enough_for(i + 1) <= level_with(i) else (i, level_with(i))
        )


def candidates(
    survey: Callable[[int, int], Local], a: int, b: int, low: int, peak: int, high: End
) -> Iterator[tuple[int, int]]:
    """Newton's iterates from a..b, damped to stay on their sides of the peak."""
    a, b = min(max(a, low), peak), int(min(max(b, peak), high))
    for _ in range(_STEPS):
        yield a, b
        try:
            i, j = survey(a, b).move()
        except (OverflowError, ValueError, ZeroDivisionError):  # at an edge, or beyond floats
            return
        moved = (
            min(max(a + i, (a + low) // 2), (a + peak + 1) // 2),
            int(min(max(b + j, (b + peak) // 2), 4 * b + 8, high)),
        )
        if moved == (a, b):
            return
        a, b = moved
