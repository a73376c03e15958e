"""What a tree can evaluate to besides a fraction: an interval, or a function to be integrated."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly
from gmpy2 import mpq


class Undefined(Exception):
    """The expression has no value at this point. The message says why."""


class Unknown(Exception):
    """The value could not be worked out."""


@dataclass(frozen=True)
class Interval:
    """A number known only to lie between two fractions."""

    low: mpq
    high: mpq

    @staticmethod
    def of(x: Any) -> Interval:
        if isinstance(x, Function):
            raise Unknown
        return x if isinstance(x, Interval) else Interval(x, x)

    def __add__(self, other: Any) -> Interval:
        return Interval(self.low + Interval.of(other).low, self.high + Interval.of(other).high)

    def __mul__(self, other: Any) -> Interval:
        other = Interval.of(other)
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return Interval(min(corners), max(corners))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def inverse(self) -> Interval:
        if self.low <= 0 <= self.high:
            raise Unknown
        return Interval(1 / self.high, 1 / self.low)


def _flint(x: mpq) -> fmpq:
    return fmpq(int(x.numerator), int(x.denominator))


def _gmp(x: fmpq) -> mpq:
    return mpq(int(x.p), int(x.q))


class Function:
    """A rational function of the variable of integration."""

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly = 1) -> None:
        common = top.gcd(fmpq_poly(bottom))
        self.top, self.bottom = top // common, fmpq_poly(bottom) // common
        if max(self.top.degree(), self.bottom.degree()) > 3000:
            raise Unknown

    @staticmethod
    def of(x: Any) -> Function:
        if isinstance(x, Interval):
            raise Unknown
        return x if isinstance(x, Function) else Function(fmpq_poly([_flint(x)]))

    def __add__(self, other: Any) -> Function:
        other = Function.of(other)
        return Function(
            self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom
        )

    def __mul__(self, other: Any) -> Function:
        other = Function.of(other)
        return Function(self.top * other.top, self.bottom * other.bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Function:
        return Function(-self.top, self.bottom)

    def inverse(self) -> Function:
        if not self.top:
            raise Undefined("it divides by zero")
        return Function(self.bottom, self.top)

    def integral(self, low: mpq, high: mpq | None) -> mpq:
        """From low to high, or to infinity, where the antiderivative is rational."""
        a, b = _flint(low), None if high is None else _flint(high)
        if a == b:
            return mpq(0)
        if self._has_pole(*((a, b) if b is None or a < b else (b, a))):
            raise Undefined("its integrand has a pole")
        if b is None and self.top and self.top.degree() >= self.bottom.degree() - 1:
            raise Undefined("its integral diverges")
        whole, rest = divmod(self.top, self.bottom)
        G = Function(whole.integral()) + self._antiderivative(rest)
        return _gmp((fmpq(0) if b is None else G.top(b) / G.bottom(b)) - G.top(a) / G.bottom(a))

    def _has_pole(self, low: fmpq, high: fmpq | None) -> bool:
        """By Sturm's theorem."""
        if not self.bottom(low) or (high is not None and not self.bottom(high)):
            return True
        chain = [self.bottom, self.bottom.derivative()]
        while chain[-1]:
            chain.append(-(chain[-2] % chain[-1]))

        def changes(x: fmpq | None) -> int:
            values = (p.leading_coefficient() if x is None else p(x) for p in chain[:-1])
            signs = [value > 0 for value in values if value]
            return sum(s != t for s, t in zip(signs, signs[1:], strict=False))

        return changes(low) != changes(high)

    def _antiderivative(self, top: fmpq_poly) -> Function:
        """Of the proper fraction top/bottom: it can only be P/gcd(bottom, bottom')."""
        under = self.bottom.gcd(self.bottom.derivative())
        size, rest = under.degree(), self.bottom // under
        if not top:
            return Function(top)
        powers = [fmpq_poly([0] * i + [1]) for i in range(size)]
        drift = under.derivative() * rest // under
        columns = [p.derivative() * rest - p * drift for p in powers] + [top]
        matrix, rank = fmpq_mat(
            [[c[i] for c in columns] for i in range(self.bottom.degree())]
        ).rref()
        if rank > size:
            raise Unknown
        return Function(fmpq_poly([matrix[i, size] for i in range(size)]), under)
