"""Albers, De Roos and Schaafsma 2005."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import exactcap as ec
from exactcap import Value
from exactcap.arithmetic.logarithms import log
from exactcap.papers.figures import AGREES, DIFFERS, Figure, number, row
from exactcap.posteriors.occupancy import maximum_entropy

TURNSTONES = (
    "bdl", "bln", "bdilm", "ijklm", "cgijkl", "bcdikl", "bcdefgkl", "bcdgilmn", "cdefgijkm",
    "abfhim", "bcdefgjln",
)  # fmt: skip
"""Table 1: the birds seen on each day."""

_COLOUR_RINGS = 6, 6, 8, 8, 10, 9, 10, 14, 13, 14, 14  # Table 6


def _by_day(place: str, name: str, printed: str, value: Callable[[int], Any]) -> Iterator[Figure]:
    days = range(2, 12)
    return row(place, (f"{name}, k = {k}" for k in days), printed, map(value, days))


def _simple_model(survey: ec.Survey) -> Iterator[Figure]:
    times = Counter(Counter("".join(TURNSTONES)).values())
    names = (f"birds seen on {h} days" for h in range(1, 12))
    yield from row("Table 1", names, "2 0 2 2 3 1 2 1 1 0 0", (times[h] for h in range(1, 12)))
    for name, printed, value in (
        ("m", "4 6 8 10 10 12 12 12 14 14", lambda k: len(set("".join(TURNSTONES[:k])))),
        ("n", "6 11 16 22 28 36 44 53 59 68", lambda k: sum(survey.caught[:k])),
        (
            "p",
            ".667 .559 .456 .408 .454 .419 .455 .490 .420 .441",
            lambda k: survey.unseen(days=k).detection,
        ),
        (
            "fiducial",
            ".624 .583 .481 .470 .765 .762 .910 .972 .941 .977",
            lambda k: survey.unseen("fiducial", days=k).pmf(0),
        ),
        (
            "mixture",
            ".620 .581 .479 .469 .765 .762 .910 .972 .941 .977",
            lambda k: survey.unseen(days=k).pmf(0),
        ),
    ):
        yield from _by_day("Table 2", name, printed, value)
    yield number("Section 3", "q", ".998", survey.unseen().estimators["ever-seen"])
    yield number("Section 3", "likelihood", ".975", survey.unseen("likelihood").pmf(0))
    yield number("Section 3", "m/q, k = 5", "10.78", survey.unseen(days=5).estimators["population"])
    late = " and ".join(sorted(set(TURNSTONES[9]) - set("".join(TURNSTONES[:9]))))
    status = AGREES if late == "h and k" else DIFFERS
    yield Figure("Section 3", "birds new on day 10", "k and h", late, status)


def _day_effects(survey: ec.Survey) -> Iterator[Figure]:
    daily = survey.caught

    def approximation(k: int, more: int) -> Value:
        m = len(set("".join(TURNSTONES[:k])))
        return maximum_entropy(daily[:k], m + more, m)

    for name, printed, value in (
        ("s", "3 5 5 6 6 8 8 9 9 9", lambda k: max(daily[:k])),
        (
            "p_m(m)",
            ".750 .750 .681 .664 .836 .839 .940 .984 .958 .985",
            lambda k: approximation(k, 0),
        ),
        (
            "p_m+1(m)",
            ".323 .302 .256 .250 .195 .186 .099 .036 .069 .030",
            lambda k: approximation(k, 1),
        ),
        (
            "q_m(m)",
            ".700 .713 .727 .726 .811 .819 .905 .965 .933 .970",
            lambda k: survey.unseen("day-effects-maxent", days=k).pmf(0),
        ),
    ):
        yield from _by_day("Table 3", name, printed, value)
    for size, summary, printed in (
        (14, "13.984 4.175", ".000 .000 .000 .000 .015 .985"),
        (15, "14.968 3.470", ".000 .000 .000 .000 .001 .030 .969"),
    ):
        chances = {m: maximum_entropy(daily, size, m) for m in range(9, size + 1)}
        yield from row("Section 4", (f"p_{size}({m})" for m in chances), printed, chances.values())
        mean = sum(m * chance for m, chance in chances.items())
        ours = mean, log(chances[size] / chances[size - 1])
        yield from row("Section 4", (f"E M_{size}", f"c_{size}"), summary, ours)


def _detection(survey: ec.Survey) -> Iterator[Figure]:
    for place, name, printed in (
        ("Table 5", "between", "42 73 57.5"),
        ("Section 6", "after", "54 91 59"),
    ):
        hits, days = survey.detection()[name]
        names = (f"{what}, {name}" for what in ("sightings", "days", "percent"))
        yield from row(place, names, printed, (hits, days, Value(100 * hits) / days))
    yield number("Table 6", "rings read", "0.6", Value(sum(survey.caught)) / sum(_COLOUR_RINGS))
    for birds, printed in ((14, "57"), (15, "53")):
        share = Value(100 * sum(survey.caught[-5:])) / (5 * birds)
        yield number("Table 6", f"percent read, of {birds} birds", printed, share)
    yield number("Section 6", "days to see 20 birds", "8", ec.plan(20, "0.57"))
    for days, printed in ((1, ".57 .79 .21"), (3, ".92 .96 .04")):
        q = ec.unseen(9, days, detection="0.57").estimators["ever-seen"]
        names = (f"{what}, k = {days}" for what in ("q", "first weight", "second weight"))
        yield from row("Section 6", names, printed, (q, (1 + q) / 2, (1 - q) / 2))


def examples() -> Iterator[Figure]:
    survey = ec.Survey.from_sightings(TURNSTONES)
    yield from _simple_model(survey)
    yield from _day_effects(survey)
    yield from _detection(survey)
