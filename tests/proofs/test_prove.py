import json
import random
import re
import subprocess
import sys
from pathlib import Path

import plain
import pytest
import sympy
from repertoire import TRUE

import proofs

TRAPS = json.loads(Path(__file__).with_name("traps.json").read_text())

FALSE = [
    ("Sum((-1)**k*binomial(n,k)*ff(k,41),(k,0,n)) == 0", ["0 <= n"]),
    ("Sum(binomial(n,k),(k,0,700)) == 2**n", ["0 <= n"]),
    ("Sum(k,(k,1,n)) == n*(n+1)/2", []),
    ("(n-97)/(n-97) == 1", []),
    ("0/(7*x-3) == 0", []),
    ("Sum(x**k,(k,0,n)) == (1-x**(n+1))/(1-x)", ["0 <= n"]),
    ("Sum(x**k,(k,0,oo)) == 1/(1-x)", ["-1 <= x < 1"]),
    ("Sum(1/k,(k,1,oo)) - Sum(1/k,(k,1,oo)) == 0", []),
    ("Sum(1/k**2,(k,1,oo)) == 1.6449340668482264364724151666", []),
    ("Sum((-1)**k/(k+1),(k,0,oo)) == 0.69314718055994530941723212", []),
    ("Sum(1/((k-50)*(k-51)),(k,0,oo)) == -1/51", []),
    ("Sum(x*(1-x)**k,(k,0,oo)) == 1", ["0 <= x < 1"]),
    ("Integral(1/x**2,(x,-1,1)) == -2", []),
    ("Integral(x**n,(x,0,1)) == 1/(n+1)", ["n != -1"]),
    ("Integral(1/(1+x),(x,0,oo)) == 1", []),
    ("binomial(n,k) == binomial(n,n-k)", []),
    ("factorial(n) == n*factorial(n-1)", ["0 <= n"]),
    ("Sum(k*x**(k-1)*binomial(n,k),(k,0,n)) == n*(1+x)**(n-1)", ["1 <= n"]),
    ("0**n == 0", ["0 <= n"]),
    ("rf(x,n)/rf(x,n) == 1", ["0 <= n"]),
    ("ff(x,-n)*rf(x+1,n) == 1", ["0 <= n"]),
    ("Sum(k,(k,0,n))*Sum(k,(k,0,n)) == Sum(k*k,(k,0,n))", ["0 <= n"]),
    ("Sum(Sum(k,(k,0,k)),(k,0,n)) == Sum(k*(k+1),(k,0,n))", ["0 <= n"]),
    ("x*n == 0", ["0 <= x <= n"]),
]


@pytest.mark.parametrize(("claim", "given"), TRUE)
def test_the_repertoire_is_proved(claim, given):
    assert proofs.prove(claim, given).status == "proved"


@pytest.mark.parametrize(("claim", "given"), FALSE + [(t["claim"], t["given"]) for t in TRAPS])
def test_false_claims_are_refuted(claim, given):
    verdict = proofs.prove(claim, given)
    assert (verdict.status, verdict.certificate, len(verdict.sides)) == ("refuted", None, 2)
    assert all(plain.value(condition, verdict.witness) for condition in given)
    if "oo" not in claim and "Integral" not in claim:
        assert not plain.holds(claim, verdict.witness)


def mutated(claim, given, chance):
    """The claim with a symbol shifted, a constant changed, or a condition weakened or dropped."""

    def change(text):
        spot = chance.choice(list(re.finditer(r"\b(?<!,\()([a-zA-Z]|\d+)\b(?!\()", text)))
        shift = chance.choice(["+1", "-1", "-2"])
        return f"{text[: spot.start()]}({spot[0]}{shift}){text[spot.end() :]}"

    if not given or chance.random() < 0.6:
        return change(claim), given
    i = chance.randrange(len(given))
    return claim, given[:i] + chance.choice([[], [change(given[i])]]) + given[i + 1 :]


FIRST_SYNTAX = [entry for entry in proofs.catalogue.values() if entry.real is None]
FINITE = [
    (claim, given)
    for claim, given in TRUE + [(e.claim, list(e.given)) for e in FIRST_SYNTAX if not e.functions]
    if not re.search("oo|Integral|1000", claim)
]


@pytest.mark.parametrize("seed", range(8))
def test_no_mutant_is_decided_wrongly(seed):
    chance, false, refuted = random.Random(seed), 0, 0
    for _ in range(20):
        claim, given = mutated(*chance.choice(FINITE), chance)
        if plain.random_point(claim, given, chance) is None:
            continue
        verdict = proofs.prove(claim, given, timeout=3)
        if verdict.status == "refuted":
            assert not plain.holds(claim, verdict.witness), (claim, given)
        sample = filter(None, (plain.random_point(claim, given, chance, 5) for _ in range(12)))
        if not all(plain.holds(claim, point) for point in sample):
            assert verdict.status != "proved", (claim, given)
            false, refuted = false + 1, refuted + (verdict.status == "refuted")
    assert refuted >= 0.9 * false > 0


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]
)
def test_no_certificate_serves_a_false_claim(seed):
    """The refuter never sees these, so the checker alone has to refuse them."""
    chance, refused = random.Random(seed), 0
    for claim, given in chance.sample(FINITE, 14):
        certificate = proofs.prove(claim, given).certificate
        for _ in range(6 * bool(certificate)):
            new_claim, new_given = mutated(claim, given, chance)
            try:
                proofs.check({**certificate, "claim": new_claim, "given": new_given})
            except proofs.InvalidCertificate:
                refused += 1
                continue
            sample = filter(
                None, (plain.random_point(new_claim, new_given, chance, 5) for _ in range(25))
            )
            assert all(plain.holds(new_claim, point) for point in sample), (new_claim, new_given)
    assert refused > 30


@pytest.mark.parametrize(
    "name",
    ["theorem-1", "theorem-2", "beta-tail", pytest.param("equation-25", marks=pytest.mark.slow)],
)
def test_damaged_certificates_are_refused(name):
    certificate = proofs.catalogue[name].verify().certificate
    steps, damaged = certificate["steps"], []
    damaged += [
        {**certificate, key: junk} for key in certificate for junk in (None, 3, "x", [[]], {"a": 1})
    ]
    damaged += [
        {**certificate, "steps": s}
        for s in ([], steps[:-1], steps + steps[-1:], [{"rule": "zero"}])
    ]
    damaged.append({**certificate, "given": [*certificate["given"], "r < 0"]})
    for i, step in enumerate(steps):
        changes = [
            {key: f"2*({step[key]})"} for key in ("antidifference", "antiderivative") if key in step
        ]
        if step["rule"] == "induct":
            changes += [{"recurrence": ["0", "0"]}, {"recurrence": ["1"]}, {"direction": {}}]
        changes += [{"rule": "apply"}, {"value": "0"}] * (step["rule"] != "fix")
        damaged += [
            {**certificate, "steps": [*steps[:i], step | c, *steps[i + 1 :]]} for c in changes
        ]
    for wrong in damaged:
        with pytest.raises(proofs.InvalidCertificate):
            proofs.check(wrong)


@pytest.mark.parametrize(
    ("claim", "given", "step"),
    [
        ("Sum(1/(k*(k+1)),(k,a,b)) == 1/a - 1/(b+1)", "a <= b", ("a", "b", "-1/k")),
        ("Sum(2**k,(k,a,oo)) == -2**a", "0 <= a", ("a", "oo", "2**k")),
        ("Sum(1/2**k,(k,a,oo)) == 2/2**a - 1", "0 <= a", ("a", "oo", "1 - 2/2**k")),
        ("Sum(1,(k,a,b)) == b - a + 1", "0 <= a", ("a", "b", "k")),
    ],
)
def test_forged_telescoping_is_refused(claim, given, step):
    forged = {
        "format": "exactcap-certificate/1", "claim": claim, "given": [given], "real": [],
        "functions": [], "example": {"a": "1", "b": "2"},
        "steps": [
            {"rule": "telescope", "over": ["k", *step[:2]], "antidifference": step[2]},
            {"rule": "zero"},
        ],
    }  # fmt: skip
    with pytest.raises(proofs.InvalidCertificate):
        proofs.check(forged)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("__import__('os').system('true') == 0", []),
        ("n.real == n", []),
        ("f(n) == f(n)", []),
        ("n + 1", []),
        ("(" * 3000 + "n" + ")" * 3000 + " == n", []),
        ("-" * 3000 + "n == n", []),
        ("9**9**9**9 == 0", []),
        ("9**9**9 == 0", []),
        ("((9**999)**999)**999 == 0", []),
        ("factorial(10**9) == 0", []),
        ("1e999999999 == 0", []),
        ("n == n", ["n < 0", "0 < n"]),
        ("Sum(1,(k,1,n)) == n", ["0 < n < 1"]),
        ("n == n", ["2*n == 2*m + 1"]),
        ("n == n", ["27 <= 11*n + 13*m <= 45", "-10 <= 7*n - 9*m <= 4"]),
        ("n == n", ["n"]),
        (None, []),
    ],
    ids=lambda x: str(x)[:30],
)
def test_what_cannot_be_read(claim, given):
    with pytest.raises(proofs.ClaimError):
        proofs.prove(claim, given)


def test_the_error_points_at_the_mistake():
    with pytest.raises(
        proofs.ClaimError, match=r"character 9:\n  Sum\(k,\(k;0,n\)\) == 1\n          \^"
    ):
        proofs.prove("Sum(k,(k;0,n)) == 1")


def test_symbols_are_integers_unless_declared():
    claim = "binomial(z,2)*(z-1)*0 + z*(z-1) == 0"
    assert proofs.prove(claim, ["0 <= z <= 1"]).status == "proved"
    assert proofs.prove(claim, ["0 <= z <= 1"], real=["z"]).status == "refuted"
    assert proofs.prove("N + S*E^2 + I == I + E*S*E + N").status == "proved"


def test_sympy_in_and_out():
    n, k = sympy.symbols("n k", integer=True)
    equation = sympy.Eq(sympy.Sum(k * sympy.binomial(n, k) / 2**n, (k, 0, n)), n / 2)
    verdict = proofs.prove(equation, [n >= 0])
    assert verdict.status == "proved"
    assert verdict.equation.lhs.subs("n", 4).doit() == 2


def test_undecided_claims_give_a_reason():
    hard = proofs.prove("Sum(1/(k**2*binomial(2*k,k)),(k,1,oo)) == pi**2/18", timeout=4)
    rushed = proofs.catalogue["theorem-2"].verify(timeout=0)
    assert (hard.status, rushed.status) == ("undecided", "undecided")
    assert "0 seconds" in rushed.reason
    assert hard.agrees == 1 and "no proof" in hard.reason


def test_checking_loads_no_search():
    path = Path(__file__).with_name("certificates-1.json")
    code = (
        f"import json, sys, proofs; [proofs.check(c) for c in json.load(open({str(path)!r}))]; "
        "banned = ('proofs.search', 'sympy', 'exactcap');"
        "assert not [m for m in sys.modules if m.startswith(banned)]"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
