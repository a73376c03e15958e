import json
import subprocess
import sys
from decimal import Context, Decimal

import pytest

MAIN = "petersen --marked 20 --caught 10 --recaptured 2"


def test_json(run):
    status, out, _ = run(f"{MAIN} --json")
    document = json.loads(out)
    assert (status, document["model"], document["estimate"]) == (0, "petersen", 100)
    assert document["inputs"] == {"marked": 20, "caught": 10, "recaptured": 2}
    (interval,) = document["intervals"]
    assert (interval["method"], interval["pieces"]) == ("modified-hdr", [[45, 435]])
    assert interval["mass"] == {"decimal": "0.950019611132761", "exact": None}


def test_table_with_fractions_and_many_digits(run):
    (row,) = json.loads(run(f"{MAIN} --json --exact --digits 100 --table 100:100")[1])["table"]
    assert row["pmf"]["exact"] == "1114905275/156274259092"
    assert Decimal(row["pmf"]["decimal"]) == Context(prec=100).divide(1114905275, 156274259092)
    assert "42  0.04129029  0.005041256  0.02568505" in run(f"{MAIN} --digits 7 --table 42:46")[1]


def test_no_recaptures(run):
    line = "petersen --marked 20 --caught 10 --recaptured 0"
    assert "92 and up" in run(line)[1] and "no finite estimate" in run(line)[1]
    document = json.loads(run(f"{line} --json")[1])
    assert (document["estimate"], document["intervals"][0]["pieces"]) == (None, [[92, None]])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("petersen --marked 20 --caught 10 --recaptured 11", "recaptured is 11"),
        ("petersen --marked -20 --caught 10 --recaptured 1", "marked is -20"),
        ("petersen --marked 2.5 --caught 10 --recaptured 1", "marked is 2.5"),
        ("petersen --marked 1e31 --caught 10 --recaptured 1", "limit of 1e30"),
        ("petersen --marked 20 --caught 10 --recaptured 1 --prior uniform", "improper"),
        ("petersen --marked 20", "--caught"),
        ("quadrat --count 2 --fraction 0", "fraction is 0"),
        ("quadrat --count 2 --fraction nan", "fraction is nan"),
        ("quadrat --count 2 --fraction -1/2", "fraction is -1/2"),
        ("quadrat --count 2 --fraction 1e-999999999", "fraction is 1e-999999999"),
        (f"{MAIN} --level 1.5", "level is 1.5"),
        (f"{MAIN} --digits 1e9", "digits is 1e9"),
        (f"{MAIN} --digits 0", "digits is 0"),
        (f"{MAIN} --method best", "equal-tail"),
        (f"{MAIN} --table 9:1", "table is 9:1"),
        (f"{MAIN} --table 1:1e9", "table is 1:1e9"),
        (f"{MAIN} --upper 5", "upper is 5"),
    ],
)
def test_bad_input_gets_one_sentence(run, line, words):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_the_main_job_loads_no_heavy_library():
    code = (
        f"import sys; from exactcap.cli.main import main; main({MAIN.split()}); "
        "assert not {'sympy', 'numpy', 'mpmath', 'hypothesis', 'proofs'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def test_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "exactcap", *MAIN.split(), "--table", "30:4000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
