"""Distributions made from others: shifted, cut off above, or mixed."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.search import plus
from exactcap.arithmetic.value import Value, complement, scaled, with_complement
from exactcap.distributions.base import Discrete, Real, Shape, Tails


class Shifted(Discrete):
    """X + shift."""

    def __init__(self, base: Discrete, shift: int) -> None:
        self._base, self._shift = base, shift
        self._low, self._high = base._low + shift, plus(base._high, shift)

    def _pmf(self, k: int) -> Value:
        return self._base._pmf(k - self._shift)

    def _inner_tails(self, k: int) -> Tails:
        return self._base._inner_tails(k - self._shift)

    def _location(self) -> tuple[int, int]:
        centre, spread = self._base._location()
        return centre + self._shift, spread

    def _guess_quantile(self, z: mpq) -> tuple[int, int]:
        guess, error = self._base._guess_quantile(z)
        return guess + self._shift, error

    def _find_shape(self) -> Shape:
        shape = self._base._shape
        assert shape.unimodal
        return replace(shape, height=self._pmf, peak=plus(shape.peak, self._shift))

    def mean(self) -> Real:
        return self._base.mean() + self._shift

    def var(self) -> Real:
        return self._base.var()


class Truncated(Discrete):
    """A unimodal X, given that it is at most `upper`. `summed` is the same, term by term."""

    def __init__(self, base: Discrete, upper: int, summed: Discrete) -> None:
        self._base, self._summed = base, summed
        self._low, self._high = base._low, int(min(base._high, upper))
        self._kept = base._tails(upper)[0]

    def _pmf(self, k: int) -> Value:
        return scaled(self._base._pmf(k), self._kept)

    def _inner_tails(self, k: int) -> Tails:
        above = self._base._mass(k + 1, self._high) / self._kept
        return with_complement(self._base._tails(k)[0] / self._kept, above), above

    def _location(self) -> tuple[int, int]:
        centre, spread = self._base._location()
        return int(min(centre, self._high)), spread

    def _find_shape(self) -> Shape:
        return replace(self._base._shape, peak=min(self._base._shape.peak, self._high))

    def mean(self) -> Real:
        return self._summed.mean()

    def var(self) -> Real:
        return self._summed.var()


class Mixture(Discrete):
    """`first` with probability `weight`, else `second`. The mixture must be log-concave."""

    def __init__(self, weight: Value, first: Discrete, second: Discrete) -> None:
        self._weight, self._parts = weight, (first, second)
        self._low, self._high = min(first._low, second._low), max(first._high, second._high)

    def _mixed(self, of: Callable[[Discrete], Value]) -> Value:
        first, second = map(of, self._parts)
        return self._weight * first + complement(self._weight) * second

    def _pmf(self, k: int) -> Value:
        return self._mixed(lambda part: part._point(k))

    def _inner_tails(self, k: int) -> Tails:
        tails = {part: part._tails(k) for part in self._parts}
        above = self._mixed(lambda part: tails[part][1])
        return with_complement(self._mixed(lambda part: tails[part][0]), above), above

    def _location(self) -> tuple[int, int]:
        return self._parts[0]._location()

    def _find_shape(self) -> Shape:
        return Shape(self._pmf, self._first_peak())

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
