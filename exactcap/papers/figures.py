"""Set a printed figure beside its recomputation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from exactcap import Posterior, Value

AGREES, INNER, DIFFERS = "agrees", "agrees under inner", "differs"


class Figure(NamedTuple):
    place: str
    quantity: str
    printed: str
    ours: str
    status: str


def _compared(printed: str, value: Any, slack: str) -> tuple[str, bool]:
    """Our figure with two more digits, and whether it is within `slack` of a last printed place."""
    if isinstance(value, float):
        return "infinite", False
    form = Decimal(printed).as_tuple()
    unit = Value(f"1e{form.exponent}")
    close = bool(abs(value - Value(printed)) <= unit * Value(slack))
    if isinstance(value, int):
        return str(value), value == Value(printed)
    spec = f".{len(form.digits) + 1}e" if "e" in printed else f".{2 - int(form.exponent)}f"
    return format(value, spec), close


def number(place: str, quantity: str, printed: str, value: Any) -> Figure:
    """It agrees if it is ours, rounded to the nearest."""
    ours, close = _compared(printed, value, "1/2")
    return Figure(place, quantity, printed, ours, AGREES if close else DIFFERS)


def row(
    place: str, quantities: Iterable[str], printed: str, values: Iterable[Any]
) -> Iterator[Figure]:
    """A `?` stands for a figure that is illegible."""
    for quantity, figure, value in zip(quantities, printed.split(), values, strict=True):
        if figure != "?":
            yield number(place, quantity, figure, value)


def ends(place: str, quantity: str, printed: str, pieces: Iterable[Iterable[Any]]) -> Figure:
    """Pieces written `70:144 147:147`. The papers round a real end either way, so both agree."""
    figures, values = re.split("[: ]", printed), [end for piece in pieces for end in piece]
    padded = figures + figures[-1:] * len(values)
    compared = [_compared(f, x, "0.999") for f, x in zip(padded, values, strict=False)]
    agrees = len(figures) == len(values) and all(close for _, close in compared)

    def spelled(texts: list[str]) -> str:
        pairs = zip(texts[::2], texts[1::2], strict=True)
        return " and ".join(a if a == b else f"{a} to {b}" for a, b in pairs)

    ours = spelled([text for text, _ in compared])
    return Figure(place, quantity, spelled(figures), ours, AGREES if agrees else DIFFERS)


def region(
    place: str, quantity: str, printed: str, posterior: Posterior, method: str, **how: Any
) -> Figure:
    def found(inner: bool) -> Figure:
        pieces = posterior.interval(method=method, inner=inner, **how).pieces
        return ends(place, quantity, printed, pieces)

    reaching = found(False)
    if reaching.status == DIFFERS and found(True).status == AGREES:
        return reaching._replace(status=INNER)
    return reaching
