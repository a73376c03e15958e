"""Steps that remove a sum or an integral: at once, or by induction on a recurrence."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator

from proofs.checker.algebra import Linear, Quotient, Space, Unproved
from proofs.checker.claim import Goal
from proofs.checker.expression import Expr, Monomial, Range, factorial, power, total
from proofs.checker.growth import limit
from proofs.checker.region import Region
from proofs.search.telescoping import (
    Move,
    Term,
    absorbed,
    antidifference,
    ratio,
    shifted,
    shifts,
    slope,
    telescoper,
)
from proofs.search.tidying import Step, Steps, moving
from proofs.search.trees import named, spelled

# (order, whether one recurrence must serve every sum), cheapest and likeliest first
_PLAN = ((1, True), (2, True), (1, False), (3, True), (2, False), (4, True), (3, False), (5, True))


def _harmonics(m: Monomial) -> int:
    return sum(e for (name, _), e in m.calls if name == "harmonic")


def gosper(r: Range, body: Expr, region: Region) -> tuple[Expr, bool]:
    """An antidifference of as much of the body as has one, and whether that is all of it.

    Terms with the most harmonic numbers go first: this is summation by parts, and leaves fewer.
    """
    space, k = body.space, r.variable
    parts: list[Expr] = []

    def weight(m: Monomial) -> int:
        return sum(e for (_, form), e in m.calls if form[k])

    for m, c in sorted(body.terms.items(), key=lambda term: -weight(term[0])):
        if parts and weight(m) < weight(next(iter(parts[0].terms))):
            break
        if (found := antidifference(space, (m, c), k)) is not None:
            parts.append(absorbed(space, (m, found), r.inside(region, extra=1)))
    return total(space, parts), len(parts) == len(body.terms) and not body.ranges


def telescopings(goal: Goal) -> Iterator[tuple[Range, Step]]:
    space = goal.region.space
    for r, body in goal.expr.ranges.items():
        G, whole = gosper(r, body, goal.region)
        if G and r.variable not in space.real:
            yield (
                r,
                {"rule": "telescope", "over": named(space, r), "antidifference": spelled(space, G)},
            )
        elif G and whole:
            yield (
                r,
                {"rule": "integrate", "over": named(space, r), "antiderivative": spelled(space, G)},
            )


def _faces(region: Region, move: Move) -> list[Linear]:
    return [form for form, _ in region.conditions if slope(form, move) > 0]


def inductions(goal: Goal) -> Iterator[tuple[Move, list[Quotient]]]:
    """Directions and recurrences, the most promising first."""
    space, region, expr = goal.region.space, goal.region, goal.expr
    variables = moving(goal, sums_only=bool(expr.ranges))
    axes: list[Move] = [{v: 1} for v in variables]
    diagonals: list[Move] = [
        {u: 1, v: d} for u, v in itertools.combinations(variables, 2) for d in (1, -1)
    ]

    def oriented(move: Move, cs: list[Quotient] | None) -> list[tuple[Move, list[Quotient]]]:
        if cs is None:
            return []
        back = {v: -d for v, d in move.items()}
        both = [(move, cs), (back, [shifted(space, c, back, len(cs) - 1) for c in reversed(cs)])]
        return [x for x in both if _faces(region, x[0])]

    def cost(candidate: tuple[Move, list[Quotient]]) -> tuple[bool, int, int]:
        move, cs = candidate
        stepping = region.given(*region.put(shifts(space, move, len(cs) - 1)).conditions)
        vanishes = not stepping.is_nonzero(cs[-1].top, generic=True)
        return vanishes, len(_faces(region, move)), sum(len(c.top) for c in cs)

    terms = [(term, r.variable) for r, body in expr.ranges.items() for term in body.terms.items()]
    most = max((_harmonics(m) for (m, _), _ in terms), default=0)
    terms = [x for x in terms if _harmonics(x[0][0]) == most]
    nested = [body for body in expr.ranges.values() if body.ranges]

    def recurrence(move: Move, order: int, joint: bool) -> list[Quotient] | None:
        if not expr.ranges:
            return _annihilator(
                space, max(expr.terms.items(), key=lambda t: _harmonics(t[0])), move
            )
        if nested:
            still = not any(body.put(shifts(space, move)) - body for body in nested)
            return [-space.one, space.one] if still else None
        return telescoper(space, terms if joint else terms[:1], move, order)

    for moves, plan in ((axes, _PLAN), (diagonals, _PLAN[:2])):
        solved = set()
        for order, joint in plan if expr.ranges and not nested else plan[:1]:
            found = []
            for i, move in enumerate(moves if joint or len(terms) > 1 else []):
                if i not in solved and (options := oriented(move, recurrence(move, order, joint))):
                    found += options
                    solved.add(i)
            yield from sorted(found, key=cost)


def _annihilator(space: Space, term: Term, move: Move) -> list[Quotient] | None:
    if (step := ratio(space, term[0], move)) is None:
        return None
    step *= shifted(space, term[1], move) / term[1]
    return [Quotient(-step.top), Quotient(step.bottom)]


def evaluations(goal: Goal) -> Steps:
    """Closed forms for the sums and integrals inside sums."""
    space = goal.region.space
    for r, body in goal.expr.ranges.items():
        for inner, summand in body.ranges.items() if r.variable not in space.real else ():
            region, free = r.inside(goal.region), goal.free | {r.variable}
            for value in _closed_forms(Goal(region, summand.over(inner), free)):
                where = {"over": named(space, r), "inner": named(space, inner)}
                yield {"rule": "evaluate", **where, "value": spelled(space, value)}


def _closed_forms(goal: Goal) -> Iterator[Expr]:
    """Guesses at the expression's value, from an antidifference or a first-order recurrence."""
    region, space, expr = goal.region, goal.region.space, goal.expr
    if not expr.ranges:
        yield expr
    if len(expr.ranges) != 1 or expr.terms:
        return
    ((r, body),) = expr.ranges.items()
    k, (G, whole) = r.variable, gosper(r, body, region)
    with contextlib.suppress(Unproved):
        if whole:
            past = r.high and r.high + int(k not in space.real)
            end = G.put({k: past}) if past else limit(G, k, r.inside(region))
            yield end - G.put({k: r.low})
    for v in reversed(moving(goal)) if not body.ranges else ():
        cs = telescoper(space, [(term, k) for term in body.terms.items()], {v: 1}, 1)
        for face in (f for f in _faces(region, {v: 1}) if cs and f[v] == 1 and space.is_integer(f)):
            assert cs is not None
            start = {v: -face.without(v)}
            with contextlib.suppress(Unproved):
                first = Goal(
                    region.put(start), expr.put(start).collect(region.put(start)), goal.free
                )
                for value in itertools.islice(_closed_forms(first), 1):
                    guess = (value * _product(space, -cs[0] / cs[1], v, start[v])).collect(region)
                    yield total(space, (absorbed(space, t, region) for t in guess.terms.items()))


def _product(space: Space, step: Quotient, v: int, start: Linear) -> Expr:
    """step(start) * ... * step(v - 1), in factorials."""
    result, rest = Expr(space, [(Monomial(), space.one)]), step
    for factor, e in [*step.top.factor()[1], *((f, -e) for f, e in step.bottom.factor()[1])]:
        if Quotient(factor).involves(v):
            form = space.linear(factor)
            if form is None:
                raise Unproved("a product has no closed form")
            form = space.linear(factor / form[v]) or form
            first = form.put({v: start})
            result *= factorial(space, form - 1, int(e)) * factorial(space, first - 1, -int(e))
            rest /= space.quotient(form) ** int(e)
    return result * power(space, rest, space.variable(v) - start)
