"""A distribution given by a list of weights."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from itertools import accumulate

from flint import arb, ctx
from gmpy2 import mpq

from exactcap.arithmetic.lazy import ball, formula
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value, added, constant, lazy, scaled, with_complement
from exactcap.distributions.base import ZERO, Shape, Tails
from exactcap.distributions.weighted import Summed


def listed_shape(heights: Mapping[int, Value]) -> Shape:
    points = sorted(heights)
    peak = max(reversed(points), key=heights.__getitem__)
    return Shape(heights.__getitem__, peak, unimodal=False, points=points)


class Tabulated(Summed):
    """Mass proportional to positive weights at finitely many integers, which may have gaps."""

    def __init__(self, weights: Mapping[int, Value]) -> None:
        self._weights, self._points = weights, sorted(weights)
        self._low, self._high = self._points[0], self._points[-1]
        self._running: dict[tuple[int, int], list[arb]] = {}
        self._whole = self._from_end(len(weights), 1)

    def _from_end(self, count: int, way: int) -> Value:
        """The sum of the first `count` weights, or for way = -1 of the last."""

        def enclose() -> arb:
            if (ctx.prec, way) not in self._running:
                balls = (ball(self._weights[k]) for k in self._points[::way])
                self._running[ctx.prec, way] = list(accumulate(balls))
            return self._running[ctx.prec, way][count - 1]

        def total() -> Value:
            return added([self._weights[k] for k in self._points[::way][:count]])

        return lazy(enclose, lambda: total().exact, lambda: formula(total()))

    def _pmf(self, k: int) -> Value:
        return scaled(self._weights[k], self._whole) if k in self._weights else ZERO

    def _inner_tails(self, k: int) -> Tails:
        count = bisect_right(self._points, k)
        above = self._from_end(len(self._points) - count, -1) / self._whole
        return with_complement(self._from_end(count, 1) / self._whole, above), above

    def _find_shape(self) -> Shape:
        return listed_shape(self._weights)

    def _partial(self, power: int, low: int, high: End) -> Value:
        points = self._points[bisect_left(self._points, low) : bisect_right(self._points, high)]
        return added([constant(mpq(k) ** power) * self._weights[k] for k in points]) / self._whole
