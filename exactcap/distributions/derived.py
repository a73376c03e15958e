"""Distributions made from others: shifted, or cut off above."""

from __future__ import annotations

from dataclasses import replace

from exactcap.arithmetic.search import plus
from exactcap.arithmetic.value import Value, scaled, with_complement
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

    def _find_shape(self) -> Shape:
        shape = self._base._shape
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
