"""Turn a tree into the normal form, and show on the way that it is defined at every point."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from operator import mul

from proofs.checker.algebra import Linear, Quotient, Space, Unproved
from proofs.checker.expression import (
    Expr,
    Monomial,
    Range,
    call,
    factorial,
    guard,
    power,
    rational,
    total,
)
from proofs.checker.growth import require_convergence
from proofs.checker.region import Region
from proofs.syntax import BINDERS, MINUS_OO, OO, Node, number

NESTING = 4
"""A space ends with this many summation variables, and then as many of integration."""

CERTIFICATE_FUNCTIONS = ("_factorial", "_reciprocal", "_guard")
"""m! and 1/m! at any m, and the indicator of m >= 0. They occur in certificates only."""

_MAX_EXPANDED = 64  # factors of a falling factorial that are multiplied out


@dataclass(frozen=True)
class Scope:
    """Where a tree is read. With `generic`, the real variables avoid all algebraic accidents."""

    region: Region
    symbols: Mapping[str, Linear]
    generic: bool
    sums: int = 0
    integrals: int = 0

    @property
    def space(self) -> Space:
        return self.region.space

    def lower(self, node: Node) -> Expr:
        space, op, args = self.space, node.op, node.args
        if op == "number":
            return rational(space, space.quotient(args[0]))
        if op == "symbol":
            if args[0] not in self.symbols:
                raise Unproved(f"{args[0]} is not a variable here")
            return rational(space, space.quotient(self.symbols[args[0]]))
        if op == "add":
            return total(space, map(self.lower, args))
        if op == "neg":
            return -self.lower(args[0])
        if op == "mul":
            return reduce(mul, map(self.lower, args))
        if op == "inv":
            return self._divided_by(args[0])
        if op == "pow":
            return self._power(self.lower(args[0]), self.integer(args[1]))
        if op in BINDERS:
            return self._binder(op, *args)
        if op in ("binomial", "ff", "rf"):
            return self._falling(op, self.lower(args[0]), self.integer(args[1]))
        if op == "Bi":
            return self._binomial_term(*map(self.integer, args[:2]), p=self.lower(args[2]))
        if op == "HG":
            return self._hypergeometric_term(*map(self.integer, args))
        if op in ("_factorial", "_reciprocal") and space.avoids_integers(self.linear(args[0])):
            return factorial(space, self.linear(args[0]), 1 if op == "_factorial" else -1)
        form = self.integer(args[0])
        if op in ("factorial", "_factorial", "harmonic"):
            self.region.require(form, f"the argument of {op.strip('_')} may be negative")
        if op in ("factorial", "_factorial", "_reciprocal"):
            return factorial(space, form, -1 if op == "_reciprocal" else 1)
        return guard(space, form) if op == "_guard" else call(space, op, form)

    def quotient(self, expr: Expr, role: str) -> Quotient:
        if expr.ranges or set(expr.terms) - {Monomial()}:
            expr = expr.collect(self.region)
        if expr.ranges or set(expr.terms) - {Monomial()}:
            raise Unproved(f"{role} is not a rational function")
        return expr.terms.get(Monomial(), self.space.quotient(0))

    def _form(self, expr: Expr) -> Linear:
        value = self.quotient(expr, "a limit, an exponent or an argument")
        form = self.space.linear(value.top) if value.bottom.is_one() else None
        if form is None:
            raise Unproved("a limit, an exponent or an argument is not linear")
        return form

    def linear(self, node: Node) -> Linear:
        return self._form(self.lower(node))

    def integer(self, node: Node) -> Linear:
        form = self.linear(node)
        if not self.space.is_integer(form):
            raise Unproved("a limit, an exponent or an argument may not be an integer")
        return form

    def _is_delicate(self, form: Linear) -> bool:
        """Whether a form that is not an integer at generic points may be one at a point in view."""
        return not self.generic and any(form[i] for i in self.space.real)

    def _divided_by(self, node: Node) -> Expr:
        if node.op == "mul":
            return reduce(mul, map(self._divided_by, node.args))
        divisor = self.lower(node)
        if node.op in ("binomial", "ff", "rf") and any(m.factorials for m in divisor.terms):
            t, k = self.linear(node.args[0]), self.integer(node.args[1])
            t += k - 1 if node.op == "rf" else 0
            ahead = self.region.where(k - 1)  # there it has the factors t, t-1, ..., t-k+1
            if self._is_delicate(t) and (ahead.implies(-t, True) or ahead.implies(t - k + 1, True)):
                return replace(self, generic=True)._inverse(divisor)
        return self._inverse(divisor)

    def _inverse(self, expr: Expr) -> Expr:
        space, region, reason = self.space, self.region, "a divisor may be zero"
        if region.is_empty:
            return Expr(space)
        if len(expr.terms) != 1 or expr.ranges or any(m.guards for m in expr.terms):
            expr = expr.collect(region)
        if not expr:
            raise Unproved("a divisor is zero", region)
        (m, c), *others = expr.terms.items() or [(Monomial(), space.one)]
        if others or expr.ranges or m.calls or m.guards:
            raise Unproved("a divisor is not a single product of factorials and powers")
        for poly in (c.top, c.bottom, *(space.bases[key] for key, _ in m.powers)):
            region.require_nonzero(poly, reason, self.generic)
        for form, _ in m.factorials:
            if space.is_integer(form):
                region.require(form, reason)
            elif self._is_delicate(form) and not region.implies(form + 1, strict=True):
                raise Unproved(reason)
        flipped = Monomial(
            tuple((form, -e) for form, e in m.factorials),
            tuple((key, -form) for key, form in m.powers),
        )
        return Expr(space, [(flipped.times(Monomial()), c**-1)])

    def _power(self, base: Expr, exponent: Linear) -> Expr:
        space = self.space
        if exponent.is_constant and exponent[-1] < 0:
            base, exponent = self._inverse(base), -exponent
        if exponent.is_constant and (base.ranges or set(base.terms) - {Monomial()}):
            if exponent[-1] > _MAX_EXPANDED:
                raise Unproved("a power is too large to expand")
            return reduce(mul, [base] * int(exponent[-1]), rational(space, space.one))
        value = self.quotient(base, "the base of a power")
        if not self.region.implies(exponent) and not self.region.is_nonzero(
            value.top, self.generic
        ):
            raise Unproved("a power may divide by zero", self.region, exponent)
        return power(space, value, exponent)

    def _falling(self, op: str, top: Expr, k: Linear) -> Expr:
        space, region = self.space, self.region
        if op == "rf":
            top += rational(space, space.quotient(k - 1))
        scale = factorial(space, k, -1) if op == "binomial" else rational(space, space.one)
        if k.is_constant and (abs(k[-1]) <= _MAX_EXPANDED or not scale):
            offsets = range(0, -int(k[-1]), -1) if k[-1] >= 0 else range(1, 1 - int(k[-1]))
            factors = (top + rational(space, space.quotient(i)) for i in offsets)
            if k[-1] >= 0 or not scale:
                return reduce(mul, factors, scale) if scale else scale
            return reduce(mul, map(self._inverse, factors), scale)
        t = self._form(top)
        usual = factorial(space, t - k, -1) * scale
        if space.avoids_integers(t):
            if op != "binomial" and self._is_delicate(t):
                backward = region.where(-k - 1)  # there it is 1/((t+1) ... (t-k))
                if not (backward.implies(t + 1, True) or backward.implies(k - t, True)):
                    raise Unproved(f"{op} may divide by zero")
            return factorial(space, t) * usual
        if not space.is_integer(t):
            raise Unproved(f"the first argument of {op} is an integer only at times")
        result = Expr(space)
        if not region.implies(-t - 1):
            result = guard(space, t) * factorial(space, t) * usual
        reflected = [-t - 1, k] if op == "binomial" else [-t - 1]
        if not region.where(*reflected).is_empty:
            region.where(*reflected).require(k - t - 1, f"{op} may divide by zero")
            result += reduce(mul, [
                guard(space, *reflected), power(space, space.quotient(-1), k),
                factorial(space, k - t - 1), factorial(space, -t - 1, -1), scale,
            ])  # fmt: skip
        return result

    def _factorials(self, above: list[Linear], below: list[Linear], reason: str) -> Expr:
        for form in above:
            self.region.require(form, reason)
        if self.region.is_empty:
            return Expr(self.space)
        pairs = [(form, 1) for form in above] + [(form, -1) for form in below]
        return reduce(mul, (factorial(self.space, *pair) for pair in pairs))

    def _binomial_term(self, *counts: Linear, p: Expr) -> Expr:
        space, (r, n) = self.space, counts
        hit = self.quotient(p, "the probability in Bi")
        result = self._factorials([n], [r, n - r], "Bi may have a negative n")
        for base, exponent in ((hit, r), (space.one - hit, n - r)):
            if not self.region.is_nonzero(base.top, generic=True):
                result *= guard(space, exponent)
            if result:
                result *= power(space, base, exponent)
        return result

    def _hypergeometric_term(self, r: Linear, n: Linear, M: Linear, N: Linear) -> Expr:
        above, below = [M, N - M, n, N - n], [N, r, M - r, n - r, N - M - n + r]
        return self._factorials(above, below, "HG may have n or M outside 0..N")

    def _binder(self, op: str, body: Node, variable: Node, low: Node, high: Node) -> Expr:
        space, is_sum = self.space, op == "Sum"
        depth = self.sums if is_sum else self.integrals
        if depth == NESTING:
            raise Unproved("sums or integrals are nested too deeply")
        index = len(space.names) - NESTING * (1 + is_sum) + depth
        end = self.integer if is_sum else self.linear

        def part(start: Linear, stop: Linear | None, sign: int) -> Expr:
            limits = Range(index, start, stop)
            inner = replace(
                self,
                region=limits.inside(self.region),
                symbols={**self.symbols, variable.args[0]: space.variable(index) * sign},
                sums=self.sums + is_sum,
                integrals=self.integrals + (not is_sum),
            )
            if inner.region.is_empty:
                return Expr(space)
            inside = inner.lower(body).collect(inner.region)
            if stop is None:
                require_convergence(inside, index, inner.region)
            return inside.over(limits) if is_sum else _integral(inside, limits)

        if low != MINUS_OO:
            return part(end(low), None if high == OO else end(high), 1)
        if high != OO:
            return part(-end(high), None, -1)
        return part(space.zero, None, 1) + part(end(number(is_sum)), None, -1)


def _integral(body: Expr, limits: Range) -> Expr:
    """Finite sums move outside the integral."""
    result = Expr(body.space, body.terms.items()).over(limits)
    for inner, summand in body.ranges.items():
        if inner.high is None or inner.variable in body.space.real:
            raise Unproved("an integral has an infinite sum or another integral inside it")
        result += _integral(summand, limits).over(inner)
    return result
