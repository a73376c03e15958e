"""Correctly rounded values against SciPy's scalar call, and 50 digits against mpmath."""

import os

import mpmath
from harness import faster, memory
from scipy import stats

from exactcap import distributions

CALLS = {  # family: x and the parameters, for each round
    "hypergeom": lambda i: (20, 10000 + i, 2000, 100),
    "binom": lambda i: (20, 100 + i % 7, 0.2 + i / 4096),
    "nbinom": lambda i: (80, 21, 0.2 + i / 4096),
    "nhypergeom": lambda i: (20, 1000 + i, 200, 80),
    "betabinom": lambda i: (20, 100, 2.5 + i / 1024, 9.5),
    "betanbinom": lambda i: (20, 9, 3.5 + i / 1024, 8.5),
    "beta": lambda i: (0.2, 20.5 + i / 1024, 80.5),
    "poisson": lambda i: (20, 20 + i / 1024),
}


def mpmath_sum(turn):
    M, C = 10**5 + turn, mpmath.binomial
    with mpmath.workdps(55):
        return mpmath.fsum(C(10**4, k) * C(M - 10**4, 10**4 - k) for k in range(1001)) / C(M, 10**4)


def run():
    for name, call in CALLS.items():

        def ours(turn, name=name, call=call):
            x, *parameters = call(turn)
            return float(getattr(distributions, name)(*parameters).cdf(x))

        def theirs(turn, name=name, call=call):
            return getattr(stats, name).cdf(*call(turn))

        faster(f"{name}.cdf, one double", ours, theirs, 2 if name == "hypergeom" else None, 301)
    faster(
        "hypergeom.cdf, 50 digits",
        lambda i: distributions.hypergeom(10**5 + i, 10**4, 10**4).cdf(1000).digits(50),
        mpmath_sum,
        1000,
    )
    for count in (10_000, 100_000):
        line = "vectors", "binom.pmf", "--count", str(count), "--output", os.devnull
        memory(f"{count:,} vectors", 100, *line)
