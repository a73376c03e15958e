"""The beta distribution."""

from __future__ import annotations

import math
from typing import NamedTuple

from gmpy2 import mpq

from exactcap.arithmetic.formulas import Formula
from exactcap.arithmetic.lazy import formula, given_name, known
from exactcap.arithmetic.numbers import Number, infinity, positive, rational
from exactcap.arithmetic.search import Sides, logistic, logit, root
from exactcap.arithmetic.terms import Term, plain
from exactcap.arithmetic.value import Value, complement, constant, lazy, named
from exactcap.distributions._nbinom import incomplete_beta, nbinom
from exactcap.distributions.base import (
    HALF,
    ONE,
    ZERO,
    Distribution,
    Real,
    Tails,
    from_lower,
    from_upper,
    log_or_infinity,
    normal_deviate,
)


def _read_point(given: Number) -> Value:
    """x, moved to the nearest of -1, 0, 1 and 2 unless it lies strictly between 0 and 1."""
    if end := infinity(given):
        return constant(2 if end > 0 else -1)
    x = given if isinstance(given, Value) else constant(rational(given, "x"))
    if 0 < x < 1:
        return x
    return constant(-1 if x < 0 else 2 if x > 1 else int(x == 1))


def _lower_tail(a: mpq, b: mpq, x: Value) -> Value:
    return lazy(
        lambda: incomplete_beta(a, b, x), None, lambda: Formula.atom(("I", a, b, formula(x).name))
    )


class _Quantile(NamedTuple):
    """The name of the point below which beta(*shapes) has this mass."""

    shapes: tuple[mpq, mpq]
    mass: mpq


class beta(Distribution):
    """The density on [0, 1] proportional to x**(a-1) * (1-x)**(b-1)."""

    def __init__(self, a: Number, b: Number) -> None:
        self._a, self._b = plain(positive(a, "a")), plain(positive(b, "b"))

    def support(self) -> tuple[int, int]:
        return 0, 1

    def pdf(self, x: Number) -> Real:
        a, b, point = self._a, self._b, _read_point(x)
        if known(point) in (-1, 2):
            return ZERO
        if known(point) in (0, 1):
            near, far = (b, a) if known(point) else (a, b)
            return ZERO if near > 1 else constant(far) if near == 1 else math.inf
        powers = [(0, a - 1, point), (0, b - 1, complement(point))]
        return Term([(0, a + b, 1), (0, a, -1), (0, b, -1)], (), powers).at(0)

    def logpdf(self, x: Number) -> Real:
        return log_or_infinity(self.pdf(x))

    def _tails_at(self, x: Number) -> Tails:
        point = _read_point(x)
        if known(point) in (-1, 0, 1, 2):
            return (ONE, ZERO) if known(point) > 0 else (ZERO, ONE)
        name = given_name(point)
        if isinstance(name, _Quantile) and name.shapes == (self._a, self._b):
            return from_lower(constant(name.mass))
        return self._inner_tails(point)

    def _inner_tails(self, x: Value) -> Tails:
        a, b = self._a, self._b
        if a == b and known(x) == mpq(1, 2):
            return HALF, HALF
        if isinstance(b, int):  # a finite sum, and so perhaps a fraction
            return nbinom(a, x)._tails(b - 1)
        if isinstance(a, int):
            return nbinom(b, complement(x))._tails(a - 1)[::-1]
        if x < mpq(a + 1) / (a + b + 2):
            return from_lower(_lower_tail(a, b, x))
        return from_upper(_lower_tail(b, a, complement(x)))

    def _spread(self) -> mpq:
        """Roughly the standard deviation of logit(X)."""
        least = mpq(min(self._a, self._b))
        return 1 / least if least < 1 else mpq(1, math.isqrt(int(least)))

    def _quantile(self, below: Value, above: Value) -> Value:
        a, b = self._a, self._b
        if known(below) in (0, 1) or a == b == 1 or (a == b and known(below) == mpq(1, 2)):
            return below
        side = int(below > HALF)  # compare the smaller tails, which are the sharp ones

        def sides(x: Value) -> Sides:
            lower, upper = self._inner_tails(x)
            return (above, upper) if side else (lower, below)

        z = mpq(normal_deviate(float((below, above)[side]))) * (2 * side - 1)
        found = root(sides, logistic, logit(a, b) + z * self._spread(), self._spread())
        return found if known(below) is None else named(found, _Quantile((a, b), known(below)))

    def mean(self) -> Value:
        return constant(mpq(self._a) / (self._a + self._b))

    def var(self) -> Value:
        a, b = self._a, self._b
        return constant(mpq(a * b) / ((a + b) ** 2 * (a + b + 1)))

    def __repr__(self) -> str:
        return f"beta({self._a}, {self._b})"
