"""Find the header and the body among a file's rows, and read a column's cells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from exactcap.arithmetic.numbers import choice, shown, whole
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles.cells import SPACES, WIDE_SPACES, Grid, Row
from exactcap.fieldfiles.roles import ROLES, is_missing, is_number, is_total, key, roles_of, seen

_PREAMBLE = 40  # rows in which to look for the header


@dataclass(frozen=True)
class Options:
    shape: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    dates: str | None = None
    order: str | Sequence[str] | None = None
    totals: bool | None = None
    wanted: str | None = None


@dataclass(frozen=True, eq=False)
class Column:
    head: str
    number: int
    cells: Sequence[str]
    lines: Sequence[int]
    roles: tuple[str, ...] = ()
    told: bool = False  # the user gave its role

    def __str__(self) -> str:
        return shown(self.head) if self.head else str(self.number)

    def fail(self, row: int, problem: str) -> InputError:
        return InputError(f"line {self.lines[row]}, column {self}: {problem}")

    def take(self, rows: Sequence[int], lines: Sequence[int]) -> Column:
        return replace(self, cells=[self.cells[i] for i in rows], lines=lines)

    def count(self, row: int, least: int = 0) -> int | None:
        """None for a missing value."""
        cell = self.cells[row].replace("−", "-")
        if is_missing(cell):
            return None
        if re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell) and any(map(str.isdigit, self.cells)):
            if "." in cell or not any(re.fullmatch(r"\d+,(?!000)\d{3}", c) for c in self.cells):
                raise self.fail(row, f"{cell} could mean thousands; write it plainly.")
        elif re.fullmatch(r"\d+,0+", cell):
            cell = cell.partition(",")[0]
        if re.fullmatch(r"\d{1,3}([,' ]\d{3})+(\.0+)?", cell):
            cell = re.sub("[,' ]", "", cell)
        try:
            if is_number(cell):
                return whole(cell, "it", least)
        except (InputError, LimitError):
            pass
        raise self.fail(row, f"{shown(self.cells[row])} is not a count; correct it.")

    def needed(self, row: int, least: int = 0) -> int:
        if (count := self.count(row, least)) is None:
            raise self.fail(row, "the value is missing, and it matters; fill it in.")
        return count


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    notes: list[str]
    totals: Mapping[int, str] = field(default_factory=dict)
    """A labelled totals row, by column number."""
    commented: int | None = None
    """The line of a comment that looks just like a row."""

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def having(self, role: str) -> list[Column]:
        """Those that the user gave this role, or else those whose names allow it."""
        columns = [column for column in self.columns if role in column.roles]
        return [column for column in columns if column.told] or columns

    def take(self, rows: Sequence[int]) -> Table:
        lines = [self.columns[0].lines[i] for i in rows]
        return Table(
            [c.take(rows, lines) for c in self.columns], list(self.notes), {}, self.commented
        )

    def find(self, name: str) -> Column | None:
        for same in (str, key):
            found = [c for c in self.columns if same(c.head) == same(name.strip()) != ""]
            if len(found) == 1:
                return found[0]
        return next((c for c in self.columns if str(c.number) == name.strip()), None)

    def check_total(self, column: Column, total: int) -> None:
        stated = self.totals.get(column.number, "")
        if is_number(stated) and replace(column, cells=[stated]).count(0) != total:
            raise InputError(
                f"column {column} adds up to {total}, but its total is {stated}; correct one."
            )


def _is_comment(row: Row) -> bool:
    return row[0].startswith(("#", "//")) and not is_missing(row[0])


def _is_value(cell: str) -> bool:
    return is_number(cell) or (len(cell) < 2 and not cell.isalpha())


def _filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def _is_remark(row: Row, width: int, spaced: bool) -> bool:
    """A title or a footnote: words that do not fill the table's columns."""
    cells = _filled(row)
    if not cells or all(map(_is_value, cells)):
        return False
    if spaced:
        return len(row) not in (width, width - 1) or (len(row) == 1 < width)
    return width > 1 and (
        len(cells) == 1
        or cells[0].endswith(":")
        or 1 < len(row) < width - 1
        and not any(map(_is_value, cells))
    )


def _header_score(row: Row) -> int:
    if any(is_number(cell) for cell in row[:1]):
        return 0
    return sum(bool(roles_of(cell)) and (seen(cell) is None or cell == "n") for cell in row[:60])


def _is_title(rows: Sequence[Row], width: int, spaced: bool) -> bool:
    """Whether the first of these rows stands above the table."""
    row, below, *rest = rows
    if _is_remark(row, width, spaced):
        return True
    if all(map(_is_value, row)):
        return False
    if width == 1:
        return not _is_value(below[0])
    score = _header_score(row)
    outnamed = _header_score(below) >= max(score, 1)
    all_words = 2 * score < len(_filled(row)) and not any(map(_is_value, _filled(below)))
    return (outnamed or all_words) and _is_header(below, rest)


def _is_header(first: Row, body: Sequence[Row]) -> bool:
    """It names columns, or has something else where the rows below have numbers or marks."""
    if not body:
        return False
    for head, *cells in zip_longest(first, *body[:200], fillvalue=""):
        if roles_of(head) and seen(head) is None and len(head) > 1 and head not in cells:
            return True
        marks = 2 * sum(seen(cell) is not None for cell in cells) > len(cells) > 1
        if marks and seen(head) is None and len(first) > 1 and not is_number(head):
            return True
        numbers = 2 * sum(map(is_number, cells)) > len(cells)
        if numbers and not (_is_value(head) or is_missing(head) or re.fullmatch("[01.]+", head)):
            return True
    # Numbers can head the columns of a table of marks: 1, 2, 3, ... or tags.
    heads = [cell for cell in first[1:] if not is_total(cell)]
    marks = all(
        seen(cell) is not None
        for row in body[:-1][:200] or body
        for cell in row[1 : len(heads) + 1]
    )
    return (
        marks
        and len(set(heads)) == len(heads)
        and sum(seen(h) is None for h in heads) >= max(len(heads) - 2, 1)
        and len(body) > 1
        and (len(heads) > 1 or first[0] in ("", "1"))
    )


def _uncommented(row: Row) -> Row:
    first = row[0].lstrip("#/").strip()
    return (first, *row[1:])


def find_table(grid: Grid, options: Options) -> Table:
    spaced, notes = grid.delimiter in (SPACES, WIDE_SPACES), []
    comments = {i for i, row in enumerate(grid.rows) if _is_comment(row)}
    if len(comments) > max(len(grid.rows) - 2, 1) and all(
        grid.rows[i][0][1:2].isalnum() for i in comments
    ):
        comments = set()  # tags such as #12
    kept = (
        [i for i in range(len(grid.rows)) if i not in comments]
        if comments
        else range(len(grid.rows))
    )
    rows = [grid.rows[i] for i in kept] if comments else grid.rows
    if not rows:
        raise InputError("it has no data.")
    lengths = Counter(map(len, rows[:300]))
    width = max(lengths, key=lambda n: (lengths[n], n == len(rows[:300][-1])))
    if not spaced and max(len(_filled(row)) for row in rows[:300]) == 1:
        width = 1
    start, stop = 0, len(rows)
    while start < min(stop - 1, _PREAMBLE) and _is_title(rows[start : start + 200], width, spaced):
        start += 1
    while stop > start + 2 and _is_footnote(rows[stop - 1], width, spaced):
        stop -= 1
    header: Row = ()
    if _is_header(rows[start], rows[start + 1 : min(stop, start + 201)]):
        header, start = rows[start], start + 1
    elif kept[start] - 1 in comments:  # a header written as a comment
        above = _uncommented(grid.rows[kept[start] - 1])
        above = above[1:] if spaced and not above[0] else above
        header = above if len(above) == width and 2 * _header_score(above) >= width else ()
    lines = [grid.lines[i] for i in kept[start:stop]]
    if skipped := len(grid.rows) - len(lines) - bool(header):
        notes.append(f"skipped: {skipped} title or comment line{'s' * (skipped > 1)}")
    body, totals = rows[start:stop], {}
    if header and len(header) == width - 1 and (spaced or all(row[-1] for row in body[:300])):
        header = ("", *header)  # R leaves its row names without a head
    if len(body) > 1 and any(map(is_total, body[-1][:3])):
        last = body.pop()
        if spaced:  # the blank cells are missing, so the rest cannot be placed
            last = last if len(last) == width else ()
        totals = dict(enumerate(last, 1))
        notes.append(f"skipped: the totals row on line {lines.pop()}")
    _check_widths(header, body, lines, width, spaced)
    heads = list(header)
    columns = [
        Column(head, number, cells, lines, roles_of(head))
        for number, (head, cells) in enumerate(
            zip_longest(heads, _transposed(body, len(heads)), fillvalue=""), 1
        )
    ]
    used = [i for i, c in enumerate(columns) if c.head or any(c.cells)]
    columns = [c for c in columns[used[0] : used[-1] + 1] if c.head or not header or any(c.cells)]
    like_rows = (
        i for i in sorted(comments) if i > kept[start] - 1 and len(grid.rows[i]) == width > 1
    )
    commented = next((grid.lines[i] for i in like_rows if grid.rows[i][0][1:2].isalnum()), None)
    return with_told_roles(Table(columns, notes, totals, commented), options.columns)


def _is_footnote(row: Row, width: int, spaced: bool) -> bool:
    text = " ".join(_filled(row))
    wordy = (
        (":" in text or text.count(" ") >= 2)
        and not _is_value(row[0] or "0")
        and not is_total(row[0])
    )
    return (
        wordy
        and (width == 1 and not spaced or _is_remark(row, width, spaced))
        and sum(map(is_number, row)) < 2
    )


def _transposed(body: list[Row], least: int) -> list[list[str]]:
    width = max(least, max(map(len, body)))
    if width * len(body) > 50_000_000:
        raise LimitError("it has more than 50,000,000 cells; summarize it by sample.")
    return [[row[i] if i < len(row) else "" for row in body] for i in range(width)]


def _check_widths(header: Row, body: list[Row], lines: list[int], width: int, spaced: bool) -> None:
    expected = len(header) or width
    for line, row in zip(lines, body, strict=True):
        if len(row) != expected:
            extra = any(map(is_number, row[expected:]))
            if extra or (spaced and line != lines[-1]):
                raise InputError(
                    f"line {line} has {len(row)} fields, where the table has {expected}; "
                    + ("write NA or 0 for a blank." if len(row) < expected else "correct it.")
                )


def with_told_roles(table: Table, told: Mapping[str, str]) -> Table:
    columns = list(table.columns)
    for name, role in told.items():
        column = table.find(str(name))
        if column is None and key(str(name)) != "year":  # the year may be part of a date
            raise InputError(
                f"it has no column {shown(name)}; it has {', '.join(map(str, columns[:30]))}."
            )
        roles = (choice(role, f"the role of {shown(name)}", ROLES),)
        if column is not None:
            columns[table.columns.index(column)] = replace(column, roles=roles, told=True)
    return replace(table, columns=columns)


def without_unlabelled_totals(
    table: Table, catch: Column, counted: Sequence[Column], options: Options
) -> Table:
    """Drop a last row that adds up those above. With no label it might be data, so ask."""
    last = len(table) - 1

    def adds_up(column: Column) -> bool:
        return column.count(last) == sum(column.count(i) or 0 for i in range(last))

    if options.totals is False or last < 1 or table.totals:
        return table
    if not options.totals:
        labels = [c for c in table.columns if c not in counted and re.search(r"\d", c.cells[0])]
        summed = adds_up(catch) and sum(map(adds_up, counted)) >= min(len(counted), 2)
        if last < 2 or not summed or any(re.search(r"\d", c.cells[last]) for c in labels):
            return table
        if not labels:
            raise catch.fail(last, "this is the sum of those before; give --totals yes or no.")
    shorter = table.take(range(last))
    shorter.notes.append(f"skipped: the totals on line {catch.lines[last]}")
    return shorter
