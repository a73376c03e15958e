import math
from fractions import Fraction as F

import pytest
from scipy import stats

import exactcap as ec


@pytest.mark.parametrize(
    "posterior, method, places, expected",
    [
        (ec.quadrat(20, "1/5"), "score", 3, "67.737 147.629"),
        (ec.quadrat(20, "1/5"), "score-half", 3, "69.759 144.645"),
        (ec.quadrat(20, "1/5"), "score-cc", 3, "65.721 150.607"),
        (ec.petersen(20, 10, 2), "score-half", 2, "43.59 247.08"),
        (ec.petersen(10, 20, 2), "score-half", 2, "43.59 247.08"),
        (ec.petersen(50, 35, 25), "score-half", 2, "60.56 88.61"),
        (ec.petersen(50, 10, 5), "score-half", 2, "68.84 182.70"),
        (ec.petersen(20, 10, 2), "wald", 1, "-17.6 217.6"),
        (ec.proportion(20, 100), "score-half", 6, "0.137502 0.283320"),
    ],
)
def test_reference_figures(posterior, method, places, expected):
    region = posterior.interval(method=method, z=1.96)
    assert f"{region.lower:.{places}f} {region.upper:.{places}f}" == expected


@pytest.mark.parametrize("r", [0, 1, 7, 19, 20])
@pytest.mark.parametrize("level", [0.3, 0.95])
@pytest.mark.parametrize(
    "ours, theirs", [("score", "wilson"), ("score-cc", "wilsoncc"), ("clopper-pearson", "exact")]
)
def test_against_scipy(r, level, ours, theirs):
    region = ec.proportion(r, 20).interval(level, ours)
    expected = stats.binomtest(r, 20).proportion_ci(level, theirs)
    assert (float(region.lower), float(region.upper)) == pytest.approx(tuple(expected), abs=1e-10)


def test_edges():
    assert ec.petersen(20, 10, 0).interval(method="score").upper == math.inf
    assert ec.quadrat(0, F(1, 5)).interval(method="score").lower == 0
    assert ec.marked(100, 10, 10).interval(method="score").upper == 100
    for posterior, level in ((ec.proportion(0, 10), 0.5), (ec.quadrat(5, 1), 0.95)):
        with pytest.raises(ec.InputError, match="exact method"):
            posterior.interval(level, "score-half")


def test_a_method_that_does_not_apply_lists_those_that_do():
    with pytest.raises(ec.InputError, match="hdr, modified-hdr, equal-tail"):
        ec.counts([3, 4]).interval(method="sterne")
    comparison = ec.petersen(20, 10, 0).compare()
    assert len(comparison) == 10 and list(comparison.refused) == ["wald"]
