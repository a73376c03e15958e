"""Several surveys in one file: take them apart when asked, and refuse to pool them unasked."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from exactcap import limits
from exactcap.arithmetic.numbers import shown
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles.occasions import canonical, date_readings
from exactcap.fieldfiles.roles import is_missing, key
from exactcap.fieldfiles.table import Column, Options, Table

_OFF_SEASON = 180  # days without a sample that set two years' surveys apart


def _years(table: Table, options: Options) -> tuple[Column, bool] | None:
    """The years of a column of dates, and whether they look like separate surveys."""
    for column in table.having("occasion"):
        cells = list(dict.fromkeys(column.cells))
        if readings := date_readings(cells, options):
            years = {cell: str(date.year) for cell, date in zip(cells, readings[0], strict=True)}
            stacked = True
            for dates in readings:
                days = sorted(set(dates))
                gaps = [
                    (b - a).days > _OFF_SEASON and a.year != b.year
                    for a, b in zip(days, days[1:], strict=False)
                ]
                stacked &= any(gaps) and not all(gaps)
            return replace(column, cells=[years[cell] for cell in column.cells]), stacked
    return None


def check_one_survey(table: Table, options: Options, occasions: Column | None) -> None:
    for column in table.having("group"):
        values = set(map(canonical, set(column.cells))) - {""}
        if column is not occasions and len(values) > 1 and (len(values) < len(table) or occasions):
            raise InputError(
                f"column {column} has {len(values)} values, as if several surveys were stacked; "
                f"analyse them apart with --by {column}, or pool them with "
                f"--column {column}=ignore."
            )
    pooled = any(key(str(name)) in ("year", "yr") for name in options.columns)
    if not pooled and (years := _years(table, options)) and years[1]:
        raise InputError(
            f"column {years[0]} spans several years, as if their surveys were stacked; "
            "analyse them apart with --by year, or pool them with --column year=ignore."
        )


def apart(table: Table, by: str, options: Options) -> dict[str, Table]:
    column, counts = table.find(by), table.having("frequency")
    if column is None and key(by) in ("group", "groups") and counts:
        return {
            c.head or str(i): Table(
                [x for x in table.columns if x is c or x not in counts], list(table.notes)
            )
            for i, c in enumerate(counts, 1)
        }
    if column is None and key(by) == "year" and (years := _years(table, options)):
        column = years[0]
    if column is None:
        raise InputError(
            f"by is {shown(by)}, but the columns are {table.names()}; choose one of them."
        )
    rows: dict[str, list[int]] = defaultdict(list)
    for i, cell in enumerate(column.cells):
        if is_missing(cell) and cell != "NA" or not cell:
            raise column.fail(i, "the group is missing; fill it in.")
        rows[canonical(cell)].append(i)
    if len(rows) > limits.SAMPLES:
        raise LimitError(f"column {column} has more than {limits.SAMPLES} groups; split the file.")
    rest = replace(table, columns=[c for c in table.columns if c is not column])
    if not rest.columns:
        raise InputError(f"column {column} is the only one; leave out --by.")
    return {name: rest.take(places) for name, places in rows.items()}
