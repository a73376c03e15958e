"""The beta negative binomial distribution, whose tail falls as a power."""

from __future__ import annotations

import math

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, positive
from exactcap.arithmetic.terms import Term, plain
from exactcap.arithmetic.value import constant
from exactcap.distributions._hypergeom import hypergeom
from exactcap.distributions.base import HALF, Real, Tails
from exactcap.distributions.pearson import Pearson

_HEAVY = 4  # a tail of a lower power converges too slowly to add up, and is never very small


class betanbinom(Pearson):
    """Failures before the nth success, when the trials' shared probability is beta(a, b)."""

    def __init__(self, n: Number, a: Number, b: Number) -> None:
        self._parameters = (
            plain(positive(n, "n", zero=True)),
            plain(positive(a, "a")),
            plain(positive(b, "b")),
        )
        self._low, self._high = 0, math.inf if self._parameters[0] else 0

    def support(self) -> tuple[int, float]:
        return 0, math.inf

    def _make_term(self) -> Term:
        n, a, b = self._parameters
        return Term([
            (0, a + n, 1), (0, a + b, 1), (0, n, -1), (0, a, -1), (0, b, -1),
            (1, n, 1), (1, b, 1), (1, 1, -1), (1, n + a + b, -1),
        ])  # fmt: skip

    def _inner_tails(self, k: int) -> Tails:
        n, a, b = self._parameters
        if type(n) is type(a) is type(b) is int:  # Akamine 2002, (25)
            return hypergeom(k + n + a + b - 1, a + b - 1, n + a - 1)._tails(a - 1)
        if (a, k + 1) in ((b, n), (n, b)):  # a race between equals
            return HALF, HALF
        return super()._inner_tails(k)

    def _sums_downward(self, k: int) -> bool:
        return self._parameters[1] < _HEAVY or super()._sums_downward(k)

    def _location(self) -> tuple[int, int]:
        n, a, b = self._parameters
        a = max(a, 1)
        return int(n * b // a), math.isqrt(int(n * b * (n + a) * (a + b) // a**3)) + 1

    def mean(self) -> Real:
        n, a, b = self._parameters
        if not n:
            return constant(0)
        return constant(mpq(n * b) / (a - 1)) if a > 1 else math.inf

    def var(self) -> Real:
        n, a, b = self._parameters
        if not n:
            return constant(0)
        if a <= 2:
            return math.inf
        return constant(mpq(n * b * (n + a - 1) * (a + b - 1)) / ((a - 2) * (a - 1) ** 2))
