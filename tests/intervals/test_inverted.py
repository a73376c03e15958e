from fractions import Fraction as F

import pytest
from brute import HG, Bi, keeps, pieces
from hypothesis import given
from hypothesis import strategies as st

import exactcap as ec

TESTS = ("conventional-hdr", "sterne", "blaker", "clopper-pearson")
methods = st.sampled_from(TESTS)
# Small denominators make exact ties with the level common.
levels = st.sampled_from(
    [F(1, 2), F(3, 4), F(4, 5), F(9, 10), F(19, 20), F(1, 5), F(7, 8), F(2, 3)]
)


def kept(method, level, r, values, row):
    return pieces(v for v in values if row(v)[r] and keeps(method, row(v), r, level))


def up_to(region, most):
    return tuple((low, min(high, most)) for low, high in region.pieces if low <= most)


@given(st.integers(0, 12), st.integers(0, 9), st.data(), methods, levels)
def test_petersen(M, n, data, method, level):
    r = data.draw(st.integers(0, min(M, n)))
    region = ec.petersen(M, n, r).interval(level, method)
    values = range(M + n - r, 301)
    expected = kept(method, level, r, values, lambda N: [HG(x, n, M, N) for x in range(n + 1)])
    assert up_to(region, 300) == expected
    for N in {x for piece in region.pieces for x in piece if 300 < x < float("inf")}:
        for near in (N - 1, N, N + 1):
            row = [HG(x, n, M, near) for x in range(n + 1)]
            assert (near in region) == keeps(method, row, r, level)


@given(
    st.integers(0, 7), st.sampled_from([F(1, 2), F(1, 3), F(3, 4), F(9, 10), 1]), methods, levels
)
def test_quadrat(r, p, method, level):
    rows = {n: [Bi(x, n, p) for x in range(n + 1)] for n in range(r, 55)}
    region = ec.quadrat(r, p).interval(level, method)
    assert region.pieces == kept(method, level, r, rows, rows.get)


@given(st.integers(0, 40), st.data(), methods, levels)
def test_marked(N, data, method, level):
    n = data.draw(st.integers(0, N))
    r = data.draw(st.integers(0, n))
    rows = {M: [HG(x, n, M, N) for x in range(n + 1)] for M in range(N + 1)}
    assert ec.marked(N, n, r).interval(level, method).pieces == kept(
        method, level, r, rows, rows.get
    )


@given(st.integers(0, 14), st.sampled_from([2, 3, 10, 60]), st.data(), methods, levels)
def test_grid(n, K, data, method, level):
    r = data.draw(st.integers(0, n))
    rows = {k: [Bi(x, n, F(k, K)) for x in range(n + 1)] for k in range(K + 1)}
    region = ec.proportion(r, n, grid=F(1, K)).interval(level, method)
    found = tuple((low * K, high * K) for low, high in region.pieces)
    assert found == kept(method, level, r, rows, rows.get)


@given(st.integers(0, 14), st.data(), methods, levels)
def test_continuous_sets_change_exactly_at_their_ends(n, data, method, level):
    r = data.draw(st.integers(0, n))
    region = ec.proportion(r, n).interval(level, method)
    ends = [F(end.digits(25)) for piece in region.pieces for end in piece]
    near = [end + side * F(1, 10**20) for end in ends for side in (-1, 1)]
    for p in [*near, *(F(k, 97) for k in range(1, 97))]:
        if 0 < p < 1:
            assert (p in region) == keeps(method, [Bi(x, n, p) for x in range(n + 1)], r, level)


@pytest.mark.parametrize(
    "posterior, expected",
    [
        (
            ec.quadrat(20, "1/5"),
            [((70, 144), (147, 147)), ((68, 149),), ((67, 148),), ((65, 148),)],
        ),
        (ec.petersen(20, 10, 2), [((45, 222),), ((40, 534),), ((40, 534),), ((39, 777),)]),
        (ec.petersen(50, 35, 25), [((63, 83),), ((62, 85),)]),
        (ec.petersen(50, 10, 5), [((67, 201),), ((66, 220),)]),
    ],
)
def test_reference_figures(posterior, expected):
    assert [posterior.interval(method=m).pieces for m in TESTS[: len(expected)]] == expected


def test_a_gap_on_a_fine_grid():
    region = ec.proportion(1, 100, grid="0.0001").interval(method="conventional-hdr")
    assert region.pieces == ((0.0036, 0.0452), (0.0460, 0.0493))
    assert "0.0452" in region and "0.0455" not in region and "0.00365" not in region


@pytest.mark.parametrize("method", TESTS)
def test_ends_in_a_huge_population(method):
    M, n, r = 10**22, 30, 4
    region = ec.petersen(M, n, r).interval(method=method)
    for N in (region.lower - 1, region.lower, region.upper, region.upper + 1):
        row = [HG(x, n, M, N) for x in range(n + 1)]
        assert (N in region) == keeps(method, row, r, F(19, 20))


def test_a_tie_at_an_irrational_end():
    region = ec.proportion(1, 2).interval("1/2", "blaker")
    assert (region.lower.digits(12), region.upper.digits(12)) == (
        "0.292893218813",
        "0.707106781187",
    )


@pytest.mark.parametrize("method", TESTS)
def test_huge_samples_tend_to_the_poisson_limit(method):
    large, larger = (
        ec.petersen(10**e, 10 ** (e // 2), 3).interval(method=method) for e in (16, 24)
    )
    assert larger.upper / large.upper == pytest.approx(1e12, rel=1e-6)
