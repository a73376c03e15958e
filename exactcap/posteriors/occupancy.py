"""How many distinct animals are seen, each day's count being given (Albers, section 4)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property

import gmpy2
from flint import arb, arb_poly, ctx, fmpz, fmpz_poly
from gmpy2 import mpq, mpz

from exactcap import limits
from exactcap.arithmetic.balls import to_ball, within
from exactcap.arithmetic.exact import balanced_product
from exactcap.arithmetic.lazy import ball
from exactcap.arithmetic.search import Sides, exponential, root
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.totals import Totals
from exactcap.arithmetic.value import Value, constant, lazy
from exactcap.distributions.base import HALF, Discrete, Real, Shape, Tails, from_upper
from exactcap.distributions.derived import Mixture, Shifted
from exactcap.errors import LimitError


def odds_of_one_unseen(daily: Sequence[int], m: int) -> Value:
    """P_{m+1}(m) / P_m(m). The alternating sum is the same in both, and cancels."""
    return constant((m + 1) * math.prod(mpq(m + 1 - s, m + 1) for s in daily))


def maximum_entropy(daily: Sequence[int], size: int, m: int) -> Value:
    """Albers's approximation to P_size(m): proportional to w**m, with the right mean."""
    values = range(max(daily), size + 1)
    mean = size * (1 - math.prod(1 - mpq(s, size) for s in daily))
    if mean in (values[0], values[-1]):
        return constant(int(m == mean))

    def polynomial(coefficients: list[mpq], w: Value) -> Value:
        def exact() -> mpq | None:
            return w.exact and sum(c * w.exact**i for i, c in enumerate(coefficients))

        return lazy(lambda: arb_poly(list(map(to_ball, coefficients)))(ball(w)), exact)

    above, below = ([max(way * (mu - mean), mpq(0)) for mu in values] for way in (1, -1))

    def sides(w: Value) -> Sides:
        return polynomial(above, w), polynomial(below, w)

    w = root(sides, exponential, mpq(0), mpq(1))
    height: Value = w ** (m - values[0])
    return height / polynomial([mpq(1)] * len(values), w)


class Occupancy(Discrete):
    """cdf(t) is the chance of seeing at least m animals among m + t."""

    def __init__(self, daily: Sequence[int], m: int) -> None:
        self._daily, self._m = daily, m
        self.low, self.high = 0, math.inf if max(daily) < m else 0
        self._beyond, self._survival = cache(self._fewer_seen), cache(self._find_survival)

    def _ways(self, size: int) -> mpz:
        return math.prod((gmpy2.comb(size, s) for s in self._daily), start=mpz(1))

    @cached_property
    def _ways_within(self) -> dict[int, mpz]:
        return {j: self._ways(j) for j in range(max(self._daily), self._m)}

    def _fewer_seen(self, size: int, count: int) -> mpq:
        """P_size(fewer than count seen), by inclusion and exclusion."""
        start = max(self._daily)
        if count <= start:
            return mpq(0)
        total, factor = mpz(0), gmpy2.comb(size, count - 1)
        for j in range(count - 1, start - 1, -1):  # factor: C(size, j) C(size-j-1, count-1-j)
            total += factor * self._ways_within[j]
            factor = -factor * j * (size - j) // ((size - j + 1) * (count - j))
        return mpq(total, self._ways(size))

    @cached_property
    def _polynomial(self) -> fmpz_poly:
        """The sum in `_fewer_seen` for count = m, as a polynomial in the size, over (m-1)!."""
        m, start = self._m, max(self._daily)

        def fractions(low: int, high: int) -> tuple[fmpz_poly, fmpz_poly]:
            if high == low + 1:
                weight = (-1) ** (m - high) * gmpy2.comb(m - 1, low) * self._ways_within[low]
                return fmpz_poly([int(weight)]), fmpz_poly([-low, 1])
            (a, b), (c, d) = fractions(low, (low + high) // 2), fractions((low + high) // 2, high)
            return a * d + b * c, b * d

        return balanced_product(
            [fractions(start, m)[0], *(fmpz_poly([-j, 1]) for j in range(start))]
        )

    def _find_survival(self, k: int) -> mpq:
        if not 0 <= k < self.high:
            return mpq(k < 0)
        size = self._m + k
        return mpq(int(self._polynomial(size) // fmpz.fac_ui(self._m - 1)), self._ways(size))

    def inner_tails(self, k: int) -> Tails:
        return from_upper(constant(self._survival(k)))

    def fraction_at(self, k: int) -> mpq:
        return self._survival(k - 1) - self._survival(k)

    def inner_pmf(self, k: int) -> Value:
        return constant(self.fraction_at(k))

    def ceiling(self, k: int) -> Value:
        """No mass beyond k is higher: sf loses at most n/size of itself in a step."""
        return constant(self._survival(k) * min(mpq(sum(self._daily), self._m + k + 1), 1))

    def _find_shape(self) -> Shape:
        return scanned_shape(self, self.ceiling)

    def _sum_of_tails(self, weight: Term) -> Real:
        """The sum over t of weight(m + t) * sf(t), taking the numbers seen from m - 1 down.

        As the size grows, a smaller number seen loses its chance faster. So all that are left
        are bounded by their chance at the first size, times the sum for the largest of them.
        """
        m, days = self._m, len(self._daily)
        if not self.high:
            return constant(0)

        @cache
        def relative(seen: int) -> Totals:  # of C(size, seen) / ways(size)
            gammas = [(1, 1, 1 - days), (1, 1 - seen, -1), *((1, 1 - s, 1) for s in self._daily)]
            return Totals(Term(gammas) * weight, m, math.inf)

        def directly() -> arb:  # for a tail that falls as a high power
            total, size, slowest = arb(0), m, relative(m - 1)
            while True:
                tail = to_ball(self._survival(size - m)) * weight.ball(size)
                if tail < total * arb((1, -ctx.prec - 8)):
                    return total + within(
                        tail * ball(slowest.above(size)) / slowest.term.ball(size)
                    )
                total, size = total + tail, size + 1

        def enclose() -> arb:
            if 4 * (sum(self._daily) - m) > 3 * ctx.prec:
                return directly()
            total = arb(0)
            for seen in range(m - 1, max(self._daily) - 1, -1):
                factor = ball(relative(seen).whole) / relative(seen).term.ball(m)
                rest = to_ball(self._beyond(m, seen + 1)) * factor
                if rest < total * arb((1, -ctx.prec)):
                    return total + within(rest)
                total += to_ball(self._beyond(m, seen + 1) - self._beyond(m, seen)) * factor
            return total

        return lazy(enclose) if relative(m - 1).converges else math.inf

    def mean(self) -> Real:
        return self._sum_of_tails(Term())

    def var(self) -> Real:
        square, mean = self._sum_of_tails(Term(powers=[(2, 1 - 2 * self._m, 1)])), self.mean()
        return square if isinstance(square, float) else square - mean * mean


class OccupancyMidP(Mixture):
    """Half the chance of seeing at least m, and half that of at least m + 1."""

    def __init__(self, daily: Sequence[int], m: int) -> None:
        self._fiducial, self._further = Occupancy(daily, m), Occupancy(daily, m + 1)
        super().__init__(HALF, self._fiducial, Shifted(self._further, 1))

    def inner_pmf(self, k: int) -> Value:
        return constant((self._fiducial.fraction_at(k) + self._further.fraction_at(k - 1)) / 2)

    def _find_shape(self) -> Shape:
        return scanned_shape(
            self, lambda k: (self._fiducial.ceiling(k) + self._further.ceiling(k - 1)) / 2
        )


def scanned_shape(distribution: Discrete, ceiling: Callable[[int], Value]) -> Shape:
    peak, height = 0, distribution.point(0)
    for k in range(limits.TABLE):
        if (mass := distribution.point(k)) >= height:
            peak, height = k, mass
        if k % 16 == 0 and ceiling(k) < height:
            return Shape(distribution.point, peak, unimodal=False, ceiling=ceiling)
    raise LimitError(
        f"the mode may lie beyond {limits.TABLE:,} unseen animals; use the mixture method."
    )
