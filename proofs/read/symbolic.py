"""SymPy expressions in and out. SymPy is imported only when one is asked for."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from proofs.errors import ClaimError
from proofs.printing import text
from proofs.syntax import BINDERS, MAX_DEPTH, MINUS_OO, NAME, OO, Node, number, symbol

_RENAMED = {
    "Add": "add",
    "Mul": "mul",
    "Pow": "pow",
    "RisingFactorial": "rf",
    "FallingFactorial": "ff",
}


def as_text(given: Any) -> str:
    """Claim syntax for a text, a SymPy expression or a SymPy relation."""
    if isinstance(given, str):
        return given
    if getattr(given, "is_Relational", False):
        return f"{text(_tree(given.lhs))} {given.rel_op} {text(_tree(given.rhs))}"
    if not getattr(given, "is_commutative", False):
        raise ClaimError(
            f"{str(given)[:40]!r} is not a claim; give text, or a SymPy relation that has not "
            "been evaluated, such as Eq(left, right, evaluate=False)."
        )
    return text(_tree(given))


def _tree(expr: Any, depth: int = 0) -> Node:
    kind = type(expr).__name__
    if depth > 2 * MAX_DEPTH:
        raise ClaimError(f"nesting is deeper than {MAX_DEPTH} levels.")
    if expr.is_Rational or expr.is_Float:
        return number(
            Fraction(int(expr.p), int(expr.q)) if expr.is_Rational else Fraction(str(expr))
        )
    if kind in ("Infinity", "NegativeInfinity"):
        return OO if kind == "Infinity" else MINUS_OO
    if kind == "Symbol" and re.fullmatch(NAME, expr.name):
        return symbol(expr.name)
    if kind in BINDERS and all(len(limits) == 3 for limits in expr.limits):
        node = _tree(expr.function, depth + 1)
        for limits in expr.limits:
            node = Node(kind, (node, *(_tree(x, depth + 1) for x in limits)))
        return node
    if kind in _RENAMED or (expr.is_Function and re.fullmatch(NAME, kind)):
        args = tuple(_tree(x, depth + 1) for x in expr.args)
        if kind == "Pow" and args[1] == number(-1):
            return Node("inv", args[:1])
        return Node(_RENAMED.get(kind, kind), args)
    raise ClaimError(f"{str(expr)[:40]!r} is outside the claim syntax.")


def to_sympy(node: Node) -> Any:
    """Plain symbols, with Bi, HG and declared sequences as undefined functions."""
    import sympy

    op, args = node
    if op == "number":
        return sympy.Rational(args[0].numerator, args[0].denominator)
    if op in ("symbol", "oo"):
        return sympy.Symbol(args[0]) if args else sympy.oo
    parts = [to_sympy(x) for x in args]
    if op in BINDERS:
        return getattr(sympy, op)(parts[0], tuple(parts[1:]))
    if op in ("neg", "inv"):
        return -parts[0] if op == "neg" else 1 / parts[0]
    if op in ("add", "mul", "pow"):
        return getattr(sympy, op.title())(*parts)
    known = op in ("binomial", "factorial", "harmonic", "rf", "ff")
    return (getattr(sympy, op) if known else sympy.Function(op))(*parts)
