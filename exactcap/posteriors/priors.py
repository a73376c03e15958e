"""Priors on a population size N, shared by the mark-recapture models."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.numbers import Number, choice, positive, shown, whole
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.totals import Totals
from exactcap.distributions.base import Discrete, Shape
from exactcap.distributions.tabulated import Tabulated, listed_shape
from exactcap.distributions.weighted import Weighted, shape_of
from exactcap.errors import InputError, LimitError

_NAMED = {  # name: (description, factors, recaptures needed for a proper posterior)
    "akamine": ("Akamine's, proportional to 1/((N+1)(N+2))", [(1, 1, -1), (1, 2, -1)], 0),
    "uniform": ("uniform", [], 2),
    "reciprocal": ("proportional to 1/N", [(1, 0, -1)], 1),
}


def read_bounds(lower: Number | None, upper: Number | None) -> tuple[int, End]:
    least = 0 if lower is None else whole(lower, "lower")
    most = math.inf if upper is None else whole(upper, "upper")
    if least > most:
        raise InputError(f"lower is {least}, above upper, which is {most}; exchange them.")
    return least, most


def bounds_given(lower: int, upper: End) -> dict[str, End]:
    return ({"lower": lower} if lower else {}) | ({"upper": upper} if upper < math.inf else {})


def spell_bounds(lower: int, upper: End) -> str:
    return f", from {lower}" * bool(lower) + f", up to {upper}" * (upper < math.inf)


@dataclass(frozen=True)
class Prior:
    name: str
    upper: End
    weights: Mapping[int, mpq] | None = None
    lower: int = 0

    @classmethod
    def read(cls, prior: object, upper: Number | None, lower: Number | None) -> Prior:
        least, bound = read_bounds(lower, upper)
        if not (callable(prior) or hasattr(prior, "items")):
            if not isinstance(prior, str):
                raise InputError(
                    f"prior is {shown(prior)}; give a name, or a mapping of N to weight."
                )
            return cls(choice(prior, "prior", _NAMED), bound, None, least)
        weights = _read_weights(prior, least, bound)
        return cls("weights", max(weights), weights, least)

    def __str__(self) -> str:
        if self.weights:
            return f"your own weights, from {min(self.weights)} to {self.upper}"
        return _NAMED[self.name][0] + spell_bounds(self.lower, self.upper)

    @property
    def inputs(self) -> dict[str, object]:
        """Those that differ from the defaults."""
        named = {"prior": self.name} if self.name != "akamine" else {}
        return {**named, **bounds_given(self.lower, self.upper)}

    def check(self, least: int, recaptured: int) -> None:
        if self.weights and self.upper < least:
            raise InputError(
                f"prior has no weight above {self.upper}, but the data show at least {least} "
                "animals; extend it."
            )
        if self.upper < least:
            raise InputError(
                f"upper is {self.upper}, but the data show at least {least} animals; raise it."
            )
        if self.upper == math.inf and recaptured < _NAMED[self.name][2]:
            raise InputError(
                f"prior is {self.name}, whose posterior is improper when recaptured is "
                f"{recaptured}; give upper, or use the akamine prior."
            )
        if self.name == "reciprocal" and least == self.lower == 0:
            raise InputError(
                "prior is reciprocal, which is infinite at N = 0, and no animal was handled; "
                "use the akamine prior."
            )

    def times(self, likelihood: Term, least: int) -> Discrete:
        """The posterior, summed from its terms."""
        if self.weights:
            weights = self.weights.items()
            return Tabulated(likelihood, {N: w for N, w in weights if least <= N})
        term = likelihood * Term(powers=_NAMED[self.name][1])
        return Weighted(term, max(least, self.lower), self.upper)

    def shape_of(self, likelihood: Term, least: int) -> Shape:
        """The likelihood, over the populations that this prior allows."""
        if self.weights:
            allowed = sorted(N for N in self.weights if least <= N)
            if len(allowed) <= self.upper - allowed[0]:
                return listed_shape(allowed, cache(likelihood.at))
            least = allowed[0]
        return shape_of(Totals(likelihood, max(least, self.lower), self.upper))


def _read_weights(prior: Any, lower: int, upper: End) -> dict[int, mpq]:
    listed = hasattr(prior, "items")
    if not listed and upper == math.inf:
        raise InputError("prior is a function, so it needs a bounded range; give upper.")
    if (len(prior) if listed else upper - lower) > limits.TABLE:
        raise LimitError(f"prior has more than {limits.TABLE:,} weights; use a named prior.")
    pairs = prior.items() if listed else ((N, prior(N)) for N in range(lower or 1, int(upper) + 1))
    weights = {}
    for given, weight in pairs:
        N = whole(given, "a population in prior")
        if (
            chance := positive(weight, f"the prior weight of {N}", zero=True)
        ) and lower <= N <= upper:
            weights[N] = chance
    if not weights:
        raise InputError("prior has no positive weight in range; give at least one.")
    return weights
