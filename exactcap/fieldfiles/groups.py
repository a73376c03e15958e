"""Several surveys in one file, and taking them apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from exactcap import limits
from exactcap.arithmetic.numbers import shown
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles import names
from exactcap.fieldfiles.occasions import canonical, date_readings
from exactcap.fieldfiles.roles import is_missing, key
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.studies.survey import Survey

Name = tuple[str, ...]
"""A group's value in each column that it is grouped by."""

_OFF_SEASON = 180  # days without a sample that set two years' surveys apart


@dataclass(frozen=True)
class Groups:
    """In the order of the file. A file that is not divided has one, whose name is empty."""

    by: tuple[str, ...]
    surveys: dict[Name, Survey | InputError]
    overlap: str | None = None
    """Why the groups cannot be added up, if the file shows a reason."""


class Stacked(InputError):
    """These columns divide the file into surveys that must not be pooled unasked."""

    def __init__(self, problem: str, columns: Sequence[str]) -> None:
        super().__init__(problem)
        self.columns = columns


def _years(table: Table, options: Options) -> tuple[Column, bool] | None:
    """The years of a column of dates, and whether they look like separate surveys."""
    for column in table.having("occasion"):
        cells = list(dict.fromkeys(column.cells))
        if readings := date_readings(cells, options):
            years = {cell: str(date.year) for cell, date in zip(cells, readings[0], strict=True)}
            stacked = True
            for dates in readings:
                steps = pairwise(sorted(set(dates)))
                gaps = [(b - a).days > _OFF_SEASON and a.year != b.year for a, b in steps]
                stacked &= any(gaps) and not all(gaps)
            return replace(column, cells=[years[cell] for cell in column.cells]), stacked
    return None


def _listing(column: Column) -> str:
    values = list(dict.fromkeys(x for x in column.cells if x in column.values))
    examples = ", ".join(map(shown, values[:3])) + ", ..." * (len(values) > 3)
    return f"column {column} has {len(values)} values ({examples})"


def check_one_survey(
    table: Table, options: Options, occasions: Column | None, populations: Sequence[Column]
) -> None:
    def divides(column: Column) -> bool:
        count = len(set(map(canonical, column.values)))
        return column is not occasions and count > 1 and bool(count < len(table) or occasions)

    named = [c for c in table.having("group") if (c.told or c.topic != names.PLACE) and divides(c)]
    if found := sorted({c.number: c for c in (*named, *populations)}.items()):
        listing = " and ".join(_listing(column) for _, column in found)
        problem = f"{listing}, as if it held several populations or surveys"
        raise Stacked(problem, [column.name for _, column in found])
    pooled = any(key(str(name)) in ("year", "yr") for name in options.columns)
    if not pooled and (years := _years(table, options)) and years[1]:
        problem = f"column {years[0]} spans several years, as if their surveys were stacked"
        raise Stacked(problem, ["year"])


def column_named(table: Table, by: str, options: Options) -> Column:
    column = table.find(by)
    if column is None and key(by) == "year" and (years := _years(table, options)):
        column = replace(years[0], head="year")
    if column is None:
        raise InputError(f"by is {shown(by)}, but the columns are {table.names()}; choose one.")
    return column


def check_count(groups: int) -> None:
    if groups > limits.GROUPS:
        raise LimitError(f"it has more than {limits.GROUPS:,} groups; split the file.")


def _by_frequency_columns(table: Table) -> dict[str, Table]:
    """As in a Program MARK file."""
    counts = table.having("frequency")

    def only(kept: Column) -> Table:
        columns = [c for c in table.columns if c is kept or c not in counts]
        return replace(table, columns=columns, notes=list(table.notes))

    return {column.head or str(i): only(column) for i, column in enumerate(counts, 1)}


def _split(table: Table, by: str, options: Options) -> dict[str, Table]:
    if table.find(by) is None and key(by) in ("group", "groups") and table.having("frequency"):
        return _by_frequency_columns(table)
    column = column_named(table, by, options)
    rows: dict[str, list[int]] = defaultdict(list)
    for i, cell in enumerate(column.cells):
        rows[cell].append(i)
    merged: dict[str, list[int]] = defaultdict(list)
    for cell, places in rows.items():
        if is_missing(cell) and cell != "NA":
            raise column.fail(places[0], "the group is missing; fill it in.")
        merged[canonical(cell)] += places
    check_count(len(merged))
    rest = replace(table, columns=[c for c in table.columns if c is not column])
    if not rest.columns:
        raise InputError(f"column {column} is the only one, so it cannot divide the rest.")
    rest = replace(rest, notes=[*table.notes, f"column {column}: the group"])
    return {name: rest.take(sorted(places)) for name, places in merged.items()}


def apart(table: Table, by: Sequence[str], options: Options) -> dict[Name, Table]:
    tables: dict[Name, Table] = {(): table}
    for column in by:
        tables = {
            (*name, value): part
            for name, whole in tables.items()
            for value, part in _split(whole, column, options).items()
        }
        check_count(len(tables))
    return dict(sorted(tables.items(), key=lambda item: item[1].columns[0].lines[0]))


def overlap_in_time(by: Sequence[str]) -> str | None:
    for name in by:
        if names.topic_of(name) == names.TIME or key(name) in ("t", "sample", "time"):
            return f"groups that differ by {name} may be the same animals at different times"
    return None
