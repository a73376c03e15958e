"""In a file of captures: which column is the occasion, and which the animal?"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import starmap

from exactcap.fieldfiles import names
from exactcap.fieldfiles.doubts import Doubt, as_role
from exactcap.fieldfiles.occasions import canonical, date_readings, month_name
from exactcap.fieldfiles.roles import is_number, key, seen
from exactcap.fieldfiles.table import Column, Options, Table

_VAGUE = "date", "datetime", "capturedate", "sampledate", "day", "week", "month", "time", "t", "i"
_MANY = 10_000  # so many values are no place or trait, and need no closer look
_FEW = 4  # so few values are likelier to be a trait than the animals


def occasion_column(table: Table) -> Column | None:
    """A column named for the sample comes before one of dates, and that before a year."""

    def vagueness(column: Column) -> tuple[bool, int]:
        count = len(column.values)
        says_nothing = count == 1 or count == len(table) > 2  # such as the id of a tissue sample
        return says_nothing, _VAGUE.index(key(column.head)) if key(column.head) in _VAGUE else -1

    columns = table.having("occasion") or [c for c in table.having("group") if not c.told]
    timed = [c for c in columns if c.told or c.topic not in (names.SPECIES, names.PLACE)]
    return min(timed, key=vagueness, default=None)


def with_whole_dates(table: Table) -> Table:
    """Where the day and the month have a column each, the day's takes in the rest of the date."""
    parts = {key(c.head): c for c in table.columns if not c.told}
    day, month, year = (parts.get(name) for name in ("day", "month", "year"))
    if (
        not (day and month and len(month.values) > 1 and day.is_numbers)
        or day.blanks | month.blanks
    ):
        return table
    months = {x: month_name(x) for x in month.values}
    years = year.cells if year and year.is_numbers and not year.blanks else [""] * len(table)
    dates = zip(day.cells, month.cells, years, strict=True)
    spell = cache(lambda d, m, y: f"{canonical(d)} {months[m]} {canonical(y)}".strip())
    joined = replace(day, cells=list(starmap(spell, dates)))
    table = replace(table, columns=[joined if c is day else c for c in table.columns])
    return table.set_aside([month], f"read as part of the date in column {day}")


def with_occasion_found(table: Table, options: Options) -> Table:
    """Where no name is known for it: a column of whole dates, or one named like a time."""
    if table.having("occasion"):
        return table
    free = [c for c in table.columns if not (c.roles or c.is_yes_or_no) and 1 < len(c.values) < 999]
    dated = [
        c
        for c in free
        if all(re.search(r"\d{4}\D|\D\d{4}|\d\d?\D\d\d?\D\d\d", x) for x in c.values)
    ]
    found = [c for c in dated if date_readings(sorted(c.values), options)]
    found = found or [c for c in free if c.topic == names.TIME and not re.search(r"\d", c.head)]
    return table.with_role(found[0], "occasion") if len(found) == 1 else table


@dataclass(frozen=True)
class _Candidate:
    column: Column
    rows: int  # that have a value
    captures: int  # different pairs of a value and an occasion

    @classmethod
    def of(cls, column: Column, occasions: Column) -> _Candidate:
        rows = len(column.cells) - sum(map(column.cells.count, column.blanks))
        if len(column.values) > _MANY:
            return cls(column, rows, rows)
        pairs = set(zip(column.cells, occasions.cells, strict=True))
        return cls(column, rows, sum(cell in column.values for cell, _ in pairs))

    @property
    def repeats(self) -> bool:
        return self.captures > len(self.column.values)

    @property
    def is_crowded(self) -> bool:
        """Each value keeps turning up on one occasion, as a plot's name does."""
        few = len(self.column.values) <= _FEW
        return self.rows >= (2 if few else 4) * self.captures and self.rows > 2 * _FEW

    @property
    def is_named(self) -> bool:
        """For an animal or its tag, and not merely an id of something."""
        column = self.column
        return column.topic == names.ANIMAL or ("id" in column.roles and not _is_other_id(column))

    @property
    def looks_like_tags(self) -> bool:
        values = self.column.values
        is_text = not any(map(is_number, values))
        return len(values) > _FEW and is_text and 10 * self.captures >= 9 * self.rows


def _is_other_id(column: Column) -> bool:
    words = names.words_of(column.head)
    return len(words) > 1 and words[-1] == "id" and words[-2] not in ("fish", "bird")


def _may_be_id(column: Column) -> bool:
    if "id" in column.roles:
        return True
    is_flag = len(column.values) <= 3 and all(seen(x) is not None for x in column.values)
    return not (column.roles or is_flag) and column.topic in (None, names.ANIMAL)


def id_column(table: Table, occasions: Column) -> Column | None:
    """One that repeats beats one that never does, and one with very few values is distrusted."""
    told = [c for c in table.having("id") if c.told]
    if told:
        return max(told, key=lambda c: (len(c.values) < len(table), len(c.values)))
    columns = [c for c in table.columns if c is not occasions and c.values and _may_be_id(c)]
    tiers = (
        [c for c in columns if "id" in c.roles or c.topic == names.ANIMAL],
        [c for c in columns if "id" not in c.roles and c.topic is None],
    )
    hinted = [_Candidate.of(column, occasions) for column in tiers[0]]
    likely = [x for x in hinted if x.repeats and not x.is_crowded]
    if named := [x.column for x in likely if x.is_named]:
        return max(named, key=lambda c: len(c.values))
    unnamed = [_Candidate.of(column, occasions) for column in tiers[1]]
    unnamed = [x for x in unnamed if x.repeats and not x.is_crowded]
    tags = [x for x in unnamed if x.looks_like_tags]
    if len(likely + tags) == 1 and not any(x.is_named and x.column.topic for x in hinted):
        return (likely + tags)[0].column
    if likely or tags:
        rivals = [x.column for x in likely + tags + hinted if not x.is_crowded]
        raise _which(f"the animal could be column {' or '.join(map(str, rivals[:3]))}", rivals)
    return _best_of_the_rest(hinted, unnamed)


def _best_of_the_rest(hinted: list[_Candidate], unnamed: list[_Candidate]) -> Column | None:
    """No column repeats as an animal's id does. Perhaps no animal was caught twice."""
    plain = [x for x in hinted if not x.is_crowded]
    tagged = [x.column for x in plain if x.column.topic == names.ANIMAL]
    if tagged or (plain and not unnamed):
        return max(tagged or [x.column for x in plain], key=lambda c: len(c.values))
    if plain:
        first = plain[0].column
        others = [x.column for x in unnamed]
        raise _which(
            f"no value of column {first} repeats, so it may not be the animal", [*others, first]
        )
    for x in hinted:  # an antenna or a camera can record an animal many times a day
        if x.is_named and (len(x.column.values) > _FEW or x.rows < 3 * x.captures):
            return x.column
    for column in (x.column for x in hinted[:1]):
        few = f"column {column} has only {len(column.values)} values, so it may not be the animal"
        raise _which(few, [*(x.column for x in unnamed), column])
    return None


def _which(problem: str, columns: list[Column]) -> Doubt:
    return Doubt(problem, *(as_role(column.name, "id") for column in columns[:3]))
