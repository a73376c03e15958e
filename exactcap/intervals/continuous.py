"""Regions of greatest height under a beta distribution."""

from __future__ import annotations

from flint import arb
from gmpy2 import mpq

from exactcap.arithmetic.balls import START_BITS, midpoint, precision, to_ball
from exactcap.arithmetic.lazy import ball, name_of
from exactcap.arithmetic.search import Sides, exponential, root
from exactcap.arithmetic.value import Value, complement, constant, lazy, named, with_complement
from exactcap.distributions import beta
from exactcap.distributions.base import ONE, ZERO, normal_deviate
from exactcap.distributions.inversion import logit_spread
from exactcap.intervals.region import Pieces, Request


def highest_density(distribution: beta, u: mpq, v: mpq, request: Request) -> Pieces:
    """The region of this mass in which x**u * (1-x)**v is greatest."""
    level = constant(request.level)
    if u == v == 0:
        return () if request.inner else ((ZERO, ONE),)
    if u <= 0 <= v:
        return ((ZERO, distribution.quantile(level, complement(level))),)
    if v <= 0 <= u:
        return ((distribution.quantile(complement(level), level), ONE),)
    if u > 0:
        return (_around_peak(distribution, u, v, complement(level)),)
    low, high = _around_peak(distribution, -u, -v, level)  # all but the trough
    return (ZERO, low), (high, ONE)


def _equal_heights(u: mpq, v: mpq, s: Value) -> tuple[Value, Value]:
    """Equal heights mean that u*log(high/low) = v*log((1-low)/(1-high)). Call that s."""

    def end(u: mpq, v: mpq, far: bool) -> Value:
        def enclose() -> arb:
            near, other = ball(s) / to_ball(u), ball(s) / to_ball(v)
            result = (-other).expm1() / (-near - other).expm1()
            return result if far else result * (-near).exp()

        return named(lazy(enclose), ("equal heights", u, v, far, name_of(s)))

    return (
        with_complement(end(u, v, False), end(v, u, True)),
        with_complement(end(u, v, True), end(v, u, False)),
    )


def _around_peak(distribution: beta, u: mpq, v: mpq, outside: Value) -> tuple[Value, Value]:
    if u == v and distribution.a == distribution.b:
        low = distribution.inner_quantile(outside / 2, complement(outside / 2))
        return low, complement(low)

    def sides(s: Value) -> Sides:
        low, high = _equal_heights(u, v, s)
        return outside, distribution.inner_tails(low)[0] + distribution.inner_tails(high)[1]

    z = max(normal_deviate(float(outside) / 2), 0.01)
    with precision(START_BITS):
        start = midpoint(
            to_ball(
                mpq(2 * z) * u * v / (u + v) * logit_spread(distribution.a, distribution.b)
            ).log()
        )
    found = root(sides, exponential, start, mpq(1, 4))
    asked = "gap in height", distribution.a, distribution.b, u, v, outside.exact
    return _equal_heights(u, v, named(found, asked))
