"""Raftery's posterior under a Gamma prior on the mean count. Its tail is not certified.

Each weight is enclosed rigorously, and the weights are added up to some N = K. Beyond K they are
N**-(1+a) times a smooth function of 1/N. That function is interpolated, and each of its powers
sums to a Hurwitz zeta value. The error is estimated from two orders of interpolation.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import accumulate

from flint import arb, arb_poly, ctx
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.balls import START_BITS, precision, to_ball, within
from exactcap.arithmetic.search import End
from exactcap.arithmetic.series import sweep
from exactcap.arithmetic.terms import Term, plain
from exactcap.arithmetic.value import Value, constant, lazy, named, with_complement
from exactcap.distributions.base import Real, Shape, Tails
from exactcap.distributions.weighted import Summed
from exactcap.errors import LimitError

_MOST_BITS = 700


class GammaWeighted(Summed):
    def __init__(
        self,
        xs: list[int],
        ways: Term,
        beta: tuple[mpq, mpq],
        gamma: tuple[mpq, mpq],
        support: tuple[int, End],
    ) -> None:
        self.low, self.high = support
        self._k, self._S, self._ways = len(xs), sum(xs), ways
        self._beta, self._gamma = beta, gamma
        self.name = "gamma prior", tuple(sorted(xs)), beta, gamma, support
        self._weights: dict[int, list[arb]] = {}
        self._head, self._far = cache(self._find_head), cache(self._find_far)
        self.normalizer = self._sum(0, *support)

    def _weight(self, N: int) -> arb:
        """The integral over the detection is a Gauss series, all positive by Pfaff's rule."""
        (a, b), (shape, rate) = self._beta, self._gamma
        first, second = plain(self._S + shape + a), plain((self._k - 1) * N + a + b)
        rest, z = plain(self._k * N - self._S + b), rate / (1 + rate)
        constants = [(0, rest, 1), (0, second, -1), (0, plain(N + shape), 1), (0, N + 1, -1)]
        term = Term(
            [(1, first, 1), (1, second, 1), (1, plain(first + rest), -1), (1, 1, -1), *constants],
            [(0, 1 + rate, -first)],
            [(1, 0, constant(z))],
        )

        def remainder(j: int) -> arb | None:
            ratio = z * max(mpq(first + j) / (j + 1), 1)
            return to_ball(ratio / (1 - ratio)) if ratio < 1 else None

        return self._ways.ball(N) * sweep(term, 0, math.inf, remainder)

    def _listed(self, stop: int) -> list[arb]:
        """The weights from the first up to `stop`, at least."""
        if stop - self.low > limits.TABLE:
            raise LimitError(
                f"the gamma prior needs more than {limits.TABLE:,} terms for these counts; "
                "use the reciprocal prior."
            )
        weights = self._weights.setdefault(ctx.prec, [])
        weights += map(self._weight, range(self.low + len(weights), stop + 1))
        return weights

    def _interpolated(self, K: int, order: int) -> list[arb]:
        """Coefficients of the weight times N**(1+a), in powers of K/N."""
        nodes = {round(2 * K / (1 + math.cos(math.pi * (i + 0.5) / order))) for i in range(order)}
        exponent = 1 + self._beta[0]
        heights = [self._weight(N) * arb(N) ** to_ball(exponent) for N in nodes]
        with precision(ctx.prec + 12 * order):
            points = [arb(K) / N for N in nodes]
            return list(arb_poly.interpolate(points, [h.mid() for h in heights]).coeffs())

    def _find_far(self, bits: int) -> tuple[int, list[list[arb]]]:
        """K, and two interpolants that agree beyond it, where the weights only fall."""
        K, order = 4 * self.low + 8 * bits, bits // 3 + 8
        while self.high > K:
            weights = self._listed(K)
            with precision(bits + 24):
                fits = [self._interpolated(K, order + more) for more in (0, 6)]
            rough, fine = (self._zeta_sum(fit, K, 0, K + 1) for fit in fits)
            falling = weights[K - self.low] < weights[K - self.low - 1]
            if falling and abs(rough - fine) < fine * arb((1, 4 - bits)):
                return K, fits
            K *= 2
        return int(self.high), []

    def _zeta_sum(self, fit: list[arb], K: int, power: int, start: int) -> arb:
        with precision(ctx.prec + 4 * len(fit) + start.bit_length()):
            exponent = to_ball(1 + self._beta[0] - power)

            def beyond(s: arb) -> arb:  # only differences are taken where this diverges
                return -arb(start).digamma() if s == 1 else s.zeta(start)

            return sum(c * arb(K) ** j * beyond(exponent + j) for j, c in enumerate(fit))

    def _find_head(self, bits: int, power: int) -> list[arb]:
        K = self._far(bits)[0]
        terms = zip(range(self.low, K + 1), self._listed(K), strict=False)
        return list(accumulate((w * arb(N) ** power for N, w in terms), initial=arb(0)))

    def _sum(self, power: int, low: int, high: End) -> Value:
        def enclose() -> arb:
            bits = max(ctx.prec, 2 * START_BITS)  # most work then shares one table
            if bits > _MOST_BITS:
                raise LimitError("the gamma prior gives at most 100 digits; ask for fewer.")
            with precision(bits):
                (K, fits), head = self._far(bits), self._head(bits, power)
                total = head[int(min(high, K)) + 1 - self.low] - head[min(low, K + 1) - self.low]
                if high <= K:
                    return total
                rough, fine = (
                    self._zeta_sum(fit, K, power, max(low, K + 1))
                    - (0 if isinstance(high, float) else self._zeta_sum(fit, K, power, high + 1))
                    for fit in fits
                )
                return total + fine + within(16 * (rough - fine)) + within(fine * arb((1, -bits)))

        return named(lazy(enclose, certified=False), (self.name, power, low, high))

    def inner_pmf(self, k: int) -> Value:
        return named(lazy(lambda: self._weight(k)), (self.name, k)) / self.normalizer

    def inner_tails(self, k: int) -> Tails:
        above = self._sum(0, k + 1, self.high) / self.normalizer
        return with_complement(self._sum(0, self.low, k) / self.normalizer, above), above

    def partial_moment(self, power: int, low: int, high: End) -> Real:
        if high == math.inf and power >= self._beta[0]:
            return math.inf
        return self._sum(power, low, high) / self.normalizer

    def location(self) -> tuple[int, int]:
        return int(self.shape.peak), self.low // 4 + 1

    def _find_shape(self) -> Shape:
        with precision(2 * START_BITS):
            K = self._far(ctx.prec)[0]
            weights = [w.mid() for w in self._listed(K)[: K + 1 - self.low]]
        top = max(reversed(range(len(weights))), key=weights.__getitem__)
        steps = zip(weights, weights[1:], strict=False)
        unimodal = all((b > a) == (i < top) for i, (a, b) in enumerate(steps))
        return Shape(self.inner_pmf, self.low + top, unimodal, ceiling=lambda k: self.tails(k)[1])
