"""The negative binomial distribution."""

from __future__ import annotations

import math

from exactcap.arithmetic.numbers import Number, positive
from exactcap.arithmetic.terms import Term, plain
from exactcap.arithmetic.value import Value, complement, known
from exactcap.distributions._binom import binom
from exactcap.distributions.base import Tails, read_chance
from exactcap.distributions.pearson import Pearson


class nbinom(Pearson):
    """Failures before the nth success, each trial succeeding with probability p."""

    def __init__(self, n: Number, p: Number) -> None:
        self._n, self._p = self._parameters = (
            plain(positive(n, "n")),
            read_chance(p, "p", zero=False),
        )
        self._low, self._high = 0, 0 if known(self._p) == 1 else math.inf

    def support(self) -> tuple[int, float]:
        return 0, math.inf

    def _make_term(self) -> Term:
        n, p = self._n, self._p
        return Term([(1, n, 1), (0, n, -1), (1, 1, -1)], (), [(0, n, p), (1, 0, complement(p))])

    def _inner_tails(self, k: int) -> Tails:
        if not isinstance(self._n, int):
            return super()._inner_tails(k)
        # At most k failures means n successes in n + k trials: Akamine 1989a, Theorem 2.
        too_few, enough = binom(self._n + k, self._p)._tails(self._n - 1)
        return enough, too_few

    def mean(self) -> Value:
        return complement(self._p) * self._n / self._p  # type: ignore[no-any-return]

    def var(self) -> Value:
        return self.mean() / self._p
