"""Exact algebra on irrational values, which settles ties that no enclosure can.

A formula is a quotient of polynomials in atoms. An atom stands for one real number, and equal
names mean equal numbers. Different atoms are treated as unrelated, which can miss a tie but
cannot invent one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from flint import fmpz
from gmpy2 import mpq

from exactcap.arithmetic.exact import afford, height
from exactcap.errors import LimitError

Monomial = frozenset[tuple[Hashable, Any]]
Polynomial = dict[Monomial, mpq]

_MOST_PRODUCTS = 4000
_UNIT: Monomial = frozenset()


class _Radical(NamedTuple):
    """A positive formula, as the base of a power that is not whole."""

    top: frozenset[tuple[Monomial, mpq]]
    bottom: frozenset[tuple[Monomial, mpq]]


class _Logarithm(NamedTuple):
    of: _Radical


def _gathered(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    total: dict[Any, Any] = defaultdict(int)
    for key, amount in pairs:
        total[key] += amount
    return {key: amount for key, amount in total.items() if amount}


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > _MOST_PRODUCTS:
        raise LimitError("this formula is too long to multiply out.")
    afford(64 * sum(map(height, [*first.values(), *second.values()])))
    return _gathered(
        (frozenset(_gathered([*m, *n]).items()), a * b)
        for m, a in first.items()
        for n, b in second.items()
    )


class Formula:
    __slots__ = ("bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial | None = None) -> None:
        if bottom is not None and len(bottom) == 1:
            ((monomial, scale),) = bottom.items()
            top, bottom = _times(top, {frozenset((x, -e) for x, e in monomial): 1 / scale}), None
        self.top, self.bottom = top, bottom or {_UNIT: mpq(1)}

    @staticmethod
    def of(given: Formula | mpq | int) -> Formula:
        return given if isinstance(given, Formula) else Formula(_gathered([(_UNIT, mpq(given))]))

    @staticmethod
    def atom(name: Hashable, exponent: mpq | int = 1) -> Formula:
        return Formula({frozenset([(name, exponent)] if exponent else []): mpq(1)})

    @property
    def name(self) -> _Radical:
        """Formulas of one name are equal."""
        return _Radical(frozenset(self.top.items()), frozenset(self.bottom.items()))

    def __add__(self, given: Formula | mpq | int) -> Formula:
        other = Formula.of(given)
        if self.bottom == other.bottom:
            return Formula(_gathered([*self.top.items(), *other.top.items()]), self.bottom)
        mine, theirs = _times(self.top, other.bottom), _times(other.top, self.bottom)
        top = _gathered([*mine.items(), *theirs.items()])
        return Formula(top, _times(self.bottom, other.bottom))

    def __mul__(self, given: Formula | mpq | int) -> Formula:
        other = Formula.of(given)
        return Formula(_times(self.top, other.top), _times(self.bottom, other.bottom))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Formula | mpq | int) -> Formula:
        return self + Formula.of(other) * -1

    def __truediv__(self, other: Formula) -> Formula:
        return self * Formula(other.bottom, other.top)

    def __pow__(self, exponent: mpq | int) -> Formula:
        """The base must be positive, unless the exponent is whole."""
        if exponent.denominator != 1:
            return self._root(mpq(exponent))
        if exponent < 0:
            return Formula(self.bottom, self.top) ** -exponent
        result = Formula.of(1)
        for bit in bin(int(exponent))[2:]:
            result = result * result * (self if bit == "1" else 1)
        return result

    def _root(self, exponent: mpq) -> Formula:
        """A small fraction splits into primes, so that equal radicals look equal."""
        base = self.fraction()
        if base is None or height(base) > 128:
            return Formula.atom(self.name, exponent)
        result = Formula.of(1)
        for part, way in ((base.numerator, 1), (base.denominator, -1)):
            for prime, times in fmpz(int(part)).factor():
                result *= Formula.atom(Formula.of(int(prime)).name, exponent * times * way)
        return result

    def log(self) -> Formula:
        return Formula.atom(_Logarithm(self.name))

    def exp(self) -> Formula:
        if (fraction := self.fraction()) is not None:
            return Formula.atom("e").__pow__(fraction)
        for atom, _ in next(iter(self.top)):
            if isinstance(atom, _Logarithm) and self.name == Formula.atom(atom).name:
                return Formula(dict(atom.of.top), dict(atom.of.bottom))
        return Formula.atom(("exp", self.name))

    def fraction(self) -> mpq | None:
        """The rational number that this plainly is, if any."""
        plain = _without_whole_powers(self.top) / _without_whole_powers(self.bottom)
        if plain.name != self.name:
            return plain.fraction()
        if not self.top:
            return mpq(0)
        if self.top.keys() != self.bottom.keys():
            return None
        ratios = {a / self.bottom[monomial] for monomial, a in self.top.items()}
        return ratios.pop() if len(ratios) == 1 else None


def _without_whole_powers(polynomial: Polynomial) -> Formula:
    """Each radical keeps an exponent between 0 and 1, and the rest of it is multiplied out."""
    total = Formula.of(0)
    for monomial, scale in polynomial.items():
        term = Formula.of(scale)
        for atom, exponent in monomial:
            if isinstance(atom, _Radical):
                whole, exponent = divmod(exponent, 1)
                term *= Formula(dict(atom.top), dict(atom.bottom)) ** whole
            term *= Formula.atom(atom, exponent)
        total += term
    return total
