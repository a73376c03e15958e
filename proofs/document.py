"""Prose with formulas in it, rendered as terminal text, Markdown or LaTeX."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from proofs.errors import ClaimError
from proofs.printing import latex, text
from proofs.syntax import Node

FORMATS = ("text", "markdown", "latex")

_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "==": "=", "Δ": r"\Delta"}
_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\~{}", "^": r"\^{}", "Δ": r"$\Delta$"} | {
    c: "\\" + c for c in "&%$#_{}"
}

Formula = Sequence[Node | str]
"""Trees, and the signs between them."""


class Line(NamedTuple):
    """Each of `words` is prose, a tree or a formula. `shown` stands on a line of its own."""

    words: Sequence[str | Node | Formula]
    shown: Formula = ()
    depth: int = 0


def _formula(parts: Node | Formula, plain: bool) -> str:
    return " ".join(
        (text if plain else latex)(x)
        if isinstance(x, Node)
        else x.replace("==", "=")
        if plain
        else _SIGNS.get(x, x)
        for x in ([parts] if isinstance(parts, Node) else parts)
    )


def render(lines: Iterable[Line], style: str) -> str:
    if style not in FORMATS:
        raise ClaimError(f"format is {style!r}; choose one of {', '.join(FORMATS)}.")
    plain, blocks = style == "text", []
    for words, shown, depth in lines:
        prose = ""
        for x in words:
            if isinstance(x, str):
                prose += "".join(_ESCAPES.get(c, c) for c in x) if style == "latex" else x
            else:
                prose += _formula(x, True) if plain else f"${_formula(x, False)}$"
        formula = _formula(shown, plain)
        if plain:
            indent = "  " * min(depth, 12)
            blocks += [indent + prose] * bool(prose) + [f"{indent}    {formula}"] * bool(shown)
        else:
            display = f"$${formula}$$" if style == "markdown" else rf"\[ {formula} \]"
            blocks += [prose] * bool(prose) + [display] * bool(shown)
    return ("\n" if plain else "\n\n").join(blocks)
