"""What every distribution offers, written once from its two tails."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb
from gmpy2 import mpq

from exactcap.arithmetic.lazy import ball, known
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

    def tails_at(self, x: Number) -> Tails:
        raise NotImplementedError

    def quantile(self, below: Value, above: Value) -> Value | End:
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
        return self.tails_at(x)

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
        return self.quantile(below, complement(below))

    def isf(self, q: Number, *, log: bool = False) -> Value | End:
        """The least x with sf(x) <= q. With `log`, q is the logarithm of the probability."""
        above = _read_level(q, log)
        return self.quantile(complement(above), above)

    def median(self) -> Value | End:
        return self.quantile(HALF, HALF)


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
    """A distribution on the integers from `low` to `high`, each with positive mass."""

    low: int
    high: End

    def inner_pmf(self, k: int) -> Value:
        """For k in the support, when that has more than one point."""
        raise NotImplementedError

    def inner_tails(self, k: int) -> Tails:
        """For low <= k < high."""
        raise NotImplementedError

    def location(self) -> tuple[int, int]:
        """A rough centre and spread, from which searches start."""
        return self.low, 1

    def guess_quantile(self, z: mpq) -> tuple[int, int]:
        """Roughly the quantile that is z standard deviations out in a normal curve; its error."""
        centre, spread = self.location()
        return centre + int(z * spread), spread // 8

    def _find_shape(self) -> Shape:
        raise NotImplementedError

    @cached_property
    def shape(self) -> Shape:
        if self.low == self.high:
            return Shape(self.point, self.low, flat=True)
        return self._find_shape()

    def support(self) -> tuple[int, End]:
        return self.low, self.high

    def point(self, k: int) -> Value:
        if not self.low <= k <= self.high:
            return ZERO
        return ONE if self.low == self.high else self.inner_pmf(k)

    def masses(self, start: int, stop: int) -> Iterable[arb]:
        """Balls of the masses from start up to, but not at, stop, within the support."""
        return (ball(self.point(k)) for k in range(start, stop))

    def odds(self, k: int, j: int) -> Value:
        """pmf(k)/pmf(j), for two points of the support."""
        return self.inner_pmf(k) / self.inner_pmf(j)

    def tails(self, k: End) -> Tails:
        if k < self.low:
            return ZERO, ONE
        return (ONE, ZERO) if k >= self.high else self.inner_tails(int(k))

    def mass_between(self, low: int, high: End) -> Value:
        """P(low <= X <= high), from the tails that cancel least."""
        if low >= high:
            return self.point(low) if low == high else ZERO
        (before, onward), (through, after) = self.tails(low - 1), self.tails(high)
        if low <= self.low or high >= self.high:
            return through if low <= self.low else onward
        centre = self.location()[0]
        if high < centre:
            return through - before
        return onward - after if low > centre else complement(before + after)

    def _first_peak(self, falls: Callable[[int], bool] | None = None) -> int:
        """The first k with pmf(k + 1) < pmf(k): the peak, if the masses are unimodal."""
        test = falls or (lambda k: self.inner_pmf(k + 1) < self.inner_pmf(k))
        return first(lambda k: (test(k), None), self.low, plus(self.high, -1), *self.location())

    def _index(self, x: Number) -> tuple[int, bool]:
        k, is_whole = floor_of(x)
        if self.low <= k <= self.high and k.bit_length() > 3400:
            bounded(x, "x")
        return k, is_whole

    def tails_at(self, x: Number) -> Tails:
        return self.tails(self._index(x)[0])

    def pmf(self, x: Number) -> Value:
        """P(X = x)."""
        k, is_whole = (0, False) if infinity(x) else self._index(x)
        return self.point(k) if is_whole else ZERO

    def logpmf(self, x: Number) -> Real:
        return log_or_infinity(self.pmf(x))

    def quantile(self, below: Value, above: Value, start: int | None = None) -> End:
        low, high = self.support()
        if known(below) == 0 or known(above) == 0:  # SciPy's conventions at the two ends
            return low - 1 if known(below) == 0 else high
        side = int(below > HALF)  # compare the smaller tails, which are the sharp ones
        z = mpq(normal_deviate(float((below, above)[side]))) * (2 * side - 1)
        guess, error = self.guess_quantile(z)

        def reached(k: int) -> Probe:
            lower, upper = self.tails(k)
            return exceeds(above, upper) if side else exceeds(lower, below)

        return first(
            reached, self.low, plus(self.high, -1), guess if start is None else start, error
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
