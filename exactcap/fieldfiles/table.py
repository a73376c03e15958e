"""A table as columns of text, and the reading of their cells as counts."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from exactcap.arithmetic.numbers import choice, shown, whole
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles import names
from exactcap.fieldfiles.doubts import Doubt, give
from exactcap.fieldfiles.roles import ROLES, is_missing, is_number, key, seen


@dataclass(frozen=True)
class Options:
    shape: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    dates: str | None = None
    order: str | Sequence[str] | None = None
    totals: bool | None = None
    wanted: str | None = None


class CellError(InputError):
    row = 0


@dataclass(frozen=True, eq=False)
class Column:
    head: str
    number: int
    cells: Sequence[str]
    lines: Sequence[int]
    roles: tuple[str, ...] = ()
    told: bool = False  # the user gave its role
    reason: str = ""  # why it was set aside

    @cached_property
    def _distinct(self) -> frozenset[str]:
        return frozenset(self.cells)

    @cached_property
    def blanks(self) -> frozenset[str]:
        """The ways in which it says that a value is missing."""
        return frozenset(x for x in self._distinct if len(x) < 5 and is_missing(x))

    @cached_property
    def values(self) -> frozenset[str]:
        return self._distinct - self.blanks

    @cached_property
    def is_yes_or_no(self) -> bool:
        return bool(self.values) and all(seen(x) is not None for x in self.values)

    @cached_property
    def is_numbers(self) -> bool:
        return bool(self.values) and all(map(is_number, self.values))

    @property
    def topic(self) -> str | None:
        return names.topic_of(self.head)

    @property
    def name(self) -> str:
        """What an option calls it."""
        return (
            self.head if self.head.isprintable() and 0 < len(self.head) < 48 else str(self.number)
        )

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
    decimal_comma: bool = False
    keeps_zeros: bool = False
    """Whether its format is one that no spreadsheet has stripped of leading zeros."""

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def having(self, role: str) -> list[Column]:
        """Those that the user gave this role, or else those whose names allow it."""
        columns = [column for column in self.columns if role in column.roles]
        return [column for column in columns if column.told] or columns

    def take(self, rows: Sequence[int]) -> Table:
        lines = [self.columns[0].lines[i] for i in rows]
        columns = [column.take(rows, lines) for column in self.columns]
        return replace(self, columns=columns, notes=list(self.notes), totals={})

    def _changed(self, columns: Sequence[Column], **changes: Any) -> Table:
        numbers = {column.number for column in columns}
        changed = [replace(c, **changes) if c.number in numbers else c for c in self.columns]
        return replace(self, columns=changed)

    def with_role(self, column: Column, *roles: str) -> Table:
        return self._changed([column], roles=roles)

    def with_id(self, column: Column) -> Table:
        """With the animal's column settled, so that it is not looked for again."""
        return self if column.told else self._changed([column], roles=("id",), told=True)

    def set_aside(self, columns: Sequence[Column], reason: str) -> Table:
        return self._changed(columns, roles=("ignore",), told=True, reason=reason)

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
        """Notes on all the other columns, with the reason for ignoring each."""
        numbers, by_reason = {column.number for column in used}, defaultdict(list)
        for column in self.columns:
            if column.number not in numbers:
                by_reason[_why_ignored(column)].append(str(column))
        return [
            f"ignored: column{'s' * (len(heads) > 1)} {', '.join(heads)} ({reason})"
            for reason, heads in by_reason.items()
        ]


_REASONS = {
    names.TRAIT: "a trait, taken not to affect the chance of capture",
    names.RECORD: "about the fieldwork",
    names.TRAP: "the trap or its position",
    names.PLACE: "a place, taken to be within one population",
    names.SERIAL: "it numbers the rows",
    names.TIME: "another record of the time",
}


def _why_ignored(column: Column) -> str:
    if column.told and column.roles == ("ignore",):
        return column.reason or "as asked"
    if len(column.values) < 2 and not (column.values and column.blanks):
        return "the same in every row" if column.values else "empty"
    if column.topic in _REASONS:
        return _REASONS[column.topic]
    if len(column.values) == len(column.cells) and not column.is_numbers:
        return "a label, different in every row"
    return "neither its name nor its values give it a part"


def _is_label(cell: str) -> bool:
    """Whether it could name a sample: 3, day 3, or third."""
    return any(map(str.isdigit, cell)) or any(map(names.is_ordinal, names.words_of(cell)))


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
        labels = [c for c in table.columns if c not in counted and _is_label(c.cells[0])]
        summed = adds_up(catch) and sum(map(adds_up, counted)) >= min(len(counted), 2)
        if last < 2 or not summed or any(_is_label(c.cells[last]) for c in labels):
            return table
        if not labels:
            problem = str(catch.fail(last, "this is the sum of those before"))
            raise Doubt(problem, give("totals", "yes", "if it is a total"), give("totals", "no"))
    shorter = table.take(range(last))
    shorter.notes.append(f"skipped: the totals on line {catch.lines[last]}")
    return shorter
