"""Akamine 1989a, 1989b and 2002."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import exactcap as ec
from exactcap import Value
from exactcap.distributions import binom, hypergeom
from exactcap.papers.figures import AGREES, DIFFERS, Figure, ends, number, region, row

_EXTRACTION = """\
20 1.048576e-14 1.048576e-14, 65 .01294324 .07890761, 66 .01485659 .09376420,
67 .01694284 .11070703, 68 .01920188 .12990892, 98 .09904946 2.10339186, 99 .09930021 2.20269208,
100 .09930021 2.30199229, 101 .09905503 2.40104732, 144 .01527861 4.82707068,
145 .01417855 4.84124923, 146 .01314329 4.86656300, 147 .01217048 4.87782069,
149 .01040246 4.88822315, 200 .00006090 4.99953125"""

_BINOMIAL = """\
.00 0 0, .01 2.398650e-20 2.422637e-18, .12 .00743687 1.23904116, .13 .01477606 2.73142296,
.14 .02579812 5.33703350, .19 .09616673 41.02511873, .20 .09930021 51.05444043,
.21 .09631735 60.78249251, .27 .02643963 95.12671528, .28 .01815146 96.96001313,
.29 .01196132 98.16810662, .40 .00001053 99.99923869, .60 2.864017e-19 100.00000000,
1.00 0 100.00000000"""

_HYPERGEOMETRIC = """\
28 1.447828e-5 3.844232e-6, 42 .04129029 .02568505, 43 .04858810 .03135366, 44 .05631803 .03763843,
45 .06441605 .04452099, 46 .07281814 .05197711, 88 .31116199 .50152099, 98 .31808012 .58258717,
99 .31817063 .58986414, 100 .31817063 .59699843, 101 .31808432 .60399229, 434 .06455245 .98758007,
435 .06430816 .98765804, 436 .06406522 .98773536, 500 .05094430 .99159015"""


def _table(place: str, symbol: str, text: str, term: Any, total: Any) -> Iterator[Figure]:
    for line in text.split(","):
        at, printed = line.split(maxsplit=1)
        names = f"P at {symbol} = {at}", f"running sum at {symbol} = {at}"
        yield from row(place, names, printed, (term(Value(at)), total(Value(at))))


def extraction() -> Iterator[Figure]:
    posterior = ec.quadrat(20, "0.2")
    yield from _table(
        "Table 2",
        "n",
        _EXTRACTION,
        lambda n: binom(n, "0.2").pmf(20),
        lambda n: 5 * posterior.cdf(n),
    )
    yield number(
        "Table 2", "sum over all n", "5.00000000", binom(100, "0.2").pmf(20) / posterior.pmf(100)
    )
    yield number("Example 1", "estimate", "100", posterior.estimate)
    yield region("Example 1", "95% interval", "66:145", posterior, "hdr")
    yield region("Example 1'", "score, z = 2", "67.2:148.8", posterior, "score", z=2)
    yield region("Example 1'", "score, z = 1.96", "68:148", posterior, "score", z="1.96")


def _from_two_places(
    place: str, printed: str, posterior: ec.Posterior, method: str, marked: int
) -> Figure:
    """The paper's N = M/p, for which it first rounds the limits of p to two places."""
    found = posterior.interval(method=method, z=2)
    pieces = [(marked / round(found.upper, 2), marked / round(found.lower, 2))]
    return ends(place, f"{method}, N from p to two places", printed, pieces)


def _spread(place: str, printed: str, posterior: ec.Posterior, name: str) -> Iterator[Figure]:
    variance: Any = posterior.estimators[name]
    deviation = variance ** Value("1/2")
    yield from row(place, (name, "standard error"), printed, (variance, deviation))


def petersen() -> Iterator[Figure]:
    grid = ec.proportion(20, 100, grid="0.01", marked=2000)

    def running(p: Value) -> Value:
        return sum(
            (101 * binom(100, Value(k) / 100).pmf(20) for k in range(int(p * 100) + 1)), Value()
        )

    yield from _table("Table 1", "p", _BINOMIAL, lambda p: binom(100, p).pmf(20), running)
    yield number("Example 1", "estimate", "10000", grid.estimators["population"])
    yield region("Example 1", "interval of p", ".13:.28", grid, "hdr")
    yield _from_two_places("Example 1", "7.1e3:1.54e4", grid, "hdr", 2000)
    yield region("Example 1'", "score, p", ".13:.29", grid, "score", z=2)
    yield _from_two_places("Example 1'", "6.9e3:1.54e4", grid, "score", 2000)
    yield from _spread(
        "Example 1'", "4000000 2000", ec.petersen(2000, 100, 20), "petersen-variance"
    )
    yield from _spread(
        "Example 1'", "3960000 1990", ec.petersen(2000, 100, 20), "petersen-variance-finite"
    )

    small = ec.petersen(20, 10, 2)
    yield from _table(
        "Table 2", "N", _HYPERGEOMETRIC, lambda N: hypergeom(N, 20, 10).pmf(2), small.cdf
    )
    yield number("Example 2", "estimate", "100", small.estimate)
    yield region("Example 2", "95% interval", "45:435", small, "modified-hdr")
    yield from _spread("Example 2'(a)", "4000 63", small, "petersen-variance")
    reach = 2 * Value(small.estimators["petersen-variance"]) ** Value("1/2")
    yield ends("Example 2'(a)", "estimate ± 2 s.e.", "-26:226", [(100 - reach, 100 + reach)])
    yield from _spread("Example 2'(b)", "3600 ?", small, "petersen-variance-finite")
    yield region("Example 2'(b)", "wald", "-20:220", small, "wald", z=2)
    continuous, coarse = ec.proportion(2, 10), ec.proportion(2, 10, grid="0.01")
    yield region("Example 2'(c)", "score, p", ".06:.52", continuous, "score", z=2)
    yield _from_two_places("Example 2'(c)", "38:333", continuous, "score", 20)
    for part, method, of_p, of_N in (
        ("d-1", "equal-tail", ".06:.52", "38:333"),
        ("d-2", "hdr", ".04:.48", "42:500"),
    ):
        yield region(f"Example 2'({part})", f"{method}, p", of_p, coarse, method)
        yield _from_two_places(f"Example 2'({part})", of_N, coarse, method, 20)
    yield number("Example 2'", "P at N = 436, in %", "6.4", 100 * hypergeom(436, 20, 10).pmf(2))


def _conventional(
    example: int, posterior: ec.Posterior, exact: str, score: str
) -> Iterator[Figure]:
    yield region(f"Example {example}(a)", "conventional-hdr", exact, posterior, "conventional-hdr")
    yield region(f"Example {example}(b)", "score-half", score, posterior, "score-half", z="1.96")


def _three_priors(example: int, successes: int, step: str, *printed: str) -> Iterator[Figure]:
    for part, prior, line in zip("cdd", ("uniform", "jeffreys", "haldane"), printed, strict=True):
        posterior, (pieces, mode) = ec.proportion(successes, 100, prior, step), line.split()
        yield region(f"Example {example}({part})", f"hdr, {prior}", pieces, posterior, "hdr")
        yield number(f"Example {example}({part})", f"mode, {prior}", mode, posterior.mode())


def comparison() -> Iterator[Figure]:
    quadrat = ec.quadrat(20, "0.2")
    yield from _conventional(1, quadrat, "70:144 147:147", "70:145")
    yield region("Example 1(c)", "hdr", "66:144", quadrat, "hdr")

    yield from _conventional(2, ec.proportion(20, 100, grid="0.001"), ".135:.284", ".137:.283")
    yield from _three_priors(2, 20, "0.005", ".135:.285 .200", ".130:.280 .195", ".125:.275 .195")

    yield from _conventional(3, ec.proportion(1, 100, grid="0.001"), ".004:.049", ".0035:.046")
    left, right = ec.proportion(1, 100, grid="0.0001").interval(method="conventional-hdr").pieces
    gap = left[1] + Value("0.0001"), right[0] - Value("0.0001")
    yield ends("Example 3(a)", "its gap on a finer grid", ".0453:.0459", [gap])
    for p, r, printed in (("0.003", 0, "0.74"), ("0.003", 1, "0.96"), ("0.0005", 0, "0.951")):
        yield number("Example 3(a)", f"S(Pr({r})) at p = {p}", printed, binom(100, p).cdf(r))
    yield from _three_priors(3, 1, "0.001", ".001:.046 .01", ".001:.038 .005", ".000:.029 .000")

    for example, counts, exact, score, uniform, modified in (
        (4, (50, 35, 25), "62:83", "61:88", {150: "62:84"}, "63:84"),
        (5, (20, 10, 2), "45:222", "44:247", {500: "45:443", 1000: "40:778"}, "45:435"),
        (6, (50, 10, 5), "67:201", "69:182", {}, "67:206"),
    ):
        posterior = ec.petersen(*counts)
        yield from _conventional(example, posterior, exact, score)
        for upper, printed in uniform.items():
            bounded = ec.petersen(*counts, "uniform", upper)
            yield region(
                f"Example {example}(c)", f"hdr, uniform to {upper}", printed, bounded, "hdr"
            )
        yield region(f"Example {example}(d)", "modified-hdr", modified, posterior, "modified-hdr")
    yield number("Example 4", "estimate of p", "0.71", ec.proportion(25, 35).estimate)
    small = ec.petersen(20, 10, 2)
    points = small.ppf("0.025"), small.isf("0.05")
    yield from row("Example 5", ("lower 2.5% point", "upper 5% point"), "43 257", points)
    try:
        ours, status = str(ec.petersen(20, 10, 2, "uniform").interval(method="hdr")), DIFFERS
    except ec.InputError:
        ours, status = "no estimate", AGREES
    yield Figure("Example 5(c)", "hdr, uniform, unbounded", "no estimate", ours, status)
