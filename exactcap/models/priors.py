"""Priors on a population size N, shared by the mark-recapture models."""

from __future__ import annotations

import math
from dataclasses import dataclass

from exactcap.arithmetic.numbers import Number, choice, whole
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.distributions.base import Discrete
from exactcap.distributions.weighted import Weighted
from exactcap.errors import InputError

_NAMED = {  # name: (description, factors, recaptures needed for a proper posterior)
    "akamine": ("Akamine's, proportional to 1/((N+1)(N+2))", [(1, 1, -1), (1, 2, -1)], 0),
    "uniform": ("uniform", [], 2),
    "reciprocal": ("proportional to 1/N", [(1, 0, -1)], 1),
}


@dataclass(frozen=True)
class Prior:
    name: str
    upper: End

    @classmethod
    def read(cls, prior: object, upper: Number | None) -> Prior:
        return cls(
            choice(prior, "prior", _NAMED), math.inf if upper is None else whole(upper, "upper")
        )

    def __str__(self) -> str:
        return _NAMED[self.name][0] + (f", up to {self.upper}" if self.upper < math.inf else "")

    @property
    def inputs(self) -> dict[str, object]:
        """Those that differ from the defaults."""
        named = {"prior": self.name} if self.name != "akamine" else {}
        return {**named, **({"upper": self.upper} if self.upper < math.inf else {})}

    def check(self, least: int, recaptured: int) -> None:
        if self.upper < least:
            raise InputError(
                f"upper is {self.upper}, but the data show at least {least} animals; raise it."
            )
        if self.upper == math.inf and recaptured < _NAMED[self.name][2]:
            raise InputError(
                f"prior is {self.name}, whose posterior is improper when recaptured is "
                f"{recaptured}; give upper, or use the akamine prior."
            )
        if self.name == "reciprocal" and least == 0:
            raise InputError(
                "prior is reciprocal, which is infinite at N = 0, and no animal was handled; "
                "use the akamine prior."
            )

    def times(self, likelihood: Term, least: int) -> Discrete:
        """The posterior, summed from its terms."""
        return Weighted(likelihood * Term(powers=_NAMED[self.name][1]), least, self.upper)
