import json
from fractions import Fraction as F

import pytest
from brute import HG
from hypothesis import given
from hypothesis import strategies as st

import exactcap as ec

shares = st.sampled_from([F(1, 20), F(1, 10), F(1, 4), F(1, 2), F(3, 4), F(19, 20)])


@given(st.integers(1, 60), st.integers(0, 60), shares | st.just(F(1)), shares)
def test_against_brute_force(N, M, precision, level):
    M %= N + 1

    def chance(n):
        near = (
            r for r in range(n + 1) if abs(F((M + 1) * (n + 1), r + 1) - 1 - N) <= precision * N
        )
        return sum(HG(r, n, M, N) for r in near)

    enough = [chance(n) >= level for n in range(N + 1)]
    design = ec.sample_size(N, M, precision, level)
    assert design.first == enough.index(True)
    assert design.caught == min(n for n in range(N + 1) if all(enough[n:]))
    assert design.probability(design.caught) == chance(design.caught)


def test_a_large_population_against_scipy():
    from scipy.stats import hypergeom

    N, M = 10**7, 20_000
    design = ec.sample_size(N, M, 0.1)

    def chance(n):
        most, fewest = ((M + 1) * (n + 1) / (N * share + 1) - 1 for share in (0.9, 1.1))
        return hypergeom.pmf(range(int(fewest) + 1, int(most) + 1), N, M, n).sum()

    assert chance(design.first - 1) < 0.95 < chance(design.first)
    assert chance(design.caught - 1) < 0.95 < chance(design.caught)


def test_the_command(run):
    found = json.loads(run("sample-size --population 50 --marked 20 --precision 25% --json")[1])
    design = ec.sample_size(50, 20)
    assert (found["first"], found["caught"]) == (design.first, design.caught)


@pytest.mark.parametrize("given", [(10, 11), (0, 0), (10, 5, 0), (10, 5, 25), (10, 5, 0.1, 1)])
def test_bad_input(given):
    with pytest.raises(ec.InputError):
        ec.sample_size(*given)
