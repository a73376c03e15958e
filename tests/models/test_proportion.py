from fractions import Fraction as F

import mpmath
import pytest
from brute import HG, Bi, highest, normalized, quantile
from hypothesis import given
from hypothesis import strategies as st

import exactcap as ec

levels = st.sampled_from([F(1, 2), F(4, 5), F(19, 20), F(1, 10)])


def test_reference_figures():
    region = ec.proportion(20, 100, marked=2000).interval()
    assert (region.lower.digits(), region.upper.digits()) == (
        "0.130090937336590",
        "0.284918892219235",
    )
    assert region.mass.exact == F(19, 20)
    assert region.population.lower.digits(6) == f"{2000 / 0.284918892219235:.2f}"


@pytest.mark.parametrize(
    "r, prior, step, inner, expected",
    [
        (20, "uniform", 0.005, False, (0.130, 0.285)),
        (20, "uniform", 0.005, True, (0.135, 0.285)),
        (20, "jeffreys", 0.005, False, (0.130, 0.280)),
        (20, "haldane", 0.005, False, (0.125, 0.275)),
        (1, "uniform", 0.001, False, (0.001, 0.046)),
        (1, "jeffreys", 0.001, False, (0.001, 0.038)),
        (1, "haldane", 0.001, False, (0, 0.029)),
    ],
)
def test_grids(r, prior, step, inner, expected):
    assert ec.proportion(r, 100, prior, step).interval(inner=inner).pieces == (expected,)


@given(
    st.integers(0, 9), st.integers(0, 3), st.integers(0, 3), st.integers(2, 14), st.data(), levels
)
def test_a_grid_against_brute_force(n, a, b, K, data, level):
    r, inner = data.draw(st.integers(0, n)), data.draw(st.booleans())
    if not (r + a and n - r + b):
        with pytest.raises(ec.InputError, match="improper"):
            ec.proportion(r, n, (a, b), F(1, K))
        return
    posterior = ec.proportion(r, n, (a, b), F(1, K))
    masses = normalized({k: F(k) ** (r + a - 1) * (K - k) ** (n - r + b - 1) for k in range(K + 1)})
    assert all(posterior.pmf(F(k, K)).exact == masses.get(k, 0) for k in range(K + 1))
    assert posterior.ppf(level) * K == quantile(masses, level)
    assert posterior.mean().exact * K == sum(k * p for k, p in masses.items())
    for method, heights in (
        ("hdr", masses),
        ("modified-hdr", {k: Bi(r, n, F(k, K)) for k in masses}),
    ):
        found = posterior.interval(level, method, inner).pieces
        assert tuple((x * K, y * K) for x, y in found) == highest(masses, heights, level, inner)


@given(st.integers(0, 30), st.sampled_from([1, F(1, 2), F(7, 3)]), st.data(), levels)
def test_continuous_regions_have_their_mass_and_level_ends(n, a, data, level):
    r, method = data.draw(st.integers(0, n)), data.draw(st.sampled_from(["hdr", "modified-hdr"]))
    region = ec.proportion(r, n, (a, F(1, 2))).interval(level, method)
    with mpmath.workdps(45):
        A, B = r + mpmath.mpf(a.numerator) / a.denominator, n - r + mpmath.mpf(0.5)
        pieces = [[end.mpf(45) for end in piece] for piece in region.pieces]
        mass = sum(mpmath.betainc(A, B, *piece, regularized=True) for piece in pieces)
        assert abs(mass - region.mass.mpf(45)) < 1e-30
        u, v = (A - 1, B - 1) if method == "hdr" else (r, n - r)
        assert region.mass == (level if u or v else 1)
        heights = [x**u * (1 - x) ** v for piece in pieces for x in piece if 0 < x < 1]
        assert all(abs(h / heights[0] - 1) < 1e-25 for h in heights)


def test_samples_pool():
    assert ec.proportion(3, 10, "jeffreys").update(4, 20).mean() == F(15, 2) / 31


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ((5, 4), "successes is 5"),
        ((0, 4, "haldane"), "improper"),
        ((0, 4, "jeffreys", 0.1), "infinite"),
        ((1, 4, "uniform", 0.3), "divide"),
        ((1, 4, (1, 2, 3)), "two numbers"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ec.InputError, match=cause):
        ec.proportion(*arguments)


@given(st.integers(0, 25), st.data(), levels)
def test_marked_against_brute_force(N, data, level):
    n = data.draw(st.integers(0, N))
    r = data.draw(st.integers(0, n))
    posterior, masses = ec.marked(N, n, r), normalized({M: HG(r, n, M, N) for M in range(N + 1)})
    assert all(posterior.pmf(M).exact == masses.get(M, 0) for M in range(N + 1))
    assert posterior.estimate == max(masses, key=lambda M: (masses[M], M))
    assert posterior.interval(level).pieces == highest(masses, masses, level)


def test_marked_reference_figure():
    assert ec.marked(100, 10, 2).interval().pieces == ((5, 47),)
