"""Read a survey from a file or a DataFrame, recognising its shape from the content."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exactcap.arithmetic.numbers import choice
from exactcap.errors import InputError, LimitError, about
from exactcap.fieldfiles import captures, groups, histories, samples, sheets, sightings
from exactcap.fieldfiles.cells import decode, read_bytes, split_rows
from exactcap.fieldfiles.layout import find_table
from exactcap.fieldfiles.roles import SAMPLE_ROLES
from exactcap.fieldfiles.table import Options, Table
from exactcap.studies.survey import Survey

SHAPES: dict[str, Callable[[Table, Options], tuple[Survey, list[str]]]] = {
    "samples": samples.read_samples,
    "counts": samples.read_counts,
    "captures": captures.read_captures,
    "histories": histories.read_histories,
    sightings.ANIMALS: sightings.read_sightings,
    sightings.DAYS: sightings.read_sightings,
}


def read_table(source: Any, options: Options, sheet: str | None, encoding: str | None) -> Table:
    if hasattr(source, "itertuples"):
        return find_table(sheets.from_frame(source), options)
    content = read_bytes(source)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or a locked Excel file; save it as xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        grid, name = sheets.from_workbook(content, sheet)
        form = f"sheet {name} of a workbook"
    else:
        text, name = decode(content, encoding)
        del content
        if histories.is_mark_file(text):
            return histories.mark_table(text, options)
        grid = split_rows(text)
        form = f"{name} text, separated by {grid.separated_by}"
    table = find_table(grid, options)
    table.notes.insert(0, f"format: {form}")
    return table


def _shape(table: Table, options: Options) -> str:
    if histories.history_column(table, options):
        return "histories"
    marks = sightings.mark_columns(table)
    counted = [c for c in table.columns if set(c.roles) & set(SAMPLE_ROLES)]
    occasions, recaptures = captures.occasion_column(table), table.having("recaptured")
    # Animals may be named c, m and n, and small counts may all be 0 or 1.
    spelled_out = any(len(c.head) > 1 and c.roles[0] == "recaptured" for c in recaptures)
    only_counts = len(counted) > 1 and all(c in counted or not any(c.cells) for c in marks)
    listed = all(
        any(c not in marks for c in table.having(role)) for role in ("id", "occasion")
    ) and len(set(occasions.cells if occasions else ())) < len(table)
    if len(marks) > 1 and not (spelled_out or only_counts or listed):
        return "counts" if len(table) == 1 and options.wanted == "counts" else "sightings"
    if table.having("id") and occasions and (listed or not recaptures):
        return "captures"
    return "samples" if recaptures or len(counted) > 1 else "counts"


def _read(table: Table, options: Options) -> Survey:
    shape = options.shape or _shape(table, options)
    occasions = captures.occasion_column(table)
    if shape != "captures" and not table.having("occasion"):
        occasions = None
    groups.check_one_survey(table, options, occasions)
    if table.commented and "id" in table.columns[0].roles:
        raise InputError(
            f"line {table.commented} could be a comment or an id that starts with #; "
            "delete the line, or its #."
        )
    survey, notes = SHAPES.get(shape, sightings.read_sightings)(table, options)
    samples.check_length(len(survey.caught))
    totals = f"totals: {len(survey.caught)} occasions, {sum(survey.caught)} captures"
    if survey.recaptured is not None and survey.released is not None:
        lost = sum(survey.caught[:-1]) - sum(survey.released[:-1])
        totals += f", {sum(survey.recaptured)} recaptures, {lost} lost before the last occasion"
    return replace(survey, reading=(*notes, totals))


def read_groups(
    source: Any,
    by: str | None,
    options: Options,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[Any, Survey]:
    """Each group's survey. Without `by` there is one, under None."""
    for name, value, allowed in (
        ("shape", options.shape, SHAPES),
        ("dates", options.dates, ("dmy", "mdy")),
    ):
        if value is not None:
            choice(value, name, allowed)
    name = os.fspath(source) if isinstance(source, (str, os.PathLike)) else "the table"
    name = "standard input" if name == "-" else name
    try:
        table = read_table(source, options, sheet, encoding)
        tables: dict[Any, Table] = {None: table} if by is None else groups.apart(table, by, options)
        return {group: _read(each, options) for group, each in tables.items()}
    except (InputError, LimitError) as error:
        raise about(name, error) from None


def read_survey(
    source: Any,
    by: str | None = None,
    *,
    shape: str | None = None,
    columns: Mapping[str, str] | None = None,
    dates: str | None = None,
    order: str | Sequence[str] | None = None,
    totals: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Any:
    """A `Survey` from a path, an open file or a pandas DataFrame; with `by`, a dict of them.

    The other arguments settle what the content cannot, and an error names the one it needs.

    >>> import io
    >>> read_survey(io.StringIO("caught,recaptured\\n20,0\\n10,2")).schnabel().estimate
    100
    """
    options = Options(shape, columns or {}, dates, order, totals)
    surveys = read_groups(source, by, options, sheet, encoding)
    return surveys[None] if by is None else surveys
