"""The normal form: a sum of terms, plus sums and integrals of normal forms.

A term is a rational function times a monomial. It is zero where one of its guards is negative,
and every one of its factors is defined where none is. 1/m! is zero at the negative integers.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from proofs.checker.algebra import Linear, Quotient, Space, Unproved, scalar
from proofs.checker.region import Region

MAX_GAP = 300  # between two arguments of one function, for them to be related
MAX_WRITTEN_OUT = 200  # terms of a sum of fixed length
_MAX_ARGUMENT = 20_000


class Monomial(NamedTuple):
    factorials: tuple[tuple[Linear, int], ...] = ()
    powers: tuple[tuple[str, Linear], ...] = ()  # a key of Space.bases, and the exponent
    calls: tuple[tuple[tuple[str, Linear], int], ...] = ()  # harmonic, or a declared sequence
    guards: tuple[Linear, ...] = ()

    def times(self, other: Monomial) -> Monomial:
        powers = [
            (base, Linear([a % 2 for a in e]) if base == "-1" else e)
            for base, e in _gathered(self.powers + other.powers)
        ]
        return Monomial(
            tuple(x for x in _gathered(self.factorials + other.factorials) if x[1]),
            tuple(x for x in powers if any(x[1])),
            tuple(_gathered(self.calls + other.calls)),
            tuple(sorted({*self.guards, *other.guards})),
        )


def _gathered(pairs: Iterable[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    total: dict[Any, Any] = {}
    for key, exponent in pairs:
        total[key] = total[key] + exponent if key in total else exponent
    return sorted(total.items())


class Range(NamedTuple):
    """A sum over an integer variable, or an integral over a real one. None is infinity."""

    variable: int
    low: Linear
    high: Linear | None

    def inside(self, region: Region, extra: int = 0) -> Region:
        """The region with this variable in range. Of an integral's limits either may be lower."""
        v, (_, low, high) = region.space.variable(self.variable), self
        if high is None:
            return region.where(v - low)
        if self.variable in region.space.real and not region.implies(high - low):
            return region.where(low - v, v - high) if region.implies(low - high) else region
        return region.where(v - low, high + extra - v)


class Expr:
    def __init__(
        self,
        space: Space,
        terms: Iterable[tuple[Monomial, Quotient]] = (),
        ranges: Iterable[tuple[Range, Expr]] = (),
    ) -> None:
        self.space = space
        self.terms: dict[Monomial, Quotient] = _summed(terms)
        self.ranges: dict[Range, Expr] = _summed(ranges)

    def __bool__(self) -> bool:
        return bool(self.terms or self.ranges)

    def __add__(self, other: Expr) -> Expr:
        return total(self.space, (self, other))

    def __neg__(self) -> Expr:
        return self * rational(self.space, -self.space.one)

    def __sub__(self, other: Expr) -> Expr:
        return self + -other

    def __mul__(self, other: Expr) -> Expr:
        """Factors move inside sums, so a product of two sums is a nested sum."""
        if len(self.terms) * len(other.terms) > 10_000:
            raise Unproved("a product has too many terms")
        terms = [(m.times(n), a * b) for m, a in self.terms.items() for n, b in other.terms.items()]
        ranges = [(r, body * other._clear_of(r.variable)) for r, body in self.ranges.items()]
        if other.ranges and self.terms:
            plain = Expr(self.space, self.terms.items())
            ranges += [(r, body * plain) for r, body in other.ranges.items()]
        return Expr(self.space, terms, ranges)

    def _clear_of(self, variable: int) -> Expr:
        """The same, with bound variables renamed so that it can go under one that binds this.

        Inner variables always have higher numbers than outer ones, so none is captured.
        """
        ranges, spare, real, count = [], variable + 1, self.space.real, len(self.space.names)
        for r, body in self.ranges.items():
            if r.variable <= variable and (r.variable in real) == (variable in real):
                if r.variable < variable or spare == count or (spare in real) != (variable in real):
                    raise Unproved("sums or integrals are nested too deeply")
                body = body._clear_of(spare).put({variable: self.space.variable(spare)})
                r = r._replace(variable=spare)
            ranges.append((r, body._clear_of(variable)))
        return Expr(self.space, self.terms.items(), ranges)

    def without(self, removed: Range) -> Expr:
        return Expr(
            self.space, self.terms.items(), (x for x in self.ranges.items() if x[0] != removed)
        )

    def over(self, limits: Range) -> Expr:
        return Expr(self.space, (), [(limits, self)])

    def put(self, values: Mapping[int, Linear]) -> Expr:
        """Substitute for free variables. The caller sees that the new point is in the domain."""
        space, parts = self.space, []
        for m, c in self.terms.items():
            part = guard(space, *(form.put(values) for form in m.guards))
            if not part:
                continue
            part *= rational(space, Quotient(space.put(c.top, values), space.put(c.bottom, values)))
            for form, exponent in m.factorials:
                part *= factorial(space, form.put(values), exponent)
            for base, form in m.powers:
                part *= power(
                    space, Quotient(space.put(space.bases[base], values)), form.put(values)
                )
            for (name, form), exponent in m.calls:
                for _ in range(exponent):
                    part *= call(space, name, form.put(values))
            parts.append(part)
        for (v, low, high), body in self.ranges.items():
            parts.append(
                body.put(values).over(Range(v, low.put(values), high and high.put(values)))
            )
        return total(space, parts)

    def collect(self, region: Region) -> Expr:
        """An equal expression in which like terms have been added, so that zero looks like zero."""
        space, written = self.space, []
        for r, body in self.ranges.items():
            if r.high is not None and r.variable not in space.real:
                length = r.high - r.low + 1
                if length.is_constant and length[-1] <= MAX_WRITTEN_OUT:
                    points = ({r.variable: r.low + i} for i in range(int(length[-1])))
                    written.append(total(space, map(body.put, points)) - body.over(r))
        if written:
            return total(space, [self, *written]).collect(region)
        groups: dict[tuple[Linear, ...], list[tuple[Monomial, Quotient]]] = defaultdict(list)
        for m, c in self.terms.items():
            guards = tuple(form for form in m.guards if not region.implies(form))
            active = region.where(*guards)
            if not active.is_empty and not any(
                e < 0 and space.is_integer(form) and active.implies(-form - 1)
                for form, e in m.factorials
            ):
                groups[guards].append((m._replace(guards=guards), c))
        ranges = [(r, body.collect(r.inside(region))) for r, body in self.ranges.items()]
        return Expr(space, (x for group in groups.values() for x in aligned(space, group)), ranges)


def _summed(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    result: dict[Any, Any] = {}
    for key, value in pairs:
        result[key] = result[key] + value if key in result else value
    return {key: value for key, value in result.items() if value}


def total(space: Space, parts: Iterable[Expr]) -> Expr:
    parts = list(parts)
    terms = (x for part in parts for x in part.terms.items())
    return Expr(space, terms, (x for part in parts for x in part.ranges.items()))


def aligned(
    space: Space, terms: list[tuple[Monomial, Quotient]]
) -> list[tuple[Monomial, Quotient]]:
    """Rewrite arguments that differ by integers in terms of one pivot, dividing by no zero.

    The pivot is the least argument that is known to be in the function's domain, because some
    term uses it. Where only 1/m! occurs it is the greatest: 1/m! = (m+1)/(m+1)! for every m.
    """
    least: dict[Any, Any] = {}
    greatest: dict[Any, Any] = {}

    def family(kind: str, form: Linear) -> tuple[Any, ...]:
        return kind, form[:-1], form[-1] % 1

    for m, _ in terms:
        safe = [("!", form) for form, e in m.factorials if e > 0] + list(m.powers)
        for kind, form in safe + [x for x, _ in m.calls if x[0] == "harmonic"]:
            key = family(kind, form)
            least[key] = min(least.get(key, form), form)
        for form, _ in m.factorials:
            key = family("!", form)
            greatest[key] = max(greatest.get(key, form), form)

    def pivot(kind: str, form: Linear) -> tuple[Linear, int]:
        key = family(kind, form)
        chosen = least.get(key) or greatest[key]
        gap = int(form[-1] - chosen[-1])
        return (chosen, gap) if abs(gap) <= MAX_GAP else (form, 0)

    result: list[tuple[Monomial, Quotient]] = []
    for m, c in terms:
        factorials, powers, rest = [], [], None
        for form, exponent in m.factorials:
            chosen, gap = pivot("!", form)
            factorials.append((chosen, exponent))
            if gap:
                between = math.prod(space.poly(min(form, chosen) + i + 1) for i in range(abs(gap)))
                c *= Quotient(between) ** (exponent if gap > 0 else -exponent)
        for base, form in m.powers:
            chosen, gap = pivot(base, form)
            if form.is_constant or space.bases[base].is_constant():
                chosen, gap = form - form[-1], int(form[-1])
            powers.append((base, chosen))
            c *= Quotient(space.bases[base]) ** gap
        for (name, form), exponent in m.calls:
            chosen, gap = pivot(name, form) if name == "harmonic" else (form, 0)
            steps = (rational(space, space.quotient(chosen + i + 1) ** -1) for i in range(gap))
            value = total(space, [call(space, name, chosen), *steps])
            for _ in range(exponent):
                rest = value if rest is None else rest * value
        m = Monomial(tuple(factorials), tuple(powers), (), m.guards).times(Monomial())
        result += [(m, c)] if rest is None else (Expr(space, [(m, c)]) * rest).terms.items()
    return result


def rational(space: Space, value: Quotient) -> Expr:
    return Expr(space, [(Monomial(), value)])


def guard(space: Space, *forms: Linear) -> Expr:
    """1 where every form is >= 0, else 0."""
    if any(form.is_constant and form[-1] < 0 for form in forms):
        return Expr(space)
    live = tuple(sorted({form for form in forms if not form.is_constant}))
    return Expr(space, [(Monomial(guards=live), space.one)])


def _modest(form: Linear) -> int:
    if form[-1] > _MAX_ARGUMENT:
        raise Unproved("a constant argument is too large")
    if form[-1] < 0:
        raise Unproved("an argument is negative")
    return int(form[-1])


def factorial(space: Space, form: Linear, exponent: int = 1) -> Expr:
    if not (form.is_constant and space.is_integer(form)):
        return Expr(space, [(Monomial(factorials=((form, exponent),)), space.one)])
    if form[-1] < 0 and exponent < 0:
        return Expr(space)
    return rational(space, space.quotient(math.factorial(_modest(form))) ** exponent)


def call(space: Space, name: str, form: Linear) -> Expr:
    if name == "harmonic" and form.is_constant:
        return rational(space, space.quotient(scalar(fmpq.harmonic(_modest(form)))))
    return Expr(space, [(Monomial(calls=(((name, form), 1),)), space.one)])


def power(space: Space, base: Quotient, exponent: Linear) -> Expr:
    """Split over the base's irreducible factors, so that equal powers look equal."""
    if exponent.is_constant:
        return rational(space, base ** int(exponent[-1]))
    if not base:
        return guard(space, -exponent)  # it is defined, so the exponent is not negative
    (unit, above), (divisor, below) = base.top.factor(), base.bottom.factor()
    unit = Fraction(scalar(unit / divisor))
    factors = [*above, *((f, -e) for f, e in below)]
    flips = sum(e for f, e in factors if f.coeffs()[-1] < 0)  # 1 - p reads better than p - 1
    factors = [(-f if f.coeffs()[-1] < 0 else f, e) for f, e in factors]
    factors.append((space.poly(-1), flips + (unit < 0)))
    for part, sign in ((abs(unit.numerator), 1), (unit.denominator, -1)):
        primes = fmpq(part).p.factor() if part < 2**80 else [(part, 1)]
        factors += [(space.poly(int(prime)), sign * e) for prime, e in primes]
    space.bases.update((str(f), f) for f, _ in factors)
    powers = tuple((str(f), exponent * int(e)) for f, e in factors)
    return Expr(space, [(Monomial(powers=powers).times(Monomial()), space.one)])
