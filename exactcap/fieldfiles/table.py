"""A table as columns of text, and the reading of their cells as counts."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from exactcap.arithmetic.numbers import choice, shown, whole
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles.roles import ROLES, is_missing, is_number, key


@dataclass(frozen=True)
class Options:
    shape: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    dates: str | None = None
    order: str | Sequence[str] | None = None
    totals: bool | None = None
    wanted: str | None = None


class CellError(InputError):
    row: int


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

    def fail(self, row: int, problem: str) -> CellError:
        error = CellError(f"line {self.lines[row]}, column {self}: {problem}")
        error.row = row
        return error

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

    def told(self, roles: Mapping[str, str]) -> Table:
        """With the roles that the user gave to columns."""
        columns = list(self.columns)
        for name, role in roles.items():
            column, only = (
                self.find(str(name)),
                (choice(role, f"the role of {shown(name)}", ROLES),),
            )
            if column is not None:
                columns[self.columns.index(column)] = replace(column, roles=only, told=True)
            elif key(str(name)) != "year":  # the year may be part of a date
                raise InputError(f"it has no column {shown(name)}; it has {self.names()}.")
        return replace(self, columns=columns)

    def names(self) -> str:
        return ", ".join(map(str, self.columns[:20]))

    def ignored(self, used: Sequence[Column]) -> list[str]:
        """A note of the other columns, if there are any."""
        names = [str(column) for column in self.columns if column not in used]
        return [f"ignored: column{'s' * (len(names) > 1)} {', '.join(names[:20])}"] * bool(names)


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
