"""A table of marks and blanks, with animals down the side or along the top."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from exactcap.arithmetic.numbers import shown
from exactcap.errors import InputError
from exactcap.fieldfiles.histories import check_distinct, frequencies
from exactcap.fieldfiles.occasions import canonical, date_readings, numbered, sorted_places, worded
from exactcap.fieldfiles.roles import is_missing, is_number, roles_of, seen
from exactcap.fieldfiles.samples import check_length, ignored
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.models.survey import History, Survey, from_histories

ANIMALS, DAYS = "animals-by-days", "days-by-animals"
_LOPSIDED = 3  # with no labels, a side this many times the other, and of 20 or more, is animals


def _pattern(head: str) -> str:
    return re.sub(r"\d+", "0", head.lower())


def mark_columns(table: Table) -> list[Column]:
    """Those of mostly marks, and any among or named like them, so that a slip is an error."""

    def free(column: Column) -> bool:  # a single letter may be an animal's name
        named = column.roles and len(column.head) > 1 and not worded([column.head])
        return not (column.told or named) or (column.told and column.roles == ("occasion",))

    def marks(column: Column) -> bool:
        cells = column.cells[:500]
        good = sum(seen(cell) is not None or is_missing(cell) for cell in cells)
        numbering = list(map(canonical, cells)) in (
            [str(i + start) for i in range(len(cells))] for start in (0, 1)
        )
        labels = (
            column is table.columns[0]
            and numbering
            and (not column.head or len(cells) > 1 and bool(column.roles))
        )
        return (
            3 * good >= 2 * len(cells) - 1
            and good > 0
            and not (
                labels and len(cells) > 1 and (len(cells) > 2 or any(c.head for c in table.columns))
            )
        )

    found = [c for c in table.columns if free(c) and marks(c)]
    if not found:
        return []
    patterns = {_pattern(c.head) for c in found if re.search(r"\d", c.head)}
    return [
        c
        for c in table.columns
        if free(c)
        and (found[0].number <= c.number <= found[-1].number or _pattern(c.head) in patterns)
    ]


def _kind(labels: Sequence[str], options: Options) -> str | None:
    """Whether labels name occasions or animals, where they say."""
    if not all(labels) or len(labels) > 2000:
        return None
    if numbered(labels):
        prefix = re.sub(r"[\d\W_]+", " ", labels[0]).strip().lower()
        if prefix in (
            "d",
            "o",
            "y",
            "s",
            "v",
            "x",
            "st",
            "session",
            "year",
            "cap",
            "capture",
            "ch",
        ):
            return "occasion" if prefix not in ("v", "x") else None
        return next((role for role in ("occasion", "id") if role in roles_of(prefix)), None)
    return "occasion" if worded(labels) or date_readings(labels, options) else None


def _orientation(table: Table, marks: list[Column], labels: list[Column], options: Options) -> str:
    if options.shape in (ANIMALS, DAYS):
        return str(options.shape)
    votes = set()
    for column in labels:
        roles = column.roles or roles_of(re.split(r"[\\/]", column.head)[0])
        side: str | None = next((r for r in ("id", "occasion", "frequency") if r in roles), None)
        if side := side or (_kind(column.cells, options) if not roles else None):
            votes.add(DAYS if side == "occasion" else ANIMALS)
    if top := _kind([c.head for c in marks], options):
        votes = {ANIMALS if top == "occasion" else DAYS} if len(votes) != 1 else votes
    if not votes and max(len(table), len(marks)) >= max(
        20, _LOPSIDED * min(len(table), len(marks))
    ):
        table.notes.append("which way round: the longer side is taken for animals; see --shape")
        return ANIMALS if len(table) > len(marks) else DAYS
    if len(votes) != 1:
        raise InputError(
            "its labels do not say whether the rows are animals or days; "
            f"give --shape {ANIMALS} if each row is an animal, or --shape {DAYS}."
        )
    return votes.pop()


def _check_named_alike(marks: list[Column]) -> None:
    """A 0/1 column at the edge that is named unlike all the others may be a trait."""
    for odd, rest in ((marks[0], marks[1:]), (marks[-1], marks[:-1])):
        heads = [c.head for c in rest]
        series = len(rest) > 1 and (numbered(heads) or worded(heads))
        whole = [odd.head, *heads]
        if (
            series
            and odd.head
            and not odd.told
            and not (numbered(whole) or worded(whole))
            and not re.search(r"\d", odd.head)
        ):
            raise InputError(
                f"column {odd} is named unlike the other columns of marks; "
                f"give --column {odd}=occasion if it is one of them, or {odd}=ignore."
            )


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


def _frequency(table: Table, others: list[Column], rows: list[list[int]]) -> list[Column]:
    """Check any column of totals, and find any of frequencies."""
    counts = []
    for column in others:
        if not all(is_number(cell) or not cell for cell in set(column.cells)):
            continue
        wrong = (
            i for i, row in enumerate(rows) if canonical(column.cells[i] or "0") != str(len(row))
        )
        slip = next(wrong, None)
        if "total" in column.roles and slip is not None and any(column.cells):
            raise column.fail(
                slip, f"the row has {len(rows[slip])} marks, not {column.cells[slip]}; correct one."
            )
        if "frequency" in column.roles:
            if (
                slip is None
                and len(column.roles) > 1
                and not table.having("id") + table.having("occasion")
            ):
                raise InputError(
                    f"column {column} could be each row's total or its frequency; "
                    f"give --column {column}=total or {column}=frequency."
                )
            counts += [column] * (slip is not None or len(column.roles) == 1)
    return counts


def read_sightings(table: Table, options: Options) -> tuple[Survey, list[str]]:
    numbers = {c.number for c in mark_columns(table)}
    if not numbers:
        raise InputError("it has no columns of 1, 0 and blanks; leave out --shape.")
    table = _without_totals(table, [c for c in table.columns if c.number in numbers])
    marks = [c for c in table.columns if c.number in numbers]
    others = [c for c in table.columns if c.number not in numbers]
    _check_named_alike(marks)
    rows: list[list[int]] = [[] for _ in range(len(table))]
    columns = list(map(_hits, marks))
    for j, hits in enumerate(columns):
        for i in hits:
            rows[i].append(j)
    counts = _frequency(table, others, rows)
    for column, hits in zip(marks, columns, strict=True):
        if not counts:
            table.check_total(column, len(hits))
    labels = [c for c in others if c.number < marks[0].number or c in counts or "id" in c.roles]
    by_animal = _orientation(table, marks, labels, options) == ANIMALS
    role = "id" if by_animal else "occasion"
    names = ([c for c in others if role in c.roles] or [c for c in labels if not c.roles])[:1]
    days = [c.head for c in marks] if by_animal else names[0].cells if names else [""] * len(table)
    check_length(len(days))
    time = {j: t for t, j in enumerate(sorted_places(days, options, table.notes))}
    histories: Counter[History] = Counter()
    if by_animal:
        for column in table.having("id")[:1]:
            check_distinct(column)
        for i, count in frequencies(table, counts):
            histories[History(tuple(sorted(map(time.__getitem__, rows[i]))), count < 0)] += abs(
                count
            )
    else:
        histories.update(History(tuple(sorted(map(time.__getitem__, hits)))) for hits in columns)
    side, top = ("animal", "occasion") if by_animal else ("occasion", "animal")
    notes = [f"shape: one row for each {side}, one column for each {top}", *table.notes]
    notes.append(f"columns {marks[0]} to {marks[-1]}: {len(marks)} {top}s")
    notes += [f"column {c}: the {side}" for c in names] + [
        f"column {c}: the frequency" for c in counts
    ]
    if never := histories[History(())]:
        notes.append(f"never seen: {never} of the animals listed, which are left out")
    return from_histories(histories, len(days)), notes + ignored(table, marks + names + counts)
