"""The Petersen posterior in floats: a first guess at its default region, to be certified."""

from __future__ import annotations

import math

from exactcap.arithmetic.search import End
from exactcap.intervals.newton import Local, candidates

_LARGEST = 10**15  # beyond this, floats cannot tell neighbouring populations apart
_LONGEST = 10**7  # recaptures beyond which a tail is too long to add up here


def _stirling(x: int) -> float:
    """log x! - (x log x - x)."""
    if x > 200:
        return 0.5 * math.log(math.tau * x) + (1 - 1 / (30 * x * x)) / (12 * x)
    return math.lgamma(x + 1) - x * math.log(x) + x if x else 0.0


def _log_likelihood(r: int, n: int, M: int, N: int) -> float:
    """log HG, from the deviance of the two-by-two table, in which nothing large cancels."""
    excess, neither = r * N - M * n, N - M - n + r
    total = _stirling(M) + _stirling(n) + _stirling(N - M) + _stirling(N - n) - _stirling(N)
    for cell, expected in (
        (r, M * n), (M - r, M * (n - N)), (n - r, n * (M - N)), (neither, (N - M) * (N - n))
    ):  # fmt: skip
        if cell:
            total -= _stirling(cell) + cell * math.log1p(excess / expected)
    return total


def _beyond(r: int, n: int, M: int, N: int) -> float:
    """The sum of HG(i, n, M, N) over i > r, relative to HG(r, n, M, N)."""
    term, total = 1.0, 0.0
    a, b, c, d = float(M - r), float(n - r), r + 1.0, N - M - n + r + 1.0
    while term > 1e-15 * total:
        term *= a * b / (c * d)
        total += term
        a, b, c, d = a - 1, b - 1, c + 1, d + 1
    return total


def guess(
    M: int, n: int, r: int, upper: End, akamine: bool, z: float, alpha: float
) -> tuple[int, int]:
    """The likelihood is nearly normal in the cube root of Mn/N. Newton's method does the rest."""
    peak = M * n // r
    deviation = z * math.sqrt((1 - r / n) * (1 - r / M) / r) / 3
    a, b = ((peak << 60) // int(max(1 + d, 0.1) ** 3 * 2**60) for d in (deviation, -deviation))
    if not akamine or upper < math.inf or peak > _LARGEST or r > _LONGEST:
        return a, b

    def slope(N: int) -> float:  # Akamine 1989b, (3.20)
        return math.log1p((M * n - (N + 1) * r) / ((N + 1) * (N - M - n + r + 1)))

    def survey(a: int, b: int) -> Local:
        gap = _log_likelihood(r, n, M, b)
        alpha_units = alpha * (b + 1) * (b + 2) / ((n + 1) * (M + 1) * math.exp(gap))
        gap -= _log_likelihood(r, n, M, a)
        weight = math.exp(-gap) * (b + 1) * (b + 2) / ((a + 1) * (a + 2))
        # Both tails are hypergeometric tails, whose first terms are multiples of the masses.
        below = weight * (a + 2) * (a - M - n + r) / ((M + 1 - r) * (n + 1 - r))
        below *= 1 + _beyond(n + 1 - r, n + 1, a - M, a + 1)
        above = (
            (b + 1 - M)
            * (b + 1 - n)
            / ((M + 1 - r) * (n + 1 - r))
            * _beyond(r, n + 1, M + 1, b + 2)
        )
        return Local(slope(a - 1), -slope(b), gap, weight, alpha_units - below - above)

    least = M + n - r
    *_, best = candidates(survey, max(a, least + 1), b, least, peak, math.inf)
    return best
