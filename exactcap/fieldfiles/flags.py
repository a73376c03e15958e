"""One row for each capture, with no id, and a flag that says new or recaptured."""

from __future__ import annotations

from exactcap.arithmetic.numbers import shown
from exactcap.fieldfiles import names
from exactcap.fieldfiles.captures import occasion_places
from exactcap.fieldfiles.doubts import Doubt, as_role, assign
from exactcap.fieldfiles.fates import losses
from exactcap.fieldfiles.histories import frequencies
from exactcap.fieldfiles.identity import occasion_column
from exactcap.fieldfiles.roles import key, seen
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.studies.survey import Survey

_NEW = {"new", "unmarked", "untagged", "first", "initial", "capture", "newcapture", "u", "c"}
_MARKED = {"m", "marked", "mark", "tagged", "t"}  # newly, beside R; already, beside U


def _is_recapture(word: str) -> bool:
    return word in ("r", "re", "old") or "again" in names.ideas_in(word)


def _by_words(column: Column) -> dict[str, bool] | None:
    """Whether each cell means a recapture, where the cells are words that say so themselves."""
    words = {cell: key(cell) for cell in column.values}
    again = {cell for cell, word in words.items() if _is_recapture(word)}
    new = {cell for cell, word in words.items() if word in _NEW or (again and word == "n")}
    marked = {cell for cell, word in words.items() if word in _MARKED}
    if again | new | marked != column.values or not (
        again or new & {"new", "New"} or new and marked
    ):
        return None
    recaptures = again or marked
    blank = {"": not recaptures} if len(column.values) == 1 else {}
    return blank | {cell: cell in recaptures for cell in column.values}


def _by_name(column: Column, first: str) -> dict[str, bool] | None:
    """The same for yes and no. A name such as "marked" can mean either, so `first` decides."""
    answers = {cell: seen(cell) for cell in {*column.values, ""}}
    nones = {cell: False for cell in column.blanks if cell.lower() == "none"}
    if nones:  # then any other word, such as the fin that was clipped, is a yes
        answers = {**dict.fromkeys(column.values, True), **nones}
    ideas = names.ideas_in(column.head) | set(column.roles) & {"recaptured"}
    if None in answers.values() or not (
        column.told or ideas & {"again", "new", "mark", "recaptured"}
    ):
        return None
    if ideas & {"again", "new"}:
        yes_is_new = "new" in ideas and "again" not in ideas
    else:
        yes_is_new = bool(answers.get(first))
    has_no = any(answer is False for cell, answer in answers.items() if cell)
    return {cell: x != yes_is_new for cell, x in answers.items() if cell or not has_no}


def flag_columns(table: Table) -> list[Column]:
    told = table.having("flag")
    free = [c for c in table.columns if not c.told and 1 <= len(c.values) <= 6]
    return told or [c for c in free if _by_words(c) or _by_name(c, "")]


def read_flags(table: Table, options: Options) -> tuple[Survey, list[str]]:
    occasions, candidates = occasion_column(table), flag_columns(table)
    if occasions is None or not candidates:
        raise Doubt("the columns are not known", assign("", ("NAME", "flag"), ("NAME", "occasion")))
    sure = [c for c in candidates if _by_words(c) or "again" in names.ideas_in(c.head)]
    column, *rivals = sure or candidates
    if rivals:
        problem = f"column {column} or {rivals[0]} could say which are recaptures"
        raise Doubt(problem, as_role(column.name, "flag"), as_role(rivals[0].name, "flag"))
    notes = ["shape: one row for each capture, flagged new or recaptured", *table.notes]
    places, count = occasion_places(occasions, options, notes)
    times = [places[cell] for cell in occasions.cells]
    meanings = _by_words(column) or _by_name(column, column.cells[times.index(0)]) or {}
    for cell in set(column.cells) - set(meanings):
        problem = f"{shown(cell)} says neither new nor recaptured; correct it."
        raise column.fail(column.cells.index(cell), problem)
    again = ", ".join(sorted(shown(x) for x in set(column.cells) if meanings[x])) or "no cell"
    notes.append(f"column {column}: {again} means a recapture; each new animal is marked")
    counts = [c for c in table.having("frequency") if c is not column][:1]
    notes += [f"column {c}: the number of animals in the row" for c in counts]
    lost, used = losses(table, notes, apart_from=column)

    caught, recaptured, released = [0] * count, [0] * count, [0] * count
    for i, animals in frequencies(table, counts, least=0):
        caught[times[i]] += animals
        recaptured[times[i]] += animals * meanings[column.cells[i]]
        released[times[i]] += animals * (i not in lost)
    marked = [0]
    for t in range(count):
        if recaptured[t] > marked[t]:
            row = next(i for i, x in enumerate(column.cells) if times[i] == t and meanings[x])
            problem = (
                f"this occasion has {recaptured[t]} recaptures, but {marked[t]} marks at large"
            )
            raise column.fail(row, f"{problem}; correct it.")
        marked.append(marked[t] - recaptured[t] + released[t])
    survey = Survey(caught, recaptured, marked[:-1], released)
    return survey, notes + table.ignored([occasions, column, *counts, *used])
