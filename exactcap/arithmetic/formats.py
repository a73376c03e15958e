"""Python's format specifications, as `float` and `Fraction` follow them, rounding only once."""

from __future__ import annotations

import re
from collections.abc import Callable

from gmpy2 import mpz

from exactcap.arithmetic.rounding import Rounded, positional

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)(?P<unsigned_zero>z?)(?P<keep>#?)"
    r"(?P<zero>0?)(?P<width>[0-9]*)(?P<group>[,_]?)(?:\.(?P<places>[0-9]+))?(?P<kind>[eEfFgGn%]?)",
    re.DOTALL,
)


def format_number(
    spec: str,
    significant: Callable[[int], Rounded],
    fixed: Callable[[int], int],
    sign: Callable[[], int],
) -> str:
    """`significant(n)` rounds to n digits, and `fixed(n)` rounds the number times 10**n."""
    match = _SPEC.fullmatch(spec)
    if not match:
        raise ValueError(f"Invalid format specifier {spec!r} for a Value")
    kind = match["kind"].replace("n", "g") or "g"
    places = int(match["places"] or (6 if match["kind"] else 15))
    if kind in "fF%":
        mantissa = fixed(places + 2 * (kind == "%"))
        body, suffix = positional(str(mpz(abs(mantissa))), places), "%" * (kind == "%")
    else:
        count = places + 1 if kind in "eE" else max(places, 1)
        mantissa, exponent = significant(count)
        body, suffix = _general(mantissa, exponent, count, kind)
        if kind in "gG" and "." in body and not match["keep"]:
            body = body.rstrip("0").rstrip(".")
    units, point, decimals = body.partition(".")
    negative = mantissa < 0 or (not mantissa and not match["unsigned_zero"] and sign() < 0)
    prefix = "-" if negative else match["sign"].strip("-")
    return _padded(match, prefix, units, ("." if match["keep"] else point) + decimals + suffix)


def _general(mantissa: int, exponent: int, count: int, kind: str) -> tuple[str, str]:
    """The figures, and the exponent if one is shown."""
    figures = str(mpz(abs(mantissa))).ljust(count, "0")
    leading = exponent + count - 1 if mantissa else 0
    if kind in "gG" and -4 <= leading < count:
        return positional(figures, count - 1 - leading), ""
    return positional(figures, count - 1), f"{'E' if kind.isupper() else 'e'}{leading:+03d}"


def _padded(spec: re.Match[str], prefix: str, units: str, rest: str) -> str:
    width, fill = int(spec["width"] or 0), spec["fill"] or spec["zero"] or " "
    align = spec["align"] or ("=" if spec["zero"] else ">")
    if spec["group"]:
        if (fill, align) == ("0", "="):  # the padding is grouped too
            room = width - len(prefix) - len(rest)
            units = units.zfill(3 * room // 4 + 1)
        units = re.sub(r"(\d{3})(?=\d)", rf"\1{spec['group']}", units[::-1])[::-1]
    if align == "=":
        return prefix + (units + rest).rjust(width - len(prefix), fill)
    return format(prefix + units + rest, f"{fill}{align}{width or ''}")
