"""The families beyond mark-recapture, against mpmath and brute force."""

import itertools
import math
import pickle
from fractions import Fraction as F

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import betainc, gammainc
from plain import real

import exactcap as ec
from exactcap import distributions as D


def spread_over(low, high):
    return st.builds(lambda a, e: a * F(10) ** (e - 2), st.integers(10, 99), st.integers(low, high))


def t_tails(x, df):
    outer = betainc(df / 2, 0.5, 0, df / (df + x * x), regularized=True) / 2
    return 1 - outer, outer


def f_tails(x, m, n):
    ends = (m / 2, n / 2, 0, m * x / (m * x + n)), (n / 2, m / 2, 0, n / (m * x + n))
    return [betainc(*each, regularized=True) for each in ends]


def gamma_tails(x, a):
    return gammainc(a, 0, x, regularized=True), gammainc(a, x, regularized=True)


TAILS = {
    "norm": lambda x: (mpmath.ncdf(x), mpmath.ncdf(-x)),
    "lognorm": lambda x, s: TAILS["norm"](mpmath.log(x) / s),
    "expon": lambda x: gamma_tails(x, 1),
    "gamma": gamma_tails,
    "chi2": lambda x, df: gamma_tails(x / 2, df / 2),
    "t": t_tails,
    "f": f_tails,
}


@pytest.mark.parametrize("name", TAILS)
@given(
    spread_over(-6, 4),
    spread_over(-3, 3),
    spread_over(-3, 3),
    st.fractions(-9, 9),
    spread_over(-2, 2),
)
def test_tails_density_and_quantiles(name, z, a, b, loc, scale):
    shapes = (a, b)[: TAILS[name].__code__.co_argcount - 1]
    law, x = getattr(D, name)(*shapes, loc=loc, scale=scale), loc + scale * z
    with mpmath.workdps(90):
        tails = TAILS[name](real(z), *map(real, shapes))
        side = int(tails[1] < tails[0])
        small = tails[side]
        found = (law.cdf, law.sf)[side](x), (law.logsf, law.logcdf)[side](x)
        for ours, expected in zip(found, (small, mpmath.log1p(-small)), strict=True):
            assert abs(ours.mpf(40) / expected - 1) < 1e-35
        back = (law.ppf, law.isf)[side](mpmath.nstr(mpmath.log(small), 70), log=True)
        assert abs((back - x) / (scale * z)) < 1e-35
        step = z / 10**35
        slope = (TAILS[name](real(z + step), *map(real, shapes))[side] - small) / real(step)
        assert abs(law.pdf(x).mpf(30) * real(scale) / abs(slope) - 1) < 1e-20


@pytest.mark.parametrize(
    "call, expected",
    [
        (lambda: D.norm().logcdf("-1e30"), "-5.0000000000000000000e+59"),
        (lambda: D.norm().ppf("-5e59", log=True), "-1.0000000000000000000e+30"),
        (lambda: D.t("1e100").ppf("0.975"), "1.9599639845400542355"),  # the normal quantile
        (lambda: D.t(math.inf).ppf("0.975"), "1.9599639845400542355"),
        (lambda: D.t(1).ppf("1e-300"), "-3.1830988618379067154e+299"),  # -1/(pi q)
        (lambda: D.chi2("2e300").median(), "2.0000000000000000000e+300"),
        (lambda: D.gamma("1e-300").sf(1), "2.1938393439552027368e-301"),  # a E1(1)
        (lambda: D.f(2, "2e100").logsf(500), "-500.00000000000000000"),
    ],
)
def test_extremes_against_their_limits(call, expected):
    assert call().digits(20) == expected


def test_rational_logarithms_round_ties_to_even():
    assert D.expon().logsf("0.25").digits(1) == D.chi2(2).logsf("0.5").digits(1) == "-0.2"
    assert D.expon(scale=2).logsf("0.5").digits(1) == D.expon().logpdf("0.25").digits(1) == "-0.2"


@pytest.mark.parametrize("gap", ["0.5", "1e-3", "1e-16"])
@pytest.mark.parametrize("reach", [F(1, 10**6), F(1, 2), 30, 400])
def test_logser_against_quadrature(gap, reach):
    k, law = int(reach / F(gap)) + 1, D.logser(1 - F(gap))
    with mpmath.workdps(60):
        rate = -mpmath.log1p(-mpmath.mpf(gap))  # the sum of p**j / j is an integral over log(1/p)
        points = [
            0,
            *sorted(s * 10**e for s in (rate, mpmath.mpf(1) / k) for e in range(7)),
            mpmath.inf,
        ]
        tail = mpmath.quad(lambda u: mpmath.exp(-k * u) / mpmath.expm1(rate + u), points)
        expected = tail * mpmath.exp(-k * rate) / -mpmath.log(mpmath.mpf(gap))
        assert abs(law.sf(k).mpf(40) / expected - 1) < 1e-30
        assert law.isf(mpmath.nstr(expected * (1 + mpmath.mpf("1e-25")), 50)) == k


@given(
    st.lists(st.fractions(0, 1, max_denominator=6), min_size=1, max_size=6),
    st.integers(1, 5),
    st.fractions(F(1, 5), 5, max_denominator=5),
)
def test_finite_families_by_enumeration(ps, n, odds):
    successes = [0] * (len(ps) + 1)
    for outcome in itertools.product((0, 1), repeat=len(ps)):
        successes[sum(outcome)] += math.prod(
            p if x else 1 - p for p, x in zip(ps, outcome, strict=True)
        )
    N = len(ps)
    weights = [math.comb(n, k) * math.comb(6, N - k) * odds**k for k in range(N + 1)]
    for law, masses in (
        (D.poisson_binom(ps), successes),
        (D.nchypergeom_fisher(n + 6, n, N, odds), [w / sum(weights) for w in weights]),
    ):
        for k, total in enumerate(itertools.accumulate(masses)):
            assert (law.pmf(k).exact, law.sf(k).exact) == (masses[k], 1 - total)
            assert not (masses[k] and total < 1) or law.ppf(total) == k
        mean = sum(k * x for k, x in enumerate(masses))
        assert (law.mean(), law.var()) == (
            mean,
            sum((k - mean) ** 2 * x for k, x in enumerate(masses)),
        )


def test_placing():
    law = pickle.loads(pickle.dumps(D.geom("1/4", loc=-1)))
    assert (repr(law), law.pmf(0), law.median()) == ("geom(1/4, loc=-1)", F(1, 4), 2)
    for bad in (lambda: D.geom(0.5, scale=2), lambda: D.norm(scale=0), lambda: D.t(1).mean()):
        with pytest.raises(ec.InputError):
            bad()


def test_placing_on_the_command_line(run):
    lines = (
        "eval gamma.cdf 7 2.5 1 3",
        "eval gamma.cdf 7 2.5 --scale 3 --loc 1",
        "eval gamma.cdf 2 2.5",
    )
    assert len({run(line)[1] for line in lines}) == 1
    assert run("eval poisson_binom.pmf 2 0.5,0.2")[1].split()[1] == "0.100000000000000"
    assert run("eval norm.cdf 0 1 --loc 1")[0] == run("eval geom.cdf 1 0.5 --scale 2")[0] == 2
