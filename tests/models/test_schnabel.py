import math
from fractions import Fraction as F

import mpmath
import pytest
from brute import HG, Bi, highest, normalized, quantile
from hypothesis import given
from hypothesis import strategies as st
from plain import real

import exactcap as ec

# Redear sunfish: Gerking 1953.
SUNFISH = {
    "caught": [10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 16, 5, 7, 19],
    "recaptured": [0, 0, 0, 0, 0, 0, 2, 1, 5, 5, 4, 2, 2, 3],
    "released": [10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 14, 5, 6, 0],
}
PRIORS = {
    "akamine": lambda N: F(1, (N + 1) * (N + 2)),
    "uniform": lambda N: 1,
    "reciprocal": lambda N: F(1, N),
}
levels = st.sampled_from([F(1, 2), F(4, 5), F(19, 20)])


@st.composite
def surveys(draw):
    samples, M, lost = [], 0, 0
    for _ in range(draw(st.integers(1, 4))):
        n = draw(st.integers(0 if samples else 1, 6))
        r, back = draw(st.integers(0, min(n, M))), draw(st.integers(max(n - 2, 0), n))
        samples.append((M, n, r, back, lost))
        M, lost = M - r + back, lost + n - back
    return samples


def agrees(posterior, likelihoods, prior, level, inner):
    masses = normalized({N: x * prior(N) for N, x in likelihoods.items() if x})
    assert all(posterior.pmf(N).exact == masses.get(N, 0) for N in likelihoods)
    assert posterior.ppf(level) == quantile(masses, level)
    assert posterior.mean().exact == sum(N * p for N, p in masses.items())
    assert posterior.mode() == max(masses, key=lambda N: (masses[N], N))
    assert posterior.estimate == max(masses, key=lambda N: (likelihoods[N], N))
    for method, heights in (("hdr", masses), ("modified-hdr", likelihoods)):
        assert posterior.interval(level, method, inner).pieces == highest(
            masses, heights, level, inner
        )


def test_sunfish():
    posterior = ec.schnabel(**SUNFISH)
    assert (posterior.estimate, posterior.median()) == (445, 439)
    assert posterior.interval().pieces == ((325, 652),)
    assert posterior.estimators["schnabel"] == 447.5


@given(surveys(), st.sampled_from(list(PRIORS)), levels, st.booleans())
def test_against_brute_force(samples, prior, level, inner):
    _, caught, recaptured, released, _ = zip(*samples, strict=True)
    posterior = ec.schnabel(caught, recaptured, None, released, prior, upper=45)
    likelihoods = {
        N: math.prod(HG(r, n, M, N - lost) for M, n, r, _, lost in samples) for N in range(46)
    }
    agrees(posterior, likelihoods, PRIORS[prior], level, inner)


@given(st.integers(1, 6), st.integers(1, 6), st.data(), levels)
def test_gazey_and_staley(M, n, data, level):
    r, s = (data.draw(st.integers(0, min(M, n))) for _ in "rs")
    posterior = ec.schnabel([n, n], [r, s], [M, M + 1], None, "uniform", 40, "binomial")
    likelihoods = {N: Bi(r, n, F(M, N)) * Bi(s, n, F(M + 1, N)) for N in range(M + 1, 41)}
    agrees(posterior, likelihoods, PRIORS["uniform"], level, False)


@given(st.dictionaries(st.integers(1, 40), st.integers(0, 3)), levels, st.booleans())
def test_own_weights(weights, level, inner):
    weights[30] = 1
    likelihoods = {N: HG(2, 4, 5, N) for N in range(41)}
    agrees(ec.petersen(5, 4, 2, weights), likelihoods, lambda N: weights.get(N, 0), level, inner)


def test_a_function_as_the_prior():
    own, named = (ec.petersen(20, 10, 2, prior, 300) for prior in (lambda N: F(1, N), "reciprocal"))
    assert own.cdf(100).exact == named.cdf(100).exact


@pytest.mark.parametrize("prior", PRIORS)
def test_the_infinite_tail_against_extrapolation(prior):
    def weight(N):
        N = int(N)
        x = HG(1, 3, 4, N) * HG(2, 5, 6, N - 1) * PRIORS[prior](N)
        return real(x)

    posterior = ec.schnabel([3, 5], [1, 2], [4, 6], [2, 5], prior)
    with mpmath.workdps(40):
        expected = weight(20) / mpmath.nsum(weight, [10, mpmath.inf], method="richardson")
        assert abs(posterior.pmf(20).mpf(40) / expected - 1) < 1e-25


def test_two_samples_are_petersen():
    two, one = ec.schnabel([20, 10], [0, 2]), ec.petersen(20, 10, 2)
    assert two.cdf(435).exact == one.cdf(435).exact and str(two.compare()) == str(one.compare())


def test_further_samples():
    first = ec.petersen(6, 4, 1, upper=60)
    pooled = first.update(3, 2, returned=False)
    assert pooled.pmf(20).exact == ec.petersen(6, 7, 3, upper=60).pmf(20).exact
    likelihoods = {N: HG(1, 4, 6, N) * HG(3, 5, 6, N) for N in range(61)}
    again = first.update(3, 2).update(2, 1, returned=False)
    agrees(again, likelihoods, PRIORS["akamine"], F(9, 10), False)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (([3, 9], [0, 4]), "marks at large"),
        (([3, 9], [0]), "one for each sample"),
        (([3, 9], [0, 1], None, [4, 9]), "released is 4"),
        (([3, 9, 2], [0, 1, 0], None, None, "uniform"), "improper"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ec.InputError, match=cause):
        ec.schnabel(*arguments)
