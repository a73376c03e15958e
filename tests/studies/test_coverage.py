from fractions import Fraction as F

import pytest
from brute import HG, Bi, keeps

import exactcap as ec

CASES = [
    (
        "petersen",
        range(8, 40),
        {"marked": 8, "caught": 5},
        lambda N: [HG(r, 5, 8, N) for r in range(6)],
    ),
    (
        "marked",
        range(13),
        {"population": 12, "caught": 5},
        lambda M: [HG(r, 5, M, 12) for r in range(6)],
    ),
    (
        "quadrat",
        range(15),
        {"fraction": "1/3"},
        lambda n: [Bi(r, n, F(1, 3)) for r in range(n + 1)],
    ),
    (
        "proportion",
        [F(k, 11) for k in range(12)],
        {"trials": 6},
        lambda p: [Bi(r, 6, p) for r in range(7)],
    ),
]


@pytest.mark.parametrize("model, values, design, row", CASES)
def test_against_brute_force(model, values, design, row):
    methods, level = ["conventional-hdr", "sterne", "blaker", "clopper-pearson"], F(9, 10)
    found = ec.coverage(model, values, level, methods, **design)
    for method in methods:
        expected = [
            sum(p for r, p in enumerate(row(x)) if keeps(method, row(x), r, level)) for x in values
        ]
        assert [x.exact for x in found.by_method[method]] == expected
        assert found.minimum(method) == min(expected)
        assert found.mean(method) == sum(expected) / len(expected)
    assert max(found.by_method["conventional-hdr"]) <= level < found.minimum("sterne")


def test_an_outcome_without_a_region_is_a_miss():
    found = ec.coverage("petersen", [10**6], methods="wald", marked=5, caught=5)
    assert found.without_region["wald"] == (0,) and found.minimum("wald") == 0


@pytest.mark.parametrize("level", ["1/2", "3/4", "9/10", "19/20"])
@pytest.mark.parametrize("trials", [1, 2, 4, pytest.param(9, marks=pytest.mark.slow)])
def test_it_agrees_with_the_regions_at_ties(trials, level):
    values = [F(k, 20) for k in range(21)]
    for method in ("conventional-hdr", "sterne", "blaker", "clopper-pearson"):
        regions = [ec.proportion(r, trials).interval(level, method) for r in range(trials + 1)]
        expected = [sum(Bi(r, trials, p) for r, x in enumerate(regions) if p in x) for p in values]
        found = ec.coverage("proportion", values, level, method, trials=trials)
        assert [x.exact for x in found.by_method[method]] == expected, method
