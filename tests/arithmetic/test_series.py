import math
from fractions import Fraction

import mpmath
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcap.arithmetic import taylor
from exactcap.arithmetic.balls import ends, precision
from exactcap.arithmetic.search import first
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.totals import Totals
from exactcap.arithmetic.turning import monotone_pieces


@given(st.integers(-(10**40), 10**40), st.integers(-(10**9), 10**9), st.randoms())
def test_a_misleading_measure_cannot_change_a_search(answer, start, random):
    def probe(k):
        return k >= answer, mpq(random.randint(-9, 9))

    assert first(probe, -math.inf, math.inf, start) == answer
    assert first(probe, -(10**9), 10**9, start) == min(max(answer, -(10**9)), 10**9 + 1)


@given(st.integers(400, 3000), st.integers(1, 30), st.integers(1, 9), st.sampled_from([8, 30, 200]))
def test_a_block_encloses_its_terms(centre, half, k, bits):
    term = Term([(1, 1, 1), (1, 1 - k, -1)], [(2, 3, -k - 2)])
    exact = sum(
        Fraction(math.perm(i, k), (2 * i + 3) ** (k + 2))
        for i in range(centre - half, centre + half + 1)
    )
    with precision(bits):
        ball = taylor.block_sum(term, centre, half)
        low, high = ends(ball)
    assert low <= exact <= high
    assert ball.rel_accuracy_bits() >= bits - 4


@pytest.mark.parametrize("digits", [15, 300])
def test_infinite_sums_against_closed_forms(digits):
    with mpmath.workdps(digits + 20):
        for term, expected in [
            (Term(powers=[(1, 0, -2)]), mpmath.pi**2 / 6),
            (Term([(2, 0, 1), (2, 2, -1)]), 1 - mpmath.log(2)),
        ]:
            low, high = Totals(term, 1, math.inf).whole.enclosure(digits * 3)
            assert mpmath.mpf(int(low.numerator)) / int(low.denominator) <= expected
            assert mpmath.mpf(int(high.numerator)) / int(high.denominator) >= expected


def test_a_telescoping_sum_is_exact():
    assert Totals(Term([(1, 0, 1), (1, 3, -1)]), 1, math.inf).whole.exact == Fraction(1, 4)


@given(st.lists(st.tuples(st.integers(0, 400), st.integers(-3, 3)), max_size=6), st.booleans())
def test_pieces_are_monotone(factors, as_gammas):
    factors = [(1, b, e) for b, e in factors]
    term = Term(factors) if as_gammas else Term(powers=factors)
    for low, high in monotone_pieces(term, 1, math.inf):
        values = [term.exact(k) for k in range(low, min(high, low + 150) + 1)]
        assert values in (sorted(values), sorted(values, reverse=True))
