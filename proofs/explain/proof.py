"""Tell a checked proof in words and formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from proofs.checker.algebra import Linear, Space
from proofs.checker.certificate import replay
from proofs.checker.claim import Claim
from proofs.checker.lowering import Goal
from proofs.checker.rules import Rules, Step
from proofs.explain.document import Formula, Line
from proofs.syntax import Node, number, read_expression, symbol
from proofs.trees import added, multiplied, of_expr, of_linear, raised


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def listed(items: Sequence[Any]) -> list[Any]:
    return [x for item in items for x in (", ", item)][1:]


def statement(claim: Claim) -> Iterator[Line]:
    yield Line([], [claim.left, "=", claim.right])
    words: list[Any] = []
    for kind, names in (
        ("integer", [n for n in claim.symbols if n not in claim.real]),
        ("real", claim.real),
        ("sequence", claim.functions),
    ):
        if names:
            words += [
                " and " if words else "for every ",
                f"{kind} ",
                *listed([*map(symbol, names)]),
            ]
    if claim.relations:
        words += [" with ", *listed([list(relation) for relation in claim.relations])]
    if words:
        yield Line([*words, "."])


def _inequality(space: Space, form: Linear, strict: bool) -> Formula:
    low, high = (Linear([max(a * sign, 0) for a in form]) for sign in (-1, 1))
    return [of_linear(space, low), "<" if strict else "<=", of_linear(space, high)]


def _for_people(node: Node) -> Node:
    if not node.children:
        return node
    args = tuple(map(_for_people, node.args))
    if node.op in ("_factorial", "_reciprocal"):
        return raised(Node("factorial", args), 1 if node.op == "_factorial" else -1)
    if node.op == "pow" and args[0].op == "inv":
        return Node("inv", (Node("pow", (args[0].args[0], args[1])),))
    return multiplied(args) if node.op == "mul" else Node(node.op, args)


def _describe(claim: Claim, goal: Goal, step: Step) -> tuple[list[Any], Formula]:
    rule, rules = step["rule"], Rules(claim, goal)

    def field(name: str) -> Node:
        return _for_people(rules.tree(step[name]))

    if rule == "zero":
        return [
            "No values meet these conditions." if goal.region.is_empty else "Everything cancels."
        ], ()
    if rule == "split":
        return [
            "Split into cases by whether ",
            _inequality(claim.space, rules.integer(step["form"]), False),
            ".",
        ], ()
    if rule == "fix":
        return ["Here ", [symbol(step["variable"]), "=", field("value")], "."], ()
    if rule == "residues":
        return [
            "Split by the remainder of ",
            symbol(step["variable"]),
            f" modulo {step['modulus']}.",
        ], ()
    if rule == "induct":
        moves = step["direction"]
        shifted = (
            Node("E", tuple(added([symbol(v), number(d * j)]) for v, d in moves.items()))
            for j in range(len(step["recurrence"]))
        )
        recurrence = added(
            multiplied([rules.tree(c), e]) for c, e in zip(step["recurrence"], shifted, strict=True)
        )
        way = " downward" * all(d < 0 for d in moves.values())
        return [
            f"Call this expression E, and use{way} induction on ", *listed([*map(symbol, moves)]),
            ". The last coefficient below is never zero, so it is enough to show the first "
            "values and this recurrence:",
        ], [recurrence, "=", number(0)]  # fmt: skip
    k, low, high = step["over"]
    ends = [read_expression(low), " to ", Node("oo") if high == "oo" else read_expression(high)]
    where = ["over ", symbol(k), " from ", *ends]
    if rule == "cut":
        return ["Cut the sum ", *where, " before ", [symbol(k), "=", field("at")], "."], ()
    if rule == "reindex":
        return ["In the sum ", *where, ", put ", field("index"), " for ", symbol(k), "."], ()
    if rule == "evaluate":
        return [
            "Inside the sum ",
            *where,
            ", the part over ",
            symbol(step["inner"][0]),
            " equals",
        ], [field("value")]
    G = Node("G", (symbol(k),))
    if rule == "integrate":
        return ["The integral ", *where, " has the antiderivative"], [
            G,
            "=",
            field("antiderivative"),
        ]
    difference = [Node("G", (added([symbol(k), number(1)]),)), "-", G]
    return ["Telescope the sum ", *where, ": take ", difference, " out of its terms, where"], [
        G,
        "=",
        field("antidifference"),
    ]


def _cases(step: Step, count: int) -> list[str]:
    if step["rule"] == "induct":
        return ["Recurrence"] + ["First values"] * (count - 1)
    return ["That value", "Using it"] if step["rule"] == "evaluate" else ["Case"] * count


def proof(claim: Claim, steps: Sequence[Step]) -> Iterator[Line]:
    """It replays the steps through the checker, so it tells only what was checked."""
    yield Line([
        "Both sides are defined under the conditions. Below, 1/m! is 0 for a negative integer m. "
        "We show that left side minus right side is zero."
    ])  # fmt: skip
    places = [(0, "Case" * (len(claim.regions) > 1))] * len(claim.regions)
    for goal, step, goals in replay(claim, steps):
        depth, heading = places.pop()
        if heading:
            conditions = [_inequality(claim.space, *c) for c in goal.region.conditions]
            yield Line(
                [heading, ", where " * bool(conditions), *listed(conditions), ":"], (), depth
            )
            depth += 1
        if goal.expr and step["rule"] not in ("split", "fix", "cut", "residues"):
            yield Line(["To show:"], [of_expr(goal.expr), "=", number(0)], depth)
        yield Line(*_describe(claim, goal, step), depth)
        headings = _cases(step, len(goals)) if len(goals) > 1 else [""] * len(goals)
        places += [(depth, heading) for heading in reversed(headings)]
