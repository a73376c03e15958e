"""Distributions made from others: shifted, cut off above, or mixed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from flint import arb
from gmpy2 import mpq

from exactcap.arithmetic.search import plus
from exactcap.arithmetic.value import Value, complement, scaled, with_complement
from exactcap.distributions.base import Discrete, Real, Shape, Tails


class Shifted(Discrete):
    """X + shift."""

    def __init__(self, base: Discrete, shift: int) -> None:
        self._base, self._shift = base, shift
        self.low, self.high = base.low + shift, plus(base.high, shift)

    def inner_pmf(self, k: int) -> Value:
        return self._base.inner_pmf(k - self._shift)

    def masses(self, start: int, stop: int) -> Iterable[arb]:
        return self._base.masses(start - self._shift, stop - self._shift)

    def inner_tails(self, k: int) -> Tails:
        return self._base.inner_tails(k - self._shift)

    def location(self) -> tuple[int, int]:
        centre, spread = self._base.location()
        return centre + self._shift, spread

    def guess_quantile(self, z: mpq) -> tuple[int, int]:
        guess, error = self._base.guess_quantile(z)
        return guess + self._shift, error

    def _find_shape(self) -> Shape:
        shape = self._base.shape
        assert shape.unimodal
        return replace(shape, height=self.inner_pmf, peak=plus(shape.peak, self._shift))

    def mean(self) -> Real:
        return self._base.mean() + self._shift

    def var(self) -> Real:
        return self._base.var()


class Truncated(Discrete):
    """A unimodal X, given that it is at most `upper`. `summed` is the same, term by term."""

    def __init__(self, base: Discrete, upper: int, summed: Discrete) -> None:
        self._base, self._summed = base, summed
        self.low, self.high = base.low, int(min(base.high, upper))
        self._kept = base.tails(upper)[0]

    def inner_pmf(self, k: int) -> Value:
        return scaled(self._base.inner_pmf(k), self._kept)

    def masses(self, start: int, stop: int) -> Iterable[arb]:
        return self._summed.masses(start, stop)

    def inner_tails(self, k: int) -> Tails:
        above = self._base.mass_between(k + 1, self.high) / self._kept
        return with_complement(self._base.tails(k)[0] / self._kept, above), above

    def location(self) -> tuple[int, int]:
        centre, spread = self._base.location()
        return int(min(centre, self.high)), spread

    def _find_shape(self) -> Shape:
        return replace(self._base.shape, peak=min(self._base.shape.peak, self.high))

    def mean(self) -> Real:
        return self._summed.mean()

    def var(self) -> Real:
        return self._summed.var()


class Mixture(Discrete):
    """`first` with probability `weight`, else `second`. The mixture must be log-concave."""

    def __init__(self, weight: Value, first: Discrete, second: Discrete) -> None:
        self._weight, self._parts = weight, (first, second)
        self.low, self.high = min(first.low, second.low), max(first.high, second.high)

    def _mixed(self, of: Callable[[Discrete], Value]) -> Value:
        first, second = map(of, self._parts)
        return self._weight * first + complement(self._weight) * second

    def inner_pmf(self, k: int) -> Value:
        return self._mixed(lambda part: part.point(k))

    def inner_tails(self, k: int) -> Tails:
        tails = {part: part.tails(k) for part in self._parts}
        above = self._mixed(lambda part: tails[part][1])
        return with_complement(self._mixed(lambda part: tails[part][0]), above), above

    def location(self) -> tuple[int, int]:
        return self._parts[0].location()

    def _find_shape(self) -> Shape:
        return Shape(self.inner_pmf, self._first_peak())

    def mean(self) -> Real:
        means: dict[Discrete, Any] = {part: part.mean() for part in self._parts}
        return math.inf if math.inf in means.values() else self._mixed(means.__getitem__)

    def var(self) -> Real:
        spreads: dict[Discrete, Any] = {part: part.var() for part in self._parts}
        if math.inf in spreads.values():
            return math.inf
        gap = self._parts[0].mean() - self._parts[1].mean()
        between = self._weight * complement(self._weight) * gap * gap
        return self._mixed(spreads.__getitem__) + between
