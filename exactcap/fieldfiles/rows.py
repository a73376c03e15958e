"""A whole survey in each row: one Petersen study, or one site's repeated counts."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence

from exactcap.errors import InputError
from exactcap.fieldfiles import names
from exactcap.fieldfiles.covariates import in_series, names_occasions, stem_of
from exactcap.fieldfiles.doubts import Doubt, assign, give
from exactcap.fieldfiles.occasions import sorted_places
from exactcap.fieldfiles.roles import is_missing, is_number, key, roles_of, seen
from exactcap.fieldfiles.samples import check_length
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.studies.survey import Survey

RowReader = Callable[[int], Survey]
Layout = tuple[RowReader, list[Column], list[str]]
"""How to read a row, the columns that this uses, and the notes."""

_SLIPS = 2  # so few numbers above 1 may be slips in a table of sightings
_STUDY = {"marked": "the animals marked", "caught": "the later catch", "recaptured": "recaptures"}
_LETTERS = {
    "M": ("marked",), "m": ("recaptured", "marked"), "r": ("recaptured",), "c": ("caught",),
    "n": ("caught",), "k": ("recaptured", "caught"), "n1": ("marked",), "m1": ("marked",),
    "n2": ("caught",), "c2": ("caught",), "m2": ("recaptured",), "r2": ("recaptured",),
    "u": ("new",), "u2": ("new",), "both": ("recaptured",),
}  # fmt: skip


def _is_counts(column: Column) -> bool:
    wholes = sum(is_number(x) and not re.search(r"^-|\.\d*[1-9]\d*$", x) for x in column.values)
    return 2 * wholes > len(column.values)


def _study_roles(column: Column) -> tuple[str, ...]:
    if column.told:
        return column.roles
    if letter := _LETTERS.get(column.head) or _LETTERS.get(key(column.head)):
        return letter
    words, ideas = set(names.words_of(column.head)), names.ideas_in(column.head)
    if "both" in words:
        return ("recaptured",)
    is_other = (
        column.topic in (names.TRAIT, names.RECORD, names.SERIAL) and "caught" not in column.roles
    )
    if is_other or ideas & {"derived", "lost"}:
        return ()
    if "again" in ideas:  # the recapture sample is the catch
        return (
            ("recaptured", "caught")
            if words & {"sample", "total", "size", "catch"}
            else ("recaptured",)
        )
    if "new" in ideas:
        return ("new",) if key(column.head).startswith("un") else ("marked",)
    if words & {"first", "1st", "1"} or re.search(r"\D1$", column.head) or "back" in ideas:
        return ("marked",)
    is_later = words & {"second", "2nd", "2"} or re.search(r"\D2$", column.head)
    if "mark" in ideas:
        return ("recaptured",) if is_later else ("marked", "recaptured")
    is_catch = is_later or "catch" in ideas or {"caught", "total"} & set(column.roles)
    return ("caught",) if is_catch else ()


def _study_readings(table: Table) -> list[dict[str, Column]]:
    """Each way to give the three roles to different columns. Unmarked may replace the catch."""
    counted = [(c, _study_roles(c)) for c in table.columns if c.told or _is_counts(c)]

    def having(role: str) -> list[Column]:
        columns = [c for c, roles in counted if role in roles]
        return [c for c in columns if c.told] or columns

    roles = "marked", "caught" if having("caught") else "new", "recaptured"
    choices = itertools.product(*(having(role)[:5] for role in roles))
    return [dict(zip(roles, each, strict=True)) for each in choices if len(set(each)) == 3]


def has_studies(table: Table) -> bool:
    return bool(_study_readings(table))


def _study(reading: dict[str, Column], row: int) -> Survey:
    counts = {role: column.needed(row) for role, column in reading.items()}
    M, r = counts["marked"], counts["recaptured"]
    n = counts["caught"] if "caught" in counts else counts["new"] + r
    if r > min(M, n):
        what = "the catch" if r > n else "the animals marked"
        raise reading["recaptured"].fail(row, f"{r} is more than {what} ({min(M, n)}); correct it.")
    return Survey([n], [r], [M])


def _possible_rows(reading: dict[str, Column], rows: int) -> int:
    possible = 0
    for row in range(rows):
        try:
            possible += bool(_study(reading, row))
        except InputError:
            continue
    return possible


def study_layout(table: Table, options: Options) -> Layout:
    readings = _study_readings(table)
    if not readings:
        problem = f"among the columns {table.names()}, the three counts of a study are not clear"
        raise Doubt(problem, assign("", *(("NAME", role) for role in _STUDY)))
    scores = [_possible_rows(reading, len(table)) for reading in readings]
    reading, *rivals = (
        x for x, score in zip(readings, scores, strict=True) if score == max(scores)
    )
    if rivals:
        ways = ([(c.name, role) for role, c in each.items()] for each in (reading, rivals[0]))
        raise Doubt(
            "the numbers allow the columns to be read in two ways",
            *(assign("", *way) for way in ways),
        )
    meanings = _STUDY | {"new": "the unmarked part of the later catch"}
    notes = ["shape: one Petersen study in each row", *table.notes]
    notes += [f"column {column}: {meanings[role]}" for role, column in reading.items()]
    return lambda row: _study(reading, row), list(reading.values()), notes


def _visit_series(table: Table) -> dict[str, list[Column]]:
    """Series of counts, without those that are named for a covariate, such as wind1 and wind2."""

    def is_visits(name: str, columns: list[Column]) -> bool:
        stem = stem_of(name)
        is_other = names.topic_of(stem) in (names.TRAIT, names.RECORD) or stem in ("date", "time")
        filled = [c for c in columns if c.values]
        return (name == "date" or not is_other) and bool(filled) and all(map(_is_counts, filled))

    series = in_series([c for c in table.columns if not c.told])
    found = {name: columns for name, columns in series.items() if is_visits(name, columns)}
    counts = {
        n: c for n, c in found.items() if stem_of(n) == "y" or "caught" in roles_of(stem_of(n))
    }
    return counts or {n: c for n, c in found.items() if names_occasions(n)} or found


def _plain_counts(table: Table) -> list[Column]:
    has_row_names = not table.columns[0].head and table.columns[-1].head  # as R and pandas write
    columns = table.columns[bool(has_row_names) :]
    return [c for c in columns if not (c.roles or c.topic) and _is_counts(c)]


def has_sites(table: Table) -> bool:
    """Whether rows of counts lie side by side, and cannot be a table of sightings."""
    if len(table) < 2 or table.having("recaptured"):
        return False
    if sum(c.told for c in table.having("caught")) > 1:
        return True
    visits = [c for columns in _visit_series(table).values() for c in columns]
    if not visits and not table.having("caught") and len(_plain_counts(table)) > 1:
        visits = _plain_counts(table)
    labels = [c for c in table.columns if c not in visits]
    if not visits or any("occasion" in c.roles and len(c.values) == len(table) for c in labels[:1]):
        return False
    is_place = any(c.topic == names.PLACE and len(c.values) == len(table) for c in labels)
    is_animal = any("id" in c.roles and c.topic == names.ANIMAL for c in labels)
    counts = sum(is_number(x) and seen(x) is None for c in visits for x in c.cells[:-1])
    if is_place:
        return any(seen(x) is None for c in visits for x in set(c.cells))
    if counts > _SLIPS and not any("id" in c.roles and c.head for c in labels):
        return True
    return not is_animal and 5 * counts > len(visits) * (len(table) - 1)


def site_layout(table: Table, options: Options) -> Layout:
    visits = [c for c in table.having("caught") if c.told]
    series = [] if visits else list(_visit_series(table).values())
    if len(series) > 1:
        ways = (assign("", *((c.name, "caught") for c in each)) for each in series[:2])
        raise Doubt(f"the counts could start at column {series[0][0]} or {series[1][0]}", *ways)
    if not (visits or series) and not options.shape:
        unnamed = ", ".join(map(str, _plain_counts(table)[:20]))
        raise Doubt(
            f"columns {unnamed} are not named like visits",
            give("shape", "sites", "if each row is a site and they are all its counts"),
            assign("for each column of counts", ("NAME", "caught")),
        )
    visits = visits or (series[0] if series else _plain_counts(table))
    if not visits:
        raise Doubt("it has no columns of counts", assign("for each", ("NAME", "caught")))
    check_length(len(visits))
    visits = [visits[i] for i in sorted_places([c.head for c in visits], options, table.notes)]

    def read(row: int) -> Survey:
        counts = [count for column in visits if (count := column.count(row)) is not None]
        if not counts:
            raise visits[0].fail(row, "every visit is missing.")
        return Survey(counts)

    notes = ["shape: one row for each site, one column for each visit", *table.notes]
    notes.append(f"columns {', '.join(map(str, visits))}: {len(visits)} visits")
    if missing := sum(map(is_missing, itertools.chain(*(c.cells for c in visits)))):
        notes.append(f"missing: {missing} visits, which are left out, and are not zeros")
    return read, visits, notes


def label_columns(table: Table, used: Sequence[Column]) -> list[Column]:
    """The fewest leading columns of names that tell the rows apart."""
    naming = names.PLACE, names.SPECIES, names.TIME, names.SERIAL
    chosen: list[Column] = []
    for column in (
        c for c in table.columns if c not in used and not (c.told and c.roles == ("ignore",))
    ):
        is_name = column.topic in naming or {"id", "group", "occasion"} & set(column.roles)
        is_text = not any(map(is_number, column.values)) and column.topic != names.RECORD
        if (is_name or is_text or column.number == 1) and len(column.values) > (len(table) > 1):
            chosen.append(column)
            if len(set(zip(*(c.cells for c in chosen), strict=True))) == len(table):
                break
    return chosen[:3]
