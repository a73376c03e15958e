"""Trees as claim syntax and as LaTeX."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from gmpy2 import mpz

from proofs.syntax import BINDERS, Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def _rank(node: Node) -> int:
    if node.op == "number" and node.args[0].denominator != 1:
        return _PRODUCT
    return {"add": _SUM, "neg": _SUM, "mul": _PRODUCT, "inv": _PRODUCT, "pow": _POWER}.get(
        node.op, _ATOM
    )


def _signed(node: Node, show: Callable[[Node, int], str]) -> str:
    if node.op == "neg":
        return "-" + show(node.args[0], _PRODUCT)
    first, *rest = node.args
    return show(first, _PRODUCT if first.op == "add" else _SUM) + "".join(
        f" - {show(x.args[0], _PRODUCT)}" if x.op == "neg" else f" + {show(x, _PRODUCT)}"
        for x in rest
    )


def _factors(node: Node) -> tuple[list[Node], list[Node]]:
    """Those above the line, and those below it."""
    parts = node.args if node.op == "mul" else (node,)
    return [x for x in parts if x.op != "inv"], [x.args[0] for x in parts if x.op == "inv"]


def _number(value: Fraction) -> tuple[str, str]:
    return str(mpz(value.numerator)), str(mpz(value.denominator))


def text(node: Node, least: int = _SUM) -> str:
    """Claim syntax, which reads back as an equal expression."""
    op, args = node
    if _rank(node) < least:
        return f"({text(node)})"
    if op == "number":
        return "/".join(_number(args[0])).removesuffix("/1")
    if op in ("symbol", "oo"):
        return args[0] if args else op
    if op in ("add", "neg"):
        return _signed(node, text)
    if op in ("mul", "inv"):
        above, below = _factors(node)
        top = "*".join(text(x, _POWER if i else _PRODUCT) for i, x in enumerate(above)) or "1"
        bottom = "*".join(text(x, _POWER) for x in below)
        return top if not below else f"{top}/{bottom}" if len(below) == 1 else f"{top}/({bottom})"
    if op == "pow":
        return f"{text(args[0], _ATOM)}**{text(args[1], _ATOM)}"
    if op in BINDERS:
        return f"{op}({text(args[0])}, ({', '.join(map(text, args[1:]))}))"
    return f"{args[0] if op == 'term' else op}({', '.join(map(text, node.children))})"


def _name(name: str) -> str:
    return name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}"


def latex(node: Node, least: int = _SUM) -> str:
    op, args = node
    if _rank(node) < least or (op in BINDERS and least > _PRODUCT):
        return rf"\left({latex(node)}\right)"
    if op == "number":
        top, bottom = _number(args[0])
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"
    if op in ("symbol", "oo"):
        return _name(args[0]) if args else r"\infty"
    if op in ("add", "neg"):
        return _signed(node, latex)
    if op in ("mul", "inv"):
        above, below = _factors(node)
        last = [above.pop()] if above and above[-1].op in BINDERS else []
        if below:
            lead = rf"\frac{{{_product(above)}}}{{{_product(below)}}}"
            return " ".join([lead, *map(latex, last)])
        return " ".join([_product(above, alone=False)] * bool(above) + [*map(latex, last)])
    if op == "pow":
        return f"{{{latex(args[0], _ATOM)}}}^{{{latex(args[1])}}}"
    if op in BINDERS:
        body, (variable, low, high) = latex(args[0], _PRODUCT), map(latex, args[1:])
        if op == "Sum":
            return rf"\sum_{{{variable}={low}}}^{{{high}}} {body}"
        return rf"\int_{{{low}}}^{{{high}}} {body}\,d{variable}"
    inner = [latex(x) for x in args]
    if op == "binomial":
        return rf"\binom{{{inner[0]}}}{{{inner[1]}}}"
    if op == "factorial":
        return f"{latex(args[0], _ATOM)}!"
    if op in ("ff", "rf"):
        line = r"\underline" if op == "ff" else r"\overline"
        return f"{{{latex(args[0], _ATOM)}}}^{{{line}{{{inner[1]}}}}}"
    if op == "harmonic":
        return f"H_{{{inner[0]}}}"
    if op == "_guard":
        return rf"[{inner[0]} \ge 0]"
    head = rf"\operatorname{{{op}}}" if op in ("Bi", "HG") else _name(op)
    return rf"{head}\left({', '.join(inner)}\right)"


def _product(factors: list[Node], alone: bool = True) -> str:
    result = ""
    for factor in factors:
        piece = latex(factor, _SUM if alone and len(factors) == 1 else _POWER)
        result += (r" \cdot " if piece.lstrip("{")[0].isdigit() else r"\,") * bool(result) + piece
    return result or "1"
