"""The rules of proof, and the check of a whole certificate.

Each rule takes a goal and returns the goals that suffice for it, or raises `Unproved`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from proofs.checker.algebra import Linear, Quotient, Unproved, degree
from proofs.checker.claim import Claim, Goal
from proofs.checker.expression import Expr, Range, rational, total
from proofs.checker.growth import limit
from proofs.checker.lowering import CERTIFICATE_FUNCTIONS, Scope
from proofs.checker.region import Region
from proofs.errors import ClaimError, InvalidCertificate
from proofs.syntax import BINDERS, Node, read_expression

FORMAT = "exactcap-certificate/1"

Step = Mapping[str, Any]

_MAX_TEXT = 500_000
_MAX_ORDER = 12


class Rules:
    """The rules as they apply to one goal. A step's fields are the arguments of its rule."""

    def __init__(self, claim: Claim, goal: Goal) -> None:
        self._functions = (*claim.functions, *CERTIFICATE_FUNCTIONS)
        self._space, (self._region, self._expr, self._free) = claim.space, goal

    def apply(self, step: Step) -> list[Goal]:
        arguments = dict(step)
        name = arguments.pop("rule")
        if name not in RULES:
            raise Unproved(f"there is no rule {name!r}")
        goals = RULES[name](self, **arguments)
        return [Goal(region, expr.collect(region), free) for region, expr, free in goals]

    def tree(self, text: str) -> Node:
        tree = read_expression(text, self._functions, _MAX_TEXT)
        if any(node.op in BINDERS for node in tree.walk()):
            raise Unproved("a step's formula may not hold a sum or an integral")
        return tree

    def scope(self, region: Region, *bound: int) -> Scope:
        names = {self._space.names[i]: self._space.variable(i) for i in (*self._free, *bound)}
        return Scope(region, names, generic=True)

    def integer(self, text: str, *bound: int) -> Linear:
        return self.scope(Region(self._space), *bound).integer(self.tree(text))

    def _variable(self, name: str) -> int:
        v = self._space.names.index(name)
        if v not in self._free or v in self._space.real:
            raise Unproved(f"{name} is not a free integer variable")
        return v

    def _range(self, limits: Sequence[str], *bound: int) -> Range:
        name, low, high = limits
        read = self.scope(Region(self._space), *bound).linear
        end = None if high == "oo" else read(self.tree(high))
        return Range(self._space.names.index(name), read(self.tree(low)), end)

    def _find(self, limits: Sequence[str], *, integral: bool = False) -> tuple[Range, Expr]:
        r = self._range(limits)
        if r not in self._expr.ranges or (r.variable in self._space.real) != integral:
            raise Unproved("the goal has no such sum or integral")
        return r, self._expr.ranges[r]

    def _rewritten(self, old: Range, new: Expr) -> list[Goal]:
        return [Goal(self._region, self._expr.without(old) + new, self._free)]

    def zero(self) -> list[Goal]:
        """Nothing is left once like terms are collected, or no point is in the region."""
        if self._expr and not self._region.is_empty:
            raise Unproved("the two sides do not cancel")
        return []

    def split(self, form: str) -> list[Goal]:
        """An integer is at least 0, or at most -1."""
        f = self.integer(form)
        return [Goal(self._region.where(side), self._expr, self._free) for side in (f, -f - 1)]

    def fix(self, variable: str, value: str) -> list[Goal]:
        """Where the conditions force a variable to equal a value, put that value for it."""
        v, form = self._variable(variable), self.integer(value)
        for side in (form - self._space.variable(v), self._space.variable(v) - form):
            self._region.require(side, "the conditions do not force that value")
        return [Goal(self._region.put({v: form}), self._expr.put({v: form}), self._free)]

    def residues(self, variable: str, modulus: int) -> list[Goal]:
        """Every integer is modulus*v + j for some v, and some j from 0 to modulus - 1."""
        v = self._variable(variable)
        if type(modulus) is not int or not 1 < modulus <= _MAX_ORDER:
            raise Unproved("the modulus is out of range")
        cases = [{v: self._space.variable(v) * modulus + j} for j in range(modulus)]
        return [Goal(self._region.put(c), self._expr.put(c), self._free) for c in cases]

    def cut(self, over: Sequence[str], at: str) -> list[Goal]:
        """A sum is the sum of its terms before a point and of those from it on."""
        (r, body), point = self._find(over), self.integer(at)
        self._region.require(point - r.low, "the cut may lie below the sum")
        if r.high is not None:
            self._region.require(r.high + 1 - point, "the cut may lie above the sum")
        parts = body.over(r._replace(high=point - 1)) + body.over(r._replace(low=point))
        return self._rewritten(r, parts)

    def reindex(self, over: Sequence[str], index: str) -> list[Goal]:
        """Put k + c or c - k for the index k."""
        r, body = self._find(over)
        form = self.integer(index, r.variable)
        c = form.without(r.variable)
        if form[r.variable] == 1:
            new = Range(r.variable, r.low - c, r.high and r.high - c)
        elif form[r.variable] == -1 and r.high is not None:
            new = Range(r.variable, c - r.high, c - r.low)
        else:
            raise Unproved("that is not a shift or a reversal")
        return self._rewritten(r, body.put({r.variable: form}).over(new))

    def telescope(self, over: Sequence[str], antidifference: str) -> list[Goal]:
        """Sum(t) = Sum(t - G(k+1) + G(k)) + G(high+1) - G(low), where G is defined throughout."""
        r, body = self._find(over)
        k, wider = r.variable, r.inside(self._region, extra=1)
        if r.high is not None:
            self._region.require(r.high + 1 - r.low, "the sum's limits may cross")
        G = self.scope(wider, k).lower(self.tree(antidifference)).collect(wider)
        end = limit(G, k, wider) if r.high is None else G.put({k: r.high + 1})
        rest = body - G.put({k: self._space.variable(k) + 1}) + G
        return self._rewritten(r, rest.over(r) + end - G.put({k: r.low}))

    def integrate(self, over: Sequence[str], antiderivative: str) -> list[Goal]:
        """The fundamental theorem of calculus, for an antiderivative that is rational in x."""
        r, body = self._find(over, integral=True)
        x, tree, region = r.variable, self.tree(antiderivative), self._region
        G = self.scope(region, x).lower(tree).collect(region)
        if (body - derivative(G, x)).collect(region):
            raise Unproved("the derivative is not the integrand")

        def at(end: Linear) -> Expr:  # read afresh, which shows that G is defined there
            symbols = {**self.scope(region).symbols, self._space.names[x]: end}
            return Scope(region, symbols, generic=True).lower(tree)

        return self._rewritten(
            r, (limit(G, x, region) if r.high is None else at(r.high)) - at(r.low)
        )

    def evaluate(self, over: Sequence[str], inner: Sequence[str], value: str) -> list[Goal]:
        """Replace a sum or an integral inside a sum by its value, which is a further goal."""
        r, body = self._find(over)
        nested, region = self._range(inner, r.variable), r.inside(self._region)
        closed = self.scope(region, r.variable).lower(self.tree(value))
        lemma = Goal(region, body.ranges[nested].over(nested) - closed, self._free | {r.variable})
        return [lemma, *self._rewritten(r, (body.without(nested) + closed).over(r))]

    def induct(self, direction: Mapping[str, int], recurrence: Sequence[str]) -> list[Goal]:
        """If sum(c[j] * E(v + j*direction)) = 0 and the last c is never zero, E vanishes from
        its first values on. The goals are that recurrence, and the first values at each face.
        """
        space, region, order = self._space, self._region, len(recurrence) - 1
        if not 1 <= order <= _MAX_ORDER or any(type(d) is not int for d in direction.values()):
            raise Unproved("the recurrence is malformed")
        moves = {self._variable(name): d for name, d in direction.items()}

        def shift(steps: int) -> dict[int, Linear]:
            return {v: space.variable(v) + d * steps for v, d in moves.items()}

        faces = [c for c in region.conditions if sum(c[0][v] * d for v, d in moves.items()) > 0]
        if not faces:
            raise Unproved("the induction has nowhere to start")
        stepping = region.given(*region.put(shift(order)).conditions)
        scope = self.scope(stepping)
        factors = [scope.quotient(scope.lower(self.tree(c)), "a coefficient") for c in recurrence]
        stepping.require_nonzero(factors[-1].top, "the leading coefficient may vanish", True)
        terms = (rational(space, c) * self._expr.put(shift(j)) for j, c in enumerate(factors))
        goals = [Goal(stepping, total(space, terms), self._free)]
        for form, strict in faces:  # points whose predecessor first fails at this face
            behind = form.put(shift(-order))
            goals.append(Goal(region.given((-behind, not strict)), self._expr, self._free))
            region = region.given((behind, strict))
        return goals


RULES: dict[str, Callable[..., list[Goal]]] = {
    rule.__name__: rule
    for rule in (
        Rules.zero, Rules.split, Rules.fix, Rules.residues, Rules.cut, Rules.reindex,
        Rules.telescope, Rules.integrate, Rules.evaluate, Rules.induct,
    )
}  # fmt: skip


def derivative(expr: Expr, x: int) -> Expr:
    space, terms = expr.space, []
    for m, c in expr.terms.items():
        if any(form[x] for form, _ in m.factorials):
            raise Unproved("a factorial depends on the variable of integration")
        slope = Quotient(
            c.top.derivative(x) * c.bottom - c.top * c.bottom.derivative(x), c.bottom**2
        )
        for key, exponent in m.powers:
            if degree(base := space.bases[key], x) > 0:
                slope += c * Quotient(base.derivative(x) * space.poly(exponent), base)
        terms.append((m, slope))
    return Expr(space, terms)


def _texts(certificate: Mapping[str, Any], key: str) -> list[str]:
    value = certificate[key]
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise InvalidCertificate(f'"{key}" is not a list of texts.')
    return value


def claim_of(certificate: Mapping[str, Any]) -> Claim:
    lists = (_texts(certificate, key) for key in ("given", "real", "functions"))
    return Claim(certificate["claim"], *lists)


def replay(claim: Claim, steps: Sequence[Step]) -> Iterator[tuple[Goal, Step, list[Goal]]]:
    """Apply each step to the first open goal, whose place its new goals take."""
    open_goals = list(claim.goals())[::-1]
    for place, step in enumerate(steps, 1):
        if not open_goals:
            raise Unproved(f"step {place} has no goal left to act on")
        goal = open_goals.pop()
        try:
            goals = Rules(claim, goal).apply(step)
        except Unproved as error:
            raise Unproved(f"step {place} fails: {error}") from None
        open_goals += goals[::-1]
        yield goal, step, goals
    if open_goals:
        raise Unproved("the steps leave a goal unproved")


def check(certificate: Any) -> bool:
    """Return True if the certificate proves its claim. Otherwise raise `InvalidCertificate`."""
    if not isinstance(certificate, Mapping) or certificate.get("format") != FORMAT:
        raise InvalidCertificate(f'this is not a certificate in the format "{FORMAT}".')
    try:
        claim = claim_of(certificate)
        example = {name: _fraction(certificate["example"][name]) for name in claim.symbols}
        if not claim.admits(example):
            raise Unproved("the example does not meet the conditions")
        for _ in replay(claim, certificate["steps"]):
            pass
    except (Unproved, ClaimError) as error:
        raise InvalidCertificate(
            f"{error}".rstrip(".") + "." * isinstance(error, Unproved)
        ) from None
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as e:
        raise InvalidCertificate(
            f"the certificate is malformed ({type(e).__name__}: {e})."
        ) from None
    return True


def _fraction(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    return Fraction(int(top), int(bottom or 1))
