import csv
import json

import openpyxl
import pytest

import exactcap as ec

NAMES = ["=1+1", "@x", "007", "$\\bad$ é"]


@pytest.fixture
def studies(tmp_path):
    rows = [
        f"{name},{20 + i},10,{r}"
        for i, (name, r) in enumerate(zip(NAMES, (2, 3, 4, 11), strict=True))
    ]
    (tmp_path / "studies.csv").write_text(
        "\n".join(["site,marked,caught,recaptured", *rows]), "utf-8"
    )
    return tmp_path / "studies.csv"


def test_a_group_that_fails_says_why_and_stops_no_other(run, studies):
    status, out, err = run("petersen --total --json", studies)
    found = json.loads(out)
    assert status == 2 and "line 5" in err and "more than the catch" in found["groups"][3]["error"]
    assert [g["estimate"] for g in found["groups"][:3]] == [100, 70, 55] and "error" in found[
        "total"
    ]


def test_names_stay_text(run, studies, tmp_path):
    for name in ("out.csv", "out.xlsx"):
        run("petersen", studies, "--output", tmp_path / name, "--plot", tmp_path / "all.png")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["site"] for row in rows] == ["'=1+1", "'@x", *NAMES[2:]]
    assert (rows[0]["lower"], rows[0]["upper"]) == ("45", "435")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(x, "s") for x in NAMES]
    assert sheet["E2"].value == 100 and (tmp_path / "all.png").stat().st_size > 5000


def test_the_output_never_replaces_the_data(run, studies):
    before = studies.read_bytes()
    assert run("petersen", studies, "--output", studies)[0] == 2 and studies.read_bytes() == before


def test_two_groupings_and_the_total(run, tmp_path):
    rows = [(site, sex, t, 10 + t, 3 * (t - 1)) for sex in "mf" for site in "BA" for t in (1, 2, 3)]
    text = "site,sex,t,caught,recaps\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    (tmp_path / "f.csv").write_text(text)
    found = json.loads(run("schnabel --by site --by sex --total --json", tmp_path / "f.csv")[1])
    assert ["".join(g["group"]) for g in found["groups"]] == ["Bm", "Am", "Bf", "Af"]
    parts = [x.schnabel() for x in ec.read_survey(tmp_path / "f.csv", ["site", "sex"]).values()]
    assert (
        tuple(found["total"]["intervals"][0]["pieces"][0]) == ec.total(parts).interval().pieces[0]
    )


@pytest.mark.parametrize("by, reason", [("year", "different times"), ("grid", "in two groups")])
def test_groups_that_share_animals_have_no_total(run, tmp_path, by, reason):
    rows = [f"{group},{tag}\n" for group in (2020, 2021) for tag in ("a,1", "b,1", "a,2", "c,2")]
    (tmp_path / "f.csv").write_text(f"{by},tag,day\n" + "".join(rows))
    status, out, _ = run(f"schnabel --by {by} --total", tmp_path / "f.csv")
    assert status == 2 and reason in out


def test_one_grouping_still_draws_each_posterior(run, studies, tmp_path):
    run("petersen --by site", studies, "--plot", tmp_path / "p.svg")
    assert sorted(x.name for x in tmp_path.glob("p*.svg")) == [
        "p-1.svg",
        "p-2.svg",
        "p-3.svg",
        "p.svg",
    ]
