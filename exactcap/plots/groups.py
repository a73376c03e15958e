"""Regions side by side: those of many groups, or of many methods."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from exactcap.arithmetic.value import Value, constant
from exactcap.intervals.region import Pieces, spell_pieces
from exactcap.plots.canvas import BLUE, ORANGE, axes, plain_ticks

WIDE = 20  # a range whose ends differ by this factor gets a logarithmic scale
_ROW_INCHES, _MOST_INCHES, _LABEL_LETTERS = 0.24, 120, 40


def short(x: Any) -> str:
    if isinstance(x, Value):
        return f"{x:.4g}" if abs(x) < 1000 or abs(x) >= 10**9 else f"{x:.0f}"
    return str(x) if abs(x) < 10**9 else f"{constant(x):.6g}"


def bars(ax: Any, labels: Sequence[str], regions: Sequence[Pieces | None], of_counts: bool) -> bool:
    """Draw a row for each region, and say whether the scale is logarithmic."""
    pieces = [[tuple(map(float, piece)) for piece in region or ()] for region in regions]
    ends = [x for each in pieces for piece in each for x in piece if x < math.inf] or [0.0]
    least_positive = min((x for x in ends if x > 0), default=1.0)
    by_ratio = of_counts and max(ends) > WIDE * least_positive > WIDE
    margin = (max(ends) - min(ends)) / 12 or 0.5
    left = least_positive / 1.5 if by_ratio else min(ends) - margin
    right = max(ends) * 1.5 if by_ratio else max(ends) + margin
    for row, (region, each) in enumerate(zip(regions, pieces, strict=True)):
        for low, high in each:
            shown = max(low, left), min(high, right)
            ax.plot(shown, [row, row], color=BLUE, linewidth=3, solid_capstyle="butt")
            for x, spot, beyond in zip((low, high), shown, "<>", strict=True):
                marker = "|" if spot == x else beyond
                ax.plot(spot, row, marker=marker, color=BLUE, markersize=9, clip_on=False)
        text = "no estimate" if region is None else spell_pieces(region, short)
        ax.annotate(text, (1.02, row), xycoords=("axes fraction", "data"), va="center", fontsize=8)
    ax.set_yticks(range(len(labels)), labels, parse_math=False)
    if by_ratio:
        ax.set_xscale("log")
    ax.set(xlim=(left, right), ylim=(len(labels) - 0.4, -0.6))
    if by_ratio:
        plain_ticks(ax.xaxis)
    return by_ratio


def side_by_side(ax: Any, rows: Sequence[tuple[str, Any, Pieces | None]], title: str) -> None:
    """Each row is a group's label, its estimate and its region. A star ends a doubtful label."""
    ax = axes(ax)
    ax.figure.set_figheight(min(1.6 + _ROW_INCHES * max(len(rows), 6), _MOST_INCHES))
    labels = [x if len(x) < _LABEL_LETTERS else f"{x[:24]}…{x[-12:]}" for x, _, _ in rows]
    by_ratio = bars(ax, labels, [region for _, _, region in rows], of_counts=True)
    spots = [(float(x), i) for i, (_, x, _) in enumerate(rows) if x is not None and x < math.inf]
    ax.scatter([x for x, _ in spots], [i for _, i in spots], color=ORANGE, zorder=3)
    starred = "; * has a note in the table" * any(label.endswith("*") for label in labels)
    ax.set_xlabel("animals" + " (logarithmic scale)" * by_ratio + starred)
    ax.set_title(title, loc="left", parse_math=False)
