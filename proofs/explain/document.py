"""Prose with formulas in it, rendered as terminal text, Markdown or LaTeX."""

from __future__ import annotations

import re
import textwrap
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

_TIE = "\0"  # stands for a space at which no line may break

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


def _wrapped(prose: str, width: int) -> str:
    """A sentence to a line, and no break inside a formula."""
    wrapper = textwrap.TextWrapper(
        width, "  ", "    ", break_long_words=False, break_on_hyphens=False
    )
    text = "\n".join(map(wrapper.fill, re.split(r"(?<=\.)(?<!Step \d\.)(?<!Step \d\d\.) ", prose)))
    return prose and "\n" + text.lstrip().replace(_TIE, " ")


def render(lines: Iterable[Line], style: str, width: int | None = None) -> str:
    """`width` wraps the prose of terminal text, and sets each line apart."""
    if style not in FORMATS:
        raise ClaimError(f"format is {style!r}; choose one of {', '.join(FORMATS)}.")
    plain, blocks = style == "text", []
    for words, shown, depth in lines:
        prose = ""
        for x in words:
            if isinstance(x, str):
                prose += "".join(_ESCAPES.get(c, c) for c in x) if style == "latex" else x
            else:
                inline = _formula(x, plain)
                prose += (
                    f"${inline}$" if not plain else inline.replace(" ", _TIE) if width else inline
                )
        formula = _formula(shown, plain)
        if plain:
            indent, prose = "  " * min(depth, 12), _wrapped(prose, width) if width else prose
            blocks += [indent + prose] * bool(prose) + [f"{indent}    {formula}"] * bool(shown)
        else:
            display = f"$${formula}$$" if style == "markdown" else rf"\[ {formula} \]"
            blocks += [prose] * bool(prose) + [display] * bool(shown)
    return ("\n" if plain else "\n\n").join(blocks).lstrip("\n")
