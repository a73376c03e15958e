"""A family with a name in SciPy, which `loc` and `scale` move and stretch."""

from __future__ import annotations

import math
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.lazy import known
from exactcap.arithmetic.numbers import Number, bounded, infinity, positive, rational, shown
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value
from exactcap.distributions.base import Discrete, Distribution, Real, Tails, log_or_infinity
from exactcap.errors import InputError


class Family(Distribution):
    """Every family takes `loc` as a keyword, and a continuous one takes `scale` too."""

    parameters: tuple[Any, ...] = ()

    def __new__(cls, *shapes: Any, **named: Any) -> Any:
        if "loc" not in named and "scale" not in named:
            return super().__new__(cls)
        loc, scale = bounded(named.pop("loc", 0), "loc"), named.pop("scale", None)
        standard = cls(*shapes, **named)
        if not isinstance(standard, Discrete):
            return _Stretched(standard, loc, positive(1 if scale is None else scale, "scale"))
        if scale is not None:
            raise InputError(f"scale is {shown(scale)}, but {cls.__name__} is discrete; omit it.")
        return _Moved(standard, loc, mpq(1))

    @classmethod
    def signature(cls) -> dict[str, str]:
        """Its parameters in order, each with its annotation: a `Count`, a `Number`, or a list."""
        return {
            name: kind for name, kind in cls.__init__.__annotations__.items() if name != "return"
        }

    def __repr__(self) -> str:
        shown = (
            known(p) if isinstance(p, Value) and known(p) is not None else p
            for p in self.parameters
        )
        return f"{type(self).__name__}({', '.join(map(str, shown))})"


class _Placed(Distribution):
    """loc + scale * X."""

    def __init__(self, standard: Any, loc: mpq, scale: mpq) -> None:
        self._standard, self._loc, self._scale = standard, loc, scale

    def _inward(self, x: Number) -> Any:
        if infinity(x):
            return x
        return ((x if isinstance(x, Value) else rational(x, "x")) - self._loc) / self._scale

    def _outward(self, x: Value | End) -> Any:
        if isinstance(x, float):
            return x
        placed = x * self._scale + self._loc
        if isinstance(placed, Value):
            return placed
        return int(placed) if placed.denominator == 1 else Value(placed)

    def tails_at(self, x: Number) -> Tails:
        return self._standard.tails_at(self._inward(x))  # type: ignore[no-any-return]

    def quantile(self, below: Value, above: Value) -> Any:
        return self._outward(self._standard.quantile(below, above))

    def support(self) -> tuple[Any, Any]:
        low, high = self._standard.support()
        return self._outward(low), self._outward(high)

    # A family may know its logarithms exactly, which settles ties.

    def logcdf(self, x: Number) -> Any:
        return self._standard.logcdf(self._inward(x))

    def logsf(self, x: Number) -> Any:
        return self._standard.logsf(self._inward(x))

    def mean(self) -> Any:
        return self._outward(self._standard.mean())

    def var(self) -> Any:
        variance = self._standard.var()
        return math.inf if isinstance(variance, float) else variance * self._scale**2

    def __repr__(self) -> str:
        given = [("loc", self._loc)] + [("scale", self._scale)] * (self._scale != 1)
        inside = repr(self._standard)[:-1] + "".join(f", {name}={x}" for name, x in given)
        return inside.replace("(, ", "(") + ")"


class _Moved(_Placed):
    def pmf(self, x: Number) -> Any:
        return self._standard.pmf(self._inward(x))

    def logpmf(self, x: Number) -> Any:
        return self._standard.logpmf(self._inward(x))


class _Stretched(_Placed):
    def pdf(self, x: Number) -> Any:
        density = self._standard.pdf(self._inward(x))
        return density if isinstance(density, float) or self._scale == 1 else density / self._scale

    def logpdf(self, x: Number) -> Real:
        if self._scale == 1:
            return self._standard.logpdf(self._inward(x))  # type: ignore[no-any-return]
        return log_or_infinity(self.pdf(x))
