"""Regions of greatest height where the heights have no known shape: sort them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby

from exactcap import limits
from exactcap.arithmetic.balls import START_BITS, precision
from exactcap.arithmetic.lazy import ball
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value, constant
from exactcap.distributions.base import ZERO, Discrete, Shape
from exactcap.errors import LimitError
from exactcap.intervals.region import Pieces, Request, joined


def by_sorting(distribution: Discrete, shape: Shape, request: Request) -> Pieces:
    level, low = constant(request.level), distribution.low
    stop = distribution.high if shape.points else int(distribution.ppf(request.level))
    shape = replace(shape, height=cache(shape.height))
    while True:
        if not shape.points and stop - low > limits.TABLE:
            raise LimitError(
                f"this region needs more than {limits.TABLE:,} values to be sorted by height; "
                "use the equal-tail method, or a lower level."
            )
        points = shape.points or range(low, int(stop) + 1)
        above, lowest, total = _reach(distribution, shape, points, level)
        enough = _far_enough(shape, shape.height(lowest[0]), int(stop), distribution)
        if enough == stop:
            break
        stop = enough
    return joined((k, k) for k in (above if request.inner and total > level else above + lowest))


def _far_enough(shape: Shape, lowest: Value, stop: int, distribution: Discrete) -> End:
    """A point from `stop` on, beyond which nothing is as high as `lowest`."""
    low, high = distribution.support()
    while stop < high and stop - low <= limits.TABLE:
        if shape.ceiling and shape.ceiling(stop) < lowest:
            break
        stop += (stop - low) // 8 + 1
    return min(stop, high)


def _reach(
    distribution: Discrete, shape: Shape, points: Sequence[int], level: Value
) -> tuple[list[int], list[int], Value]:
    """The points that fall short of the level, the tied ones that reach it, and the mass of all."""
    heights = {k: shape.height(k) for k in points}
    with precision(START_BITS):  # a rough order first, which leaves few exact comparisons
        ranked = sorted(points, key=lambda k: -float(ball(heights[k]).log()))
    ranked.sort(key=heights.__getitem__, reverse=True)
    above: list[int] = []
    total = ZERO
    for _, group in groupby(ranked, heights.__getitem__):
        tied = list(group)
        total = sum(map(distribution.point, tied), total)
        if total >= level:
            return above, tied, total
        above += tied
    raise AssertionError("the points were chosen to reach the level")
