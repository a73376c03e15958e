"""A claim as the checker sees it: its variables, and the goals that would prove it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from proofs.checker.algebra import Linear, Scalar, Space, Unproved
from proofs.checker.expression import Expr
from proofs.checker.lowering import NESTING, Scope
from proofs.checker.region import Condition, Region
from proofs.errors import ClaimError
from proofs.syntax import ARITY, BINDERS, NAME, Node, read_condition, read_equation

MAX_SYMBOLS = 16
MAX_CONDITIONS = 40
MAX_UNEQUAL = 5

_RESERVED = {*ARITY, *BINDERS, "oo", "number", "symbol", "add", "neg", "mul", "inv", "pow"}


class Goal(NamedTuple):
    """The expression is zero at every generic point of the region."""

    region: Region
    expr: Expr
    free: frozenset[int]


class Claim:
    def __init__(
        self, text: str, given: Sequence[str], real: Sequence[str], functions: Sequence[str]
    ) -> None:
        for name in (*real, *functions):
            if not re.fullmatch(NAME, name) or name in _RESERVED or name.startswith("_"):
                raise ClaimError(f"{name!r} cannot be declared; use a plain name such as z or f.")
        self.text, self.given, self.functions = text, list(given), list(functions)
        self.left, self.right = read_equation(text, functions)
        self.relations = [relation for line in given for relation in read_condition(line)]
        trees = [self.left, self.right, *(x for a, _, b in self.relations for x in (a, b))]
        self.symbols = sorted(set().union(*map(Node.free, trees)))
        self.real = [name for name in self.symbols if name in real]
        if len(self.symbols) > MAX_SYMBOLS or len(self.relations) > MAX_CONDITIONS:
            raise ClaimError(
                f"a claim may have {MAX_SYMBOLS} symbols and {MAX_CONDITIONS} conditions at most."
            )
        if clash := set(self.symbols) & set(functions):
            raise ClaimError(f"{min(clash)} is used both as a function and as a symbol.")
        indices = self._bound_names("Sum", "kjih", [])
        dummies = self._bound_names("Integral", "xtuv", indices)
        self.space = Space(self.symbols + indices + dummies, self.real + dummies)
        self.variables = {name: self.space.variable(i) for i, name in enumerate(self.symbols)}
        self.regions = list(self._regions())

    def _bound_names(self, op: str, usual: str, taken: list[str]) -> list[str]:
        """One for each depth of nesting: the claim's own where they are not in use."""
        own = [n.args[1].args[0] for t in (self.left, self.right) for n in t.walk() if n.op == op]
        spare = (f"{usual[0]}{i}" for i in range(1, 100))
        used = {*self.symbols, *self.functions, *taken}
        return [n for n in dict.fromkeys([*own, *usual, *spare]) if n not in used][:NESTING]

    def _regions(self) -> Iterator[Region]:
        """One for each way of reading every != as < or >."""
        scope = Scope(Region(self.space), self.variables, generic=False)
        options: list[list[list[Condition]]] = []
        for left, sign, right in self.relations:
            try:
                form = scope.linear(left) - scope.linear(right)
            except Unproved:
                raise ClaimError("conditions must be linear, like 0 <= r or M + n <= N.") from None
            strict = "=" not in sign or sign == "!="
            up, down = (form, strict), (-form, strict)
            both = [[up], [down]] if sign == "!=" else [[up, down]]
            options.append([[up]] if ">" in sign else [[down]] if "<" in sign else both)
        if sum(len(option) > 1 for option in options) > MAX_UNEQUAL:
            raise ClaimError(f"a claim may have {MAX_UNEQUAL} conditions with != at most.")
        for choice in itertools.product(*options):
            region = Region(self.space, itertools.chain(*choice))
            if not region.is_empty:
                yield region

    def admits(self, point: Mapping[str, Scalar]) -> bool:
        """Whether these values meet the conditions."""
        if any(Fraction(point[n]).denominator != 1 for n in self.symbols if n not in self.real):
            return False
        values = {i: self.space.zero + point[name] for i, name in enumerate(self.symbols)}
        return any(not region.put(values).is_empty for region in self.regions)

    def goals(self) -> Iterator[Goal]:
        """One for each region. Making it shows that both sides are defined throughout."""
        for region in self.regions:
            region, symbols = self._with_interior(region)
            scope = Scope(region, symbols, generic=False)
            difference = scope.lower(self.left) - scope.lower(self.right)
            yield Goal(region, difference.collect(region), frozenset(range(len(self.symbols))))

    def _with_interior(self, region: Region) -> tuple[Region, dict[str, Linear]]:
        """Solve the equations among the reals, and see that generic points are then dense."""
        space, symbols = self.space, self.variables
        for v in space.real:
            for form, _ in region.conditions:
                if form[v] and region.implies(-form):
                    value = {v: form.without(v) * Fraction(-1, form[v])}
                    region = region.put(value)
                    symbols = {name: x.put(value) for name, x in symbols.items()}
                    break
        interior = Region(
            space, [(f, s or any(f[v] for v in space.real)) for f, s in region.conditions]
        )
        for v in space.real:
            interior = interior.shadow(v)
        if interior.is_empty or not all(region.implies(*c) for c in interior.conditions):
            raise Unproved("the conditions may leave a real symbol only one value")
        return region, symbols
