"""Normal forms as trees again, for certificates and for people."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from proofs.checker.algebra import Linear, Poly, Quotient, Space, scalar
from proofs.checker.expression import Expr, Monomial, Range
from proofs.printing import text
from proofs.syntax import OO, Node, number, symbol


def negated(node: Node) -> Node:
    return node.args[0] if node.op == "neg" else Node("neg", (node,))


def added(parts: Iterable[Node]) -> Node:
    flat = [x for p in parts for x in (p.args if p.op == "add" else (p,)) if x != number(0)]
    return Node("add", tuple(flat)) if len(flat) > 1 else flat[0] if flat else number(0)


def multiplied(parts: Iterable[Node]) -> Node:
    """The product, with its sign in front and its ones dropped."""
    flat, negative, stack = [], False, list(parts)[::-1]
    while stack:
        part = stack.pop()
        if part.op in ("neg", "mul"):
            negative ^= part.op == "neg"
            stack += part.args[::-1]
        elif part not in (number(1), Node("inv", (number(1),))):
            flat.append(part)
    product = Node("mul", tuple(flat)) if len(flat) > 1 else flat[0] if flat else number(1)
    return negated(product) if negative else product


def raised(base: Node, exponent: int) -> Node:
    if exponent < 0:
        return Node("inv", (raised(base, -exponent),))
    return base if exponent == 1 else Node("pow", (base, number(exponent)))


def _scaled(value: Fraction | int, factors: list[Node]) -> Node:
    return multiplied([number(value.numerator), raised(number(value.denominator), -1), *factors])


def of_poly(space: Space, poly: Poly) -> Node:
    terms = [
        _scaled(
            scalar(c), [raised(symbol(space.names[i]), int(e)) for i, e in enumerate(powers) if e]
        )
        for powers, c in poly.terms()
    ]
    lead = next((i for i, term in enumerate(terms) if term.op != "neg"), 0)
    return added(terms[lead : lead + 1] + terms[:lead] + terms[lead + 1 :])


def of_linear(space: Space, form: Linear) -> Node:
    return of_poly(space, space.poly(form))


def of_quotient(space: Space, value: Quotient) -> Node:
    """Factored, each factor with the sign that shows fewest minus signs."""
    (top, above), (bottom, below) = value.top.factor(), value.bottom.factor()
    unit, factors = scalar(top / bottom), []
    for poly, exponent in [*above, *((f, -e) for f, e in below)]:
        flip = sum(1 if c < 0 else -1 for powers, c in poly.terms() if any(powers)) > 0
        factors.append(raised(of_poly(space, -poly if flip else poly), int(exponent)))
        unit = -unit if flip and exponent % 2 else unit
    return _scaled(unit, factors) if unit else number(0)


def _of_term(space: Space, m: Monomial, c: Quotient, formal: bool) -> Node:
    factors = [of_quotient(space, c)]
    for key, exponent in m.powers:
        flip = not formal and all(a <= 0 for a in exponent[:-1])
        power = Node(
            "pow", (of_poly(space, space.bases[key]), of_linear(space, exponent * (-1) ** flip))
        )
        factors.append(raised(power, -1 if flip else 1))
    for form, e in m.factorials:
        name = "factorial" if not formal else "_factorial" if e > 0 else "_reciprocal"
        factors.append(raised(Node(name, (of_linear(space, form),)), abs(e) if formal else e))
    factors += [raised(Node(name, (of_linear(space, form),)), e) for (name, form), e in m.calls]
    factors += [Node("_guard", (of_linear(space, form),)) for form in m.guards]
    return multiplied(factors)


def limits_of(space: Space, r: Range) -> tuple[Node, Node, Node]:
    high = OO if r.high is None else of_linear(space, r.high)
    return symbol(space.names[r.variable]), of_linear(space, r.low), high


def of_expr(expr: Expr, *, formal: bool = False) -> Node:
    """`formal` keeps 1/m! as the total function that certificates use."""
    space = expr.space
    ranges = [
        Node(
            "Integral" if r.variable in space.real else "Sum", (of_expr(body), *limits_of(space, r))
        )
        for r, body in expr.ranges.items()
    ]
    return added([*ranges, *(_of_term(space, m, c, formal) for m, c in expr.terms.items())])


def spelled(space: Space, item: Linear | Quotient | Expr) -> str:
    """As a field of a certificate's step."""
    if isinstance(item, Expr):
        return text(of_expr(item, formal=True))
    return text(of_linear(space, item) if isinstance(item, Linear) else of_quotient(space, item))


def named(space: Space, r: Range) -> list[str]:
    return [text(node) for node in limits_of(space, r)]
