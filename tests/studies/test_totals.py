from fractions import Fraction as F

import pytest

import exactcap as ec
from exactcap.distributions import nbinom


@pytest.mark.parametrize("counts", [(3, 5), (0, 0, 40), (2000, 3000)])
def test_quadrats_add_up_to_a_negative_binomial(counts):
    total = ec.total(ec.quadrat(r, "1/5") for r in counts)
    law = nbinom(sum(counts) + len(counts), "1/5", loc=sum(counts))
    assert total.interval().pieces == ((law.ppf("0.025"), law.isf("0.025")),)
    assert total.estimate == law.median() and total.var() == law.var()
    assert total.cdf(total.estimate).digits(40) == law.cdf(total.estimate).digits(40)


def test_heavy_tails_and_bounds_against_fractions():
    parts = [
        ec.petersen(5, 4, 1),
        ec.petersen(6, 6, 3, upper=20),
        ec.petersen(3, 3, 3, {3: 1, 7: 9}),
    ]
    masses = {0: F(1)}
    for part in parts:
        own = {k: F(*part.pmf(k).as_integer_ratio()) for k in range(61)}
        masses = {s: sum(masses.get(s - k, 0) * own[k] for k in range(s + 1)) for s in range(61)}
    assert abs(ec.total(parts).cdf(60) - sum(masses.values())) < F(1, 10**60)


def test_refusals():
    for bad in ([], [ec.proportion(1, 2)], 5):
        with pytest.raises(ec.InputError):
            ec.total(bad)
    with pytest.raises(ec.LimitError):
        ec.total([ec.petersen(10**6, 10**6, 2)] * 2).interval()


def test_heavy_tails_are_refused_before_any_mass_is_computed(monkeypatch):
    monkeypatch.setattr("exactcap.distributions.convolved._fixed_masses", None)
    with pytest.raises(ec.LimitError, match="give upper"):
        ec.total([ec.petersen(20, 10, 0)] * 30).interval()
