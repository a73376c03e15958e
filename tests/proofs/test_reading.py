"""LaTeX and typed mathematics mean what the claim syntax means, and nothing is misread."""

import contextlib
import random

import plain
import pytest

import proofs

SPELLINGS = [
    (r"\frac12 n + \dfrac{1}{n}", "n/2 + 1/n"),
    (r"{n \choose 2} \cdot \binom n3", "binomial(n,2)*binomial(n,3)"),
    (r"\sum\limits_{0\le k<n} \left(2k+1\right)", "n**2"),
    (r"\sum_{k\ge 0} \frac{x^k}{k!}", "exp(x)"),
    (r"\exp\left[-\tfrac{x^2}{2}\right] \ln x", "exp(-x**2/2)*log(x)"),
    (r"\sin^2 x + \sin 2x", "sin(x)**2 + sin(2*x)"),
    (r"\int_0^x t^n \,\mathrm{d}t", "x**(n+1)/(n+1)"),
    (r"\left[ \frac{t^3}{3} \right]_1^n", "(n**3-1)/3"),
    (r"\Gamma(x+1) \operatorname{B}(x,n)", "gamma(x+1)*beta(x,n)"),
    (r"H_n^{(2)} + H_{n+1}", "harmonic(n,2) + harmonic(n+1)"),
    (r"\prod_{k=1}^n k", "factorial(n)"),
    ("∑_{k=1}^{n} 2k", "n*(n+1)"),
    ("n² + C(n,2) + n!", "n**2 + binomial(n,2) + factorial(n)"),
    ("sum_{k=1}^n H_k", "Sum(harmonic(k),(k,1,n))"),
]


@pytest.mark.parametrize(("written", "meant"), SPELLINGS)
def test_a_spelling_has_its_usual_value(written, meant):
    read = proofs.prove(f"{written} = 0", timeout=0).claim.partition("==")[0]
    point = {"n": 5, "x": plain.Fraction(3, 4)}
    assert plain.holds(f"{read} + 0*pi == {meant}", point)


@pytest.mark.parametrize(
    ("claim", "given", "status"),
    [
        ("2n == n + n", [], "proved"),
        ("sin(x) == x", [], "refuted"),
        ("n*m == m*n", ["n*m < 3"], "proved"),
        ("Sum(1/k**2,(k,1,oo)) == pi**2/6", [], "proved"),
        ("gamma(n+1) == factorial(n)", ["n ≥ 0"], "proved"),
        ("Sum(z**k,(k,0,oo)) == 1/(1-z)", ["-1 < z < 1"], "proved"),
        (r"\sum_{k=0}^n \binom{n}{k} = 2^n, \quad (n \ge 0).", [], "proved"),
        (r"\sum_{k\ge 0} \frac{\lambda^k}{k!} = e^\lambda", [r"\lambda > 0"], "proved"),
        (r"\hat\theta_1 + \bar x = \bar{x} + \hat{\theta}_1", [], "proved"),
        (r"\hat{\theta_1} = \hat{\theta}_1", [], "proved"),
        (r"\hat\theta_1 = \theta_1", [], "refuted"),
        (r"\sum_{t=1}^T q^t (1-q) = q - q q^T", ["T ≥ 1"], "proved"),
        ("0/(7*x - 3*y + 1) == 0", [], "refuted"),
    ],
)
def test_the_reading_that_is_shown_gets_the_same_verdict(claim, given, status):
    verdict = proofs.prove(claim, given)
    assert verdict.status == status
    assert proofs.prove(verdict.claim, verdict.given, verdict.real).status == status


@pytest.mark.parametrize("claim", ["nCk = n!/(k!(n-k)!)", "5C2 = 10", r"f(n) = \frac{n}{2}"])
def test_it_asks_rather_than_guesses(claim):
    with pytest.raises(proofs.ClaimError):
        proofs.prove(claim)


@pytest.mark.parametrize("seed", range(4))
def test_mangled_text_gets_a_verdict_or_a_clear_error(seed):
    chance = random.Random(seed)
    pieces = [*"{}()[]_^=!|,/\\ 0", r"\sum", r"\frac", r"\int", r"\right", "oo", "dx", "9" * 30]
    for _ in range(60):
        text = " = ".join(chance.choice(SPELLINGS))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(["", *pieces]) + text[at + chance.randint(0, 2) :]
        with contextlib.suppress(proofs.ClaimError):
            assert "fault" not in proofs.prove(text, timeout=0.1).reason, text
