import json
import random
from fractions import Fraction as F

import pytest

import exactcap as ec


def simulated(chance, size, occasions, spread=0.0):
    ease = [1 + spread * (-1) ** i for i in range(size)]
    days = [[i for i in range(size) if chance.random() < p * ease[i]] for p in occasions]
    return ec.Survey.from_sightings(days)


@pytest.mark.parametrize(
    "size, occasions", [(135, [0.06] * 18), (80, [0.1, 0.6, 0.2, 0.5, 0.3]), (30, [0.7] * 8)]
)
def test_about_one_uniform_population_in_twenty_is_flagged(size, occasions):
    chance = random.Random(size)
    flagged = sum(simulated(chance, size, occasions).catchability().doubtful for _ in range(400))
    assert 6 <= flagged <= 32


def test_unequal_animals_are_flagged():
    chance = random.Random(0)
    assert all(simulated(chance, 200, [0.25] * 8, 0.7).catchability().doubtful for _ in range(20))


def test_the_warning_stands_beside_the_interval(run, tmp_path):
    singles = [f"{'0' * t}1{'0' * (5 - t)} 4;" for t in range(6)]
    (tmp_path / "a.inp").write_text("\n".join([*singles, "111111 5;", "101000 3;"]))
    test = json.loads(run("schnabel --json --exact", tmp_path / "a.inp")[1])["checks"][
        "catchability"
    ]
    assert test["doubtful"] and not test["certified"]
    assert F(test["chao"]["exact"]) == 32 + F(24**2, 2 * 3)
    lines = run("schnabel", tmp_path / "a.inp")[1].split("\n\n")[2]
    assert "interval" in lines and "probably too" in lines and "128.0" in lines


def test_two_occasions_allow_no_test():
    found = ec.Survey.from_sightings([["a", "b"], ["b", "c"]]).catchability()
    assert (found.doubtful, found.p_value) == (False, None)


@pytest.mark.parametrize(
    "line, is_removal",
    [
        ("schnabel --caught 77,50,37 --recaptured 0,0,0", True),
        ("schnabel --caught 9,12 --recaptured 0,0 --released 0,0", True),
        ("counts 120 61 28", True),
        ("schnabel --caught 77,50,37 --recaptured 0,4,9", False),
        ("schnabel --caught 10,12,9 --recaptured 0,0,0", False),
        ("counts 26 23 21 20 15", False),
    ],
)
def test_removal_studies(run, line, is_removal):
    assert ("removal study" in run(line)[1]) == is_removal
