"""The definitions, written plainly with Fraction. Nothing here uses exactcap."""

from fractions import Fraction
from itertools import groupby
from math import comb


def Bi(r, n, p):
    return comb(n, r) * Fraction(p) ** r * (1 - Fraction(p)) ** (n - r) if 0 <= r <= n else 0


def HG(r, n, M, N):
    if not 0 <= r <= n or n > N or M > N:
        return Fraction(0)
    return Fraction(comb(M, r) * comb(N - M, n - r), comb(N, n))


def akamine(M, n, r, N):
    return (n + 1) * Fraction(M + 1, (N + 1) * (N + 2)) * HG(r, n, M, N)


def normalized(weights):
    total = sum(weights.values())
    return {k: w / total for k, w in weights.items() if w}


def pieces(values):
    runs = groupby(enumerate(sorted(values)), lambda pair: pair[1] - pair[0])
    return tuple((run[0][1], run[-1][1]) for run in (list(run) for _, run in runs))


def highest(masses, heights, level, inner=False):
    chosen, total = [], 0
    for _, tied in groupby(sorted(masses, key=heights.get, reverse=True), heights.get):
        tied = list(tied)
        total += sum(masses[k] for k in tied)
        if not (inner and total > level):
            chosen += tied
        if total >= level:
            return pieces(chosen)
    return None  # the values listed do not reach the level


def quantile(masses, q):
    total = 0
    for k in sorted(masses):
        total += masses[k]
        if total >= q:
            return k
    return None


def keeps(method, row, r, level):
    """Whether an inverted test keeps the parameter under which the outcomes have this row."""
    alpha = 1 - level
    if method == "conventional-hdr":
        return sum(x for x in row if x >= row[r]) <= level
    if method == "sterne":
        return sum(x for x in row if x <= row[r]) > alpha
    tails = [min(sum(row[: x + 1]), sum(row[x:])) for x in range(len(row))]
    if method == "blaker":
        return sum(x for x, t in zip(row, tails, strict=True) if t <= tails[r]) > alpha
    return tails[r] > alpha / 2
