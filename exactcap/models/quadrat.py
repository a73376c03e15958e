"""A count in a known fraction of the whole (Akamine 1989a)."""

from __future__ import annotations

import math
from functools import partial

from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.numbers import Number, probability, shown, whole
from exactcap.arithmetic.value import Value, constant
from exactcap.distributions import binom, nbinom
from exactcap.distributions.base import Real
from exactcap.distributions.derived import Shifted
from exactcap.errors import LimitError
from exactcap.intervals.axes import Axis, Integers, standard_error
from exactcap.intervals.inverted import inverted_tests
from exactcap.intervals.normal import normal_methods, score_trials
from exactcap.intervals.region import Method
from exactcap.posteriors.base import CountPosterior, quotient


def quadrat(count: Number, fraction: Number) -> Quadrat:
    """The posterior of a total, when `count` of it was found in this `fraction` of the area.

    >>> quadrat(count=20, fraction="1/5").interval().pieces
    ((66, 145),)
    """
    r, p = whole(count, "count"), probability(fraction, "fraction", zero=False)
    places = limits.FRACTION_PLACES[r > limits.SMALL_COUNT]
    if p * 10**places < 1:
        raise LimitError(
            f"fraction is {shown(fraction)}, below this count's limit of 1e-{places}; raise it."
        )
    return Quadrat(r, p)


class Quadrat(CountPosterior):
    name = "quadrat"
    title = "Total number by the quadrat method"
    symbol = "n"
    prior_text = "uniform"

    def __init__(self, r: int, p: mpq) -> None:
        self._r, self._p = r, p
        self.inputs = {"count": r, "fraction": constant(p)}
        self.distribution = Shifted(nbinom(r + 1, p), r)

    def _estimators(self) -> dict[str, Real]:
        r, p = self._r, self._p
        return {"quadrat": quotient(r, p), "quadrat-variance": quotient(r * (1 - p), p * p)}

    def likelihood(self, k: int) -> Value:
        return binom(k, self._p).pmf(self._r)

    def methods_without_prior(self) -> dict[str, Method]:
        r, p = self._r, self._p
        spread = standard_error((r + 1) * (1 - p) / p**2)

        def axis() -> Axis:
            high = r if p == 1 else math.inf
            return Integers(r, math.inf, r, high, lambda n: binom(n, p), int(r / p), spread)

        return inverted_tests(axis) | normal_methods(
            partial(score_trials, r, p), *self.estimators.values()
        )
