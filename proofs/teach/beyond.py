"""By parts, for terms with a factor that is not hypergeometric.

Each method recognises one such factor, and writes its lines as trees. The checker proves each.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from proofs.checker.algebra import Linear, Quotient, Unproved, coefficients, degree
from proofs.checker.collecting import collected
from proofs.checker.expression import of
from proofs.checker.lowering import Scope
from proofs.explain.document import Words
from proofs.printing import text
from proofs.search.prover import Prover
from proofs.syntax import Node, number, read_expression, symbol
from proofs.teach.calculus import Open, antidifferences
from proofs.teach.moves import tree_of
from proofs.teach.reading import read
from proofs.teach.terms import OutOfReach, Term
from proofs.teach.working import Working
from proofs.trees import added, multiplied, negated, of_expr, of_linear, of_quotient, raised

# Each function's antidifference or antiderivative is this multiple of this function.
_SUMMED = {"exp": (1, "exp"), "sin": (-1, "cos"), "cos": (1, "sin"), "fibonacci": (1, "fibonacci")}
_MOST_DEGREE = 8
_SUM_IT: Words = ["Work out what remains."]


def _factors(tree: Node) -> list[Node]:
    if tree.op == "neg":
        return [number(-1), *_factors(tree.args[0])]
    return [x for part in tree.args for x in _factors(part)] if tree.op == "mul" else [tree]


def _without_first_powers(tree: Node) -> Node:
    tree = tree.with_children(map(_without_first_powers, tree.children))
    return tree.children[0] if tree.op == "pow" and tree.args[1] == number(1) else tree


def _is(name: str, tree: Node) -> list[Node | str]:
    return [symbol(name), "=", tree]


@dataclass
class Beyond:
    working: Working
    whole: Open
    scope: Scope

    def __post_init__(self) -> None:
        body, self._index, self._low, self._high = self.working.claim.left.args
        self._space, self._k, self._factors = self.scope.space, self.whole.k, _factors(body)

    def work(self) -> bool:
        """Whether some method applied."""
        for factor, rest in self._splits():
            if method := self._method(factor):
                method(factor, rest)
                self._tidy()
                return True
        return False

    def _method(self, factor: Node) -> Callable[[Node, Node], None] | None:
        if factor.op in _SUMMED:
            return self._lower_the_degree
        if self.whole.is_integral:
            return self._lose_the_logarithm if factor == Node("log", (self._index,)) else None
        if factor.op == "harmonic" and factor.args[0] == self._index and self.whole.over.high:
            return self._lose_the_harmonic
        if self._differenced(factor) and self.whole.over.high:
            return self._move_the_difference
        is_sequence = factor.op == "term" and factor.args[1] == self._index
        return self._abel if is_sequence and self.whole.over.high else None

    def _differenced(self, factor: Node) -> Node | None:
        """The sequence F, if the factor is F(k + 1) - F(k) up to a shift."""
        if factor.op != "add" or len(factor.args) != 2 or factor.args[1].op != "neg":
            return None
        later, F = factor.args[0], negated(factor.args[1])
        ahead = self._at(F, self._space.variable(self._k) + 1)
        gap = self.scope.lower(ahead) - self.scope.lower(later)
        return F if F.op == "term" and not collected(gap, self.scope.region) else None

    def _splits(self) -> Iterator[tuple[Node, Node]]:
        """Each factor that moves, and the rest. A written difference is the first choice."""
        for place, factor in sorted(enumerate(self._factors), key=lambda x: x[1].op != "add"):
            if self._index.args[0] in factor.free():
                yield factor, multiplied([*self._factors[:place], *self._factors[place + 1 :]])

    def _at(self, tree: Node, place: Linear) -> Node:
        return tree.replace({self._index.args[0]: of_linear(self._space, place)})

    def _put(self, value: Quotient, place: Linear) -> Quotient:
        return Term(self._space, value).put({self._k: place}).scale

    def _written(self, value: Quotient) -> Node:
        return of_quotient(self._space, value)

    def _polynomial(self, tree: Node) -> Quotient:
        value = collected(self.scope.lower(tree), self.scope.region).quotient
        if (
            value is None
            or degree(value.bottom, self._k)
            or degree(value.top, self._k) > _MOST_DEGREE
        ):
            raise OutOfReach(f"{text(tree)} is not a polynomial of degree {_MOST_DEGREE} or less")
        return value

    def _change(self, value: Quotient) -> Quotient:
        if self.whole.is_integral:
            return Quotient(value.top.derivative(self._k), value.bottom)
        return self._put(value, self._space.variable(self._k) + 1) - value

    def _opening(self, f: Node, g: Node, F: Node, why: str, form: str = "A14") -> Words:
        is_integral = self.whole.is_integral
        name = "Integrate by parts" if is_integral else f"Sum by parts ({form})"
        kind = "antiderivative" if is_integral else "antidifference"
        return [
            f"{name}, with ", _is("f", f), " and ", _is("g", g), f", because {why}. ",
            f"The {kind} of f is ", _is("F", F), ".",
        ]  # fmt: skip

    def _lower_the_degree(self, factor: Node, rest: Node) -> None:
        """A polynomial times exp, sin, cos or fibonacci of a linear argument."""
        space, (_, low, high), is_integral = self._space, self.whole.over, self.whole.is_integral
        g, op, angle = self._polynomial(rest), factor.op, self._polynomial(factor.args[0])
        rate, scale, divisors, closed = self._change(angle), space.one, 0, list[Node]()
        if rate.involves(self._k) or op == "fibonacci" and (is_integral or rate - space.one):
            raise OutOfReach(f"nothing is known of the differences of {text(factor)}")
        divisor, slide = self._summing(op, rate)

        def term(size: Quotient, argument: Quotient) -> Node:
            call = Node(op, (self._written(argument),))
            below = [raised(divisor, -divisors)] * bool(divisors and divisor != number(1))
            return multiplied([self._written(size), call, *below]) if size else number(0)

        while g:
            f, (sign, op) = term(scale, angle), _SUMMED[op]
            scale *= space.quotient(sign) / (rate if is_integral else space.one)
            angle, divisors = angle + slide, divisors + 1
            ends = [(high and high + (not is_integral), 1), (low, -1)]
            closed += [
                term(self._put(scale * g, end) * space.quotient(way), self._put(angle, end))
                for end, way in ends
                if end is not None  # at infinity the term must vanish, or the checker objects
            ]
            why = "g has lower degree at each step" if g.involves(self._k) else "then none remains"
            words = self._opening(f, self._written(g), term(scale, angle), why)
            g, scale, angle = self._change(g), -scale, angle if is_integral else angle + rate
            left = [self._remaining(term(scale * g, angle), term(-scale * g, angle))] if g else []
            self.working.add(added([*closed, *left]), words)

    def _remaining(self, body: Node, opposite: Node) -> Node:
        """With a minus sign outside, not inside."""
        is_negative = text(body).startswith("-")
        return negated(self.whole.around(opposite)) if is_negative else self.whole.around(body)

    def _summing(self, op: str, rate: Quotient) -> tuple[Node, Quotient]:
        """What the antidifference is divided by, and how far its argument moves."""
        still, half = self._space.quotient(0), rate / self._space.quotient(2)
        if self.whole.is_integral or op == "fibonacci":
            return number(1), rate if op == "fibonacci" else still
        if op == "exp":
            return added([Node("exp", (self._written(rate),)), number(-1)]), still
        return multiplied([number(2), Node("sin", (self._written(half),))]), -half

    def _antidifference(self, f: Node) -> list[Term]:
        parts = [antidifferences(term, self.whole) for term in read(f, self.scope)]
        if not all(parts):
            raise OutOfReach(f"{text(f)} has no antidifference in closed form")
        return [term for part in parts for term in part or ()]

    def _ends(self, F: list[Term], g: Node, behind: int) -> list[Node]:
        _, low, high = self.whole.over
        if low is None or high is None:
            raise OutOfReach("a boundary term has no known limit at infinity")
        values = [
            (
                tree_of([x for term in F if (x := term.put({self._k: end}))]),
                self._at(g, end - behind),
            )
            for end in (high + behind, low)
        ]
        upper, lower = (number(0) if a == number(0) else multiplied([a, b]) for a, b in values)
        return [upper, negated(lower)] if lower != number(0) else [upper]

    def _lose_the_logarithm(self, g: Node, f: Node) -> None:
        F, x = self._antidifference(f), self._space.quotient(self._space.variable(self._k))
        ends, left = self._ends(F, g, 0), self.whole.around(tree_of([t * x**-1 for t in F]))
        words = self._opening(f, g, tree_of(F), "the derivative of g is rational")
        self.working.add(added([*ends, negated(left)]), words)
        self._finish(ends, [t * x**-1 for t in F])

    def _lose_the_harmonic(self, g: Node, f: Node) -> None:
        order = self.scope.integer(g.args[1]) if len(g.args) > 1 else self._space.zero + 1
        if not order.is_constant:
            raise OutOfReach("the order of a harmonic number must be a number")
        change = self._space.quotient(self._space.variable(self._k)) ** -int(order[-1])
        if not self.whole.region.implies(self.whole.over.start - 1):
            later = self.whole.over._replace(low=self.whole.over.start + 1)
            self.whole = replace(self.whole, over=later)
            self.scope = replace(self.scope, region=self.whole.inside)
            first = self.whole.around(self.working.claim.left.args[0])
            self.working.add(first, ["The first term is zero."])
        if not collected(self.scope.lower(f) - of(self._space, change), self.scope.region):
            return self._meet_it_again(g, int(order[-1]))
        F = self._antidifference(f)
        ends, left = self._ends(F, g, 1), self.whole.around(tree_of([t * change for t in F]))
        words = self._opening(f, g, tree_of(F), "the difference of g is rational", "A13")
        self.working.add(added([*ends, negated(left)]), words)
        return self._finish(ends, [t * change for t in F])

    def _meet_it_again(self, g: Node, order: int) -> None:
        """Where f is the difference of g, the remaining sum holds the first one."""
        k, (_, _, high), low = self._space.variable(self._k), self.whole.over, self.whole.over.start
        assert high is not None
        f, half = raised(self._index, -order), raised(number(2), -1)
        ends = [raised(self._at(g, high), 2), negated(raised(self._at(g, low - 1), 2))]
        ends = ends[: 1 + any(low - 1)]
        left = self.whole.around(multiplied([self._at(g, k - 1), f]))
        words = self._opening(f, g, self._at(g, k - 1), "f is the difference of g", "A13")
        self.working.add(added([*ends, negated(left)]), words)
        squares = self.whole.around(raised(self._index, -2 * order))
        words = ["The new sum is the first one, less ", squares, ". Solve for the first."]
        self.working.add(multiplied([added([*ends, squares]), half]), words)
        self.working.add(multiplied([added([*ends, self._closed(squares)]), half]), _SUM_IT)

    def _move_the_difference(self, f: Node, g: Node) -> None:
        F, ahead = self._differenced(f) or f, self._space.variable(self._k) + 1
        first, last = self.whole.over.start, self.scope.linear(self._high)
        upper, lower = (self._at(multiplied([F, g]), end) for end in (last + 1, first))
        left = multiplied([self._at(F, ahead), added([self._at(g, ahead), negated(g)])])
        line = added([upper, negated(lower), negated(self.whole.around(left))])
        self.working.add(line, self._opening(f, g, F, "f is a difference already"))

    def _abel(self, f: Node, g: Node) -> None:
        """A general sequence has no antidifference but its own partial sums."""
        k, low, high = self._space.variable(self._k), self._low, self._high
        taken = {*self.working.claim.symbols, *self.working.claim.functions, self._index.args[0]}
        j = symbol(next(name for name in ("j", "i", "m", "j_1") if name not in taken))

        def partial(start: Node, end: Node) -> Node:
            return Node("Sum", (f.replace({self._index.args[0]: j}), j, start, end))

        if g == self._index and low in (number(0), number(1)):
            tails = Node("Sum", (partial(self._index, high), self._index, number(1), high))
            F = negated(partial(self._index, high))
            why = "its difference is 1, and both boundary terms vanish"
            return self.working.add(tails, self._opening(f, g, F, why, "A13"))
        before = of_linear(self._space, self.scope.linear(high) - 1)
        change = added([self._at(g, k + 1), negated(g)])
        left = Node(
            "Sum", (multiplied([partial(low, self._index), change]), self._index, low, before)
        )
        end = multiplied([partial(low, high), g.replace({self._index.args[0]: high})])
        rest = Node("Sum", (change, self._index, j, before))
        by_rows = Node("Sum", (multiplied([partial(low, high).args[0], rest]), j, low, high))
        words = ["Write ", _is("g", g), " as its last value, less the differences that follow."]
        self.working.add(added([end, negated(by_rows)]), words)
        words = ["Exchange the sums, so that the partial sums of ", _is("f", f), " appear. "]
        return self.working.add(added([end, negated(left)]), [*words, "This is Abel's lemma."])

    def _closed(self, total: Node) -> Node:
        claim = self.working.reading.about(total, number(0)).claim
        return Prover(claim).closed_form(total)

    def _finish(self, ends: list[Node], body: list[Term]) -> None:
        """Sum each power of the variable by itself."""
        k, values = self._space.quotient(self._space.variable(self._k)), []
        for term in body:
            for times, size in enumerate(coefficients(term.scale.top, self._k)):
                part = replace(term, scale=Quotient(size, term.scale.bottom) * k**times)
                total = self.whole.around(part.tree())
                value = self._closed(total) if part else number(0)
                is_open = any(node.op in ("Sum", "Integral") for node in value.walk())
                values.append(self._alternating(total) if is_open else value)
        line = added([*map(self._shortened, ends), *(negated(x) for x in values if x != number(0))])
        self.working.add(line, _SUM_IT)

    def _alternating(self, total: Node) -> Node:
        """The alternating harmonic sum is twice its even terms, less all its terms."""
        inverse = read_expression("(-1)**k*k").replace({"k": self._index})
        ratio = collected(self.scope.lower(multiplied([total.args[0], inverse])), self.scope.region)
        if ratio.constant is None or total.args[2] != number(1):
            raise OutOfReach(f"{text(total)} has no known closed form")
        high = self.scope.linear(self._high)
        half = of_linear(self._space, high * Fraction(1, 2))
        half = half if self._space.is_integer(high * Fraction(1, 2)) else Node("floor", (half,))
        value = added([Node("harmonic", (half,)), negated(Node("harmonic", (self._high,)))])
        return multiplied([of_expr(ratio), value])

    def _shortened(self, tree: Node) -> Node:
        """A closed form with its like terms collected, if that is shorter."""
        claim = self.working.claim
        outer = Scope(self.whole.region, {**claim.constants, **claim.variables}, True)
        with contextlib.suppress(Unproved):
            short = of_expr(collected(outer.lower(tree), outer.region), outer.region)
            return min(tree, _without_first_powers(short), key=lambda x: len(text(x)))
        return tree

    def _tidy(self) -> None:
        last = self.working.steps[-1]._tree
        if not any(node.op == "Sum" for node in last.walk()):
            with contextlib.suppress(OutOfReach):
                self.working.add(self._shortened(last), ["Collect the terms."])
