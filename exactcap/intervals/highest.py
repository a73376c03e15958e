"""Regions of greatest height on the integers, and equal-tail intervals.

Heights are posterior masses for `hdr` and likelihoods for `modified-hdr`. When they are unimodal
the region is one range, found by Newton's method and then certified. If the guess fails its
certificate, a slower search that needs no guess takes over.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeVar

from gmpy2 import mpq

from exactcap.arithmetic.balls import START_BITS, precision
from exactcap.arithmetic.lazy import ball, sign
from exactcap.arithmetic.search import End, Probe, exceeds, first
from exactcap.arithmetic.value import Value, compare, complement, constant
from exactcap.distributions.base import ZERO, Discrete, Distribution, Shape, normal_deviate
from exactcap.intervals.newton import Local, candidates
from exactcap.intervals.region import Pieces, Request, joined
from exactcap.intervals.sorting import by_sorting

T = TypeVar("T")


def equal_tail(distribution: Distribution, request: Request) -> Pieces:
    tail = (1 - request.level) / 2
    high = distribution.isf(tail)  # first, since it is the end that may be past a limit
    return ((distribution.ppf(tail), high),)


def highest(distribution: Discrete, shape: Shape, request: Request) -> Pieces:
    """Take values by falling height until their mass reaches the level."""
    if shape.flat:
        return () if request.inner else ((distribution.low, distribution.high),)
    if not shape.unimodal:
        return by_sorting(distribution, shape, request)
    search = _Unimodal(distribution, shape, request.level)
    low, high = search.region()
    if request.inner and search.excess(low, high) > 0:
        low, high = search.without_lowest(low, high)
    return joined([(low, high)])


def _remembered(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """Like functools.cache, which costs more to set up than a small interval can spare."""
    found: dict[Any, T] = {}
    return lambda k: found[k] if k in found else found.setdefault(k, function(k))


class _Unimodal:
    def __init__(self, distribution: Discrete, shape: Shape, level: mpq) -> None:
        self.distribution, self.shape = distribution, shape
        self.low, self.high = distribution.low, distribution.high
        self.level, self.alpha = constant(level), constant(1 - level)
        self.tails, self.point = _remembered(distribution.tails), _remembered(distribution.point)
        self.height = _remembered(lambda k: shape.height(k) if self.low <= k <= self.high else ZERO)

    def outside(self, a: int, b: End) -> Value:
        return self.tails(a - 1)[0] + self.tails(b)[1]

    def excess(self, a: int, b: End) -> int:
        """The sign of mass(a..b) - level."""
        return compare(self.alpha, self.outside(a, b))

    def without_lowest(self, a: int, b: End) -> tuple[int, End]:
        order = -1 if b == math.inf else compare(self.height(a), self.height(b))
        return a + (order <= 0), b - (order >= 0)

    def region(self) -> tuple[int, End]:
        if self.shape.peak == math.inf:  # rising for ever: all that remains after some point
            start = self.distribution.quantile(self.alpha, self.level)
            return int(start) + (self.excess(int(start) + 1, math.inf) == 0), math.inf
        peak = int(self.shape.peak)
        for a, b in candidates(self.survey, *self.guess(peak), self.low, peak, self.high):
            if self.certifies(a, b):
                return a, b
        return self.search(peak, a, b)

    def certifies(self, a: int, b: int) -> bool:
        """a..b is higher than all else, reaches the level, and does not without its lowest."""
        height, outside = self.height, self.outside(a, b)
        order = compare(height(a), height(b))
        lowest = height(a if order <= 0 else b)
        if compare(lowest, height(a - 1)) <= 0 or compare(lowest, height(b + 1)) <= 0:
            return False
        if compare(outside, self.alpha) > 0:
            return False
        for k in {a if order <= 0 else b, b if order >= 0 else a}:
            outside += self.point(k)
        return compare(outside, self.alpha) > 0

    def guess(self, peak: int) -> tuple[int, int]:
        alpha = float(self.alpha)
        z = max(normal_deviate(alpha / 2), 0.0)
        if self.shape.guess:
            return self.shape.guess(z, alpha)
        low, high = (self.distribution.guess_quantile(mpq(x))[0] for x in (-z, z))
        reach = (high - low) // 2
        lean = ((high + low) // 2 - peak) // 2  # a region leans less than equal tails do
        return max(peak + lean - reach, (3 * self.low + peak) // 4), peak + lean + reach

    def survey(self, a: int, b: int) -> Local:
        height = self.height
        with precision(START_BITS + (b - self.low).bit_length() // 48 * 96):
            at_a, at_b, mass_b = ball(height(a)), ball(height(b)), ball(self.point(b))
            rise, fall = at_a / ball(height(a - 1)), at_b / ball(height(b + 1))
            spare = ball(self.alpha) - ball(self.outside(a, b))
            return Local(
                rise=float(rise.log()),
                fall=float(fall.log()),
                gap=float((at_b / at_a).log()),
                weight=float(ball(self.point(a)) / mass_b),
                spare=float(spare / mass_b),
            )

    def search(self, peak: int, start: int, end: int) -> tuple[int, int]:
        """Find the first left end whose height admits too little mass, then the right end."""
        height, ends = self.height, [end]
        top = peak - (compare(height(peak - 1), height(peak)) == 0)

        @_remembered
        def enough_for(a: int) -> int | None:
            allowed = self.alpha - self.tails(a - 1)[0]
            if (spare := sign(allowed)) <= 0:
                return self.high if spare == 0 and isinstance(self.high, int) else None
            b = self.distribution.quantile(complement(allowed), allowed, ends[-1])
            ends.append(max(int(b), peak))
            return ends[-1]

        def too_high(a: int) -> Probe:
            b = enough_for(a)
            return (True, None) if b is None else exceeds(height(a), height(b), strictly=True)

        a = first(too_high, self.low, top, start, (peak - start) // 8)
        b = enough_for(a) if a <= top else None
        if b is not None and compare(height(b), height(a - 1)) > 0:
            return a, b
        lower = first(
            lambda k: exceeds(height(a - 1), height(k), strictly=True),
            peak, self.high, ends[-1], (ends[-1] - peak) // 8,
        )  # fmt: skip
        return a - 1, lower - 1
