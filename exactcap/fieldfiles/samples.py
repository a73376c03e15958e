"""One row for each sample, and plain lists of counts."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace
from functools import partial

from exactcap import limits
from exactcap.errors import LimitError
from exactcap.fieldfiles import names
from exactcap.fieldfiles.doubts import Doubt, as_role, assign
from exactcap.fieldfiles.occasions import canonical, sorted_places
from exactcap.fieldfiles.roles import SAMPLE_ROLES, is_missing, is_number
from exactcap.fieldfiles.table import CellError, Column, Options, Table, without_unlabelled_totals
from exactcap.studies.survey import Survey

Reading = dict[str, Column]

_MEANINGS = {
    "caught": "the catch",
    "recaptured": "recaptures",
    "marked": "marks at large",
    "new": "new marks",
    "released": "releases",
    "lost": "losses on capture",
}


def check_length(count: int) -> None:
    if count > limits.SAMPLES:
        raise LimitError(
            f"it has more than {limits.SAMPLES} occasions; pool some, or divide it into groups."
        )


def _value(
    reading: Reading, t: int, role: str, most: int | None, what: str, spare: int | None
) -> int:
    """`spare` stands in for a blank that cannot matter."""
    column, spare = reading[role], 0 if most == 0 else spare
    count = spare if spare is not None and column.count(t) is None else column.needed(t)
    if most is not None and count > most:
        raise column.fail(t, f"{count} is more than {what} ({most}); correct it.")
    return count


def _survey(reading: Reading, strict: bool) -> Survey:
    """The data under one reading of the columns. `strict` asks marks at large to add up too."""
    caught, recaptured, marked, released = [], [], [], []  # type: ignore[var-annotated]
    last, at_large = len(reading["caught"].cells) - 1, 0
    for t in range(last + 1):
        value = partial(_value, reading, t)
        n, M = reading["caught"].needed(t), at_large
        if "marked" in reading:
            M = value("marked", None, "", None if t else 0)
            if t and (marked[-1] - recaptured[-1] > M or (strict and at_large < M)):
                raise reading["marked"].fail(
                    t, f"{M} marks at large cannot follow {marked[-1]}; correct it."
                )
        r = value("recaptured", min(n, M), "the catch" if n <= M else "the marks at large", None)
        back = n
        if "released" in reading:
            back = value("released", n, "the catch", n if t == last else None)
        elif "lost" in reading:
            back -= value("lost", n, "the catch", 0)
        at_large = M - r + back
        if "new" in reading:
            new = value("new", n - r, "the unmarked catch", n - r if t == last else None)
            at_large = min(at_large, M + new)
        for each, count in ((caught, n), (recaptured, r), (marked, M), (released, back)):
            each.append(count)
    return Survey(caught, recaptured, marked, released)


def with_roles_from_words(table: Table) -> Table:
    """Columns of counts whose names are unknown take the roles that their words suggest."""
    taken = {c.roles[0] for c in table.columns if len(c.roles) == 1 or "caught" in c.roles}
    for column in table.columns:
        is_whole = all(re.fullmatch(r"\d+([.,]0+)?", cell) for cell in column.values)
        if not column.roles and column.values and is_whole:
            roles = [role for role in names.count_roles(column.head) if role not in taken]
            table = table.with_role(column, *roles)
            taken.update(roles if len(roles) == 1 else ())
    return table


def _with_catch(table: Table) -> Table:
    """Where only the unmarked and the recaptured are given, the catch is their sum."""
    parts = table.having("new")[:1] + table.having("recaptured")[:1]
    if table.having("caught") or len(set(parts)) < 2 or len(parts[0].roles) > 1:
        return table
    new, again = parts
    sums = [str(new.needed(t) + (again.count(t) or 0)) for t in range(len(table))]
    catch = Column(f"{new} + {again}", -1, sums, new.lines, ("caught",))
    return replace(table, columns=[*table.columns, catch])


def _check_unexplained(table: Table, reading: Reading, survey: Survey) -> None:
    """A column with no role must not look just like releases, or like new marks."""
    if {"marked", "new", "released", "lost"} & set(reading) or len(table) < 3:
        return
    unmarked = [n - r for n, r in zip(survey.caught, survey.recaptured or (), strict=True)]
    for column in table.columns:
        cells = list(map(canonical, column.cells[:-1]))  # the last release never matters
        if column.roles or column.topic or not all(x.isdecimal() and len(x) < 40 for x in cells):
            continue
        counts = list(map(int, cells))
        for role, most in (("released", survey.caught[:-1]), ("new", unmarked[:-1])):
            fits = all(x <= top for x, top in zip(counts, most, strict=True))
            is_near = 4 * sum(counts) >= 3 * sum(most) and len(set(counts)) > 1
            if fits and is_near and counts not in (most, unmarked[:-1]):
                problem = f"column {column} is unknown, and its numbers could be {_MEANINGS[role]}"
                raise Doubt(problem, as_role(column.name, role), as_role(column.name, "ignore"))


def _readings(table: Table) -> list[Reading]:
    columns = [
        c
        for c in table.columns
        if set(c.roles) & set(SAMPLE_ROLES) and (c.told or any(map(is_number, c.cells)))
    ]
    told = {c.roles[0] for c in columns if c.told}
    columns = [c for c in columns if c.told or set(c.roles) & set(SAMPLE_ROLES) - told]
    options = [[role for role in c.roles if role in SAMPLE_ROLES] for c in columns[:7]]
    readings = [
        dict(zip(roles, columns, strict=False))
        for roles in itertools.product(*options)
        if len(set(roles)) == len(columns) and {"caught", "recaptured"} <= set(roles)
    ]
    if not readings:
        raise Doubt(
            f"among the columns {table.names()} there must be just one catch and one of recaptures",
            assign("", ("NAME", "caught"), ("NAME", "recaptured")),
            as_role("NAME", "ignore"),
        )
    return readings


def _settled(readings: list[Reading]) -> tuple[Reading, Survey]:
    """The one reading that the numbers allow."""
    for strict in (True, False):
        possible, errors = [], []
        for reading in readings:
            try:
                possible.append((reading, _survey(reading, strict)))
            except CellError as error:
                errors.append(error)
        for other, survey in possible[1:]:
            if survey != possible[0][1]:
                role, column = next(
                    x for x in possible[0][0].items() if other.get(x[0]) is not x[1]
                )
                second = next(name for name, c in other.items() if c is column)
                raise Doubt(
                    f"column {column} could be {_MEANINGS[role]} or {_MEANINGS[second]}, and "
                    "the numbers allow both",
                    as_role(column.name, role),
                    as_role(column.name, second),
                )
        if possible:
            return possible[0]
    # The reading that got furthest is the likeliest, so its complaint is the useful one.
    raise max(errors, key=lambda error: error.row)


def _in_time_order(table: Table, options: Options) -> Table:
    for column in table.having("occasion")[:1]:
        table.notes.append(f"column {column}: the occasion")
        return replace(
            table.take(sorted_places(column.cells, options, table.notes)), totals=table.totals
        )
    return table


def read_samples(table: Table, options: Options) -> tuple[Survey, list[str]]:
    check_length(len(table) - 1)
    table = _with_catch(table)
    first = _readings(table)[0]
    table = without_unlabelled_totals(table, first["caught"], list(first.values()), options)
    table = _in_time_order(table, options)
    reading, survey = _settled(_readings(table))
    _check_unexplained(table, reading, survey)
    table.check_total(reading["caught"], sum(survey.caught))
    table.check_total(reading["recaptured"], sum(survey.recaptured or ()))
    notes = ["shape: one row for each sample", *table.notes]
    notes += [f"column {column}: {_MEANINGS[role]}" for role, column in reading.items()]
    if "new" in reading and not {"released", "lost"} & set(reading):
        notes.append("losses: none, since there is no column of releases")
    return survey, notes + table.ignored([*reading.values(), *table.having("occasion")[:1]])


def _is_mostly_numbers(column: Column) -> bool:
    cells = column.cells[:400]
    return 2 * sum(is_number(x) or is_missing(x) for x in cells) > len(cells)


def read_counts(table: Table, options: Options) -> tuple[Survey, list[str]]:
    may_count = (c for c in table.columns if not c.roles or "caught" in c.roles)
    numeric = list(filter(_is_mostly_numbers, may_count if table.columns[1:] else table.columns))
    if len(table) == 1 and len(numeric) > 1 and not table.having("caught"):
        line, place = table.columns[0].lines[0], "a row"
        cells = [str(count) for c in numeric if (count := c.count(0)) is not None]
        if missing := len(numeric) - len(cells):
            table.notes.append(f"missing: {missing} counts, which are left out, and are not zeros")
        if not cells:
            raise numeric[0].fail(0, "every count is missing.")
        table = Table(
            [Column("", 1, cells, [line] * len(cells))], table.notes + table.ignored(numeric)
        )
        numeric = table.columns
    else:
        numeric, place = table.having("caught") or numeric, "a column"
    if len(numeric) != 1:
        raise Doubt(
            f"its shape cannot be told from the columns {table.names()}",
            assign("for samples", ("NAME", "caught"), ("NAME", "recaptured")),
            assign("for captures", ("NAME", "id"), ("NAME", "occasion")),
        )
    check_length(len(table) - 1)
    place_of = table.columns.index(numeric[0])
    table = without_unlabelled_totals(table, numeric[0], numeric, options)
    column = table.columns[place_of]
    missed = [t for t, x in enumerate(column.cells) if x in column.blanks]
    if not table.having("occasion") or len(missed) == len(table):  # no label shows a missed visit
        missed = []
    elif missed:
        table.notes.append(f"missing: {len(missed)} counts, which are left out, and are not zeros")
    counts = [column.needed(t) for t in range(len(table)) if t not in missed]
    table.check_total(column, sum(counts))
    notes = [
        f"shape: {place} of counts",
        *table.notes,
        *[f"column {column}: the counts"] * (place != "a row"),
    ]
    return Survey(counts), notes + table.ignored([column])
