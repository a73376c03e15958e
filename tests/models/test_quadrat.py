from fractions import Fraction

import brute
from hypothesis import given
from hypothesis import strategies as st

import exactcap as ec


def test_the_worked_example():
    posterior = ec.quadrat(20, 0.2)
    assert posterior.pmf(99) == posterior.pmf(100)
    assert posterior.estimate == posterior.mode() == 100
    assert posterior.interval().pieces == ((66, 145),)
    assert posterior.interval().mass.digits(15) == "0.952468324918247"
    assert posterior.interval(inner=True).pieces == ((66, 144),)
    assert posterior.interval(method="equal-tail").pieces == ((68, 148),)
    assert (posterior.mean(), posterior.var(), posterior.estimators["quadrat-variance"]) == (
        104,
        420,
        400,
    )


@given(
    st.integers(0, 12),
    st.fractions("1/8", 1, max_denominator=12),
    st.fractions("1/50", "49/50", max_denominator=64),
    st.booleans(),
)
def test_matches_brute_force(r, p, level, inner):
    masses = {n: p * brute.Bi(r, n, p) for n in range(r, 300)}
    posterior = ec.quadrat(r, p)
    assert posterior.interval(level, inner=inner).pieces == brute.highest(
        masses, masses, level, inner
    )
    assert posterior.ppf(level) == brute.quantile(masses, level)
    assert posterior.mode() == max(reversed(masses), key=masses.get)
    assert posterior.cdf(3 * r).exact == sum(masses[n] for n in range(r, 3 * r + 1))


def test_a_tie_too_large_for_fractions():
    posterior = ec.quadrat(10**18, "1/5")
    assert (
        posterior.pmf(5 * 10**18) == posterior.pmf(5 * 10**18 - 1) > posterior.pmf(5 * 10**18 + 1)
    )


def test_a_level_equal_to_a_mass():
    for inner in (False, True):
        assert ec.quadrat(0, "1/2").interval(Fraction(7, 8), inner=inner).pieces == ((0, 2),)
