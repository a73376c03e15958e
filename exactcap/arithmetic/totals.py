"""Sums of one term over many ranges, as a posterior's normalizer and tails need them."""

from __future__ import annotations

import math
from functools import cached_property

from flint import arb, ctx
from gmpy2 import mpq

from exactcap.arithmetic.formulas import Formula
from exactcap.arithmetic.infinite import PowerTail
from exactcap.arithmetic.lazy import ball
from exactcap.arithmetic.search import End
from exactcap.arithmetic.series import rational_sum, summed_formula, sweep
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.turning import monotone_pieces
from exactcap.arithmetic.value import Value, compare, constant, lazy


class Totals:
    """A positive term on low..high. If high is infinite, the term goes as a power of k."""

    def __init__(self, term: Term, low: int, high: End) -> None:
        self.term, self.low, self.high = term, low, high
        # By precision and by the fixed end: the sums found so far, by their other end.
        self._found: dict[tuple[int, End], dict[int, arb]] = {}

    @cached_property
    def pieces(self) -> list[tuple[int, End]]:
        return monotone_pieces(self.term, self.low, self.high)

    @cached_property
    def _tail(self) -> PowerTail:
        return PowerTail(self.term)

    @property
    def converges(self) -> bool:
        return self.high < math.inf or self._tail.decay > 1

    @cached_property
    def whole(self) -> Value:
        return self.above(self.low)

    def below(self, k: int) -> Value:
        """t(low) + ... + t(k)."""
        return lazy(
            lambda: self._enclose_below(k),
            lambda: self._exact(self.low, k),
            lambda: summed_formula(self.term, self.low, k),
        )

    def above(self, k: int) -> Value:
        """t(k) + ... + t(high)."""
        if k > self.high:
            return constant(0)

        def express() -> Formula:
            whole = summed_formula(self.term, self.low, self.high)
            return whole - summed_formula(self.term, self.low, k - 1) if k > self.low else whole

        return lazy(lambda: self._enclose(k, self.high), lambda: self._exact(k, self.high), express)

    def _is_far(self, k: int) -> bool:
        """Whether the tail's own series is the short way to k."""
        return self.high == math.inf and k > 2**20 and k > 16 * self._tail.nearest(ctx.prec)

    def _enclose_below(self, k: int) -> arb:
        if self._is_far(k):
            return ball(self.whole) - self._tail.enclose(k + 1)[1]
        return self._enclose(k, self.low)

    def _exact(self, start: int, stop: End) -> mpq | None:
        if isinstance(stop, float):
            return self._tail.exact(start)
        return rational_sum(self.term, start, stop)

    def _enclose(self, k: int, fixed: End) -> arb:
        """The sum between k and a fixed end, by the shortest way from a sum already found."""
        if isinstance(fixed, float) and self._is_far(k):
            return self._tail.enclose(k)[1]
        found = self._found.setdefault((ctx.prec, fixed), {})
        upward = fixed == self.high and k <= fixed and fixed != self.low

        def between(inner: int, outer: int) -> arb:  # what the sum gains from inner to outer
            return self._range(outer, inner - 1) if upward else self._range(inner + 1, outer)

        def is_inner(j: int) -> bool:
            return j >= k if upward else j <= k

        if found:
            nearest = min(found, key=lambda j: abs(j - k))
            if not is_inner(nearest):
                total = found[nearest] - between(k, nearest)
                if total.rel_accuracy_bits() >= ctx.prec - 8:
                    return found.setdefault(k, total)
        if not any(map(is_inner, found)):
            start, total = (
                self._tail.enclose(k)
                if isinstance(fixed, float)
                else (fixed, self.term.ball(fixed))
            )
            found[start] = total
        inner = min(filter(is_inner, found), key=lambda j: abs(j - k))
        return found.setdefault(k, found[inner] + between(inner, k))

    def _range(self, start: int, stop: int) -> arb:
        """Each monotone piece is summed from its high end, so a term bounds all that follow."""
        total = arb(0)
        for low, high in self.pieces:
            a, b = max(low, start), int(min(high, stop))
            if a > b:
                continue
            term = self.term
            if a < b and compare(term.at(a), term.at(b)) < 0:
                term, a, b = term.mirrored, -b, -a
            total += sweep(term, a, b, b.__sub__)
        return total
