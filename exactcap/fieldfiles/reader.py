"""Read the surveys in a file or a DataFrame."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exactcap.arithmetic.numbers import choice, shown
from exactcap.errors import InputError, LimitError, about
from exactcap.fieldfiles import groups, histories, identity, rows, shapes, sheets
from exactcap.fieldfiles.cells import decode, read_bytes, split_rows
from exactcap.fieldfiles.doubts import Doubt, Remedy, Setting, assign
from exactcap.fieldfiles.groups import Groups, Name, Stacked
from exactcap.fieldfiles.layout import find_table
from exactcap.fieldfiles.occasions import canonical
from exactcap.fieldfiles.table import Options, Table
from exactcap.studies.survey import Survey

_BY_ROW = {"studies": rows.study_layout, "sites": rows.site_layout}
SHAPES = (*shapes.READERS, *_BY_ROW)
_MOST_COLUMNS_ADVISED = 4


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


def _each(tasks: Mapping[Name, Callable[[], Survey]]) -> dict[Name, Survey | InputError]:
    """A fault in one group's data does not stop the others. A question about the file does."""
    found: dict[Name, Survey | InputError] = {}
    for name, read in tasks.items():
        try:
            found[name] = read()
        except (Doubt, Stacked):
            raise
        except InputError as error:
            found[name] = error
    errors = [x for x in found.values() if isinstance(x, InputError)]
    if len(errors) == len(found):
        raise errors[0]
    return found


def _one_to_a_row(shape: str, table: Table, by: Sequence[str], options: Options) -> Groups:
    groups.check_count(len(table))
    read, used, notes = _BY_ROW[shape](table, options)
    labels = [groups.column_named(table, x, options) for x in by] or rows.label_columns(table, used)
    notes += [f"column {column}: the group" for column in labels]
    reading = (*notes, *table.ignored([*used, *labels]))
    heads = [column.head or "group" for column in labels]
    cells = [list(map(canonical, column.cells)) for column in labels]
    if len(set(zip(*cells, strict=True))) < len(table):
        heads, cells = [*heads, "line"], [*cells, list(map(str, table.columns[0].lines))]
    tasks = {
        name: lambda row=row: replace(read(row), reading=reading)
        for row, name in enumerate(zip(*cells, strict=True))
    }
    return Groups(tuple(heads), _each(tasks), groups.overlap_in_time(heads))


def _shared_animals(tables: Mapping[Name, Table], surveys: Mapping[Name, Any]) -> str | None:
    """An id that is in two groups, in a file of captures."""
    homes: Counter[str] = Counter()
    for name, table in tables.items():
        occasions = identity.occasion_column(table)
        if occasions and isinstance(surveys[name], Survey) and surveys[name].catchability():
            with contextlib.suppress(Doubt):
                homes.update(ids.values if (ids := identity.id_column(table, occasions)) else ())
    shared = sorted(animal for animal, count in homes.items() if count > 1)
    return f"{len(shared)} ids, such as {shown(shared[0])}, are in two groups" if shared else None


def _row_shape(table: Table, options: Options) -> str | None:
    if options.shape:
        return options.shape if options.shape in _BY_ROW else None
    if options.wanted == "petersen" and (
        rows.has_studies(table) or not _is_a_survey(table, options)
    ):
        return "studies"
    return "sites" if options.wanted == "counts" and rows.has_sites(table) else None


def _is_a_survey(table: Table, options: Options) -> bool:
    try:
        return shapes.read_one(table.take(range(len(table))), options).recaptured is not None
    except Stacked:
        return True
    except InputError:
        return False


def _read(table: Table, by: Sequence[str], options: Options) -> Groups:
    if shape := _row_shape(table, options):
        return _one_to_a_row(shape, table, by, options)
    tables = groups.apart(replace(table, notes=list(table.notes)), by, options)
    surveys = _each({name: lambda x=x: shapes.read_one(x, options) for name, x in tables.items()})
    overlap = (groups.overlap_in_time(by) or _shared_animals(tables, surveys)) if by else None
    return Groups(tuple(by), surveys, overlap)


def _tried(attempt: Callable[[list[str]], Groups], columns: list[str]) -> list[str] | InputError:
    """The columns with which the file can be read, which may be more; or what still goes wrong."""
    while True:
        try:
            surveys = attempt(columns).surveys.values()
        except Stacked as stacked:
            if len(columns) >= _MOST_COLUMNS_ADVISED or set(stacked.columns) <= set(columns):
                return stacked
            columns = [*columns, *stacked.columns]
        except Doubt as doubt:  # one about something else is asked next
            return doubt if doubt.remedies[0].settings[0].option == "by" else columns
        except (InputError, LimitError) as error:
            return InputError(str(error))
        else:
            errors = [x for x in surveys if isinstance(x, InputError)]
            return errors[0] if 2 * len(errors) > len(surveys) else columns


def _advice(stacked: Stacked, table: Table, by: Sequence[str], options: Options) -> InputError:
    """Only options that have been tried on the file."""

    def pooled(columns: list[str]) -> Groups:
        roles = dict.fromkeys(columns, "ignore")
        return _read(table.told(roles), by, replace(options, columns={**options.columns, **roles}))

    divided = _tried(lambda more: _read(table, [*by, *more], options), list(stacked.columns))
    ignored = _tried(pooled, list(stacked.columns))
    remedies = []
    if isinstance(divided, list):
        remedies.append(
            Remedy([Setting("by", x) for x in (*by, *divided)], "to analyse them apart")
        )
    if isinstance(ignored, list):
        remedies.append(assign("to pool them", *((x, "ignore") for x in ignored)))
    problem = str(stacked)
    if isinstance(divided, InputError):
        reason = divided.problem if isinstance(divided, Doubt) else str(divided)
        problem += f", but they cannot be read apart ({reason.rstrip('.')})"
    return Doubt(problem, *remedies) if remedies else InputError(f"{problem}.")


@contextlib.contextmanager
def naming(source: Any) -> Iterator[None]:
    """Begin any error with the name of the file."""
    name = os.fspath(source) if isinstance(source, (str, os.PathLike)) else "the table"
    name = "standard input" if name == "-" else name
    try:
        yield
    except Doubt as doubt:
        raise doubt.at(name) from None
    except (InputError, LimitError) as error:
        raise about(name, error) from None


def read_groups(
    source: Any,
    by: Sequence[str],
    options: Options,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Groups:
    if options.shape is not None:
        choice(options.shape, "shape", SHAPES)
    if options.dates is not None:
        choice(options.dates, "dates", ("dmy", "mdy"))
    by = list(dict.fromkeys(by))
    with naming(source):
        table = read_table(source, options, sheet, encoding)
        try:
            return _read(table, by, options)
        except Stacked as stacked:
            raise _advice(stacked, table, by, options) from None


def read_survey(
    source: Any,
    by: str | Sequence[str] | None = None,
    *,
    shape: str | None = None,
    columns: Mapping[str, str] | None = None,
    dates: str | None = None,
    order: str | Sequence[str] | None = None,
    totals: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Any:
    """A `Survey` from a path, an open file or a pandas DataFrame.

    With `by`, or the shape "studies" or "sites", it is a dict of them. Its keys are tuples where
    several columns name the groups. The other arguments settle what the content cannot, and an
    error names the one it needs.

    >>> import io
    >>> read_survey(io.StringIO("caught,recaptured\\n20,0\\n10,2")).schnabel().estimate
    100
    """
    options = Options(shape, columns or {}, dates, order, totals)
    named = [] if by is None else [by] if isinstance(by, str) else list(map(str, by))
    found = read_groups(source, named, options, sheet, encoding)
    with naming(source):
        for survey in found.surveys.values():
            if isinstance(survey, InputError):
                raise survey
    if not found.by:
        return found.surveys[()]
    return {name if len(name) > 1 else name[0]: x for name, x in found.surveys.items()}
