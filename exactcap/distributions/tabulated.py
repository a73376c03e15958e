"""A distribution given by a term and a list of weights."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import arb, ctx
from gmpy2 import mpq

from exactcap.arithmetic.balls import START_BITS, precision, to_ball
from exactcap.arithmetic.lazy import formula
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.value import Value, added, compare, lazy, scaled, with_complement
from exactcap.distributions.base import ZERO, Shape, Tails
from exactcap.distributions.weighted import Summed

_LEAST_BITS = 2 * START_BITS  # most work then shares one table


def listed_shape(points: Sequence[int], height: Callable[[int], Value]) -> Shape:
    return Shape(height, max(reversed(points), key=height), unimodal=False, points=points)


class _Table(NamedTuple):
    heights: list[arb]
    from_below: list[arb]
    from_above: list[arb]


class Tabulated(Summed):
    """Mass proportional to t(k) times a positive weight, at finitely many integers."""

    def __init__(self, term: Term, weights: Mapping[int, mpq]) -> None:
        self.term, self._weights, self._points = term, weights, sorted(weights)
        self.low, self.high = self._points[0], self._points[-1]
        self._tables: dict[int, _Table] = {}
        self._whole = self._sum(0, len(weights), lambda: self._table().from_above[0])

    def _table(self) -> _Table:
        bits = max(ctx.prec, _LEAST_BITS)
        if bits not in self._tables:
            with precision(bits + 24):
                terms = zip(self._points, self.term.balls(self._points), strict=True)
                heights = [term * to_ball(self._weights[k]) for k, term in terms]
                from_above = list(accumulate(reversed(heights)))[::-1]
                self._tables[bits] = _Table(heights, list(accumulate(heights)), from_above)
        return self._tables[bits]

    def _sum(self, start: int, stop: int, enclose: Callable[[], arb], power: int = 0) -> Value:
        """Of k**power times the height, over these places in the list."""

        def written_out() -> Value:
            points = self._points[start:stop]
            return added([self.term.at(k) * (self._weights[k] * mpq(k) ** power) for k in points])

        return lazy(enclose, lambda: written_out().exact, lambda: formula(written_out()))

    def _height(self, k: int) -> Value:
        if k not in self._weights:
            return ZERO
        i = bisect_left(self._points, k)
        return self._sum(i, i + 1, lambda: self._table().heights[i])

    def inner_pmf(self, k: int) -> Value:
        return scaled(self._height(k), self._whole) if k in self._weights else ZERO

    def inner_tails(self, k: int) -> Tails:
        i = bisect_right(self._points, k)
        below = self._sum(0, i, lambda: self._table().from_below[i - 1]) / self._whole
        above = self._sum(i, len(self._points), lambda: self._table().from_above[i]) / self._whole
        return with_complement(below, above), above

    def location(self) -> tuple[int, int]:
        with precision(START_BITS):
            totals = self._table().from_below
            low, middle, high = (
                self._points[bisect_left(totals, totals[-1] * share)] for share in (0.16, 0.5, 0.84)
            )
        return middle, (high - low) // 2 + 1

    def _find_shape(self) -> Shape:
        points = self._points
        with precision(START_BITS):
            heights = self._table().heights

        def trend(i: int) -> int:
            rises, falls = heights[i + 1] > heights[i], heights[i + 1] < heights[i]
            return rises - falls or compare(self._height(points[i + 1]), self._height(points[i]))

        steps = list(map(trend, range(len(points) - 1)))
        has_gaps = len(points) <= self.high - self.low
        if has_gaps or steps.count(0) > 1 or any(a < b for a, b in pairwise(steps)):
            return listed_shape(points, self._height)
        return Shape(self._height, points[len(steps) - steps.count(-1)], flat=steps == [0])

    def partial_moment(self, power: int, low: int, high: End) -> Value:
        start, stop = bisect_left(self._points, low), bisect_right(self._points, high)

        def enclose() -> arb:
            terms = zip(self._points[start:stop], self._table().heights[start:stop], strict=True)
            with precision(ctx.prec + 24):
                return sum((height * arb(k) ** power for k, height in terms), arb(0))

        return self._sum(start, stop, enclose, power) / self._whole
