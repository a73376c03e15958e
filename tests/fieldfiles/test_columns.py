"""Every column gets a role or a reason, under many names, however the file is saved."""

import json
import random
import re
import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st
from saving import saved, summary

import exactcap as ec

DAYS = 5


def animals(seed, count=24):
    chance = random.Random(seed)
    drawn = ([int(chance.random() < 0.45) for _ in range(DAYS)] for _ in range(count))
    return [[1] * DAYS, *filter(any, drawn)]


def events(histories):
    return [(i, t) for t in range(DAYS) for i, history in enumerate(histories) if history[t]]


def date(t):
    return f"2021-07-{t + 12}"


def data(survey):
    return survey.caught, survey.recaptured, survey.marked


def check(rows, expected, seed):
    survey = ec.read_survey(saved(rows, random.Random(seed)))
    assert data(survey) == expected
    told = " ".join(survey.reading).lower()
    unnamed = [x for x in rows[0] if x.lower() not in told and not re.search(r"\d", x)]
    assert not unnamed or re.search(r"columns \S+ to", told)


seeds = st.integers(0, 10**6)
one = st.sampled_from
TRAITS = {
    "Sex": "MF", "lifeStage": ["adult", "juvenile"], "infected": "01", "gravid": "YN",
    "coat": ["dark", "light"], "Bd": ["pos", "neg"], "collared": ["TRUE", "FALSE"], "dosed": "01",
}  # fmt: skip


def trait(name, i):
    return TRAITS[name][i * 7 // 3 % 2]


@given(
    seeds,
    one(["day{}", "occ_{}", "T{}", "trapnight.{}", "y{}", "cap{}", "2021-07-1{}", "haul {}"]),
    st.lists(one(sorted(TRAITS)), min_size=1, max_size=3, unique=True),
    one(["id", "Tag", "animal_id"]),
    st.booleans(),
)
def test_covariates_are_not_occasions(seed, series, traits, label, come_first):
    histories = animals(seed)
    days = [series.format(t + 1) for t in range(DAYS)]
    rows = [(label, days, traits)]
    rows += [(f"V{i}", h, [trait(x, i) for x in traits]) for i, h in enumerate(histories)]
    rows = [[name, *(b + a if come_first else a + b)] for name, a, b in rows]
    check(rows, summary(histories), seed)


@given(seeds, one(["vole", "Frog", "critter"]), one(["encounters", "EH", "captures01"]))
def test_a_header_of_unknown_words_is_no_title(seed, label, head):
    histories = animals(seed)
    rows = [[label, head, "gender", "phase"]]
    rows += [[f"V{i}", "".join(map(str, h)), "female", "adult"] for i, h in enumerate(histories)]
    check(rows, summary(histories), seed)


DECOYS = {
    "plot_id": lambda row, i: "MEAD_4",
    "siteID": lambda row, i: "S1",
    "Row_ID": lambda row, i: row + 1,
    "id": lambda row, i: row + 1,
    "record": lambda row, i: f"R{row}",
    "capture_id": lambda row, i: f"C{row}",
    "trap_id": lambda row, i: f"T{row * 5 % 31}",
    "observer_id": lambda row, i: "AB"[row % 2],
    "girth": lambda row, i: 20 + row * 7 % 13,
    "grid": lambda row, i: "NS"[row % 3 % 2],  # animals move between these
}


@given(
    seeds,
    one(["ear_tag", "Tag_Code", "PITnumber", "eartag", "bandCode", "mouse", "mark_id", "toeclip"]),
    st.lists(one(sorted(DECOYS)), min_size=1, max_size=3, unique=True),
    st.lists(one(sorted(TRAITS)), max_size=2, unique=True),
    one(["date", "collectDate", "Datum"]),
)
def test_the_animal_is_found_among_other_ids(seed, tag, decoys, traits, when):
    histories = animals(seed)
    rows = [[*decoys, when, tag, *traits]]
    for row, (i, t) in enumerate(events(histories)):
        others = [DECOYS[x](row, i) for x in decoys]
        rows.append([*others, date(t), f"L{2040 + i}", *(trait(x, i) for x in traits)])
    check(rows, summary(histories), seed)


@given(
    seeds,
    one(["retMark", "marked_returned", "Tagged released", "nReleased", "rel", "put back alive"]),
    one(["caught", "fish_examined", "Total catch"]),
    one(["recaps", "n_recaptured_fish", "tagged_in_catch"]),
)
def test_releases_under_other_names(seed, released, caught, recaptured):
    rows = [["sample", caught, recaptured, released, "water_temp"]]
    rows += [[1, 18, 0, 16, 14], [2, 22, 3, 21, 15], [3, 17, 5, 17, 15], [4, 25, 9, 0, 13]]
    check(rows, ([18, 22, 17, 25], [0, 3, 5, 9], [0, 16, 34, 46]), seed)


FLAGS = [
    ("recap", "N", "Y"), ("Recaptured?", "no", "yes"), ("is_recapture", "FALSE", "TRUE"),
    ("recapture", "0", "1"), ("status", "new", "recap"), ("code", "N", "R"), ("MR", "M", "R"),
    ("new", "1", "0"), ("marked", "N", "Y"), ("newly_marked", "yes", "no"), ("recap", "", "x"),
    ("fin_clip", "0", "1"), ("type", "Unmarked", "Marked"), ("capture_type", "New", "Recapture"),
]  # fmt: skip


@given(
    seeds,
    one(FLAGS),
    one(["date", "pass", "SampleDate"]),
    st.lists(one(["record", "id", "girth"]), max_size=1),
    st.lists(one(["Sex", "infected"]), max_size=2, unique=True),
)
def test_flags_with_no_id(seed, flag, when, decoys, traits):
    histories, (head, new, again) = animals(seed), flag
    rows = [[*decoys, when, head, *traits, "species"]]
    for row, (i, t) in enumerate(events(histories)):
        cell, others = again if any(histories[i][:t]) else new, [DECOYS[x](row, i) for x in decoys]
        rows.append(
            [
                *others,
                t + 1 if when == "pass" else date(t),
                cell,
                *(trait(x, i) for x in traits),
                "trout",
            ]
        )
    check(rows, summary(histories), seed)


def write(tmp_path, rows, seed):
    source = saved(rows, random.Random(seed), frames=False)
    (tmp_path / "field").write_bytes(source.getvalue())
    return tmp_path / "field"


POPULATIONS = [
    ("taxonID", ["PEMA", "MYGA"]), ("Spp", ["BKT", "BNT"]), ("scientificName", ["Mus a", "Mus b"]),
    ("plot", [1, 2]), ("Study Site", ["north", "south"]), ("pondName", ["A", "B"]),
    ("Art", ["Apodemus sylvaticus", "Myodes glareolus"]), ("coppice", ["Wytham", "Bagley"]),
]  # fmt: skip


@pytest.mark.parametrize("shape", ["captures", "matrix", "histories", "flags", "samples"])
@pytest.mark.parametrize("seed", range(len(POPULATIONS)))
def test_populations_are_not_pooled_and_the_advice_works(run, tmp_path, shape, seed):
    (head, names), parts = POPULATIONS[seed], [animals(seed), animals(seed + 50)]
    rows = {
        "captures": [[head, "date", "tag"]],
        "matrix": [[head, "id", *(f"day{t}" for t in range(DAYS))]],
        "histories": [[head, "ch"]],
        "flags": [[head, "date", "recap"]],
        "samples": [[head, "sample", "caught", "recaps"]],
    }[shape]
    for place, (name, histories) in enumerate(zip(names, parts, strict=True)):
        found = events(histories)
        rows += {
            "captures": [[name, date(t), f"A{place}{i}"] for i, t in found],
            "matrix": [[name, f"A{place}{i}", *h] for i, h in enumerate(histories)],
            "histories": [[name, "".join(map(str, h))] for h in histories],
            "flags": [[name, date(t), "NY"[any(histories[i][:t])]] for i, t in found],
            "samples": [[name, *x] for x in zip(range(1, 6), *summary(histories)[:2], strict=True)],
        }[shape]
    file = write(tmp_path, rows, seed)
    status, _, err = run("schnabel", file)
    assert status == 2 and head.lower() in err.lower()
    advice = shlex.split(re.search(r"give (.*) to analyse", err)[1])
    groups = json.loads(run("schnabel --json", file, *advice)[1])["groups"]
    assert [g["inputs"]["recaptured"] for g in groups] == [summary(x)[1] for x in parts]
    for pooling in re.findall(r"(--column .*) to pool", err):
        assert run("schnabel", file, *shlex.split(pooling))[0] == 0


STUDIES = [
    ["M", "n", "m"], ["M", "C", "R"], ["n1", "n2", "m2"], ["marked", "captured", "recaptured"],
    ["Tagged", "Examined", "Tags recovered"], ["first_catch", "second_catch", "both"],
    ["num_marked", "total_caught", "marked_in_catch"], ["released", "sample size", "recaps"],
]  # fmt: skip


@pytest.mark.parametrize("seed", range(3 * len(STUDIES)))
def test_one_study_to_a_row(run, tmp_path, seed):
    order = random.Random(seed).sample(range(3), 3)
    studies = [(95, 54, 18), (28, 43, 12), (117, 62, 0)]
    rows = [["lake", "year", *(STUDIES[seed // 3][i] for i in order), "depth"]]
    rows += [[f"L{k // 2}", 2020 + k % 2, *(x[i] for i in order), 9] for k, x in enumerate(studies)]
    groups = json.loads(run("petersen --json", write(tmp_path, rows, seed))[1])["groups"]
    assert [tuple(g["inputs"].values()) for g in groups] == studies
    assert groups[1]["group"] == ["L0", "2021"]


@pytest.mark.parametrize(
    "seed, series", list(enumerate(2 * ["visit{}", "y.{}", "count_{}", "V{}", "2021-05-0{}"]))
)
@pytest.mark.parametrize("label", ["site", "Transect", "spot"])
def test_sites_by_visits(run, tmp_path, seed, series, label):
    sites = [[7, 2, 4], [16, None, 17], [None, 1, 0], [0, 0, 0], [None] * 3, [3, 1, None]]
    gap = ["NA", "", "-"][seed % 3]
    rows = [[label, "elev", *(series.format(t) for t in (1, 2, 3)), "wind1", "wind2"]]
    rows += [
        [f"S{k}", 200 + k, *(gap if x is None else x for x in row), 3, k]
        for k, row in enumerate(sites)
    ]
    status, out, _ = run("counts --json", write(tmp_path, rows, seed))
    found = [g.get("inputs", {}).get("counts") for g in json.loads(out)["groups"]]
    assert status == 2 and found == [[7, 2, 4], [16, 17], [1, 0], None, None, [3, 1]]


@pytest.mark.parametrize(
    "text, column",
    [
        ("t,caught,recaps,zurueck\n1,18,0,16\n2,22,3,21\n3,17,5,17\n4,9,4,9\n", "zurueck"),
        ("id,start,t1,t2\na,1,0,0\nb,1,1,0\nc,0,1,1\n", "start"),  # only it explains animal a
        ("id,d1,d2,q1,q2\na,1,0,1,0\nb,1,1,0,0\n", "q1"),
        ("cage_id,day\n" + "A,1\nB,1\nA,2\nB,2\n" * 5, "cage_id"),
        ("id,day,nr\n1,1,410\n2,1,411\n3,2,410\n4,2,412\n", "nr"),
    ],
)
def test_what_the_data_cannot_settle_is_asked(run, tmp_path, text, column):
    (tmp_path / "f.csv").write_text(text)
    status, _, err = run("schnabel", tmp_path / "f.csv")
    assert status == 2 and f"--column {column}=" in err
    first = re.search(r"give ((--column \S+=\w+ ?)+)", err)[1]
    assert run(f"schnabel {tmp_path}/f.csv {first}")[0] == 0


@pytest.mark.parametrize(
    "heads, options", [(["y.1", "y.2", "y.3"], ""), (["wren"] * 3, "--shape sites")]
)
def test_sparse_sites_under_row_names(run, tmp_path, heads, options):
    sites = [[0, 0, 0], [1, 0, 1]] * 6 + [[3, 2, 1], [0, 1, 4], [2, 0, 0]]
    rows = [["", *heads], *([k + 1, *row] for k, row in enumerate(sites))]
    groups = json.loads(run(f"counts --json {options}", write(tmp_path, rows, 0))[1])["groups"]
    assert [g["inputs"]["counts"] for g in groups[-3:]] == sites[-3:]


def test_histories_beside_a_plot_and_a_visit_are_asked_about(run, tmp_path):
    rows = [["id", "survey", "part1", "part2", "part3"]]
    histories = [[1, 1, 1], [1, 0, 1], [0, 1, 0], [0, 0, 1], [1, 1, 0]]
    rows += [[f"p{k % 7}", 1 + k % 3, *histories[k % 5]] for k in range(40)]
    path = write(tmp_path, rows, 0)
    status, _, error = run("schnabel", path)
    assert status == 2 and "part1 to part3" in error and "--shape captures" in error
    assert run("schnabel --shape captures", path)[0] == 0


def test_a_whole_number_in_a_series_of_measurements_is_no_frequency(tmp_path):
    rows = [["y1", "y2", "y3", "z1", "z2", "z3"]]
    rows += [[*marks, 5.8, 3, 2.2] for marks in ([1, 0, 1], [0, 1, 1], [1, 1, 0], [1, 0, 0])]
    assert ec.read_survey(write(tmp_path, rows, 0)).caught == [3, 2, 2]
