"""Ties, extreme parameters, the caller's settings, and values as Python objects."""

import copy
import decimal
import functools
import math
import multiprocessing
import operator
import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactcap as ec
from exactcap import Value
from exactcap.distributions import beta, betabinom, betanbinom, binom, nbinom, poisson


def one_over_e():
    return poisson(1).pmf(0)


def test_a_single_count_is_beta_negative_binomial():
    fit = ec.counts([20], beta=(2, 2.5))
    assert (fit.interval().pieces, fit.mean().exact) == (((20, 179),), 70)
    assert [ec.counts([20], beta=(a, 0.5)).median() for a in (1, 2)] == [26, 23]
    assert ec.counts([9], "draper-guttman", beta=(3, 2.5)).pmf(20).digits(12) == "0.0325086586076"


@pytest.mark.parametrize("shapes", [(2.5, 0.5), ("1/3", 2), (0.01, "7/4")])
def test_the_series_for_a_fractional_shape_agrees_with_gauss_sum(shapes):
    fit = ec.counts([5], beta=shapes)
    for N in (30, 10**9):  # zero-one loss is summed from the terms, by Stirling's series
        summed = fit.decide(lambda a, k: k > a, [N]).expected_loss
        assert summed.digits(60) == fit.sf(N).digits(60)


def test_irrational_bases_are_kept_apart():
    tilted = binom(4, Value("1/2") + poisson(2000).pmf(0))
    assert tilted.pmf(1) < tilted.pmf(3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: poisson(3),
        lambda: poisson(2500.5),
        lambda: nbinom(2.5, 0.3),
        lambda: binom(9, one_over_e()),
        lambda: betanbinom(1.5, 2.5, 0.5),
        lambda: ec.counts([3, 2], beta=(1.5, 0.5)),
        lambda: ec.schnabel([3, 2, 2], [0, 1, 1]),
        lambda: ec.unseen(14, days=11, sightings=68),
    ],
)
def test_a_quantile_on_a_step(make):
    first, second = make(), make()
    k = first.median() + 1
    assert first.ppf(second.cdf(k)) == first.isf(second.sf(k)) == k
    assert first.ppf(second.logcdf(k), log=True) == k
    assert first.cdf(k) + second.sf(k) == 1
    assert first.cdf(k) - first.cdf(k - 1) == second.pmf(k)


def test_ties_that_algebra_settles():
    assert ec.unseen(1, days=3, sightings=2, method="mid-p").mode() == 1
    assert ec.counts([1], upper=2, beta=(0.5, 0.5)).interval(0.8).pieces == ((1, 1),)
    assert ec.counts([1], beta=(0.5, 0.5)).median() == 1
    assert Value(2) ** 0.5 * Value(8) ** 0.5 == 4
    assert (one_over_e() ** 0.5) ** 2 == one_over_e()
    assert poisson(1).pmf(0) ** 2 == poisson(2).pmf(0)
    curve = beta(2.5, 0.3)
    assert curve.ppf(curve.cdf(0.4)) == 0.4 == curve.cdf(curve.ppf(0.4))
    assert ec.proportion(2, 9).compare() == ec.proportion(2, 9).compare()


def test_a_near_tie_is_no_tie():
    assert one_over_e() + Fraction(1, 10**900) > one_over_e()
    assert poisson(3).ppf(poisson(3).cdf(2) + Fraction(1, 10**900)) == 3


def test_extreme_quantiles():
    assert float(beta("2.125", "5e-324").ppf("0.125")) == 1
    assert float(beta("1e-60", "2.125").ppf("0.875")) == 0
    # In the limit these are a gamma, a normal and a beta distribution.
    assert f"{nbinom('0.5', '1e-300').isf('1e-300'):.9e}" == "6.869363156e+302"
    with mpmath.workdps(40):
        z = (poisson(10**200).ppf("0.3") - 10**200) / mpmath.mpf(10**100)
        assert abs(mpmath.ncdf(z) - mpmath.mpf("0.3")) < 1e-35
        x = betabinom(10**300, 1.5, 3.5).ppf("0.3") / mpmath.mpf(10**300)
        assert abs(mpmath.betainc(1.5, 3.5, 0, x, regularized=True) - mpmath.mpf("0.3")) < 1e-35


def test_a_long_tail_by_two_series():
    n, k = 2**25, 2**24
    short = betabinom(n, 1.5, 3.5)
    assert (short.cdf(k) - short.cdf(k - 2)).digits(30) == (short.pmf(k) + short.pmf(k - 1)).digits(
        30
    )
    wide, k = poisson(10**40), 10**40 + 10**20
    assert (wide.cdf(k) - wide.cdf(k - 1)).digits(30) == wide.pmf(k).digits(30)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ec.petersen(20, 10, 2),
        lambda: ec.petersen(20, 10, 2, lambda N: N % 3, 90),
        lambda: ec.quadrat(3, 0.2),
        lambda: ec.marked(30, 9, 2),
        lambda: ec.proportion(2, 9, "jeffreys", marked=5),
        lambda: ec.proportion(2, 9, "jeffreys", 0.1),
        lambda: ec.schnabel([5, 4, 6], [0, 1, 2]),
        lambda: ec.counts([4, 6], beta=(2.5, 1)),
        lambda: ec.counts([4, 6], "gamma", gamma=(1, 1)),
        lambda: ec.unseen(4, 3, 7),
        lambda: ec.unseen(4, daily=[2, 2, 3], method="day-effects-mid-p"),
    ],
)
@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_results_copy_and_pickle(make, clone):
    posterior = make()
    region, _ = posterior.interval(), posterior.estimators
    assert clone(region) == region
    assert clone(region).mass.digits(20) == region.mass.digits(20)
    assert str(clone(posterior).interval()) == str(region)
    assert clone(posterior.cdf(region.lower)) == posterior.cdf(region.lower)


def test_results_cross_between_processes():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        region = pool.apply(operator.methodcaller("interval"), [ec.proportion(20, 100)])
    assert region.lower.digits(15) == "0.130090937336590"


fractions = st.fractions(-50, 50, max_denominator=12)


@given(fractions, fractions.filter(bool) | st.sampled_from([math.inf, -math.inf]))
def test_arithmetic_is_that_of_fraction(a, b):
    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "lt", "eq"):
        operation = getattr(operator, name)
        for x, y in [(a, b)] + [(b, a)] * bool(a):
            expected = operation(x, y)
            found = operation(*(Value(z) if z is a else z for z in (x, y)))
            assert found == expected or (math.isnan(expected) and math.isnan(found))
    assert Value(a).as_integer_ratio() == a.as_integer_ratio()
    assert Value(a).limit_denominator(5) == a.limit_denominator(5)


def test_powers_and_divmod():
    assert (2 ** Value(3), Value(4) ** Value("1/2"), divmod(Value(7), 2)) == (8, 2, (3, 1))
    with mpmath.workdps(50):
        assert (2 ** one_over_e()).digits(40) == mpmath.nstr(2 ** mpmath.exp(-1), 40)


@given(
    st.integers(-(2**30), 2**30),
    st.tuples(
        *map(
            st.sampled_from,
            (["", "*<", "^", "0="], ["", "+", " "], ["", "#"], ["", "0"], ["", "9", "12", "15"]),
        ),
        st.sampled_from(["", ",", "_"]),
        st.sampled_from(["", ".0", ".1", ".7"]),
        st.sampled_from("eEfgG"),
    ).map("".join),
)
def test_formats_are_those_of_float(top, spec):
    for x in (top / 1024, top / 2**45):
        assert format(Value(Fraction(x)), spec) == format(x, spec)


@pytest.mark.parametrize("start", [one_over_e(), Value("1/3")])
@pytest.mark.parametrize("step", [lambda v: (v**2 + 1) / 4, lambda v: (v * v + 1) / 4])
def test_a_long_chain(start, step):
    end = functools.reduce(lambda v, _: step(v), range(1000), start)
    assert pickle.loads(pickle.dumps(end)).digits(15) == f"{2 - decimal.Decimal(3).sqrt():.15f}"


def test_sympy_gets_every_digit():
    assert str(sympy.N(one_over_e(), 70)) == str(sympy.N(sympy.exp(-1), 70))
    assert str(sympy.N(sympy.sqrt(one_over_e()), 90)) == str(sympy.N(sympy.exp("-1/2"), 90))


WORK = """
import exactcap as ec, proofs
from exactcap.cli.main import main
def settings():
    return repr((gmpy2.get_context().round, flint.ctx, mpmath.mp.prec, decimal.getcontext().prec))
before = settings()
print(format(ec.petersen(20, 10, 2).cdf(435), ".1%"))
print(round(ec.Value("5/2")), round(ec.Value("2/3"), 3))
for line in (
    "petersen --marked 20 --caught 10 --recaptured 2 --compare", "counts 15 20 21 --beta 1.5,0.5",
    "proportion --successes 3 --trials 9 --prior jeffreys --compare", "eval beta.ppf 0.3 2.5 3.5",
    "unseen --seen 14 --days 11 --sightings 68", "counts 4 6 --prior gamma --gamma 1,1",
    "vectors nbinom.cdf poisson.ppf --count 3", "prove Sum(1/k**2,(k,1,oo))==1",
    "plan --population 20 --detection 0.57", "derive Sum(k*2**k,(k,0,n))",
    "vectors gamma t.ppf lognorm.sf logser.cdf f.isf nchypergeom_fisher.sf --count 1",
    "eval binom.cdf 299000 1e6 0.3", "eval poisson_binom.cdf 1 0.1 0.2 0.7",
    "sample-size --population 1000 --marked 200 --precision 0.3",
):
    assert main(line.split()) in (0, 1), line
print(ec.stats.binom.cdf(range(2000), 3000, 0.3)[850::50].tolist())
print(ec.total([ec.petersen(20, 10, 5), ec.quadrat(9, 0.2)]).interval().mass.digits(30))
assert before == settings()
"""
SETTINGS = [
    "gmpy2.set_context(gmpy2.context(precision=2, round=gmpy2.RoundDown, emax=3,"
    " trap_inexact=True)); flint.ctx.prec = 2; flint.ctx.cap = 1; mpmath.mp.prec = 2"
    "; decimal.setcontext(decimal.Context(1, decimal.ROUND_UP, traps=[decimal.Inexact]))",
    "gmpy2.get_context().round = gmpy2.RoundUp; flint.ctx.dps = 20000; flint.ctx.cap = 900"
    "; flint.ctx.pretty = False; flint.ctx.unicode = True; mpmath.mp.dps = 3000",
]


@functools.cache
def printed(settings):
    program = f"import decimal, flint, gmpy2, mpmath\n{settings}\n{WORK}"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("settings", SETTINGS, ids=["coarse", "fine"])
def test_the_callers_settings_change_nothing(settings):
    assert printed(settings) == printed("")
    assert printed(settings).startswith("98.8%\n2 0.667")
