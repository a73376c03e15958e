import contextlib
import datetime
import io
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from saving import saved, summary

import exactcap as ec

ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth"]


def read(text, **options):
    return ec.read_survey(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def data(survey):
    return survey.caught, survey.recaptured, survey.marked


def shapes(animals, chance):
    days, (caught, recaptured, marked) = range(len(animals[0])), summary(animals)
    label = chance.choice([
        lambda t: t + 1,
        ORDINALS.__getitem__,
        lambda t: f"day {t + 8}",
        lambda t: str(datetime.date(2020, 2, 26) + datetime.timedelta(2 * t)),
        lambda t: f"{t + 14}/3/2021",
        lambda t: f"{t + 7}-Mar",
    ])  # fmt: skip
    strings = ["".join(map(str, a)) for a in animals]
    events = [[label(t), f"A{i}"] for i, a in enumerate(animals) for t in days if a[t]]
    chance.shuffle(events)
    each = list(zip(days, caught, recaptured, marked, strict=True))
    return {
        "samples": [["sample", "catch", "recaps"], *([label(t), n, r] for t, n, r, _ in each)],
        "at large": [["C", "Marks at large", "R"], *([n, M, r] for _, n, r, M in each)],
        "new": [["t", "n", "m", "newmarks"], *([t + 1, n, r, n - r] for t, n, r, _ in each)],
        "matrix": [["id", *map(label, days)], *([i + 1, *a] for i, a in enumerate(animals))],
        "no id": [[f"occ{t + 1}" for t in days], *animals],
        "strings": [["ch", "freq"], *([s, strings.count(s)] for s in sorted(set(strings)))],
        "captures": [["occasion", "tag"], *events],
        "days": [
            ["day", *(f"bird{i}" for i in range(len(animals))), "total"],
            *([label(t), *(a[t] or "" for a in animals), caught[t]] for t in days),
            ["Total", *map(sum, animals), sum(caught)],
        ],
    }  # fmt: skip


@st.composite
def surveys(draw):
    days = draw(st.integers(2, 6))
    history = st.lists(st.integers(0, 1), min_size=days, max_size=days).filter(any)
    return [*draw(st.lists(history, min_size=2, max_size=12)), [1] * days]


@settings(max_examples=settings().max_examples * 2)
@given(surveys(), st.integers())
def test_surveys_come_back_from_every_shape(animals, seed):
    chance = random.Random(seed)
    for name, rows in shapes(animals, chance).items():
        source = saved(rows, chance)
        assert data(
            ec.read_survey(source, totals=False if name == "at large" else None)
        ) == summary(animals), name
    records = "".join(f"/* {i} */ {''.join(map(str, a))} 1;\r\n" for i, a in enumerate(animals))
    assert data(read(records)) == summary(animals)


PIECES = [
    "id",
    "t",
    "n",
    "m",
    "R",
    "ch",
    "year",
    "total",
    "date",
    "0",
    "1",
    "1",
    "0110",
    "12",
    "-1",
    "3/4",
]
PIECES += [
    ",",
    ",",
    ",",
    ";",
    " ",
    "\t",
    "\n",
    "\n",
    "\n",
    '"',
    "#",
    "/*",
    "*/",
    "NA",
    "1e999",
    "٣",
    "²",
]


@settings(max_examples=settings().max_examples * 10)
@given(
    st.binary() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join),
    st.sampled_from([None, "1", "year"]),
)
def test_arbitrary_bytes_give_a_result_or_an_input_error(content, by):
    with contextlib.suppress(ec.InputError):
        assert read(content, by=by)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("date,n,m,R\n28-Mar,5,0,5\n1-Apr,6,2,5\n2-Apr,4,3,\n", ([5, 6, 4], [0, 2, 3], [0, 5, 8])),
        ("C,R,M\n5,NA,\n4,2,5\n6,3,7\n", ([5, 4, 6], [0, 2, 3], [0, 5, 7])),
        ("t,caught,recaps\n2,6,2\n1,5,0\n3,4,3\n,15,5\n", ([5, 6, 4], [0, 2, 3], [0, 5, 9])),
        ('caught,recaptured\n"1,200",0\n900,30\n', ([1200, 900], [0, 30], [0, 1200])),
        (
            "/* two\nlines */ 110 2 1;\n110 -1 0;\n011 0 0;\n101 0 3;",
            ([7, 4, 3], [0, 4, 3], [0, 7, 6]),
        ),
        (
            "# made today\n# Session ID Occasion Trap\nS 1 1 A9\nS 2 1 A1\nS 1 3 B2\nS 1 3 B3\n",
            ([2, 0, 1], [0, 0, 1], [0, 2, 2]),
        ),
        ("id,day,seen\na,1,1\na,2,0\nb,1,1\nb,2,1\n", ([2, 1], [0, 1], [0, 2])),
        ("id,day,fate\na,1,dead\nb,1,alive\nb,2,\n", ([2, 1], [0, 1], [0, 1])),
        (
            "day,a,b,c,m,n,s\n1,1,,1,,,2\n2,x,1,,1,,3\n3,,,1,1,1,3\n,2,1,2,2,1,8\n",
            ([2, 3, 3], [0, 1, 2], [0, 2, 4]),
        ),
        (
            "id,first,third,second,sex\n7,1,1,0,0\n8,1,0,1,1\n9,0,0,1,1\n",
            ([2, 2, 1], [0, 1, 1], [0, 2, 3]),
        ),
        ("history,freq\n110,2\n11,1\n1,1\n", ([2, 3, 2], [0, 2, 1], [0, 2, 3])),
        ("day,a,b\n,-,-\n1,1E+00,\n2,1,1\n", ([1, 2], [0, 1], [0, 1])),
        ("a,b,day\n1,,1\n1,1,2\n", ([1, 2], [0, 1], [0, 1])),
        ("month,day,tag\n7,30,a\n7,30,b\n8,1,a\n", ([2, 1], [0, 1], [0, 2])),
        ("id,dusk,midnight,pregnant\na,1,0,1\nb,1,1,0\nc,0,1,0\n", ([2, 2], [0, 1], [0, 2])),
        ("id,date,d1,d2\na,5-May,1,0\nb,5-May,1,1\nc,6-May,0,1\n", ([2, 2], [0, 1], [0, 2])),
        ("id,d1,d2,dead\na,1,0,1\nb,1,1,0\nc,0,1,0\n", ([2, 2], [0, 1], [0, 1])),
        ("day,clip\n1,NONE\n1,NONE\n2,LV\n2,NONE\n", ([2, 2], [0, 1], [0, 2])),
        ("day,unmarked,recaps\n1,10,0\n2,9,3\n", ([10, 12], [0, 3], [0, 10])),
        ("Impala\n15\n20\n21\n", ([15, 20, 21], None, None)),
        ("15, 20, 21", ([15, 20, 21], None, None)),
        ("day;impala\n1;15,0\n2;20,0\n", ([15, 20], None, None)),
    ],
)
def test_traps(text, expected):
    assert data(read(text)) == expected


@pytest.mark.parametrize(
    "text, hint, options, caught",
    [
        ("n,M,R\n5,0,0\n3,0,0\n", "--column", {"columns": {"R": "recaptured"}}, [5, 3]),
        ("n,M,R\n5,3,2\n6,4,3\n", None, {}, [5, 6]),
        ("n,M,R\n5,0,5\n6,2,2\n", None, {}, [5, 6]),
        (
            "caught,recaptured,marked\n5,0,2\n6,1,2\n",
            "--column",
            {"columns": {"marked": "new"}},
            [5, 6],
        ),
        ("id,date\na,03/04/20\nb,03/04/20\na,04/03/20\n", "--dates", {"dates": "dmy"}, [1, 2]),
        ("id,visit\na,dawn\nb,dawn\na,dusk\n", "--order", {"order": "dusk,dawn"}, [1, 2]),
        ("id,date\na,28-Dec\nb,28-Dec\na,3-Jan\n", "--order", {"order": "file"}, [2, 1]),
        ("1,0,1\n1,1,0\n", "--shape", {"shape": "days-by-animals"}, [2, 2]),
        (
            "id,t1,t2,ringed\na,1,0,1\nb,1,1,0\n",
            "--column",
            {"columns": {"ringed": "ignore"}},
            [2, 1],
        ),
        ("day,1,2,3\na,1,,1\nb,1,1,\n", "--shape", {"shape": "animals-by-days"}, [2, 1, 1]),
        (
            "t1,t2,Anzahl\n1,0,5\n1,1,3\n0,1,4\n",
            "--column",
            {"columns": {"Anzahl": "frequency"}},
            [8, 7],
        ),
        ("10\n12\n9\n31\n", "--totals", {"totals": True}, [10, 12, 9]),
        ("11 1 0;\n10 1 1;\n", "--column", {"columns": {"3": "ignore"}}, [2, 1]),
    ],
)
def test_what_is_ambiguous_names_its_option(text, hint, options, caught):
    if hint:
        with pytest.raises(ec.InputError, match=hint):
            read(text)
    assert read(text, **options).caught == caught


@pytest.mark.parametrize(
    "text, by",
    [
        ("year,t,caught,recaps\n1959,1,5,0\n1959,2,6,1\n1960,1,7,0\n1960,2,8,2\n", "year"),
        ("pond,t,caught,recaps\n1959,1,5,0\n1959,2,6,1\n1960,1,7,0\n1960,2,8,2\n", "pond"),
        (
            "date,caught,recaps\n1959-05-01,5,0\n1959-05-02,6,1\n1960-05-01,7,0\n1960-05-03,8,2\n",
            "year",
        ),
    ],
)
def test_stacked_years(text, by):
    with pytest.raises(ec.InputError, match="--by"):
        read(text)
    assert {k: s.caught for k, s in read(text, by=by).items()} == {"1959": [5, 6], "1960": [7, 8]}


@pytest.mark.parametrize(
    "text, place",
    [
        ("caught,recaps\n5,0\n\n4,6\n", "line 4, column recaps"),
        ("caught,recaps\n5,0\n9,6\n", "line 3, column recaps"),
        ("caught,recaps\n5,0\n4,NA\n", "line 3, column recaps"),
        ("caught,recaps\n5.5,0\n4,1\n", "line 2, column caught"),
        ("caught,recaps\n950,0\n1.000,1\n", "line 3, column caught"),
        ("id,t1,t2,t3\na,1,0,1\nb,1,2,0\nc,0,1,1\nd,1,1,1\n", "line 3, column t2"),
        ("id,t1,t2,total\na,1,0,1\nb,1,1,1\n", "line 3, column total"),
        ("id,t1,t2\na,1,0\na,1,1\n", "line 3, column id"),
        ("t1,t2,freq\n1,0,5\n1,1,many\n0,1,4\n", "line 3, column freq"),
        ("caught,recaps\n5,0\n#DIV/0!,1\n4,1\n", "line 3, column caught"),
        ("count\n~15\n20\n21\n", "line 2, column count"),
        ('t,caught,recaps,notes\n1,5,0,ok\n2,6,1,"torn\n3,4,1,ok', "line 3 opens a quotation"),
        ("0110 1;\n011 2;\n0100 1;\n", "line 2"),
        ("t,caught,recaps\n1,5,0\n2,1,204,3\n3,4,1\n", "line 3"),
    ],
)
def test_impossible_data_name_their_place(text, place):
    with pytest.raises(ec.InputError, match=place):
        read(text)


def test_the_commands(run, tmp_path, monkeypatch):
    text = "site,id,day\n" + "".join(
        f"{site},{i},{t}\n"
        for site in ("=A", "B\x1b[2J")
        for i, t in ("a1", "b1", "a2", "c2", "b3")
    )
    (tmp_path / "f.csv").write_text(text)
    status, out, _ = run("schnabel --by site", tmp_path / "f.csv")
    assert status == 0 and "\x1b" not in out and "one row for each capture" in out
    assert [line.split()[:4] for line in out.splitlines()[-2:]] == [
        [name, "3", "5", "2"] for name in ("=A", "B\\x1b[2J")
    ]
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    inputs = json.loads(run("schnabel - --json")[1])["inputs"]
    assert (inputs["caught"], inputs["recaptured"], inputs["marked"]) == (
        [2, 2, 1],
        [0, 1, 1],
        [0, 2, 3],
    )
    assert len(json.loads(run("unseen --by-day --json", tmp_path / "f.csv")[1])["day_by_day"]) == 3
    assert json.loads(run("counts --json", tmp_path / "f.csv")[1])["inputs"] == {
        "counts": [2, 2, 1]
    }
    (tmp_path / "w.csv").write_text("N,weight\n50,1\n100,0.5\n")
    out = run(
        "petersen --marked 20 --caught 10 --recaptured 2 --json --weights", tmp_path / "w.csv"
    )[1]
    assert json.loads(out)["intervals"][0]["pieces"] == [[50, 50], [100, 100]]


def test_a_file_past_the_limit(monkeypatch):
    monkeypatch.setattr("exactcap.limits.FILE_BYTES", 10)
    with pytest.raises(ec.LimitError):
        read("caught,recaps\n5,0\n")
