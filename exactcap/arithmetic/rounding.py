"""Round rationals and balls to significant digits, ties to even, and spell the result."""

from __future__ import annotations

import math

from flint import arb, ctx
from gmpy2 import mpq, mpz

from exactcap.arithmetic.balls import magnitude, precision

Rounded = tuple[int, int]
"""(m, e) stands for m * radix**e, where m has just the number of digits asked for."""


def round_rational(number: mpq, radix: int, digits: int, least: int | None = None) -> Rounded:
    """`least` is the lowest exponent allowed, which makes subnormals."""
    return _round(number.numerator, number.denominator, radix, digits, least) if number else (0, 0)


def nearest(number: mpq) -> int:
    """Ties go to even. `round` would follow the caller's gmpy2 rounding mode."""
    floor, rest = divmod(number.numerator, number.denominator)
    return int(floor) + int(2 * rest + (floor & 1) > number.denominator)


def to_float(number: mpq) -> float:
    """Python rounds this quotient correctly. `float` would follow the caller's gmpy2 context."""
    return int(number.numerator) / int(number.denominator)


def ball_to_float(ball: arb) -> float | None:
    """The double that a short ball rounds to, if that is plain and the double is normal."""
    if not ball.is_finite():
        return None
    (low, i), (high, j) = ball.lower().man_exp(), ball.upper().man_exp()
    if not (-1020 < i < 900 and -1020 < j < 900):
        return None
    double = math.ldexp(int(low), int(i))  # Python rounds the integer to nearest; scaling is exact
    return double if double == math.ldexp(int(high), int(j)) else None


def _round(signed: mpz, bottom: mpz, radix: int, digits: int, least: int | None) -> Rounded:
    top = abs(signed)
    bits = top.bit_length() - bottom.bit_length()
    exponent = math.floor((bits - 1) / math.log2(radix)) - digits  # never too high
    if least is not None:
        exponent = max(exponent, least)
    scale = mpz(radix) ** abs(exponent)
    top, bottom = (top, bottom * scale) if exponent > 0 else (top * scale, bottom)
    ceiling = mpz(radix) ** digits
    while top >= ceiling * bottom:
        bottom, exponent = bottom * radix, exponent + 1
    mantissa, rest = divmod(top, bottom)
    mantissa += 2 * rest + (mantissa & 1) > bottom
    if mantissa == ceiling:
        mantissa, exponent = mantissa // radix, exponent + 1
    return int(mantissa if signed > 0 else -mantissa), exponent


def round_ball(ball: arb, radix: int, digits: int, least: int | None = None) -> Rounded | None:
    """What every number in the ball rounds to, or None where they differ."""
    if ball.is_zero():
        return 0, 0
    if not (ball.is_finite() and (ball > 0 or ball < 0)):
        return None
    size, shift = magnitude(ball), 0
    if abs(size) > 2**14:  # scale first: the ends as fractions could fill the memory
        with precision(ctx.prec + 2 * size.bit_length()):
            shift = int((arb(size) / arb(radix).log_base(2)).mid().floor().unique_fmpz())
            ball = ball / arb(radix) ** shift
        if least is not None:
            least = min(max(least - shift, -digits - 64), 64)

    def rounded(end: arb) -> Rounded:
        mantissa, exponent = map(int, end.man_exp())
        top, bottom = mpz(mantissa) << max(exponent, 0), mpz(1) << max(-exponent, 0)
        return _round(top, bottom, radix, digits, least)

    low, high = rounded(ball.lower()), rounded(ball.upper())
    return (low[0], low[1] + shift) if low == high else None


def spell(rounded: Rounded) -> str:
    """Positional notation where it is short and shows no false zeros, else scientific."""
    mantissa, exponent = rounded
    sign, figures = "-" * (mantissa < 0), str(mpz(abs(mantissa)))
    if exponent <= 0 and len(figures) + exponent > -5:
        return sign + positional(figures, -exponent)
    return f"{sign}{positional(figures, len(figures) - 1)}e{exponent + len(figures) - 1:+d}"


def positional(figures: str, places: int) -> str:
    figures = figures.rjust(places + 1, "0")
    return f"{figures[:-places]}.{figures[-places:]}" if places else figures
