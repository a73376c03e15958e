"""What every model returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, choice, positive, probability
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value, constant
from exactcap.distributions.base import ZERO, Discrete, Distribution, Real, Shape, Tails
from exactcap.intervals.highest import equal_tail, highest
from exactcap.intervals.region import Piece, Pieces, Region, Request

Method = Callable[[Request], Pieces]

_BY_HEIGHT = ("hdr", "modified-hdr")


class Posterior(Distribution):
    """The distribution of an unknown, given the data."""

    _name: str
    _title: str
    _symbol = "N"
    _prior: str
    _inputs: dict[str, Any]
    _default_method = "hdr"
    _step: mpq | None = None
    _distribution: Any

    @property
    def estimate(self) -> Any:
        """The paper's point estimate: the largest, where several tie."""
        return self.mode()

    @cached_property
    def estimators(self) -> Mapping[str, Real]:
        """The classical estimators, by name."""
        return MappingProxyType(self._estimators())

    @property
    def methods(self) -> tuple[str, ...]:
        """The interval methods that apply."""
        return tuple(self._methods())

    def _estimators(self) -> dict[str, Real]:
        return {}

    def _methods(self) -> dict[str, Method]:
        raise NotImplementedError

    def _weigh(self, piece: Piece) -> Value:
        raise NotImplementedError

    def mode(self) -> Any:
        """The most probable value: the largest, where several tie."""
        raise NotImplementedError

    def mean(self) -> Real:
        return self._distribution.mean()  # type: ignore[no-any-return]

    def var(self) -> Real:
        return self._distribution.var()  # type: ignore[no-any-return]

    def support(self) -> tuple[Any, Any]:
        return self._distribution.support()  # type: ignore[no-any-return]

    def _tails_at(self, x: Number) -> Tails:
        return self._distribution._tails_at(x)  # type: ignore[no-any-return]

    def _quantile(self, below: Value, above: Value) -> Value | End:
        return self._distribution._quantile(below, above)  # type: ignore[no-any-return]

    def interval(
        self,
        level: Number = 0.95,
        method: str | None = None,
        inner: bool = False,
        z: Number | None = None,
    ) -> Region:
        """The region at this level.

        `inner` makes the two hdr methods stop short of the level instead of reaching it, and
        `z` replaces the exact normal quantile in the score and Wald methods.
        """
        methods = self._methods()
        name = choice(self._default_method if method is None else method, "method", methods)
        request = Request(
            probability(level, "level", zero=False, one=False),
            bool(inner) and name in _BY_HEIGHT,
            None if z is None else positive(z, "z"),
        )
        pieces = methods[name](request)
        whole_steps = not any(isinstance(piece[0], Value) for piece in pieces)
        return Region(
            pieces,
            name,
            constant(request.level),
            request.inner,
            lambda: sum(map(self._weigh, pieces[1:]), self._weigh(pieces[0])) if pieces else ZERO,
            mpq(1) if whole_steps else None if name.startswith(("score", "wald")) else self._step,
        )

    def __repr__(self) -> str:
        inputs = ", ".join(f"{name}={value}" for name, value in self._inputs.items())
        return f"{self._name}({inputs})"


class CountPosterior(Posterior):
    """The posterior of a number of animals."""

    _distribution: Discrete

    def pmf(self, x: Number) -> Value:
        """The probability that the unknown equals x."""
        return self._distribution.pmf(x)

    def logpmf(self, x: Number) -> Real:
        return self._distribution.logpmf(x)

    def mode(self) -> End:
        return self._distribution._shape.peak

    def _likelihood(self, k: int) -> Value | None:
        """The probability of the data at a value in the support, where the model has one."""
        return None

    def _likelihood_shape(self) -> Shape:
        """The heights of `modified-hdr`. Under a uniform prior they are the masses."""
        return self._distribution._shape

    def _methods(self) -> dict[str, Method]:
        distribution = self._distribution
        return {
            "hdr": lambda request: highest(distribution, distribution._shape, request),
            "modified-hdr": lambda request: highest(
                distribution, self._likelihood_shape(), request
            ),
            "equal-tail": lambda request: equal_tail(distribution, request),
        }

    def _weigh(self, piece: Piece) -> Value:
        low, high = piece
        return self._distribution._mass(
            math.ceil(low), high if isinstance(high, float) else math.floor(high)
        )


def quotient(top: Any, bottom: Any) -> Real:
    """A classical estimator, which is infinite where it divides by zero."""
    return constant(mpq(top) / bottom) if bottom else math.inf
