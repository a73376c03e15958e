import json
import math
from fractions import Fraction as F

import pytest

import exactcap as ec
from exactcap.distributions import poisson


def cdf(x, mu):
    return float(poisson(F(mu)).cdf(x))


PLANTED = {
    "NaN": ("poisson.cdf", lambda x, mu: math.nan if mu > 500 else cdf(x, mu)),
    "log underflow": (
        "poisson.logcdf",
        lambda x, mu: math.log(cdf(x, mu)) if cdf(x, mu) else -math.inf,
    ),
    "outside [0, 1]": ("poisson.cdf", lambda x, mu: cdf(x, mu) * (1 + 2**-52)),
    "not monotone": ("poisson.cdf", lambda x, mu: cdf(x, mu) * (1 - x % 2 * 1e-9)),
    "wrong quantile": ("poisson.ppf", lambda q, mu: poisson(F(mu)).ppf(F(q)) + (q > 0.9)),
    "no answer": ("poisson.mean", lambda mu: mu if mu < 100 else 1 / 0),
}


@pytest.mark.parametrize("fault", PLANTED)
def test_planted_faults_are_named(fault):
    audit = ec.audit(*PLANTED[fault], count=30)
    assert (PLANTED[fault][0], fault) in audit.faults() and not audit.passes(1e30)
    assert fault in [example.fault for example in audit.examples]


def test_a_right_function_passes():
    assert ec.audit("poisson.cdf", cdf, count=30).passes(0.5)


def test_errors_are_counted_in_ulps_and_cases_are_shrunk():
    audit = ec.audit("poisson.mean", lambda mu: mu + 7 * math.ulp(mu) * (mu > 1234.5), count=40)
    (worst,) = audit.examples
    assert (worst.ulps, worst.condition) == (7, 1) and worst.inputs[0] <= 10000
    assert worst.inputs[0] % 100 == 0
    assert audit.passes(7) and not audit.passes(6.9)


def test_a_named_callable_that_prints_hangs_or_crashes(run, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os, time\n"
        "def mean(mu):\n"
        "    print('noise')\n"
        "    if mu > 1e5: time.sleep(60)\n"
        "    return os._exit(9) if mu < 1e-8 else mu\n"
    )
    line = f"audit {tmp_path}/mine.py:mean poisson.mean --count 40 --timeout 0.5 --json"
    status, out, _ = run(line, "--max-ulps", 1)
    assert status == 1 and json.loads(out)["functions"][0]["faults"]["no answer"] >= 2


def test_a_file_of_results(run, tmp_path):
    file = tmp_path / "results.csv"
    file.write_text(
        "function,x,n,p,result\nbinom.cdf,1,2,0.5,0.75\nbinom.sf,0,1,0x1p-2,0x1.0000000000003p-2\n"
    )
    assert [run("audit", file, "--max-ulps", u)[0] for u in (3, 2)] == [0, 1]
    file.write_text("1 2 0.5 NA\n")
    assert "NaN" in run("audit", file, "binom.cdf")[1]
    document = json.loads(run("vectors binom.logsf --count 8 --json")[1])
    for row in document["vectors"]:
        row["result"] = row["double_hex"]
    file.write_text(json.dumps(document))
    assert run("audit", file, "--max-ulps", 0.5)[0] == 0


@pytest.mark.parametrize(
    "text, place",
    [
        ("function,x,n,p,result\nbinom.cdf,1,2,0.5,1\nbinom.cdf,1,2,0.5,oops\n", "line 3"),
        ("function,x,n,p,result\n\nbinom.cdf,1,2,1.5,1\n", "line 3"),
        ("function,x,n,p,result\nbinom.cdf,1,2\n", "line 2"),
        (
            '[\n{"function": "binom.cdf", "inputs": [1, 2, 0.5], "result": 1},\n{"function": 5}]',
            "line 3",
        ),
        ('{"format": "exactcap-vectors/9", "vectors": []}', "format"),
        ('{"vectors": [\n\n{,]}', "line 3"),
    ],
)
def test_a_malformed_file_names_its_line(run, tmp_path, text, place):
    (tmp_path / "results.txt").write_text(text)
    status, _, err = run("audit", tmp_path / "results.txt")
    assert status == 2 and place in err


def test_an_unknown_target(run):
    assert run("audit no.such.thing")[0] == 2 and run("audit math.sqrt")[0] == 2


def test_a_quantile_wrong_only_by_rounding_says_so(run, tmp_path):
    (tmp_path / "a.csv").write_text("0.9 1 0.1 0\n")  # the double 0.9 is just above 1 - 0.1
    (tmp_path / "b.csv").write_text("0.95 1 0.1 0\n")
    near, far = (run("audit", tmp_path / name, "binom.ppf")[1] for name in ("a.csv", "b.csv"))
    assert "wrong quantile" in near and "near a step" in near and "near a step" not in far


AS_IN_R = """\
binom.ppf 0 10 0.3 0
binom.ppf 1 10 0 0
poisson.isf 1 4 0
binom.ppf 0.9 1 0.1 0
binom.ppf 0.95 1 0.1 0
binom.logcdf 0 5000 0.5 -inf
"""


@pytest.mark.parametrize(
    "options, excuses",
    [
        ("", [None] * 4),
        ("--step-ulps 1", [None, None, None, "near a step"]),
        ("--conventions r --step-ulps 0", ["convention"] * 3 + [None]),
        ("--conventions r", ["convention"] * 3 + ["near a step"]),
    ],
)
def test_only_what_is_on_purpose_is_excused(run, tmp_path, options, excuses):
    (tmp_path / "r.txt").write_text(AS_IN_R)
    status, out, _ = run(f"audit {tmp_path}/r.txt --max-ulps 1 --json {options}")
    findings = json.loads(out)["findings"]
    real = {"binom.ppf(0.95, 1, 0.1)", "binom.logcdf(0, 5000, 0.5)"}
    assert status == 1 and {x["call"] for x in findings[:2] if x["failed"]} == real
    assert sorted(map(str, excuses)) == sorted(str(x["excuse"]) for x in findings[2:])


def test_waivers(run, tmp_path):
    (tmp_path / "r.txt").write_text(AS_IN_R)
    line, known = f"audit {tmp_path}/r.txt --conventions r --max-ulps 1", tmp_path / "known.txt"
    for text, status in (
        ("binom.ppf(0.95, 1, 0.1)  # reported\n*.logcdf log underflow\n", 0),
        ("binom\n", 0),
        ("binom.ppf(0.95, 1, 0.1)\nbinom.logcdf NaN\n", 1),
        ("binom.ppf(0.96, 1, 0.1)\nbinom.logcdf\n", 1),
        (run(line, "--json")[1], 0),
        ("binom.ppf wrong\n", 2),
        ("bynom.*\n", 2),
        ("{}", 2),
    ):
        known.write_text(text)
        assert run(line, "--waive", known)[0] == status, text
    known.write_text("t.cdf\n")
    assert "matched nothing\n  t.cdf" in run(line, "--waive", known)[1]


@pytest.mark.parametrize("family", ec.distributions.__all__)
def test_every_family_can_be_audited(family):
    for method in ("logsf", "ppf", "var"):
        function = getattr(getattr(ec.stats, family), method)
        audit = ec.audit(f"{family}.{method}", function, count=4)
        assert audit.findings and audit.passes(0.5)


def test_an_infinite_error_is_inf_in_the_table_and_null_in_json(run, tmp_path):
    results = tmp_path / "results.csv"
    results.write_text("function,x,parameter1,result\nt.ppf,0.006,0.005,-4.7e152\n")
    assert run("audit", results)[1].splitlines()[-1].split()[3:5] == ["inf", "inf"]
    assert json.loads(run("audit --json", results)[1])["functions"][0]["max_ulps"] is None
