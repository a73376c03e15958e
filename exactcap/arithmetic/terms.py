"""Terms built from gamma functions and powers: every probability here is one, or a sum of them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

from flint import arb, ctx
from gmpy2 import mpq

from exactcap.arithmetic.balls import gamma, precision, to_ball
from exactcap.arithmetic.exact import gamma_product, power
from exactcap.arithmetic.formulas import Formula
from exactcap.arithmetic.lazy import ball, formula, known
from exactcap.arithmetic.value import Value, compare, constant, lazy
from exactcap.errors import LimitError

Factor = tuple[int, Any, Any]
"""(a, b, e): a function of a*k + b, raised to the power e."""

Linear = tuple[int, int]
"""(a, b): the integer a*k + b."""

_STEP_DEGREE = 64  # above this power, a term is cheaper to evaluate than to step to


def plain(number: Any) -> Any:
    """A Python int where the number is whole: the fastest type at the usual sizes."""
    return int(number) if number.denominator == 1 else number


def _merged(factors: Iterable[Factor]) -> list[Factor]:
    total: dict[tuple[int, Any], Any] = {}
    for a, b, e in factors:
        total[a, b] = total.get((a, b), 0) + e
    return [(a, b, e) for (a, b), e in total.items() if e]


class Term:
    """t(k) = prod gamma(a*k + b)**e * prod (a*k + b)**e * prod z**(a*k + b).

    It is only ever evaluated where every a*k + b under a gamma or a power is positive.
    """

    def __init__(
        self,
        gammas: Iterable[Factor] = (),
        powers: Iterable[Factor] = (),
        exponentials: Iterable[tuple[int, Any, Value]] = (),
    ) -> None:
        self.gammas, self.powers = list(gammas), list(powers)
        self.exponentials = list(exponentials)
        sizes = [abs(b) for _, b, _ in self.gammas + self.exponentials]
        self._size = int(max(sizes + [abs(e) for _, _, e in self.powers], default=0))

    def __mul__(self, other: Term) -> Term:
        return Term(
            _merged(self.gammas + other.gammas),
            _merged(self.powers + other.powers),
            self.exponentials + other.exponentials,
        )

    @cached_property
    def mirrored(self) -> Term:
        """t(-k), so that sums need only run upward."""
        parts = self.gammas, self.powers, self.exponentials
        return Term(*([(-a, b, e) for a, b, e in part] for part in parts))

    def guard(self, k: int) -> int:
        """Bits lost to the size of the arguments near k, rounded up so that caches are hit."""
        return (max(abs(k), self._size).bit_length() + 31) // 16 * 16

    def ball(self, k: int) -> arb:
        bits = ctx.prec + self.guard(k)
        with precision(bits):
            result = arb(1)
            for a, b, e in self.gammas:
                factor = gamma(a * k + b, bits)
                if e == -1:
                    result /= factor
                else:
                    result *= factor if e == 1 else factor**e
            for a, b, e in self.powers:
                result *= to_ball(a * k + b) ** to_ball(e)
            for a, b, z in self.exponentials:
                result *= ball(z) ** to_ball(a * k + b)
            return result

    def balls(self, points: Iterable[int]) -> Iterator[arb]:
        """At rising points, stepping by the ratio between neighbours."""
        ratio, latest, previous = self.ratio, arb(0), None
        for k in points:
            if ratio is not None and previous == k - 1:
                latest = latest * ratio.p(k - 1) / ratio.q(k - 1)
            else:
                latest = self.ball(k)
            previous = k
            yield latest

    def exact(self, k: int) -> mpq | None:
        return self._exact([(k, 1)])

    def _exact(self, points: list[tuple[int, int]]) -> mpq | None:
        """The product of t(k)**times over pairs (k, times)."""
        exponents: dict[Any, Any] = {}  # an irrational base is filed under its own identity
        for k, times in points:
            pairs: list[tuple[Any, Any]] = [(mpq(a * k + b), e) for a, b, e in self.powers]
            for a, b, z in self.exponentials:
                pairs.append(((id(z),) if z.exact is None else z.exact, a * k + b))
            for base, exponent in pairs:
                exponents[base] = exponents.get(base, 0) + exponent * times
        if any(isinstance(base, tuple) and exponent for base, exponent in exponents.items()):
            return None
        result = gamma_product(
            (a * k + b, e * times) for k, times in points for a, b, e in self.gammas
        )
        for base, exponent in exponents.items():
            factor = power(base, exponent) if exponent else 1
            if result is None or factor is None:
                return None
            result *= factor
        return result

    @cached_property
    def name(self) -> Hashable:
        """Terms of one name are equal."""
        bases = tuple((a, b, formula(z).name) for a, b, z in self.exponentials)
        return tuple(self.gammas), tuple(self.powers), bases

    def formula(self, k: int) -> Formula:
        try:
            return self._formula([(k, 1)])
        except LimitError:
            return Formula.atom((self.name, k))

    def _formula(self, points: list[tuple[int, int]]) -> Formula:
        """What `_exact` gives, with gamma(h) for 0 < h < 1 as an atom."""
        gammas = [(a * k + b, e * times) for k, times in points for a, b, e in self.gammas]
        offsets = [(x % 1, e) for x, e in gammas if x % 1]
        result = Formula.of(gamma_product(gammas + [(h, -e) for h, e in offsets]))
        for h, e in offsets:
            result *= Formula.atom(("gamma", h), e)
        for a, b, e in self.powers:
            result *= math.prod(Formula.of(a * k + b) ** (e * times) for k, times in points)
        for a, b, z in self.exponentials:
            result *= formula(z) ** sum((a * k + b) * times for k, times in points)
        return result

    def at(self, k: int) -> Value:
        return lazy(
            lambda: self.ball(k), lambda: self.exact(k), lambda: self.formula(k), kin=(self, k)
        )

    def odds(self, k: int, j: int, times: int = 1) -> Value:
        """(t(k)/t(j))**times, in which most factors cancel."""
        points = [(k, times), (j, -times)]
        return lazy(
            lambda: (self.ball(k) / self.ball(j)) ** times,
            lambda: self._exact(points),
            lambda: self._formula(points),
        )

    def relative_to(self, k: int) -> Term:
        """A constant multiple of the term, whose gamma functions are rational at k."""
        return self * Term([(0, a * k + b, -e) for a, b, e in self.gammas if b % 1])

    def order(self, k: int, j: int) -> int:
        """The sign of t(k) - t(j), from their quotient, in which most factors cancel."""
        if k == j:
            return 0
        times = 1
        for _, _, e in self.powers:  # a power of the quotient is rational, and as good
            times *= int((e * times).denominator)
        return compare(self.odds(k, j, times), constant(1))

    @cached_property
    def ratio(self) -> Ratio | None:
        """t(k+1)/t(k), unless it is irrational or of a very high degree."""
        factors = []
        for a, b, e in self.gammas:
            if a > 0:
                factors += [(a, b + i, e) for i in range(a)]
            elif a:
                factors += [(a, b - i - 1, -e) for i in range(-a)]
        for a, b, e in self.powers:
            if a and (e.denominator != 1 or abs(e) > _STEP_DEGREE):
                return None
            if a:
                factors += [(a, b + a, int(e)), (a, b, -int(e))]
        return Ratio(factors, [(z, a) for a, _, z in self.exponentials if a])


class Ratio:
    """P(k)/Q(k), each a constant times linear factors with integer coefficients."""

    def __init__(self, factors: list[Factor], bases: list[tuple[Value, int]]) -> None:
        self.above: list[Linear] = []
        self.below: list[Linear] = []
        self.irrational = [(z, a) for z, a in bases if known(z) is None]
        scale = mpq(1)
        for z, a in bases:
            if known(z) is not None:
                scale *= known(z) ** a
        for a, b, e in factors:
            if type(b) is not int:
                scale /= mpq(b.denominator) ** e
                a, b = a * int(b.denominator), int(b.numerator)
            (self.above if e > 0 else self.below).extend([(a, b)] * abs(e))
        self.top, self.bottom = int(scale.numerator), int(scale.denominator)

    def scale(self) -> Any:
        """The constant of P: an integer, or a ball where a base is not rational."""
        result = self.top
        for z, a in self.irrational:
            result = result * ball(z) ** a
        return result

    def p(self, k: int) -> Any:
        result = self.scale()
        for a, b in self.above:
            result *= a * k + b
        return result

    def q(self, k: int) -> int:
        result = self.bottom
        for a, b in self.below:
            result *= a * k + b
        return result
