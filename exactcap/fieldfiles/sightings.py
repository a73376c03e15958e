"""A table of marks and blanks, with animals down the side or along the top."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from exactcap.arithmetic.numbers import shown
from exactcap.errors import InputError
from exactcap.fieldfiles.covariates import (
    ask_if_occasion,
    in_series,
    names_occasions,
    series_name,
    stem_of,
    without_covariates,
)
from exactcap.fieldfiles.doubts import Doubt, give
from exactcap.fieldfiles.fates import losses
from exactcap.fieldfiles.histories import (
    ask_if_frequency,
    check_distinct,
    frequencies,
    has_own_label,
)
from exactcap.fieldfiles.occasions import canonical, date_readings, numbered, sorted_places, worded
from exactcap.fieldfiles.roles import is_missing, is_number, roles_of, seen
from exactcap.fieldfiles.samples import check_length
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.studies.checks import History
from exactcap.studies.survey import Survey, from_histories

ANIMALS, DAYS = "animals-by-days", "days-by-animals"
_LOPSIDED = 3  # with no labels, a side this many times the other, and of 20 or more, is animals


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = list(map(canonical, cells))
    return any(numbers == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def mark_columns(table: Table) -> list[Column]:
    """Those of mostly marks, and any among or named like them, so that a slip is an error."""

    def free(column: Column) -> bool:  # a single letter may be an animal's name
        named = column.roles and len(column.head) > 1 and not worded([column.head])
        return not (column.told or named) or (column.told and column.roles == ("occasion",))

    def marks(column: Column) -> bool:
        cells = column.cells[:500]
        good = sum(seen(cell) is not None or is_missing(cell) for cell in cells)
        may_label = column is table.columns[0] and (not column.head or "occasion" in column.roles)
        if may_label and _counts_up(cells) and any(c.head for c in table.columns):
            return False
        return good > 0 and 3 * good >= 2 * len(cells) - 1

    found = [c for c in table.columns if free(c) and marks(c)]
    if not found:
        return []
    patterns = {series_name(c.head) for c in found if re.search(r"\d", c.head)}
    return [
        c
        for c in table.columns
        if free(c)
        and (found[0].number <= c.number <= found[-1].number or series_name(c.head) in patterns)
    ]


def _kind(labels: Sequence[str], options: Options) -> str | None:
    """Whether labels name occasions or animals, where they say."""
    if not all(labels) or len(labels) > 2000:
        return None
    if numbered(labels):
        stem = stem_of(labels[0])
        if stem != "v" and names_occasions(stem):  # R calls any unnamed columns V1, V2, ...
            return "occasion"
        return "id" if "id" in roles_of(stem) else None
    return "occasion" if worded(labels) or date_readings(labels, options) else None


def _side(column: Column, heads: list[str], options: Options) -> set[str]:
    """What a column of labels says the rows are. Its name may be that of the heads beside it."""
    roles = column.roles or roles_of(re.split(r"[\\/]", column.head)[0])
    cells = _kind(column.cells, options)
    if "occasion" in roles:
        in_doubt = numbered(heads) and not (cells or numbered(column.cells))
        return {ANIMALS, DAYS} if in_doubt else {DAYS}
    if "id" in roles:
        lettered = all(len(x) == 1 and x.isalpha() for x in heads) and _counts_up(column.cells)
        return {ANIMALS, DAYS} if lettered else {ANIMALS}
    if "frequency" in roles or (cells == "id" and not roles):
        return {ANIMALS}
    return {DAYS} if cells and not roles else set()


def _orientation(table: Table, marks: list[Column], labels: list[Column], options: Options) -> str:
    if options.shape in (ANIMALS, DAYS):
        return str(options.shape)
    heads = [column.head for column in marks]
    sides = [_side(column, heads, options) for column in labels]
    votes = set().union(*sides)
    if top := _kind(heads, options):
        way = ANIMALS if top == "occasion" else DAYS
        votes = {way} if way in votes else votes | {way}
    short, long = sorted((len(table), len(marks)))
    if not votes and long >= max(20, _LOPSIDED * short):
        table.notes.append("which way round: the longer side is taken for animals")
        return ANIMALS if len(table) == long else DAYS
    if len(votes) != 1:
        raise Doubt(
            "its labels do not say whether the rows are animals or days",
            give("shape", ANIMALS, "if each row is an animal"),
            give("shape", DAYS),
        )
    return votes.pop()


def _check_named_alike(marks: list[Column]) -> None:
    """A 0/1 column at the edge that is named unlike all the others may be a trait."""

    def is_series(columns: list[Column]) -> bool:
        heads = [column.head for column in columns]
        return len(heads) > 1 and bool(numbered(heads) or worded(heads))

    for odd, rest in ((marks[0], marks[1:]), (marks[-1], marks[:-1])):
        plain_word = odd.head and not odd.told and not re.search(r"\d", odd.head)
        if plain_word and is_series(rest) and not is_series(marks):
            raise ask_if_occasion(odd)


def _without_totals(table: Table, marks: list[Column]) -> Table:
    """A last row with more than one sighting in a cell can only be the totals."""
    last = [c.cells[-1] for c in marks]
    if len(table) < 3 or not any(is_number(cell) and seen(cell) is None for cell in last):
        return table
    sums = [sum(bool(seen(cell)) for cell in c.cells[:-1]) for c in marks]
    if [canonical(cell or "0") for cell in last] != list(map(str, sums)):
        return table
    table.notes.append(f"skipped: the totals row on line {marks[0].lines[-1]}")
    return table.take(range(len(table) - 1))


def _hits(column: Column) -> list[int]:
    """The rows in which it has a mark."""
    meanings = {cell: seen(cell) for cell in dict.fromkeys(column.cells)}
    for cell, meaning in meanings.items():
        if meaning is None:
            raise column.fail(
                column.cells.index(cell), f"{shown(cell)} is not 1, 0 or a blank; correct it."
            )
    return [i for i, cell in enumerate(column.cells) if meanings[cell]]


def _has_fractions(columns: list[Column]) -> bool:
    return any(is_number(x) and "." in canonical(x) for column in columns for x in column.values)


def _frequencies(table: Table, others: list[Column], sums: list[int]) -> list[Column]:
    """Check any column of totals and find any of frequencies. Other small numbers are in doubt."""
    counts, labelled = [], table.having("id") or table.having("occasion")
    measured = [
        c for series in in_series(others).values() if _has_fractions(series) for c in series
    ]
    for column in others:
        cells = [canonical(cell or "0") for cell in column.cells]
        slip = next((i for i, cell in enumerate(cells) if cell != str(sums[i])), None)
        numeric = all(map(str.isdecimal, set(cells)))
        doubt = None
        if "total" in column.roles and slip is not None and any(column.cells):
            stated = shown(column.cells[slip])
            raise column.fail(slip, f"the row has {sums[slip]} marks, not {stated}; correct one.")
        if column.roles == ("frequency",) or ("frequency" in column.roles and slip is not None):
            counts.append(column)
        elif "frequency" in column.roles and not labelled:
            doubt = "total"
        elif numeric and slip is not None and not column.roles and column is not table.columns[0]:
            is_small = 3 * (cells.count("0") + cells.count("1")) >= len(cells)
            is_other = column.topic or column in measured or ("0" in cells and has_own_label(table))
            doubt = "ignore" if (is_small or not labelled) and not is_other else None
        if doubt:
            raise ask_if_frequency(column, doubt)
    return counts


def has_days_in_rows(table: Table, options: Options) -> bool:
    """As far as can be told before the covariates are known."""
    if options.shape in (ANIMALS, DAYS):
        return options.shape == DAYS
    marks = mark_columns(table)
    series = in_series(marks)
    if any(map(names_occasions, series)):
        return False
    labels = [c for c in table.columns if c not in marks]
    has_tags = any("id" in roles_of(stem_of(name)) for name in series)
    return has_tags or any(_side(column, [], options) == {DAYS} for column in labels)


def read_sightings(table: Table, options: Options) -> tuple[Survey, list[str]]:
    if not has_days_in_rows(table, options):
        table = without_covariates(table, mark_columns(table))
    numbers = {c.number for c in mark_columns(table)}
    if not numbers:
        raise InputError("it has no columns of 1, 0 and blanks, so it is not of this shape.")
    table = _without_totals(table, [c for c in table.columns if c.number in numbers])
    marks = [c for c in table.columns if c.number in numbers]
    others = [c for c in table.columns if c.number not in numbers]
    _check_named_alike(marks)
    rows: list[list[int]] = [[] for _ in range(len(table))]
    columns = list(map(_hits, marks))
    for j, hits in enumerate(columns):
        for i in hits:
            rows[i].append(j)
    counts = _frequencies(table, others, list(map(len, rows)))
    for column, hits in zip(marks, columns, strict=True):
        if not counts:
            table.check_total(column, len(hits))
    telling = [*counts, *table.having("id"), *table.having("occasion")]
    labels = [c for c in others if c.number < marks[0].number or c in telling]
    labels = [c for c in labels if "frequency" not in c.roles or c in counts]
    by_animal = _orientation(table, marks, labels, options) == ANIMALS
    role = "id" if by_animal else "occasion"
    names = (
        [c for c in others if role in c.roles] or [c for c in labels if not (c.roles or c.topic)]
    )[:1]
    days = [c.head for c in marks] if by_animal else names[0].cells if names else [""] * len(table)
    check_length(len(days))
    time = {j: t for t, j in enumerate(sorted_places(days, options, table.notes))}
    histories: Counter[History] = Counter()
    fates: list[Column] = []
    if by_animal:
        lost, fates = losses(table, table.notes)
        for column in table.having("id")[:1]:
            check_distinct(column)
        for i, count in frequencies(table, counts):
            samples = tuple(sorted(map(time.__getitem__, rows[i])))
            histories[History(samples, count < 0 or i in lost)] += abs(count)
    else:
        histories.update(History(tuple(sorted(map(time.__getitem__, hits)))) for hits in columns)
    side, top = ("animal", "occasion") if by_animal else ("occasion", "animal")
    notes = [f"shape: one row for each {side}, one column for each {top}", *table.notes]
    notes.append(f"columns {marks[0]} to {marks[-1]}: {len(marks)} {top}s")
    notes += [f"column {c}: the {side}" for c in names]
    notes += [f"column {c}: the frequency" for c in counts]
    totals = table.having("total")
    notes += [f"column {c}: totals, which agree" for c in totals]
    if never := histories[History(())]:
        notes.append(f"never seen: {never} of the animals listed, which are left out")
    return from_histories(histories, len(days)), notes + table.ignored(
        marks + names + counts + totals + fates
    )
