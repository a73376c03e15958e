"""Prove where a term rises and where it falls, by Descartes' rule of signs."""

from __future__ import annotations

import math
from collections.abc import Iterable

from flint import fmpq_poly, fmpz_poly

from exactcap.arithmetic.balls import to_fmpq
from exactcap.arithmetic.exact import balanced_product
from exactcap.arithmetic.search import End, first
from exactcap.arithmetic.terms import Linear, Term
from exactcap.errors import LimitError


def _expanded(scale: int, factors: Iterable[Linear]) -> fmpz_poly:
    return balanced_product([fmpz_poly([scale])] + [fmpz_poly([b, a]) for a, b in factors])


def slope(term: Term) -> fmpz_poly:
    """A polynomial with the sign of t(k+1) - t(k), or for a product of powers, of t'(k)."""
    if not any(a for a, _, _ in term.gammas + term.exponentials):
        top, bottom = fmpq_poly([]), fmpq_poly([1])
        for a, b, e in term.powers:
            linear = fmpq_poly([to_fmpq(b), a])
            top, bottom = top * linear + bottom * to_fmpq(a * e), bottom * linear
        return top.numer()
    if (ratio := term.ratio) is None:
        raise LimitError("the shape of this posterior is too intricate to certify.")
    return _expanded(ratio.top, ratio.above) - _expanded(ratio.bottom, ratio.below)


def _variations(polynomial: fmpz_poly, low: int, high: End) -> int:
    """A bound, of the right parity, on the roots strictly between low and high."""
    if isinstance(high, int):
        stretched = polynomial(fmpz_poly([low, high - low]))
        polynomial, low = fmpz_poly(stretched.coeffs()[::-1]), 1
    signs = [c > 0 for c in polynomial(fmpz_poly([low, 1])).coeffs() if c]
    return sum(a != b for a, b in zip(signs, signs[1:], strict=False))


def root_floors(polynomial: fmpz_poly, low: int, high: End) -> set[int]:
    """Integers k that include the floor of every root from low up to, but not at, high."""
    start = polynomial(low)
    count = _variations(polynomial, low, high)
    if count == 0 or high == low + 1:
        return {low} if count or not start else set()
    if count == 1 and start and (high == math.inf or polynomial(high)):
        crossed = first(lambda k: (polynomial(k) * start < 0, None), low, high, low, low)
        return {crossed - 1}
    middle = 2 * abs(low) + 2 if isinstance(high, float) else (low + high) // 2
    return root_floors(polynomial, low, middle) | root_floors(polynomial, middle, high)


def monotone_pieces(term: Term, low: int, high: End) -> list[tuple[int, End]]:
    """Ranges that tile low..high, on each of which the term is strictly monotone or constant."""
    polynomial = slope(term)
    cuts = sorted(root_floors(polynomial, low, high)) if low < high and polynomial else []
    return list(zip([low] + [k + 1 for k in cuts], [*cuts, high], strict=True))
