import copy
import decimal
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactcap as ec
from exactcap import Value
from exactcap.arithmetic.balls import to_ball
from exactcap.arithmetic.value import lazy

fractions = st.builds(
    lambda q, e: q * Fraction(10) ** e,
    st.fractions(max_denominator=10**6)
    | st.integers(-(10**4), 10**4).map(lambda k: Fraction(k, 8)),
    st.integers(-30, 30) | st.integers(-340, 290) | st.sampled_from([-6000, 6000]),
)


def hidden(q):
    """A value that must be rounded through balls, like those the models return."""
    return lazy(lambda: to_ball(gmpy2.mpq(q)), lambda: gmpy2.mpq(q))


@given(fractions, st.integers(1, 40))
def test_digits_match_decimal_division(q, n):
    expected = decimal.Context(prec=n).divide(Decimal(q.numerator), Decimal(q.denominator))
    assert Decimal(hidden(q).digits(n)) == Decimal(Value(q).digits(n)) == expected


@given(fractions)
def test_float_is_the_nearest_double(q):
    expected = float(q) if abs(q) < 10**308 else math.inf * (1 if q > 0 else -1)
    if not 10**308 <= abs(q) < 10**309:
        assert float(hidden(q)) == float(Value(q)) == expected


@given(fractions, st.integers(1, 300))
def test_enclosure_holds_the_value_and_is_narrow(q, bits):
    low, high = hidden(q).enclosure(bits)
    assert low <= q <= high
    assert high - low <= abs(q) / 2**bits


@given(
    st.floats(-1e18, 1e18).filter(lambda x: x != 0),
    st.sampled_from([".3f", "+,.2f", "012.4e", ".5g", "<14.0f", "*^20.3E", "#.4g", "g", " .0e"]),
)
def test_format_matches_float(x, spec):
    if float(format(x, spec).strip("* ").replace(",", "")) != 0:
        assert format(hidden(Fraction(x)), spec) == format(x, spec)


@given(fractions, fractions.filter(bool))
def test_arithmetic_matches_fraction(a, b):
    x, y = hidden(a), hidden(b)
    assert [(x + y).exact, (a - y).exact, (x * b).exact, (x / y).exact] == [
        a + b,
        a - b,
        a * b,
        a / b,
    ]
    assert (x < y, x == y, x >= b, x == a, hash(x)) == (a < b, a == b, a >= b, True, hash(a))
    assert (math.floor(x), math.ceil(x), int(x), round(x)) == (
        math.floor(a), math.ceil(a), int(a), round(a)
    )  # fmt: skip


def test_ties_go_to_even():
    assert [hidden(Fraction(k, 100)).digits(1) for k in (15, 25, 35, 95)] == [
        "0.2",
        "0.2",
        "0.4",
        "1",
    ]
    assert float(hidden(Fraction(3, 2**1075))) == 1e-323
    assert float(hidden(Fraction(1, 2**1075))) == 0


@pytest.mark.parametrize(
    "given",
    ["0.2", "1/5", "20%", "2e-1", " .2 ", 0.2, Decimal("0.2"), Fraction(1, 5), gmpy2.mpq(1, 5),
     np.float32(0.2), np.float64(0.2), sympy.Rational(1, 5), Value("1/5")],
)  # fmt: skip
def test_a_fifth_in_every_spelling(given):
    assert Value(given).exact == Fraction(1, 5)


def test_binary_inputs_are_exact():
    for spelling in ("0x1.8p-3", mpmath.mpf(0.1875), gmpy2.mpfr(0.1875)):
        assert Value(spelling).exact == Fraction(3, 16)
    assert Value(gmpy2.mpfr(-0.2)).exact == Fraction(-0.2)


@pytest.mark.parametrize(
    "given", ["", "nan", math.inf, "1/0", "1,000", None, True, [1], "٣", 1j, mpmath.nan, b"1"]
)
def test_what_is_not_a_number(given):
    with pytest.raises(ec.InputError):
        Value(given)


def test_fractions_too_long_for_python_to_print():
    q = Fraction(10**5000 + 1, 5 * 10**5000)
    assert ec.quadrat(20, q).interval().pieces == ((66, 145),)
    assert ec.quadrat(20, q).estimate == 99
    assert Value("0." + "3" * 5000).digits(5000) == "0." + "3" * 5000


def test_long_chains_of_operations():
    posterior = ec.quadrat(2, "1/100")
    total = sum(posterior.pmf(n) for n in range(2500))
    assert total.digits(25) == posterior.cdf(2499).digits(25)
    assert sum(hidden(Fraction(1, 3)) for _ in range(3000)).exact == 1000


def test_a_tie_that_cannot_be_settled_is_refused():
    third = ec.distributions.beta(0.5, 0.5).cdf(0.25)  # (2/pi) * asin(1/2)
    assert third.exact is None
    with pytest.raises(ec.LimitError):
        assert third == Fraction(1, 3)


def test_other_libraries_and_protocols():
    third = hidden(Fraction(1, 3))
    assert sympy.sympify(third) == sympy.Rational(1, 3)
    with mpmath.workdps(60):
        expected = mpmath.mpf(1) / 3
    assert third.mpf(60) == expected
    assert pickle.loads(pickle.dumps(third)) == copy.deepcopy(third) == Fraction(1, 3)
    assert third._repr_latex_() == "$0.333333333333333$"
    assert third < math.inf and third != "1/3" and third != math.nan
    with pytest.raises(ZeroDivisionError):
        1 / (third - Fraction(1, 3))


def test_precision_is_neither_read_nor_changed():
    def work(digits):
        return ec.petersen(2000, 100, 20, "reciprocal").cdf(9000).digits(digits)

    sizes = [10, 200, 30, 90] * 4
    expected = list(map(work, sizes))
    with flint.ctx.workprec(5), mpmath.workprec(7):
        cap = flint.ctx.cap
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, sizes)) == expected
        assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == (5, cap, 7)
