"""Columns that answer yes or no for each row, above all whether the animal was lost."""

from __future__ import annotations

from collections.abc import Callable

from exactcap.arithmetic.numbers import shown
from exactcap.fieldfiles.doubts import Doubt, as_role
from exactcap.fieldfiles.roles import is_missing, key, seen
from exactcap.fieldfiles.table import Column, Table

_DEAD = {"dead", "died", "killed", "lost", "removed", "mortality", "mort"}
_ALIVE = {"alive", "live", "released", "returned", "new", "recapture", "recap", "ok"}


def answers(column: Column, meaning: Callable[[str], bool | None]) -> dict[str, bool]:
    found = {}
    for cell in dict.fromkeys(column.cells):
        if (answer := meaning(cell)) is None:
            problem = column.fail(column.cells.index(cell), f"{shown(cell)} is neither yes nor no")
            raise Doubt(str(problem), as_role(column.name, "ignore", "unless you correct it"))
        found[cell] = answer
    return found


def _is_about_losses(column: Column) -> bool:
    """A status is so only if it mentions a death."""
    mentions_death = any(cell.lower() in _DEAD for cell in column.values)
    return column.told or key(column.head) != "status" or mentions_death


def losses(
    table: Table, notes: list[str], apart_from: Column | None = None
) -> tuple[set[int], list[Column]]:
    """The rows whose animal was not returned, and the column that says so, if there is one."""
    columns = [c for c in table.having("lost") if c is not apart_from and _is_about_losses(c)][:1]
    if not columns:
        return set(), []
    column = columns[0]

    def was_lost(cell: str) -> bool | None:
        word = cell.lower()
        if word in _DEAD or word in _ALIVE or is_missing(word):
            return word in _DEAD
        return None if key(column.head) in ("fate", "status") and not column.told else seen(cell)

    lost = answers(column, was_lost)
    notes.append(f"column {column}: losses on capture")
    return {i for i, cell in enumerate(column.cells) if lost[cell]}, columns
