"""What every distribution offers, written once from its two tails."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from gmpy2 import mpq

from exactcap.arithmetic.lazy import known
from exactcap.arithmetic.logarithms import exp, log
from exactcap.arithmetic.numbers import Number, bounded, infinity, probability, rational, shown
from exactcap.arithmetic.pickling import Portable
from exactcap.arithmetic.search import End, Probe, exceeds, first, plus
from exactcap.arithmetic.value import Value, complement, constant
from exactcap.errors import InputError

Real = Value | float
"""A value, or an infinity."""

Tails = tuple[Value, Value]
"""P(X <= x) and P(X > x)."""

ZERO, HALF, ONE = constant(0), constant(mpq(1, 2)), constant(1)


def log_or_infinity(value: Real) -> Real:
    if isinstance(value, float):
        return value
    return -math.inf if known(value) == 0 else log(value)


def from_lower(lower: Value) -> Tails:
    return lower, complement(lower)


def from_upper(upper: Value) -> Tails:
    return complement(upper), upper


def read_chance(given: Number, name: str, *, zero: bool = True) -> Value:
    """A probability, which may be an irrational Value."""
    if not isinstance(given, Value) or known(given) is not None:
        return constant(probability(given, name, zero=zero))
    if 0 < given < 1:
        return given
    return constant(probability(int(given) if given in (0, 1) else given, name, zero=zero))


def _read_level(q: Number, is_log: bool) -> Value:
    if not is_log:
        return read_chance(q, "q")
    if infinity(q) < 0:
        return ZERO
    exponent = q if isinstance(q, Value) else constant(bounded(q, "q"))
    if exponent > 0:
        raise InputError(f"q is {shown(q)}; a log probability is 0 or less.")
    return exp(exponent) if exponent else ONE


class Distribution(Portable):
    """The methods of a frozen `scipy.stats` distribution, with every digit right."""

    def _tails_at(self, x: Number) -> Tails:
        raise NotImplementedError

    def _quantile(self, below: Value, above: Value) -> Value | End:
        """The least x with P(X <= x) >= below. `above` is 1 - below."""
        raise NotImplementedError

    def mean(self) -> Real:
        raise NotImplementedError

    def var(self) -> Real:
        raise NotImplementedError

    def std(self) -> Real:
        variance = self.var()
        return variance if isinstance(variance, float) else variance ** mpq(1, 2)

    def _tails_anywhere(self, x: Number) -> Tails:
        if end := infinity(x):
            return (ONE, ZERO) if end > 0 else (ZERO, ONE)
        return self._tails_at(x)

    def cdf(self, x: Number) -> Value:
        """P(X <= x)."""
        return self._tails_anywhere(x)[0]

    def sf(self, x: Number) -> Value:
        """P(X > x)."""
        return self._tails_anywhere(x)[1]

    def logcdf(self, x: Number) -> Real:
        return log_or_infinity(self.cdf(x))

    def logsf(self, x: Number) -> Real:
        return log_or_infinity(self.sf(x))

    def ppf(self, q: Number, *, log: bool = False) -> Value | End:
        """The least x with cdf(x) >= q. With `log`, q is the logarithm of the probability."""
        below = _read_level(q, log)
        return self._quantile(below, complement(below))

    def isf(self, q: Number, *, log: bool = False) -> Value | End:
        """The least x with sf(x) <= q. With `log`, q is the logarithm of the probability."""
        above = _read_level(q, log)
        return self._quantile(complement(above), above)

    def median(self) -> Value | End:
        return self._quantile(HALF, HALF)


@dataclass(frozen=True)
class Shape:
    """Heights on a distribution's support, and what has been proved about them.

    `peak` is the last highest point. Unimodal heights rise strictly to it, except that the point
    before may tie, and then fall strictly. Flat heights are all equal. Other heights are sorted:
    those at `points` if it is given, else all up to some k beyond which none exceeds `ceiling(k)`.
    """

    height: Callable[[int], Value]
    peak: End
    unimodal: bool = True
    flat: bool = False
    points: Sequence[int] | None = None
    ceiling: Callable[[int], Real] | None = None
    guess: Callable[[float, float], tuple[int, int]] | None = None
    """From z and alpha, a guess at the highest region that leaves out alpha of the mass."""


def floor_of(x: Number) -> tuple[int, bool]:
    """The floor of an argument, and whether it was whole."""
    if type(x) is int:
        return x, True
    if isinstance(x, Value):
        floor = math.floor(x)
        return floor, x == floor
    number = rational(x, "x")
    return int(number // 1), number.denominator == 1


class Discrete(Distribution):
    """A distribution on the integers from `_low` to `_high`, each with positive mass."""

    _low: int
    _high: End

    def _pmf(self, k: int) -> Value:
        """For k in the support, when that has more than one point."""
        raise NotImplementedError

    def _inner_tails(self, k: int) -> Tails:
        """For low <= k < high."""
        raise NotImplementedError

    def _location(self) -> tuple[int, int]:
        """A rough centre and spread, from which searches start."""
        return self._low, 1

    def _guess_quantile(self, z: mpq) -> tuple[int, int]:
        """Roughly the quantile that is z standard deviations out in a normal curve; its error."""
        centre, spread = self._location()
        return centre + int(z * spread), spread // 8

    def _find_shape(self) -> Shape:
        raise NotImplementedError

    @cached_property
    def _shape(self) -> Shape:
        if self._low == self._high:
            return Shape(self._point, self._low, flat=True)
        return self._find_shape()

    def support(self) -> tuple[int, End]:
        return self._low, self._high

    def _point(self, k: int) -> Value:
        if not self._low <= k <= self._high:
            return ZERO
        return ONE if self._low == self._high else self._pmf(k)

    def _odds(self, k: int, j: int) -> Value:
        """pmf(k)/pmf(j), for two points of the support."""
        return self._pmf(k) / self._pmf(j)

    def _tails(self, k: End) -> Tails:
        if k < self._low:
            return ZERO, ONE
        return (ONE, ZERO) if k >= self._high else self._inner_tails(int(k))

    def _mass(self, low: int, high: End) -> Value:
        """P(low <= X <= high), from the tails that cancel least."""
        if low >= high:
            return self._point(low) if low == high else ZERO
        (before, onward), (through, after) = self._tails(low - 1), self._tails(high)
        if low <= self._low or high >= self._high:
            return through if low <= self._low else onward
        centre = self._location()[0]
        if high < centre:
            return through - before
        return onward - after if low > centre else complement(before + after)

    def _first_peak(self, falls: Callable[[int], bool] | None = None) -> int:
        """The first k with pmf(k + 1) < pmf(k): the peak, if the masses are unimodal."""
        test = falls or (lambda k: self._pmf(k + 1) < self._pmf(k))
        return first(lambda k: (test(k), None), self._low, plus(self._high, -1), *self._location())

    def _index(self, x: Number) -> tuple[int, bool]:
        k, is_whole = floor_of(x)
        if self._low <= k <= self._high and k.bit_length() > 3400:
            bounded(x, "x")
        return k, is_whole

    def _tails_at(self, x: Number) -> Tails:
        return self._tails(self._index(x)[0])

    def pmf(self, x: Number) -> Value:
        """P(X = x)."""
        k, is_whole = (0, False) if infinity(x) else self._index(x)
        return self._point(k) if is_whole else ZERO

    def logpmf(self, x: Number) -> Real:
        return log_or_infinity(self.pmf(x))

    def _quantile(self, below: Value, above: Value, start: int | None = None) -> End:
        low, high = self.support()
        if known(below) == 0 or known(above) == 0:  # SciPy's conventions at the two ends
            return low - 1 if known(below) == 0 else high
        side = int(below > HALF)  # compare the smaller tails, which are the sharp ones
        z = mpq(normal_deviate(float((below, above)[side]))) * (2 * side - 1)
        guess, error = self._guess_quantile(z)

        def reached(k: int) -> Probe:
            lower, upper = self._tails(k)
            return exceeds(above, upper) if side else exceeds(lower, below)

        return first(
            reached, self._low, plus(self._high, -1), guess if start is None else start, error
        )


def normal_deviate(tail: float) -> float:
    """Roughly the z beyond which a normal curve has this tail, at most 1/2. Only for guesses."""
    tail = min(max(tail, 1e-300), 0.5)
    t = math.sqrt(-2 * math.log(tail))
    # Abramowitz and Stegun, 26.2.23
    top = 2.515517 + t * (0.802853 + t * 0.010328)
    z = t - top / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
    missed = math.erfc(z / math.sqrt(2)) / 2 - tail
    return z + missed * math.sqrt(math.tau) * math.exp(z * z / 2)  # a step of Newton's method
