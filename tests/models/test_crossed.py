"""Every model, with every prior, method and option drawn together, against brute force."""

import itertools
import math
import random
from fractions import Fraction

import brute
import mpmath
import pytest
from mpmath import mpf

import exactcap as ec

SHAPES = [Fraction(x) for x in ("1", "2", "3", "1/2", "5/2", "7/3", "3/2", "17/4")]
LEVELS = [Fraction(x) for x in ("0.5137", "0.8071", "0.9013")]  # no sum of masses ties with these
TESTS = ("conventional-hdr", "sterne", "blaker", "clopper-pearson")
SEEDS = range(12)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(90):
        yield


def real(x):
    return mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mpf(x)


def close(value, expected, digits=25):
    return abs(value.mpf(40) - real(expected)) <= abs(real(expected)) * mpf(10) ** -digits


def infinite_sum(term, low, decay):
    """Richardson's extrapolation, for a term that is N**-decay times a series in 1/N."""
    partial = list(itertools.accumulate(term(N) for N in range(low, 1001)))
    nodes = range(400, 1001, 25)
    rows = [
        [1] + [(mpf(400) / N) ** (real(decay) - 1 + j) for j in range(len(nodes) - 1)]
        for N in nodes
    ]
    return mpmath.lu_solve(rows, [partial[N - low] for N in nodes])[0]


def tied(heights):
    """Rounded, so that equal heights are equal."""
    return {k: mpf(mpmath.nstr(real(height), 50)) for k, height in heights.items()}


def check(posterior, weight, low, high, likelihood=None, decay=None, unit=1):
    """The posterior is proportional to weight(k) at unit*k, for k from low to high."""
    listed = range(low, min(high, 1000) + 1)
    weights = {k: real(weight(k)) for k in listed}
    total = sum(weights.values()) if high < math.inf else infinite_sum(weights.get, low, decay)
    masses = {k: w / total for k, w in weights.items() if w}
    for k in list(masses)[:30:7]:
        assert close(posterior.pmf(k * unit), masses[k])
        assert close(posterior.cdf(k * unit), sum(x for j, x in masses.items() if j <= k))
    if high < math.inf:
        mean = sum(k * x for k, x in masses.items())
        assert close(posterior.mean() / unit, mean)
    elif decay > 2:
        assert close(posterior.mean(), infinite_sum(lambda k: k * masses[k], low, decay - 1))
    else:
        assert posterior.mean() == math.inf
    heights = {"hdr": tied(masses)}
    assert posterior.mode() == unit * max(reversed(masses), key=heights["hdr"].get)
    if likelihood:
        heights["modified-hdr"] = tied({k: likelihood(k) for k in masses})
    for level, inner, method in itertools.product(LEVELS, (False, True), heights):
        expected = brute.highest(masses, heights[method], real(level), inner)
        if high < math.inf or (expected and expected[-1][1] < 500):
            found = posterior.interval(level, method, inner).pieces
            assert found == tuple((a * unit, b * unit) for a, b in expected), (level, method, inner)
    for level in LEVELS:
        ends = [brute.quantile(masses, real(1 + way * level) / 2) for way in (-1, 1)]
        if None not in ends:
            found = posterior.interval(level, "equal-tail").pieces
            assert found == (tuple(end * unit for end in ends),)


def check_tests(posterior, row, r, values, unit=1):
    """`row(k)` is the distribution of the outcome, and `values` reach past every region."""
    rows = {k: row(k) for k in values}
    for method in TESTS:
        kept = [k for k in values if rows[k][r] and brute.keeps(method, rows[k], r, LEVELS[1])]
        found = posterior.interval(LEVELS[1], method).pieces
        assert found == tuple((a * unit, b * unit) for a, b in brute.pieces(kept)), method


@pytest.mark.parametrize("seed", range(48))
def test_counts(seed):
    chance = random.Random(seed)
    xs = [chance.randint(1, 7)] + [chance.randint(0, 7) for _ in range(seed % 3)]
    a, b, flat = chance.choice(SHAPES), chance.choice(SHAPES), seed % 2
    upper = chance.choice([None, None, max(xs) + 25]) if a > flat else 30
    lower = chance.choice([0, 0, 2, 16])
    posterior = ec.counts(xs, ("reciprocal", "draper-guttman")[flat], upper, (a, b), lower=lower)

    def likelihood(N):
        rest = len(xs) * N - sum(xs)
        return math.prod(math.comb(N, x) for x in xs) * mpmath.beta(
            sum(xs) + real(a), rest + real(b)
        )

    def weight(N):
        return likelihood(N) / N ** (1 - flat)

    check(posterior, weight, max(*xs, lower), upper or math.inf, likelihood, a + 1 - flat)


@pytest.mark.parametrize("seed", range(4))
def test_counts_under_the_gamma_prior(seed):
    chance = random.Random(seed)
    xs, (a, b, shape, rate) = [2, chance.randint(0, 3)], chance.sample(SHAPES, 4)
    posterior = ec.counts(xs, "gamma", 12, (a, b), (shape, rate), lower=2 * seed)
    a, b, shape, rate = map(real, (a, b, shape, rate))

    def weight(N):
        first, rest = sum(xs) + shape + a, 2 * N - sum(xs) + b
        integral = mpmath.beta(first, rest) * mpmath.hyp2f1(N + shape, first, first + rest, -rate)
        ways = math.prod(math.comb(N, x) for x in xs)
        return mpmath.gamma(N + shape) / math.factorial(N) * ways * integral

    check(posterior, weight, max(*xs, 2 * seed), 12)


PRIORS = {
    "akamine": (lambda N: Fraction(1, (N + 1) * (N + 2)), 2),
    "reciprocal": (lambda N: Fraction(1, N), 1),
    "uniform": (lambda N: 1, 0),
    "own": (lambda N: Fraction(N % 5, 3), 0),
}


def drawn_prior(chance, name, recaptured):
    weight, decay = PRIORS[name]
    proper = decay + recaptured > 1 and name != "own"
    upper = chance.choice([None, 60]) if proper else 60
    options = {"prior": weight if name == "own" else name, "upper": upper}
    return options | {"lower": chance.choice([None, 3, 19, 44])}, weight, decay + recaptured


@pytest.mark.parametrize(("name", "seed"), list(itertools.product(PRIORS, range(5))))
def test_petersen(name, seed):
    chance = random.Random(f"{name}{seed}")
    M, n, r = chance.randint(4, 9), chance.randint(4, 9), seed
    options, prior, decay = drawn_prior(chance, name, r)
    posterior = ec.petersen(M, n, r, **options)

    def likelihood(N):
        return brute.HG(r, n, M, N)

    high = options["upper"] or math.inf
    heights = likelihood if r or high < math.inf else None
    low = max(M + n - r, options["lower"] or 0)
    check(posterior, lambda N: prior(N) * likelihood(N), low, high, heights, decay)
    if r > 1:
        sizes = range(max(M, n), 300)
        check_tests(posterior, lambda N: [brute.HG(i, n, M, N) for i in range(n + 1)], r, sizes)


@pytest.mark.parametrize(
    ("name", "kind", "losses"),
    list(itertools.product(PRIORS, ("hypergeometric", "binomial"), (0, 1))),
)
def test_schnabel(name, kind, losses):
    chance = random.Random(f"{name}{kind}{losses}")
    caught = [chance.randint(4, 6) for _ in range(3)]
    recaptured, released = (
        [0, chance.randint(1, 2), chance.randint(0, 3)],
        [n - losses for n in caught],
    )
    options, prior, decay = drawn_prior(chance, name, sum(recaptured))
    posterior = ec.schnabel(caught, recaptured, released=released, likelihood=kind, **options)

    def likelihood(N):
        total, M = Fraction(1), 0
        for t, (n, r, back) in enumerate(zip(caught, recaptured, released, strict=True)):
            left = N - t * losses
            if left < max(M, 1):
                return Fraction(0)
            total *= (
                brute.Bi(r, n, Fraction(M, left)) if kind == "binomial" else brute.HG(r, n, M, left)
            )
            M += back - r
        return total

    low = next(filter(likelihood, itertools.count(options["lower"] or 1)))
    high = options["upper"] or math.inf
    check(posterior, lambda N: prior(N) * likelihood(N), low, high, likelihood, decay)


@pytest.mark.parametrize("seed", SEEDS)
def test_quadrat(seed):
    r, p = seed % 6, Fraction(random.Random(seed).randint(2, 7), 7 + seed % 4)
    posterior = ec.quadrat(r, p)
    check(posterior, lambda n: brute.Bi(r, n, p), r, 600, lambda n: brute.Bi(r, n, p))
    check_tests(posterior, lambda n: [brute.Bi(i, n, p) for i in range(n + 1)], r, range(r, 70))


@pytest.mark.parametrize("seed", SEEDS)
def test_marked(seed):
    chance = random.Random(seed)
    N, n = chance.randint(9, 30), chance.randint(1, 9)
    r = chance.randint(0, n)
    posterior = ec.marked(N, n, r)
    check(posterior, lambda M: brute.HG(r, n, M, N), 0, N, lambda M: brute.HG(r, n, M, N))
    check_tests(posterior, lambda M: [brute.HG(i, n, M, N) for i in range(n + 1)], r, range(N + 1))


def drawn_proportion(seed):
    chance = random.Random(seed)
    n = chance.randint(3, 9)
    named = {"uniform": (1, 1), "jeffreys": (Fraction(1, 2),) * 2, "haldane": (0, 0)}
    prior = [*named, chance.sample(SHAPES, 2)][seed % 4]
    a, b = named[prior] if seed % 4 < 3 else prior
    r = chance.randint(1, n - 1)
    return r, n, prior, real(r + a), real(n - r + b)


@pytest.mark.parametrize("seed", SEEDS)
def test_proportion_on_a_grid(seed):
    (r, n, prior, a, b), K = drawn_proportion(seed), (7, 12, 25)[seed % 3]
    posterior = ec.proportion(r, n, prior, Fraction(1, K))

    def row(k):
        return [brute.Bi(i, n, Fraction(k, K)) for i in range(n + 1)]

    def weight(k):
        return mpf(k) ** (a - 1) * mpf(K - k) ** (b - 1)

    check(posterior, weight, 0, K, lambda k: row(k)[r], unit=Fraction(1, K))
    check_tests(posterior, row, r, range(K + 1), Fraction(1, K))


@pytest.mark.parametrize("seed", SEEDS)
def test_continuous_proportion(seed):
    (r, n, prior, a, b), level = drawn_proportion(seed), LEVELS[seed % 3]
    posterior = ec.proportion(r, n, prior, marked=20)
    for method, u, v in (("hdr", a - 1, b - 1), ("modified-hdr", r, n - r), ("equal-tail", 0, 0)):
        region = posterior.interval(level, method)
        low, high = region.lower.mpf(40), region.upper.mpf(40)
        assert close(region.mass, mpmath.betainc(a, b, low, high, regularized=True))
        assert close(region.population.lower, 20 / high)
        if u and v:
            assert abs((low / high) ** u * ((1 - low) / (1 - high)) ** v - 1) < 1e-25
        elif method == "equal-tail":
            assert close(ec.Value((1 - level) / 2), mpmath.betainc(a, b, 0, low, regularized=True))


@pytest.mark.parametrize("seed", range(20))
def test_unseen(seed):
    chance = random.Random(seed)
    m, k = chance.randint(2, 6), chance.randint(3, 5)
    n = chance.randint(2 * m, m * k - 1)
    method = ("fiducial", "likelihood", "mixture", "mid-p", "plug-in")[seed % 5]
    given = Fraction(chance.randint(3, 6), 11) if seed % 2 else None
    p = real(given or mpmath.findroot(lambda p: p * m * k - n * (1 - (1 - p) ** k), 0.95))
    q = 1 - (1 - p) ** k

    def waiting(t, successes):
        return math.comb(t + successes - 1, t) * q**successes * (1 - q) ** t if t >= 0 else 0

    def missed(t, size):
        return math.comb(size, t) * (1 - q) ** t * q ** (size - t)

    size, part = int(m / q), mpmath.frac(m / q)
    weight = {
        "fiducial": lambda t: waiting(t, m),
        "likelihood": lambda t: waiting(t, m + 1),
        "mixture": lambda t: (1 + q) * waiting(t, m) + (1 - q) * waiting(t, m + 1),
        "mid-p": lambda t: waiting(t, m) + waiting(t - 1, m + 1),
        "plug-in": lambda t: (1 - part) * missed(t, size) + part * missed(t, size + 1),
    }[method]
    check(ec.unseen(m, k, n, given, method=method), weight, 0, 200)


@pytest.mark.parametrize("daily", [(2, 2, 3), (1, 3, 3, 2), (3, 3, 3)])
@pytest.mark.parametrize("method", ["day-effects", "day-effects-fiducial", "day-effects-mid-p"])
def test_unseen_by_day(daily, method):
    m = 4

    def seen(size):
        """The distribution of the number seen, built up a day at a time."""
        chances = {0: Fraction(1)}
        for s in daily:
            chances = {
                j: sum(x * brute.HG(j - i, s, size - i, size) for i, x in chances.items())
                for j in range(min(size, sum(daily)) + 1)
            }
        return chances

    def at_least(count, t):
        return sum(x for j, x in seen(m + t).items() if j >= count)

    posterior = ec.unseen(m, daily=daily, method=method)
    for t in range(2 if method == "day-effects" else 6):
        expected = {
            "day-effects": sum(seen(m + i)[m] for i in range(t + 1))
            / (seen(m)[m] + seen(m + 1)[m]),
            "day-effects-fiducial": at_least(m, t),
            "day-effects-mid-p": (at_least(m, t) + at_least(m + 1, t)) / 2,
        }
        assert posterior.cdf(t).exact == expected[method]
