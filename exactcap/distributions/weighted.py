"""A distribution proportional to a term, for posteriors that have no name."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

from flint import arb
from gmpy2 import mpq

from exactcap.arithmetic.lazy import ball
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.totals import Totals
from exactcap.arithmetic.turning import slope
from exactcap.arithmetic.value import Value, compare, constant, scaled, with_complement
from exactcap.distributions.base import HALF, Discrete, Real, Shape, Tails


def shape_of(totals: Totals) -> Shape:
    """The shape of a term, read off the ends of its monotone pieces."""
    term, high = totals.term, totals.high
    polynomial = slope(term)
    if not polynomial:
        return Shape(term.at, high, flat=True)
    ends = sorted({end for piece in totals.pieces for end in piece if isinstance(end, int)})
    trend = [compare(term.at(b), term.at(a)) for a, b in zip(ends, ends[1:], strict=False)]
    if high == math.inf and polynomial.leading_coefficient() > 0:
        return Shape(term.at, math.inf, unimodal=all(step > 0 for step in trend))
    peak = max(reversed(ends), key=term.at)
    unimodal = trend == sorted(trend, reverse=True) and trend.count(0) <= 1
    unimodal = unimodal and not (0 in trend and term.order(peak, max(peak - 1, ends[0])))

    def ceiling(k: int) -> Value:
        return max(term.at(j) for j in (k + 1, *ends) if j > k)

    return Shape(term.at, peak, unimodal=unimodal, ceiling=ceiling)


class Summed(Discrete):
    """A distribution whose moments are sums over its support."""

    def partial_moment(self, power: int, low: int, high: End) -> Real:
        """The sum of k**power * pmf(k) over part of the support. For power < 0, low > 0."""
        raise NotImplementedError

    def moment(self, power: int) -> Real:
        return self.partial_moment(power, self.low, self.high)

    def mean(self) -> Real:
        return self.moment(1)

    def var(self) -> Real:
        square, mean = self.moment(2), self.mean()
        return square if isinstance(square, float) else square - mean * mean


class Weighted(Summed):
    """Mass proportional to t(k) on low..high. The sum of t must converge."""

    def __init__(self, term: Term, low: int, high: End, *, symmetric: bool = False) -> None:
        self.low, self.high, self._symmetric = low, high, symmetric
        self.totals = Totals(term, low, high)
        self._sums: dict[tuple[int, int, End], Real] = {}

    def inner_pmf(self, k: int) -> Value:
        return scaled(self.totals.term.at(k), self.totals.whole)

    def masses(self, start: int, stop: int) -> Iterable[arb]:
        whole = ball(self.totals.whole)
        return (term / whole for term in self.totals.term.balls(range(start, stop)))

    def inner_tails(self, k: int) -> Tails:
        if self._symmetric and 2 * k + 1 == self.low + self.high:
            return HALF, HALF
        totals = self.totals
        below, above = totals.below(k) / totals.whole, totals.above(k + 1) / totals.whole
        if k < self.shape.peak:
            return below, with_complement(above, below)
        return with_complement(below, above), above

    def location(self) -> tuple[int, int]:
        return self._centre_and_spread

    @cached_property
    def _centre_and_spread(self) -> tuple[int, int]:
        peak = int(self.shape.peak)
        return peak, max(1, int(0.4 / max(float(self.point(peak)), 1e-300)))

    def _find_shape(self) -> Shape:
        return shape_of(self.totals)

    def partial_moment(self, power: int, low: int, high: End) -> Real:
        if low == high:
            return self.point(low) * constant(mpq(low) ** power)
        if not power:
            return self.mass_between(low, high)
        key = power, low, high
        if key not in self._sums:
            totals = Totals(self.totals.term * Term(powers=[(1, 0, power)]), max(low, 1), high)
            self._sums[key] = totals.whole / self.totals.whole if totals.converges else math.inf
        return self._sums[key]

    def mean(self) -> Real:
        return constant(self.low + int(self.high)) / 2 if self._symmetric else self.moment(1)
