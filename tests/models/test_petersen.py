import math
from fractions import Fraction

import brute
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import exactcap as ec

levels = st.sampled_from(["0.95", "0.5", "0.8", "0.1", "0.99"]).map(Fraction) | st.fractions(
    "1/100", "99/100", max_denominator=100
)


@st.composite
def surveys(draw, least=0):
    M, n = draw(st.integers(least, 25)), draw(st.integers(least, 14))
    return M, n, draw(st.integers(least, min(M, n)))


def test_the_worked_example():
    posterior = ec.petersen(20, 10, 2)
    assert posterior.pmf(100).exact == Fraction(1114905275, 156274259092)
    assert posterior.cdf(435).exact == Fraction(15207621059249852, 15397658353541319)
    assert (posterior.estimate, posterior.median(), posterior.mean()) == (100, 88, Fraction(227, 2))
    assert posterior.interval().mass.digits(15) == "0.950019611132761"
    estimators = dict(posterior.estimators)
    assert estimators.pop("chapman-se") ** 2 == 924
    assert estimators == {
        "chapman-variance": 21 * 11 * 18 * 8 // (3 * 3 * 4),
        "petersen": 100,
        "petersen-variance": 4000,
        "petersen-variance-finite": 3600,
        "chapman": 76,
        "bailey": Fraction(220, 3),
    }


@pytest.mark.parametrize(
    ("survey", "method", "inner", "expected"),
    [
        ((20, 10, 2), None, False, (45, 435)),
        ((20, 10, 2), None, True, (45, 434)),
        ((20, 10, 2), "hdr", False, (33, 258)),
        ((20, 10, 2), "equal-tail", False, (42, 335)),
        ((20, 10, 2, "uniform", 500), "hdr", False, (45, 443)),
        ((20, 10, 2, "uniform", 1000), "hdr", False, (40, 779)),
        ((20, 10, 2, "uniform", 1000), "hdr", True, (40, 778)),
        ((20, 10, 2, "uniform"), "hdr", False, (33, 3350)),
        ((20, 10, 0), None, False, (92, math.inf)),
        ((50, 35, 25), None, False, (62, 84)),
        ((50, 35, 25), None, True, (63, 84)),
        ((50, 35, 25, "uniform", 150), "hdr", False, (62, 85)),
        ((50, 35, 25, "uniform", 150), "hdr", True, (62, 84)),
        ((50, 10, 5), None, False, (67, 207)),
        ((50, 10, 5), None, True, (67, 206)),
        ((2000, 100, 20), None, False, (7035, 15344)),
        ((2000, 100, 20), "equal-tail", False, (6935, 14956)),
        ((10**9, 10**8, 10**5), "equal-tail", False, (993824380419, 1006213506728)),
    ],
)
def test_recomputed_figures(survey, method, inner, expected):
    assert ec.petersen(*survey).interval(0.95, method, inner).pieces == (expected,)


@given(surveys(), st.integers(0, 200))
def test_probabilities_match_the_definition(survey, N):
    M, n, r = survey
    posterior = ec.petersen(M, n, r)
    cdf = sum(brute.akamine(M, n, r, k) for k in range(N + 1))
    low, high = posterior.cdf(N).enclosure(80)
    assert low <= cdf <= high
    assert float(posterior.sf(N)) == float(1 - cdf)
    assert posterior.pmf(N).exact == brute.akamine(M, n, r, N)
    assert posterior.cdf(N).exact == ec.petersen(n, M, r).cdf(N).exact == cdf
    assert posterior.cdf(N) + posterior.sf(N) == 1
    if brute.akamine(M, n, r, N):
        assert posterior.ppf(cdf) == N
        assert posterior.ppf(cdf + Fraction(1, 10**60)) == N + 1


@given(surveys(1), levels, st.booleans(), st.sampled_from(["hdr", "modified-hdr"]))
def test_unbounded_regions_match_brute_force(survey, level, inner, method):
    M, n, r = survey
    masses = {N: brute.akamine(M, n, r, N) for N in range(M + n - r, 1500)}
    heights = masses if method == "hdr" else {N: brute.HG(r, n, M, N) for N in masses}
    expected = brute.highest(masses, heights, level)
    assume(expected and heights[1499] < min(heights[end] for end in expected[0]))
    region = ec.petersen(M, n, r).interval(level, method, inner)
    assert region.pieces == brute.highest(masses, heights, level, inner)
    assert region.mass == sum(mass for N, mass in masses.items() if N in region)


PRIORS = {
    "akamine": lambda N: Fraction(1, (N + 1) * (N + 2)),
    "uniform": lambda N: 1,
    "reciprocal": lambda N: Fraction(1, N),
}


@given(
    surveys(), st.sampled_from(list(PRIORS)), st.integers(0, 150), levels, st.booleans(), st.data()
)
def test_bounded_priors_match_brute_force(survey, prior, span, level, inner, data):
    M, n, r = survey
    assume(M + n)
    support = range(M + n - r, M + n - r + span + 1)
    likelihood = {N: brute.HG(r, n, M, N) for N in support}
    masses = brute.normalized({N: PRIORS[prior](N) * likelihood[N] for N in support})
    posterior = ec.petersen(M, n, r, prior, support[-1])
    N = data.draw(st.sampled_from(support))
    mean = sum(k * mass for k, mass in masses.items())
    assert float(posterior.sf(N)) == float(sum(masses[k] for k in support if k > N))
    assert (posterior.pmf(N).exact, posterior.mean().exact) == (masses[N], mean)
    assert posterior.var().exact == sum((k - mean) ** 2 * mass for k, mass in masses.items())
    assert posterior.mode() == max(reversed(support), key=masses.get)
    assert posterior.estimate == max(reversed(support), key=likelihood.get)
    tails = brute.quantile(masses, (1 - level) / 2), brute.quantile(masses, (1 + level) / 2)
    assert posterior.interval(level, "equal-tail").pieces == (tails,)
    for method, heights in (("hdr", masses), ("modified-hdr", likelihood)):
        tie = sum(masses[k] for k in support if heights[k] >= heights[N])
        for L in {level, tie} - {1}:
            assert posterior.interval(L, method, inner).pieces == brute.highest(
                masses, heights, L, inner
            )


@given(surveys(), levels, st.booleans())
def test_no_recaptures(survey, level, inner):
    M, n, _ = survey
    assume(M * n and level > Fraction(1, 20))
    posterior = ec.petersen(M, n, 0)
    start, mass = M + n, 1
    while mass - brute.akamine(M, n, 0, start) >= level:
        start, mass = start + 1, mass - brute.akamine(M, n, 0, start)
    start += inner and mass > level
    assert posterior.interval(level, inner=inner).pieces == ((start, math.inf),)
    assert posterior.estimate == posterior.mean() == posterior.var() == math.inf


def test_edges():
    assert (ec.petersen(20, 10, 1).mean(), ec.petersen(20, 10, 1).var()) == (229, math.inf)
    assert ec.petersen(10, 10, 10).estimate == 10
    assert ec.petersen(20, 0, 0).interval().pieces == ((20, math.inf),)
    assert ec.petersen(20, 0, 0).interval(inner=True).pieces == ()


def test_huge_populations_keep_the_defining_properties():
    for survey in [(10**20, 10**16, 10**12), (10**12, 10**12, 1), (10**23, 50, 5)]:
        posterior = ec.petersen(*survey)
        region, inner = posterior.interval(), posterior.interval(inner=True)
        assert inner.mass < Fraction(95, 100) < region.mass
        assert (region.upper - region.lower) - (inner.upper - inner.lower) == 1


def test_a_million_terms_under_a_bounded_prior():
    # With n = r = 1 the likelihood is M/N, so the normalizer is a harmonic number.
    total = math.fsum(1 / N for N in range(5, 10**6 + 1))
    posterior = ec.petersen(5, 1, 1, "uniform", 10**6)
    assert float(posterior.pmf(10)) == pytest.approx(0.1 / total, rel=1e-14)
