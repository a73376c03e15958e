import math
from fractions import Fraction as F

import mpmath
import pytest
from brute import HG, Bi
from hypothesis import given
from hypothesis import strategies as st
from plain import real
from scipy import stats

import exactcap as ec
from exactcap import distributions as D

# Inputs from public bug reports on other libraries.
REPORTED = """\
hypergeom.sf 9 1e10 1e5 10 9.99550091488526035705349597838e-51
hypergeom.logcdf 40 1600 50 300 -7.56514887922844641229682744188e-23
binom.isf 1e-20 10000 4e-5 16
binom.cdf 1073741824 2147483648 0.5 0.500008608849845612731552303866
binom.logpmf 1 1541096362225563 1.0477878413173978e-18 -6.43019481044771122920094078934
binom.ppf 0.1 1 0.9 0
nbinom.logcdf 5 200 0.01 -899.305620774584211877734331283
nbinom.ppf 0.7255859374999989 5 0.5 6
betabinom.logpmf 500 1000 5e18 5e18 -3.67991899209412939172326634545
betabinom.ppf 1 1000 0.1 20 1000
beta.cdf 0.5 1e8 1e8 0.500000000000000000000000000000
beta.isf 1e-11 11 99990 0.000494446489991609022028212245453
beta.ppf 1e-170 200 2 0.137658774856596523493814798831
beta.pdf 0.05 200 4000 89.8323305540962113131385256989
poisson.logcdf 5 1000 -970.243707846240998804252679993
norm.logcdf -40 -804.608442013753788166606832919
norm.logsf 9 -43.6281491133321154967890520134
lognorm.logcdf 6.68 0.149 -1.64587206671507982967962490362e-37
expon.logcdf 100 -3.72007597602083596295969580386e-44
gamma.ppf 0.97223500127950224 291703.90351168968 292738.917359197094293431773936
gamma.sf 1000000 1000001 0.500265961486283652785381726484
chi2.ppf 0.999 31115 31891.5906933954684479542999045
chi2.sf 2000004000000 2e12 0.0227501859391187248845814804660
t.ppf 1e-295 10 -810974238995713781630526695186
t.pdf 0 343 0.398651612497753646975583876028
f.logpdf 6.6 1 1e18 -5.16247335772086266486854447724
f.ppf 0.99999995 1 50000 29.7259154442077617237907956050
geom.cdf 1000000 1e-20 9.99999999999995000005000000017e-15
logser.ppf 0.9999999999999999 0.25739239425774363 25
nchypergeom_fisher.ppf 1 550 50 30 0.3 30"""


@pytest.mark.parametrize("line", REPORTED.splitlines())
def test_reported_cases(line, run):
    call, _, right = line.rpartition(" ")
    assert run(f"eval {call} --digits 30")[1].split()[1] == right


@pytest.mark.parametrize(
    "name, parameters",
    [
        ("binom", (12, 0.3)),
        ("binom", (5, 0)),
        ("binom", (5, 1)),
        ("hypergeom", (20, 14, 12)),
        ("nbinom", (2.5, 0.4)),
        ("nbinom", (3, 0.4)),
        ("nhypergeom", (20, 7, 4)),
        ("betabinom", (9, 0.4, 0.7)),
        ("betabinom", (9, 2, 5)),
        ("betanbinom", (4, 5.5, 2.5)),
        ("betanbinom", (4, 6, 2)),
        ("poisson", (3.7,)),
        ("beta", (2.5, 0.7)),
        ("beta", (3, 4)),
        ("norm", ()),
        ("lognorm", (0.7,)),
        ("expon", ()),
        ("gamma", (2.5,)),
        ("gamma", (0.3,)),
        ("chi2", (2,)),
        ("chi2", (7,)),
        ("t", (4.5,)),
        ("f", (2, 9)),
        ("f", (3.5, 7)),
        ("geom", (0.3,)),
        ("logser", (0.6,)),
        ("logser", (0.99,)),
        ("poisson_binom", ([0.1, 1, 0.35, 0, 0.8],)),
        ("nchypergeom_fisher", (20, 14, 12, 0.4)),
    ],
)
@pytest.mark.parametrize("placed", [False, True])
def test_scipys_conventions(name, parameters, placed):
    density = "pdf" if hasattr(getattr(D, name), "pdf") else "pmf"
    place = ({"loc": -2, "scale": 2.5} if density == "pdf" else {"loc": -2}) if placed else {}
    ours, theirs = (getattr(home, name)(*parameters, **place) for home in (D, stats))
    for function in (density, f"log{density}", "cdf", "sf", "logcdf", "logsf"):
        for x in (-1, 0, 0.3, 0.99, 1, 3, 7, 8, 12):
            if density == "pdf" or x == int(x) or density in function:
                expected = pytest.approx(getattr(theirs, function)(x), rel=1e-8, abs=1e-13)
                assert float(getattr(ours, function)(x)) == expected, (function, x)
    for function in ("ppf", "isf"):
        for q in (0, 0.013, 0.41, 0.987, 1):
            expected = pytest.approx(getattr(theirs, function)(q))
            assert float(getattr(ours, function)(q)) == expected, (function, q)
    assert (float(ours.mean()), float(ours.var())) == pytest.approx(theirs.stats())
    assert ours.support() == theirs.support()


def rising(x, k):
    return math.prod(x + i for i in range(k))


shapes = st.fractions(F(1, 4), 9, max_denominator=4)
chances = st.fractions(F(1, 9), F(8, 9), max_denominator=9)


@given(st.integers(1, 12), shapes, shapes, chances, st.integers(1, 6))
def test_fractions_and_quantiles_on_steps(n, a, b, p, m):
    for law, mass in (
        (D.binom(n, p), lambda k: Bi(k, n, p)),
        (D.hypergeom(n + m + 3, n, m), lambda k: HG(k, m, n, n + m + 3)),
        (D.nbinom(m, p), lambda k: p * Bi(m - 1, m + k - 1, p)),
        (
            D.betabinom(n, a, b),
            lambda k: F(math.comb(n, k) * rising(a, k) * rising(b, n - k)) / rising(a + b, n),
        ),
        (
            D.betanbinom(m, a, b),
            lambda k: math.comb(m + k - 1, k) * rising(a, m) * rising(b, k) / rising(a + b, m + k),
        ),
    ):
        total = 0
        for k in range(8):
            total += mass(k)
            assert (law.pmf(k).exact, law.cdf(k).exact, law.sf(k).exact) == (
                mass(k),
                total,
                1 - total,
            )
            if 0 < total < 1 and mass(k):
                assert law.ppf(total) == law.isf(1 - total) == k
                assert law.ppf(total + F(1, 10**60)) == k + 1


@given(shapes, shapes, chances)
def test_beta_against_mpmath(a, b, x):
    with mpmath.workdps(60):
        expected = mpmath.betainc(real(a), real(b), 0, real(x), regularized=True)
        assert abs(D.beta(a, b).cdf(x).mpf(60) / expected - 1) < 1e-50
        back = D.beta(a, b).ppf(mpmath.nstr(mpmath.log(expected), 55), log=True)
        assert abs(back.mpf(50) - real(x)) < 1e-40


@pytest.mark.parametrize("a, b", [("2000.5", "8000.25"), ("1e19", "3e19"), ("1e15", "2500.5")])
def test_large_beta_shapes_against_quadrature(a, b):
    law = D.beta(a, b)
    x = (law.mean() + law.std() / 2).digits(40)
    with mpmath.workdps(80):
        a, b, spread = mpmath.mpf(a), mpmath.mpf(b), law.std().mpf(80)
        scale = mpmath.loggamma(a + b) - mpmath.loggamma(a) - mpmath.loggamma(b)
        expected = mpmath.quad(
            lambda t: mpmath.exp(scale + (a - 1) * mpmath.log(t) + (b - 1) * mpmath.log1p(-t)),
            [mpmath.mpf(x) + i * spread for i in range(-20, 1, 4)],
            method="gauss-legendre",
        )
        assert abs(law.cdf(x).mpf(40) - expected) < 1e-30


def test_poisson_against_the_incomplete_gamma_function():
    with mpmath.workdps(50):
        for k, mu in ((3, 900), (10**6, 10**6), (40, 2)):
            expected = mpmath.gammainc(k + 1, mu, regularized=True)
            assert abs(D.poisson(mu).cdf(k).mpf(50) / expected - 1) < 1e-40


def test_far_ends():
    assert D.binom(1000, "0.1").logcdf(999).digits(5) == "-1.0000e-1000"
    assert D.binom(1000, "0.1").isf("-2302.6", log=True) == 1000
    with mpmath.workdps(60):
        p = mpmath.mpf("3e-24")
        expected = mpmath.exp(10**24 * mpmath.log1p(-p)) * (1 + 3 / (1 - p))
        assert abs(D.binom("1e24", "3e-24").cdf(1).mpf(50) - expected) < 1e-45
    assert D.beta(2, 3).ppf(F(11, 16)).exact == F(1, 2)
    with pytest.raises(ec.LimitError):
        D.binom("1e2000", 0.5)


@pytest.mark.parametrize("a, k", [(F(1, 2), 900), (F(9, 2), 900), (F(9, 2), 30), (F(301, 2), 30)])
def test_a_power_tail_against_its_complement(a, k):
    b = F(7, 3)
    masses = (
        math.comb(i + 2, i) * rising(a, 3) * rising(b, i) / rising(a + b, 3 + i)
        for i in range(k + 1)
    )
    expected = 1 - sum(masses)
    assert abs(F(D.betanbinom(3, a, b).sf(k).digits(40)) / expected - 1) < F(1, 10**39)


def test_a_log_probability_exactly_on_a_step():
    assert D.poisson(5).ppf(-5, log=True) == 0 and D.poisson("0.15").logcdf(0).digits(1) == "-0.2"


@pytest.mark.parametrize("k", [10, 10**11, 3 * 10**12, 10**14])
def test_rare_successes_against_mpmath(k):
    with mpmath.workdps(120):
        lower = mpmath.betainc(0.5, k + 1, 0, mpmath.mpf("1e-12"), regularized=True)
        assert abs(D.nbinom(0.5, "1e-12").sf(k).mpf(40) / (1 - lower) - 1) < 1e-35
