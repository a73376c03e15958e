"""A sum of independent counts.

Its cdf at x needs each part's masses only up to x, so no tail is cut off, however heavy. The
masses are rounded down to fixed point and multiplied as polynomials, with the loss counted.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from flint import arb, ctx, fmpz_poly
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.balls import START_BITS, precision
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value, lazy
from exactcap.distributions.base import HALF, Discrete, Real, Tails, from_lower
from exactcap.errors import LimitError

_SPARE_BITS = 40


class _Table(NamedTuple):
    """P(X <= start + i) is from totals[i] to totals[i] + error, in units of 2**-places."""

    start: int
    totals: list[Any]
    error: int
    places: int


class Convolved(Discrete):
    def __init__(self, parts: Sequence[Discrete], certified: bool) -> None:
        self._parts, self._certified = parts, certified
        self.low, self.high = sum(x.low for x in parts), sum(x.high for x in parts)
        self._tables: dict[int, _Table] = {}
        self._starts: dict[int, list[int]] = {}

    def _afford(self, length: int, places: int) -> None:
        if length * len(self._parts) * places > limits.CONVOLUTION * 128:
            raise LimitError(
                f"this total needs more than {limits.CONVOLUTION:,} masses; give upper, or add "
                "up fewer groups, leaving out first those with the widest intervals."
            )

    def quantile(self, below: Value, above: Value, start: int | None = None) -> End:
        """Heavy tails are refused before the search, which would take long to reach the limit."""
        if 0 < above < HALF:
            # With a chance of more than `above`, some part passes its own quantile at this share.
            share = above / (below * len(self._parts))
            reach = min(int(part.isf(share) - part.median()) for part in self._parts)
            self._afford(reach, START_BITS + _SPARE_BITS)
        return super().quantile(below, above, start)

    def _table(self, k: int) -> _Table:
        """One that reaches k. Each part starts where under one unit of its mass lies below."""
        places = ctx.prec + _SPARE_BITS
        known = self._tables.get(places)
        if known and k < known.start + len(known.totals):
            return known
        if places not in self._starts:
            self._starts[places] = [int(x.ppf(mpq(1, 2**places))) for x in self._parts]
        starts = self._starts[places]
        length = max(k + 1 - sum(starts), 1)
        length += length // 4  # a search will soon ask for more
        self._afford(length, places)
        product, error = fmpz_poly([1 << places]), 0
        for part, start in zip(self._parts, starts, strict=True):
            masses, lost = _fixed_masses(part, start, length, places)
            product = product.mul_low(fmpz_poly(masses), length) // (1 << places)
            error += 1 + lost + length
        masses = product.coeffs() + [0] * (length - len(product))
        self._tables[places] = _Table(sum(starts), list(accumulate(masses)), error, places)
        return self._tables[places]

    def _enclose(self, k: int) -> arb:
        start, totals, error, places = self._table(k)
        return arb((totals[k - start] if k >= start else 0, -places), (error, -places))

    def inner_tails(self, k: int) -> Tails:
        return from_lower(lazy(lambda: self._enclose(k), certified=self._certified))

    def inner_pmf(self, k: int) -> Value:
        return self.tails(k)[0] - self.tails(k - 1)[0]

    def location(self) -> tuple[int, int]:
        places = [part.location() for part in self._parts]
        return sum(x for x, _ in places), math.isqrt(sum(x * x for _, x in places))

    def mean(self) -> Real:
        return sum(part.mean() for part in self._parts)

    def var(self) -> Real:
        return sum(part.var() for part in self._parts)


def _fixed_masses(part: Discrete, start: int, count: int, places: int) -> tuple[list[Any], int]:
    """Lower bounds in units of 2**-places, and a bound on what they leave out in all."""
    with precision(places + _SPARE_BITS):
        stop, unit = int(min(start + count, part.high + 1)), arb((1, places))
        scaled = [mass * unit for mass in part.masses(start, stop)]
        floors = [max(mass.lower().floor().unique_fmpz(), 0) for mass in scaled]
        lost = sum(scaled, arb(0)) - sum(floors)
        return floors, int(lost.upper().ceil().unique_fmpz())
