"""Look for a point at which a claim fails."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq

from proofs.checker.algebra import Scalar, scalar
from proofs.checker.claim import Claim
from proofs.search.budget import check_budget
from proofs.search.evaluation import evaluate
from proofs.search.numbers import Interval, Undefined, Unknown
from proofs.search.points import Point, points
from proofs.syntax import Node, constant, read_expression


@dataclass(frozen=True)
class Counterexample:
    point: dict[str, Scalar]
    sides: tuple[Any, Any]  # each an mpq, an Interval, an Undefined or an Unknown
    sequences: dict[str, Node]  # what was put for each declared function of t


class Refuter:
    def __init__(self, claim: Claim) -> None:
        self._claim, self._variables = claim, list(range(len(claim.symbols)))
        self._tried: set[tuple[Scalar, ...]] = set()
        self._sequences = {
            name: read_expression(f"{i + 2}**t + {2 * i + 1}*t**{i + 3} + 1")
            for i, name in enumerate(claim.functions)
        }
        self._sides = [self._concrete(side) for side in (claim.left, claim.right)]

    def _concrete(self, node: Node) -> Node:
        if not node.children:
            return node
        args = tuple(map(self._concrete, node.args))
        if node.op in self._sequences:
            return self._sequences[node.op].replace({"t": args[0]})
        return Node(node.op, args)

    def sample(self, tries: int, spread: int = 0) -> Iterator[Point]:
        each = [points(region, self._variables, tries, spread) for region in self._claim.regions]
        return (
            point for group in itertools.zip_longest(*each) for point in group if point is not None
        )

    def near(self, suspects: Iterable[Point]) -> Iterator[Point]:
        """The suspects, and then their neighbours."""
        suspects = list(suspects)[-300:]
        yield from suspects
        for point, v, d in itertools.product(suspects, self._variables, (1, -1, 2, mpq(1, 7))):
            yield {**point, v: scalar(point[v] + d)}

    def thorough(self) -> Iterator[Point]:
        """Small points, points near the constants that the claim mentions, and larger ones."""
        yield from self.sample(150)
        trees = (self._claim.left, self._claim.right)
        found = {constant(node) for tree in trees for node in tree.walk() if node.op == "number"}
        for value in sorted(x for x in found if x is not None and x > 5):
            for point, v, d in itertools.product(self.sample(4), self._variables, (1, 0, 2)):
                yield {**point, v: scalar(value + d)}
        for spread in (4, 9, 20, 60, 150):
            yield from self.sample(40, spread)

    def search(self, candidates: Iterable[Point]) -> Counterexample | None:
        claim = self._claim
        for candidate in candidates:
            check_budget()
            key = tuple(candidate[v] for v in self._variables)
            point = dict(zip(claim.symbols, key, strict=True))
            if key in self._tried or not claim.admits(point):
                continue
            self._tried.add(key)
            left, right = (self._value(side, point) for side in self._sides)
            if isinstance(left, Undefined) or isinstance(right, Undefined) or _differ(left, right):
                return Counterexample(point, (left, right), self._sequences)
        return None

    def _value(self, side: Node, point: dict[str, Scalar]) -> Any:
        try:
            return evaluate(side, {name: mpq(x) for name, x in point.items()}, self._claim.space)
        except (Undefined, Unknown) as error:
            return error


def _differ(left: Any, right: Any) -> bool:
    if isinstance(left, Unknown) or isinstance(right, Unknown):
        return False
    first, second = Interval.of(left), Interval.of(right)
    return bool(first.high < second.low or second.high < first.low)
