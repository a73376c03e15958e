"""Axes to draw on, colours, and saving."""

from __future__ import annotations

import contextlib
import importlib
import os
from collections.abc import Iterator
from typing import Any

from exactcap.arithmetic.numbers import shown
from exactcap.errors import InputError
from exactcap.files import written_whole

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
BLUE, ORANGE, SKY, GREEN, VERMILION, PURPLE = (
    "#0072B2", "#E69F00", "#56B4E9", "#009E73", "#D55E00", "#CC79A7",
)  # fmt: skip
GREY, INK = "#C4C4C4", "#222222"

_FORMATS = "png", "svg", "pdf"
_FIGURE = {"figsize": (7.5, 4.2), "layout": "constrained"}


def _matplotlib(module: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError:
        raise InputError("pictures need matplotlib; install it, or exactcap[plot].") from None


def axes(ax: Any) -> Any:
    """The caller's, or new ones that a notebook will show."""
    if ax is None:
        ax = _matplotlib("pyplot").subplots(**_FIGURE)[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plain_ticks(axis: Any) -> None:
    """On a logarithmic axis, 20 and 50 rather than powers of ten."""
    ticker, (low, high) = _matplotlib("ticker"), axis.get_view_interval()
    if high < 1e4 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(ticker.NullFormatter())


def format_of(name: str) -> str:
    """Check, before any work, that the picture can be made."""
    suffix = os.path.splitext(name)[1][1:].lower()
    if suffix not in _FORMATS:
        raise InputError(f"plot is {shown(name)}; end its name with .png, .svg or .pdf.")
    _matplotlib("figure")
    return suffix


@contextlib.contextmanager
def picture(name: str) -> Iterator[Any]:
    """Axes that are saved under this name once they are drawn."""
    suffix, figure = format_of(name), _matplotlib("figure").Figure(**_FIGURE)
    yield figure.subplots()
    with written_whole(name, binary=True) as file:
        figure.savefig(file, format=suffix, dpi=130)
