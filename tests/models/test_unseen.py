import math
from fractions import Fraction as F

import mpmath
import pytest
from brute import Bi, highest
from hypothesis import given
from hypothesis import strategies as st
from plain import real

import exactcap as ec

DAILY = [3, 3, 5, 5, 6, 6, 8, 8, 9, 6, 9]


@pytest.mark.parametrize(
    "method, expected",
    [
        ("fiducial", "0.9769"),
        ("likelihood", "0.9752"),
        ("day-effects", "0.9689"),
        ("day-effects-maxent", "0.9703"),
    ],
)
def test_turnstones(method, expected):
    fit = ec.unseen(14, daily=DAILY, method=method)
    assert fit.pmf(0).digits(4) == expected and fit.detection.digits(4) == "0.4408"


def test_a_rational_root_is_exact():
    assert ec.unseen(4, 2, 6).detection.exact == F(2, 3)
    assert ec.unseen(4, 2, 6, method="fiducial").pmf(0).exact == F(8, 9) ** 4
    assert ec.unseen(4, 2, 8).pmf(0) == 1


def agrees(fit, cdf, count):
    masses = {t: cdf(t) - (cdf(t - 1) if t else 0) for t in range(count)}
    assert all(fit.pmf(t).exact == p and fit.cdf(t).exact == cdf(t) for t, p in masses.items())
    if 1 - cdf(count - 1) < max(masses.values()) / 100:
        assert fit.mode() == max(masses, key=lambda t: (masses[t], t))
        masses = {t: p for t, p in masses.items() if p}
        assert fit.interval(F(4, 5)).pieces == highest(masses, masses, F(4, 5))


@given(st.integers(1, 6), st.integers(1, 3), st.sampled_from([F(1, 2), F(2, 5), F(9, 10), F(1)]))
def test_known_detection_against_the_definitions(m, k, p):
    q = 1 - (1 - p) ** k
    size, part = divmod(m / q, 1)

    def at_least(count, among):
        return sum(Bi(x, among, q) for x in range(count, among + 1))

    def plug_in(t):
        return sum(
            (1 - part) * Bi(x, size, 1 - q) + part * Bi(x, size + 1, 1 - q) for x in range(t + 1)
        )

    for method, cdf in {
        "fiducial": lambda t: at_least(m, m + t),
        "likelihood": lambda t: at_least(m + 1, m + 1 + t),
        "mixture": lambda t: (
            ((1 + q) * at_least(m, m + t) + (1 - q) * at_least(m + 1, m + 1 + t)) / 2
        ),
        "mid-p": lambda t: F(at_least(m, m + t) + at_least(m + 1, m + t)) / 2,
        "plug-in": plug_in,
    }.items():
        agrees(ec.unseen(m, k, detection=p, method=method), cdf, 25)


def seen_among(size, daily):
    """The distribution of the number of distinct animals, one day at a time."""
    chances = {0: F(1)}
    for s in daily:
        after = {}
        for m, chance in chances.items():
            for new in range(min(s, size - m) + 1):
                ways = F(math.comb(size - m, new) * math.comb(m, s - new), math.comb(size, s))
                after[m + new] = after.get(m + new, 0) + chance * ways
        chances = after
    return chances


@given(st.lists(st.integers(1, 4), min_size=2, max_size=4), st.data())
def test_day_effects_against_a_markov_chain(daily, data):
    m = data.draw(st.integers(max(daily), sum(daily) - 1))
    laws = [seen_among(m + t, daily) for t in range(20)]

    def at_least(count, t):
        return sum(p for seen, p in laws[t].items() if seen >= count)

    for method, cdf in {
        "day-effects": lambda t: 1 if t else laws[0][m] / (laws[0][m] + laws[1][m]),
        "day-effects-fiducial": lambda t: at_least(m, t),
        "day-effects-mid-p": lambda t: F(at_least(m, t) + at_least(m + 1, t)) / 2,
    }.items():
        agrees(ec.unseen(m, daily=daily, method=method), cdf, 20)


def test_moments_of_a_heavy_tail():
    daily, m = [2, 3, 2, 3], 6

    def sf(t):
        x = sum(p for seen, p in seen_among(m + int(t), daily).items() if seen < m)
        return real(x)

    fit = ec.unseen(m, daily=daily, method="day-effects-fiducial")
    with mpmath.workdps(30):
        mean, square = (
            mpmath.nsum(f, [0, mpmath.inf], method="richardson")
            for f in (sf, lambda t: (2 * t + 1) * sf(t))
        )
        assert abs(fit.mean().mpf(30) - mean) < 1e-20
        assert abs(fit.var().mpf(30) - square + mean**2) < 1e-20
    assert ec.unseen(4, daily=[2, 2], method="day-effects-fiducial").mean() == math.inf


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ({"days": 3, "sightings": 5}, "seen twice"),
        ({"days": 3, "sightings": 16}, "from 5 to 15"),
        ({"days": 3, "sightings": 9, "method": "day-effects"}, "give daily"),
        ({"daily": [6, 2]}, "seen is only 5"),
        ({"daily": [3, 4], "days": 3}, "daily gives 2"),
        ({}, "days is needed"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ec.InputError, match=cause):
        ec.unseen(5, **arguments)


@given(st.integers(1, 30), st.fractions(F(1, 20), 1, max_denominator=20))
def test_plan(size, p):
    days = ec.plan(size, p, F(3, 4))
    assert (1 - (1 - p) ** (days - 1)) ** size < F(3, 4) <= (1 - (1 - p) ** days) ** size


def test_plan_in_the_paper():
    assert ec.plan(20, 0.57) == 8


def test_the_mean_of_a_light_tail():
    daily, m = [5] * 14, 12
    tails = (sum(p for s, p in seen_among(m + t, daily).items() if s < m) for t in range(14))
    mean = ec.unseen(m, daily=daily, method="day-effects-fiducial").mean()
    assert float(mean) == pytest.approx(float(sum(tails)), rel=1e-13)
