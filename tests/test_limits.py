"""Input just past each limit is refused, and the ways of stopping are quiet."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import flint
import mpmath
import pytest

import exactcap as ec

PETERSEN = "petersen --marked 20 --caught 10 --recaptured 2"


@pytest.mark.parametrize(
    "line",
    [
        f"{PETERSEN} --digits 100001",
        f"{PETERSEN} --table 0:100000",
        f"{PETERSEN} --level 1e-200001",
        f"petersen --marked {10**30 + 1} --caught 10 --recaptured 2",
        "petersen --marked 1e9 --caught 1e8 --recaptured 1e5 --exact",
        "quadrat --count 1 --fraction 9e-301",
        "proportion --successes 1 --trials 2 --grid 1e-31",
        "counts " + "3 " * 301,
        "counts 3 4 --digits 2000",
        "counts 3 4 --gamma 1,1 --digits 300",
        "unseen --seen 2001 --daily 1500,1500 --method day-effects-fiducial",
        "coverage proportion --trials 5000 --range 0:1",
        "coverage quadrat --fraction 0.5 --range 0:100000",
        "eval binom.cdf 1 2e1010 0.5",
        "eval nbinom.ppf 0.5 1 1e-1001",
        "eval binom.cdf 5e17 1e18 0.500000001 --digits 2000",
        "vectors --count 1000000001",
        "vectors --jobs 257",
        "quadrat --count 10000001 --fraction 0.5 --method sterne",
        "quadrat --count 10001 --fraction 9e-61",
        "eval beta.ppf 0.3 2.5 3.5 --digits 20000",
    ],
)
def test_past_a_limit(run, line):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)


def started(*arguments):
    command = [sys.executable, "-m", "exactcap", *arguments]
    # A job in the background would otherwise hand down its deafness to Ctrl-C.
    hear_interrupts = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, preexec_fn=hear_interrupts, **pipes)


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("how, status", [("interrupt", 130), ("close", 141)])
def test_stopping_is_quiet(jobs, how, status):
    with started("vectors", "binom.pmf", "--count", "1000000", "--jobs", jobs) as process:
        process.stdout.readline()
        if how == "close":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert (process.wait(), process.stderr.read()) == (status, b"")


def test_threads_and_the_callers_precision(monkeypatch):
    jobs = [
        lambda: ec.counts([15, 20, 21]).estimate.digits(40),
        lambda: ec.proportion(20, 100).interval().lower.digits(60),
        lambda: ec.unseen(14, 11, 68).pmf(0).digits(20),
        lambda: ec.distributions.poisson(10**10).cdf(10**10).digits(30),
    ] * 2
    expected = [job() for job in jobs]
    monkeypatch.setattr(flint.ctx, "prec", 10)
    with mpmath.workdps(3), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: job(), jobs)) == expected
        assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.dps) == (10, 10, 3)


def test_progress_shows_only_on_a_terminal(run, monkeypatch):
    monkeypatch.setattr("exactcap.progress._QUIET_SECONDS", 0)
    status, out, err = run("counts 15 20 21 --digits 200")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = run("counts 15 20 21 --digits 200")
    assert shown[:2] == (status, out) and "working" in shown[2] and not err
