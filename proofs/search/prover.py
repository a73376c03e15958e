"""Search for a proof, depth first, with the checker's own rules."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from proofs.checker.algebra import Linear, Unproved
from proofs.checker.claim import Claim, Goal
from proofs.checker.rules import Rules
from proofs.search import recurrences, tidying
from proofs.search.budget import check_budget
from proofs.search.points import Point, points
from proofs.search.telescoping import slope
from proofs.search.tidying import Step
from proofs.search.trees import spelled

_MAX_DEPTH = 120
_MAX_INDUCTIONS = 9

Option = tuple[Step, list[Goal]]


class Stuck(Exception):
    """No rule leads to a proof of some goal."""


class Doubted(Exception):
    """Some goal is false at a point, so the claim is probably false near it."""


@dataclass(frozen=True)
class _Path:
    """How a goal came about, so that its points can be traced back to the claim's symbols."""

    symbols: tuple[Linear, ...]
    offsets: tuple[tuple[int, ...], ...]  # from a point of the goal to others that it speaks of
    depth: int = 0
    inductions: int = 0


class Prover:
    def __init__(self, claim: Claim) -> None:
        self._claim, self._space = claim, claim.space
        self.suspects: list[Point] = []
        """Values of the symbols at which the search met trouble."""

    def steps(self) -> list[Step]:
        symbols = tuple(self._claim.variables.values())
        path = _Path(symbols, ((0,) * len(symbols),))
        return [step for goal in self._claim.goals() for step in self._prove(goal, path)]

    def _prove(self, goal: Goal, path: _Path) -> list[Step]:
        check_budget()
        if not goal.expr:
            return [{"rule": "zero"}]
        if not goal.expr.ranges:
            self._test(goal, path)
        for step, goals in self._options(goal, path) if path.depth < _MAX_DEPTH else ():
            # The value of an inner sum is only a guess, so its failure says nothing of the claim.
            with contextlib.suppress(Stuck, Doubted if step["rule"] == "evaluate" else Stuck):
                paths = self._paths(goal, step, path)
                return [
                    step,
                    *(s for g, p in zip(goals, paths, strict=False) for s in self._prove(g, p)),
                ]
        for point in points(goal.region, sorted(goal.free), 4):
            self._suspect(point, path)
        raise Stuck

    def _test(self, goal: Goal, path: _Path) -> None:
        """Every rule leads from true goals to true goals, so a false one ends the search."""
        variables = sorted(goal.free)
        samples = itertools.chain(
            points(goal.region, variables, 3), points(goal.region, variables, 2, 9)
        )
        for point in samples:
            values = {
                v: self._space.zero + x for v, x in point.items() if v not in self._space.real
            }
            with contextlib.suppress(Unproved):
                if goal.expr.put(values).collect(goal.region.put(values)):
                    self._suspect(point, path)
                    raise Doubted

    def _suspect(self, point: Point, path: _Path) -> None:
        base = [form[-1] + sum(form[v] * x for v, x in point.items()) for form in path.symbols]
        for offset in path.offsets:
            self.suspects.append(dict(enumerate(map(sum, zip(base, offset, strict=True)))))

    def _paths(self, goal: Goal, step: Step, path: _Path) -> Iterator[_Path]:
        """One for each of the step's goals."""
        space, rule = self._space, step["rule"]
        path = replace(path, depth=path.depth + 1, inductions=path.inductions + (rule == "induct"))
        if rule in ("fix", "residues"):
            v, rules = space.names.index(step["variable"]), Rules(self._claim, goal)
            for j in range(step.get("modulus", 1)):
                value = (
                    rules.integer(step["value"])
                    if rule == "fix"
                    else space.variable(v) * step["modulus"] + j
                )
                yield replace(path, symbols=tuple(form.put({v: value}) for form in path.symbols))
        elif rule == "induct":
            move = {space.names.index(name): d for name, d in step["direction"].items()}
            offsets = dict.fromkeys(
                tuple(
                    x + j * slope(form, move) for x, form in zip(offset, path.symbols, strict=True)
                )
                for offset in path.offsets
                for j in range(len(step["recurrence"]))
            )
            yield replace(path, offsets=tuple(offsets))
        yield from itertools.repeat(path)

    def _options(self, goal: Goal, path: _Path) -> Iterator[Option]:
        """A step that cannot hurt is the only option. Otherwise there may be several to try."""
        rules = Rules(self._claim, goal)

        def first(*candidates: tidying.Steps) -> list[Option]:
            with contextlib.suppress(Unproved):
                for step in itertools.chain(*candidates):
                    with contextlib.suppress(Unproved):
                        return [(step, rules.apply(step))]
            return []

        if forced := first(
            tidying.equations(goal),
            tidying.conditions(goal),
            tidying.supports(goal, short=True),
            tidying.alignments(goal),
        ):
            yield from forced
            return
        with contextlib.suppress(Unproved):
            for r, step in recurrences.telescopings(goal):
                try:
                    options = [(step, rules.apply(step))]
                except Unproved as error:
                    options = first(tidying.remedies(goal, r, error))
                if options:
                    yield from options
                    return
        edges = () if goal.expr.ranges else (tidying.supports(goal, short=False),)
        if forced := first(tidying.slabs(goal, (1, 4)), *edges):
            yield from forced
            return
        for step in recurrences.evaluations(goal):
            yield from first(iter([step]))
        with contextlib.suppress(Unproved):
            for move, cs in (
                recurrences.inductions(goal) if path.inductions < _MAX_INDUCTIONS else ()
            ):
                step = {
                    "rule": "induct",
                    "direction": {self._space.names[v]: d for v, d in move.items()},
                    "recurrence": [spelled(self._space, c) for c in cs],
                }
                try:
                    options = [(step, rules.apply(step))]
                except Unproved as error:  # start again beyond a zero of the leading coefficient
                    form = error.form
                    sides = (
                        []
                        if form is None
                        else [form - 1, form][:: -1 if slope(form, move) < 0 else 1]
                    )
                    options = first(tidying.split(goal, *sides))
                yield from options
        yield from first(tidying.last_resorts(goal))
