"""Sum a smooth term over a long block of integers from its Taylor series.

Around the block's centre, log t is a known series. Let V bound its variation on the disc of four
half-widths. By Cauchy's estimate, the series of t cut after n coefficients is then wrong on the
block by at most t(centre) * exp(V) * 4**-n * 4/3, and a polynomial is summed in closed form.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from itertools import accumulate
from operator import mul

from flint import arb, arb_series, ctx

from exactcap.arithmetic.balls import midpoint, precision, to_ball, within
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.value import ball


@contextlib.contextmanager
def series_length(length: int, bits: int) -> Iterator[None]:
    """Set python-flint's series length and precision, and restore both."""
    with precision(bits):
        outer, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = outer


def _log_coefficients(term: Term, centre: int, scale: int) -> list[arb]:
    """Of log t(centre + scale*x) - log t(centre), in powers of x."""
    total = arb_series([])
    for a, b, e in term.gammas:
        if a:
            total += arb_series([to_ball(a * centre + b), a * scale]).lgamma() * e
    for a, b, e in term.powers:
        if a:
            total += arb_series([to_ball(a * centre + b), a * scale]).log() * to_ball(e)
    for a, _, z in term.exponentials:
        if a:
            total += arb_series([0, ball(z).log() * (a * scale)])
    return [arb(0), *total.coeffs()[1:], arb(0), arb(0)][: ctx.cap]


def half_width(term: Term, k: int, bits: int) -> int:
    """How wide a block beside k can be. A guess: `block_sum` bounds its own error."""
    distance = min((a * k + b) // abs(a) for a, b, _ in term.gammas + term.powers if a)
    half = int(distance) // 10
    if half < 8:
        return 0
    with series_length(3, 64 + term.guard(k)):
        _, slope, curve = map(abs, _log_coefficients(term, k, 1)[:3])
        budget = bits // 3  # variation costs series length; this much balances it with width
        radius = 2 * budget / (slope + (slope**2 + 6 * curve * budget).sqrt())
        return int(midpoint(radius)) // 4 if radius < 4 * half else half


def block_sum(term: Term, centre: int, half: int) -> arb:
    """Enclose t(centre - half) + ... + t(centre + half)."""
    bits, guard = ctx.prec, term.guard(centre)
    length = max(bits * 4 // 5 + 8, guard)
    with series_length(length, bits + guard + bits // 2):
        logs = _log_coefficients(term, centre, half)
        variation: arb = sum(abs(c) * 4**j for j, c in enumerate(logs))
        # Beyond the first, gamma(s + x) has log coefficients zeta(j, s)/j <= (1 + s)/s**j,
        # and s + x has 1/(j*s**j).
        for factors, is_gamma in ((term.gammas, True), (term.powers, False)):
            for a, b, e in factors:
                s = to_ball(a * centre + b)
                reach = 4 * half * abs(a) / s
                if not reach < 1:
                    return arb.nan()
                variation += abs(to_ball(e)) * (1 + s * is_gamma) * reach**length / (1 - reach)
        error = variation.exp() / arb(4) ** (length - 1) * (2 * half + 1)
        coefficients = arb_series(logs).exp().coeffs()
        sums = _power_sums(half, length)
        total = sum(c * s for c, s in zip(coefficients[::2], sums, strict=False))
        return term.ball(centre) * (total + within(error))


def _power_sums(half: int, length: int) -> list[arb]:
    """The sums of (i/half)**j over |i| <= half, for even j, from their generating function.

    That is sinh((2*half + 1)*y) / sinh(y) at y = x/(2*half).
    """
    count = (length + 1) // 2
    with series_length(count, ctx.prec + length):

        def sinh(rate: arb) -> arb_series:  # sinh(rate*x)/x, in powers of x**2
            steps = (rate * rate / (2 * j * (2 * j + 1)) for j in range(1, count))
            return arb_series(list(accumulate(steps, mul, initial=rate)))

        unit = arb(1) / (2 * half)
        quotient = (sinh(unit * (2 * half + 1)) / sinh(unit)).coeffs()
        return [c * arb.fac_ui(2 * j) for j, c in enumerate(quotient)]
