"""The Petersen interval, the exact cdf and the command, against their peers."""

import gmpy2
import numpy as np
from harness import faster, growth, memory, python
from scipy.special import gammaln

import exactcap as ec


def grid_interval(M, n, r):
    """The same region in floats, from a grid over eight standard errors each way."""
    centre, error = M * n / r, (M * (M - r) * n * (n - r) / r**3) ** 0.5
    N = np.arange(max(M + n - r, int(centre - 8 * error)), int(centre + 8 * error), dtype=float)
    heights = gammaln(N - M + 1) + gammaln(N - n + 1) - gammaln(N - M - n + r + 1) - gammaln(N + 1)
    masses = np.exp(heights - heights.max()) / ((N + 1) * (N + 2))
    order = np.argsort(-heights)
    taken = order[: np.searchsorted(np.cumsum(masses[order]), 0.95 * masses.sum()) + 1]
    return N[taken].min(), N[taken].max()


def plain_cdf(M, n, r, N):
    ways = sum(gmpy2.comb(M + 1, i) * gmpy2.comb(N + 1 - M, n + 1 - i) for i in range(r + 1))
    return gmpy2.mpq(ways, gmpy2.comb(N + 2, n + 1))


def interval(M, n, r):
    return lambda i: ec.petersen(M + 7 * i, n + i % 5, r).interval().pieces


def exact_cdf(size):
    return lambda i: ec.petersen(size + i, size + i, size // 10).cdf(10 * size + 9 * i).exact


def run():
    assert plain_cdf(10**4, 10**4, 1000, 10**5) == exact_cdf(10**4)(0)
    for (M, n, r), target, rounds in (((2000, 100, 20), 5, 101), ((10**5, 10**5, 1000), 300, 9)):
        faster(
            f"interval M={M} n={n} r={r} / NumPy grid",
            interval(M, n, r),
            lambda i, M=M, n=n, r=r: grid_interval(M + 7 * i, n + i % 5, r),
            target,
            rounds,
        )
    faster(
        "exact cdf M=n=1e4 r=1000 / sum of binomials",
        exact_cdf(10**4),
        lambda i: plain_cdf(10**4 + i, 10**4 + i, 1000, 10**5 + 9 * i),
        100,
    )
    command = ["petersen", "--caught", "10", "--recaptured", "2", "--marked"]
    faster(
        "whole command / import scipy.stats",
        lambda i: python("-m", "exactcap", *command, str(20 + i)),
        lambda i: python("-c", "import scipy.stats"),
        2,
        5,
    )
    memory("M=1e9 n=1e8 r=1e5", 200, "petersen", "--marked=1e9", "--caught=1e8", "--recaptured=1e5")
    usual = interval(10**6, 10**6, 1000)
    growth("interval, r from 1e3 to 1e4", usual, interval(10**6, 10**6, 10**4), 6, 21)
    growth("interval, M and n from 1e6 to 1e7", usual, interval(10**7, 10**7, 1000), 2, 21)
    growth("exact cdf, M=n from 1e4 to 1e5", exact_cdf(10**4), exact_cdf(10**5), 40)
