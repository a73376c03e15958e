"""A history such as 0110 for each animal: in a table's column, or in a Program MARK file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from exactcap import limits
from exactcap.arithmetic.numbers import shown
from exactcap.errors import InputError
from exactcap.fieldfiles.cells import Grid
from exactcap.fieldfiles.doubts import Doubt, as_role, give
from exactcap.fieldfiles.fates import losses
from exactcap.fieldfiles.occasions import canonical
from exactcap.fieldfiles.roles import is_number
from exactcap.fieldfiles.samples import check_length
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.studies.checks import History
from exactcap.studies.survey import Survey, from_histories

_RECORD = re.compile(r"\s*[01.]{2,}(\s+-?[\d.]+)+\s*;\s*(\n|$|[01]+\s)")


def _without_comments(text: str) -> str:
    """Line breaks stay, so that lines keep their numbers."""
    parts, start = [], 0
    while (opening := text.find("/*", start)) >= 0:
        if (closing := text.find("*/", opening + 2)) < 0:
            line = text.count("\n", 0, opening) + 1
            raise InputError(f"line {line} opens a comment that is never closed.")
        parts += [text[start:opening], " " + "\n" * text.count("\n", opening, closing)]
        start = closing + 2
    return "".join([*parts, text[start:]])


def is_mark_file(text: str) -> bool:
    head = re.sub(r"(?s)/\*.*?(\*/|$)|(?m:^\s*#[^\n]*)", " ", text[:20_000])
    return _RECORD.match(head[:2000].lstrip() or head.lstrip()[:2000]) is not None


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    fields: list[str] = []
    start = 0
    for number, line in enumerate(_without_comments(text).split("\n"), 1):
        for part in re.findall(r"[^\s;]+|;", "" if line.lstrip().startswith("#") else line):
            if part != ";":
                start = start if fields else number
                fields.append(part)
            elif fields:
                yield start, fields
                fields = []
    if fields:
        raise InputError(f"line {start} does not end with a semicolon; add one.")


def mark_table(text: str, options: Options) -> Table:
    """A history, a frequency for each group, and perhaps covariates."""
    grid = Grid(_records(text))
    if not grid.rows:
        raise InputError("it has no data.")
    width = Counter(map(len, grid.rows)).most_common(1)[0][0]
    for line, row in zip(grid.lines, grid.rows, strict=True):
        if len(row) != width or width < 2:
            raise InputError(
                f"line {line} has {len(row)} fields, not {max(width, 2)}; "
                "each record is a history, its frequencies and a semicolon."
            )
    cells = [[row[i] for row in grid.rows] for i in range(width)]
    stated = re.search(
        r"groups\s*=\s*(\d{1,4})|(\d{1,4})\s+groups?\b", text[:20_000], re.IGNORECASE
    )
    whole = [all(re.fullmatch(r"-?\d+", x) for x in set(column)) for column in cells[2:]]
    groups = int(stated[1] or stated[2]) if stated else 1 + [*whole, False].index(False)
    if not stated and groups > 1 and set(cells[1]) <= {"1", "-1"} and not options.columns:
        problem = "column 3 could be a second group or a covariate"
        raise Doubt(problem, as_role(3, "frequency"), as_role(3, "ignore"))
    roles = ["history"] + ["frequency"] * groups + ["ignore"] * width
    columns = [
        Column("", i + 1, x, grid.lines, (roles[i],), told=True, reason="a covariate")
        for i, x in enumerate(cells)
    ]
    return Table(columns, ["format: Program MARK"], keeps_zeros=True).told(options.columns)


def history_column(table: Table, options: Options) -> Column | None:
    """One named so, or one whose cells are all strings of 0 and 1 that cannot be counts."""
    for column in table.having("history"):
        return column
    if table.having("recaptured") or table.having("occasion"):
        return None
    for column in table.columns:
        cells = {cell.lstrip("'") for cell in column.cells[:2000]}
        if not column.roles and all(re.fullmatch("[01]{2,}", cell) for cell in cells):
            is_long = len(cells) > 2 and len(next(iter(cells))) > 2  # too much for a coincidence
            alike = len(set(map(len, cells))) == 1 and (len(table.columns) < 3 or is_long)
            if any(cell[0] == "0" for cell in cells) or (alike and options.wanted != "counts"):
                return column
    return None


def frequencies(
    table: Table, columns: Sequence[Column], least: int = -limits.COUNT
) -> Iterator[tuple[int, int]]:
    """Pairs of a row and its frequency, which is negative for animals lost on last capture."""
    if not columns:
        yield from ((i, 1) for i in range(len(table)))
    for column in columns:
        found: dict[str, int] = {}
        for i, cell in enumerate(column.cells):
            if cell not in found:
                found[cell] = column.needed(i, least)
            yield i, found[cell]


def check_distinct(ids: Column) -> None:
    first: dict[str, int] = {}
    for i, cell in enumerate(ids.cells):
        if cell and first.setdefault(canonical(cell), i) != i:
            problem = ids.fail(
                i, f"{shown(cell)} is also on line {ids.lines[first[canonical(cell)]]}"
            )
            raise Doubt(
                str(problem),
                give("by", "COLUMN", "if they are in different surveys"),
                as_role(ids.name, "ignore", "if they are different animals"),
            )


def has_own_label(table: Table) -> bool:
    """Whether each row has a name, and so is one animal, which needs no frequency."""
    labels = (c for c in table.columns if not c.roles and not c.is_numbers or "id" in c.roles)
    return len(table) > 3 and any(len(c.values) == len(table) for c in labels)


def ask_if_frequency(column: Column, otherwise: str) -> Doubt:
    problem = f"column {column} could hold frequencies, or something else"
    return Doubt(problem, as_role(column.name, "frequency"), as_role(column.name, otherwise))


def _frequency_columns(table: Table, histories: Column) -> list[Column]:
    if named := table.having("frequency"):
        return named
    after = [c for c in table.columns if c.number > histories.number and not c.roles]
    numeric = [c for c in after if c.topic is None and all(map(is_number, set(c.cells)))]
    if has_own_label(table):
        numeric = [c for c in numeric if not c.head]
    if len(numeric) > 1 or (numeric and numeric[0].head):
        raise ask_if_frequency(numeric[0], "ignore")
    return numeric


def _strings(column: Column, keeps_zeros: bool, notes: list[str]) -> dict[str, str]:
    """Each cell's history. Where none has a leading zero, a spreadsheet may have dropped them."""
    strings = {x: canonical(x.lstrip("'")).replace(" ", "") for x in dict.fromkeys(column.cells)}
    padded = keeps_zeros or any(len(x) > 1 and x[0] == "0" for x in strings.values())
    lengths = Counter(len(strings[cell]) for cell in column.cells)
    length = lengths.most_common(1)[0][0] if padded else max(lengths)
    check_length(length)
    for cell, text in strings.items():
        if not re.fullmatch("[01]+", text) or (padded and len(text) != length):
            problem = f"{shown(cell)} is not a history of {length} 0s and 1s; correct it."
            raise column.fail(column.cells.index(cell), problem)
    if len(lengths) > 1:
        notes.append(f"padded: short histories were given leading zeros, to {length} digits")
    return {cell: text.zfill(length) for cell, text in strings.items()}


def read_histories(table: Table, options: Options) -> tuple[Survey, list[str]]:
    column = history_column(table, options)
    if column is None:
        raise Doubt("no column is known to hold histories", as_role("NAME", "history"))
    counts, ids = _frequency_columns(table, column), table.having("id")[:1]
    notes = ["shape: one history for each animal", *table.notes, f"column {column}: the history"]
    notes += [f"column {c}: the frequency; negative if lost on last capture" for c in counts]
    if len(counts) > 1:
        notes.append(f"groups: {len(counts)}, pooled; they can also be analysed by group")
    for each in ids:
        check_distinct(each)
    strings = _strings(column, table.keeps_zeros, notes)
    samples = {cell: tuple(t for t, c in enumerate(x) if c == "1") for cell, x in strings.items()}
    histories: Counter[History] = Counter()
    lost, fates = losses(table, notes)
    for i, count in frequencies(table, counts):
        histories[History(samples[column.cells[i]], count < 0 or i in lost)] += abs(count)
    survey = from_histories(histories, len(strings[column.cells[0]]))
    return survey, notes + table.ignored([column, *counts, *ids, *fates])
