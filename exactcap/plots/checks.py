"""Pictures of coverage and of an audit."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from typing import Any

from exactcap.plots.canvas import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION, axes

Coverage = Any
Audit = Any
"""They lie in the layers above, and pass themselves in."""

_COLOURS = BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY
_UNKNOWN = {"petersen": "N", "quadrat": "n", "proportion": "p", "marked": "M"}
_FLOOR = 0.01  # where zero is drawn on a logarithmic axis


def coverage(found: Coverage, ax: Any) -> Any:
    """Up to three methods share the axes. More get a panel each, since their lines would tangle."""
    ax, xs = axes(ax), list(map(float, found.values))
    level, count = float(found.level), len(found.by_method)
    lines = {name: list(map(float, chances)) for name, chances in found.by_method.items()}
    bottom = max(min(min(map(min, lines.values())), level) - 0.01, level - 0.25)
    title = f"Exact coverage of {found.level * 100:.6g}% regions; the dashed line is the level"
    label, dot = f"true {_UNKNOWN[found.model]}", "." if len(xs) < 40 else ""
    if count <= 3:
        for (name, ys), colour, style in zip(
            lines.items(), _COLOURS, ("-", "-.", ":"), strict=False
        ):
            ax.plot(xs, ys, color=colour, linestyle=style, marker=dot, linewidth=1.3, label=name)
        ax.axhline(level, color=INK, linestyle="--", linewidth=0.8)
        ax.set(xlabel=label, ylabel="coverage", ylim=(bottom, 1.003))
        ax.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=3)
        ax.set_title(title, loc="left")
        return ax
    ax.set_axis_off()
    ax.set_title(title, loc="left")
    rows = math.ceil(count / 4)
    for i, (name, ys) in enumerate(lines.items()):
        row, column = divmod(i, 4)
        panel = axes(ax.inset_axes([column / 4, 1 - (row + 0.92) / rows, 0.22, 0.7 / rows]))
        panel.plot(xs, ys, color=BLUE, marker=dot, linewidth=0.9)
        panel.axhline(level, color=VERMILION, linestyle="--", linewidth=0.8)
        panel.set_ylim(bottom, 1.005)
        panel.set_title(f"{name}, least {found.minimum(name):.3f}", fontsize=7.5, loc="left", pad=3)
        panel.tick_params(labelsize=7, labelleft=column == 0, labelbottom=i + 4 >= count)
        panel.set_xlabel(label * (i + 4 >= count), fontsize=8)
    return ax


def audit(found: Audit, ax: Any) -> Any:
    ax = axes(ax)

    def spot(x: float | None) -> float:
        return min(max(x or 0, _FLOOR), 1e20)

    sound = [x for x in found.findings if not x.fault]
    ax.scatter(
        [spot(x.condition) for x in sound], [spot(x.ulps) for x in sound],
        s=10, color=BLUE, alpha=0.5, linewidths=0, label=f"results ({len(sound)})",
    )  # fmt: skip
    top = max([10.0, *(spot(x.ulps) for x in sound)]) * 10
    kinds = Counter(x.fault for x in found.findings if x.fault and not x.excuse)
    styles = zip(itertools.cycle(_COLOURS[1:]), itertools.cycle("x+^sDv"))
    for i, ((kind, count), (colour, marker)) in enumerate(zip(kinds.items(), styles, strict=False)):
        xs = [spot(x.condition) for x in found.findings if x.fault == kind and not x.excuse]
        ax.scatter(
            xs, [top * 3**i] * count, s=18, color=colour, marker=marker, label=f"{kind} ({count})"
        )
    right = max([10.0, *(spot(x.condition) for x in found.findings)])
    ax.plot([_FLOOR, 1, right], [1, 1, right], color=GREY, zorder=0, label="error = condition")
    ax.axhline(0.5, color=INK, linestyle="--", linewidth=0.8, label="correct rounding")
    ax.set(xscale="log", yscale="log", ylabel="error in ulps; faults on top")
    ax.set_xlabel(f"condition number (0 or none is drawn at {_FLOOR})")
    names = list(dict.fromkeys(x.function for x in found.findings))
    ax.set_title(
        f"Audit of {names[0] if len(names) == 1 else f'{len(names)} functions'}", loc="left"
    )
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
    return ax
