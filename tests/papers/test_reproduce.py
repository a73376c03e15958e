import json

DIFFERENCES = {
    "akamine-1989a": ["4.86656300", "4.87782069"],
    "akamine-1989b": ["2.864017e-19"],
    "akamine-2002": ["62 to 83", "43", "no estimate"],
    "raftery-1988": ["49", "166", "54", "223", "131", "598", "232", "132", "636"],
    "albers-2005": ["k and h", ".302", ".700"],
}


def test_only_the_known_figures_differ(run):
    status, out, _ = run("reproduce --json")
    figures = json.loads(out)["figures"]
    assert status == 0 and len(figures) > 300
    for paper, printed in DIFFERENCES.items():
        found = [f["printed"] for f in figures if (f["paper"], f["status"]) == (paper, "differs")]
        assert found == printed
    inner = [f["place"][8:] for f in figures if f["status"] == "agrees under inner"]
    assert inner == ["1(c)", "2(c)", "4(c)", "4(d)", "5(c)", "6(d)"]


def test_the_simulation_depends_on_the_seed_and_not_on_the_jobs(run):
    line = "reproduce raftery --simulate --replications 4"
    assert run(line) == run(line, "--jobs", 2) != run(line, "--seed", 1)
    assert "±" in run(line)[1]


def test_an_unknown_paper(run):
    assert run("reproduce 1066")[0] == 2
