"""The base of the continuous families: it deals with all that lies on or outside the support."""

from __future__ import annotations

import math

from gmpy2 import mpq

from exactcap.arithmetic.lazy import known
from exactcap.arithmetic.numbers import Number, bounded, infinity, rational
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value, constant
from exactcap.distributions.base import ONE, ZERO, Real, Tails, log_or_infinity
from exactcap.distributions.family import Family


def power_at_edge(shape: mpq, finite: Value) -> Real:
    """A density that goes as x**(shape - 1), at x = 0."""
    return ZERO if shape > 1 else finite if shape == 1 else math.inf


class Continuous(Family):
    """A family gives its density, tails and quantiles strictly inside its support."""

    _low: End = -math.inf
    _high: End = math.inf

    def _density(self, x: Value) -> Value:
        raise NotImplementedError

    def _density_at_edge(self, edge: int) -> Real:
        return ZERO

    def _inner_tails(self, x: Value) -> Tails:
        raise NotImplementedError

    def _inner_quantile(self, below: Value, above: Value) -> Value:
        raise NotImplementedError

    def support(self) -> tuple[End, End]:
        return self._low, self._high

    def _inside(self, given: Number) -> Value | End:
        """A Value strictly inside the support; else the edge that it is on, or an infinity."""
        if end := infinity(given):
            return end
        fraction = known(given) if isinstance(given, Value) else rational(given, "x")
        x = given if fraction is None else fraction
        for edge, way in ((self._low, -1), (self._high, 1)):
            if isinstance(edge, int) and (x <= edge if way < 0 else x >= edge):
                return edge if x == edge else way * math.inf
        return given if isinstance(given, Value) else constant(bounded(fraction, "x"))

    def _tails_at(self, x: Number) -> Tails:
        point = self._inside(x)
        if isinstance(point, Value):
            return self._inner_tails(point)
        return (ZERO, ONE) if point <= self._low else (ONE, ZERO)

    def _quantile(self, below: Value, above: Value) -> Real:
        if known(below) == 0 or known(above) == 0:
            edge = self._low if known(below) == 0 else self._high
            return edge if isinstance(edge, float) else constant(edge)
        return self._inner_quantile(below, above)

    def pdf(self, x: Number) -> Real:
        """The density."""
        point = self._inside(x)
        if isinstance(point, Value):
            return self._density(point)
        return self._density_at_edge(point) if isinstance(point, int) else ZERO

    def logpdf(self, x: Number) -> Real:
        return log_or_infinity(self.pdf(x))
