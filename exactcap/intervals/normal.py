"""Intervals from the normal approximation (Akamine 2002, equations 9 to 11)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from flint import arb
from gmpy2 import mpq

from exactcap.arithmetic.balls import to_ball
from exactcap.arithmetic.value import Value, constant, lazy, named
from exactcap.distributions.base import ONE, ZERO, Real
from exactcap.errors import InputError
from exactcap.intervals.region import Method, Piece, Pieces, Request

Limits = Callable[[Value, mpq], Piece]
"""From z, and what is added to r for the lower limit and taken from it for the upper."""

_HALF = mpq(1, 2)
_SHIFTS = {"score": mpq(0), "score-half": _HALF, "score-cc": -_HALF}


def deviate(request: Request) -> Value:
    """The caller's z, or the exact normal quantile."""
    level = request.level
    if request.z is not None:
        return constant(request.z)

    def enclose() -> arb:
        return arb(2).sqrt() * (
            to_ball(level).erfinv() if level < _HALF else to_ball(1 - level).erfcinv()
        )

    return named(lazy(enclose), ("z", level))


def _too_few(problem: str) -> InputError:
    return InputError(f"{problem} for these counts; use an exact method such as sterne or blaker.")


def _solved(r: mpq, z: Value, curve: mpq, slope: mpq, way: int) -> Value:
    """The lower or upper root m of (r - m)**2 = z**2 * m * (slope - curve*m)."""
    half = z * z * slope / 2
    radicand = z * z * (r * (slope - curve * r)) + half * half
    if radicand < 0:
        raise _too_few("the score equation has no real root")
    return (r + half + way * radicand**_HALF) / (1 + z * z * curve)  # type: ignore[no-any-return]


def _ordered(low: Value, high: Value) -> Piece:
    if low > high:
        raise _too_few("the score limits cross")
    return low, high


def score_chance(r: int, n: int, z: Value, shift: mpq) -> Piece:
    """Limits of p. With no trials they are 0 and 1."""
    low = _solved(r + shift, z, mpq(1, n), mpq(1), -1) / n if r else ZERO
    return _ordered(low, ONE if r == n else _solved(r - shift, z, mpq(1, n), mpq(1), 1) / n)


def score_trials(r: int, p: mpq, z: Value, shift: mpq) -> Piece:
    """Limits of n."""
    low = _solved(r + shift, z, mpq(0), 1 - p, -1) / p if r else ZERO
    return _ordered(low, _solved(r - shift, z, mpq(0), 1 - p, 1) / p)


def normal_methods(limits: Limits, estimate: Real, variance: Real) -> dict[str, Method]:
    def score(shift: mpq, request: Request) -> Pieces:
        return (limits(deviate(request), shift),)

    def wald(request: Request) -> Pieces:
        if isinstance(estimate, float) or isinstance(variance, float):
            raise _too_few("wald has no finite estimate")
        reach = deviate(request) * variance**_HALF
        return ((estimate - reach, estimate + reach),)

    return {**{name: partial(score, shift) for name, shift in _SHIFTS.items()}, "wald": wald}
