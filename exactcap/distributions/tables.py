"""Doubles at many neighbouring points of a discrete family: one anchor, and one sweep.

The sweep is in 128-bit MPFR numbers. It only multiplies, divides and adds positive ones, so each
step adds under 2**-125 to the relative error. A value is used only if it rounds to the same double
when moved by 2**-90 each way.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, repeat
from operator import mul
from typing import Any

import gmpy2
from gmpy2 import mpfr

from exactcap.arithmetic import leaps
from exactcap.arithmetic.balls import magnitude, precision
from exactcap.arithmetic.lazy import ball
from exactcap.arithmetic.value import Value
from exactcap.distributions.pearson import Pearson

METHODS = "pmf", "cdf", "sf", "logpmf", "logcdf", "logsf"

_BITS, _ANCHOR_BITS, _MARGIN_BITS = 128, 100, 90
_EXPONENT = 2**29  # well inside MPFR's range


class _Unfit(ArithmeticError):
    """An anchor is too blunt or too small for the sweep."""


def _anchor(value: Value) -> Any:
    with precision(_BITS):
        near = ball(value)
    if near.rel_accuracy_bits() < _ANCHOR_BITS or abs(magnitude(near)) > _EXPONENT:
        raise _Unfit
    mantissa, exponent = map(int, near.mid().man_exp())
    return mpfr(mantissa) * mpfr(2) ** exponent


def _swept(law: Pearson, method: str, low: int, high: int, context: Any) -> Iterable[Any]:
    ratio = law._term.ratio
    if ratio is None or ratio.irrational:
        raise _Unfit
    tops = leaps.values(leaps.expanded(ratio.top, ratio.above, low), high - low)
    bottoms = leaps.values(leaps.expanded(ratio.bottom, ratio.below, low), high - low)
    steps = map(context.div, map(mpfr, tops), bottoms)
    masses = list(accumulate(steps, mul, initial=_anchor(law._point(low))))

    def lower() -> list[Any]:
        return list(accumulate(masses[1:], initial=_anchor(law._tails(low)[0])))

    def upper() -> list[Any]:
        return list(accumulate(masses[:0:-1], initial=_anchor(law._tails(high)[1])))[::-1]

    if method == "pmf":
        return masses
    if method == "logpmf":  # a logarithm near 0 would magnify the error
        return (gmpy2.log(x) if x < 0.5 else gmpy2.nan() for x in masses)
    tail, other = (lower, upper) if method.endswith("cdf") else (upper, lower)
    if method in ("cdf", "sf"):
        return tail()
    pairs = zip(tail(), other(), strict=True)
    return (gmpy2.log(x) if x < rest else gmpy2.log1p(-rest) for x, rest in pairs)


def bounds(law: Pearson, method: str, low: int, high: int) -> tuple[list[float], ...] | None:
    """Two lists of doubles for low..high. Where they agree, that is the correctly rounded value.

    The range has two or more points, in the support and short of its top.
    """
    with gmpy2.context(precision=_BITS) as context:
        try:
            swept = list(_swept(law, method, low, high, context))
        except _Unfit:
            return None
        margin = mpfr(2) ** -_MARGIN_BITS
        found = [list(map(float, map(mul, swept, repeat(1 + way * margin)))) for way in (-1, 1)]
        flags = gmpy2.get_context()
        return None if flags.underflow or flags.overflow else tuple(found)
