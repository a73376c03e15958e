"""A value inside SymPy: a rational, or a constant that SymPy can evaluate to any precision."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable
from typing import Any

import sympy

from exactcap.arithmetic.lazy import Lazy, name_of
from exactcap.errors import LimitError

Rounder = Callable[[int, str], Any]


class Constant(sympy.AtomicExpr):  # type: ignore[misc]
    is_number = is_commutative = is_real = is_finite = True

    def __new__(cls, value: Lazy, rounded: Rounder) -> Constant:
        self: Constant = super().__new__(cls)
        self.value, self.rounded = value, rounded
        return self

    def __getnewargs__(self) -> tuple[Lazy, Rounder]:
        return self.value, self.rounded

    def _hashable_content(self) -> tuple[Hashable, ...]:
        return (repr(name_of(self.value)),)

    def _eval_evalf(self, bits: int) -> Any:
        return sympy.Float(self.rounded(bits, "n"), precision=bits)

    def _sympystr(self, _printer: object = None) -> str:
        return str(self.value)

    _latex = _sympystr


def as_sympy(value: Lazy, rounded: Rounder) -> Any:
    with contextlib.suppress(LimitError):
        if value.exact is not None:
            return sympy.Rational(int(value.exact.numerator), int(value.exact.denominator))
    return Constant(value, rounded)
