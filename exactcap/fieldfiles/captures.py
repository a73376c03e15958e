"""One row for each capture: an animal and an occasion, in any order."""

from __future__ import annotations

from collections import Counter

from exactcap.arithmetic.numbers import shown
from exactcap.fieldfiles.doubts import Doubt, assign
from exactcap.fieldfiles.fates import answers, losses
from exactcap.fieldfiles.identity import id_column, occasion_column
from exactcap.fieldfiles.occasions import canonical, numbered, time_order, unknown_order
from exactcap.fieldfiles.roles import is_missing, seen
from exactcap.fieldfiles.samples import check_length
from exactcap.fieldfiles.table import Column, Options, Table
from exactcap.studies.checks import History
from exactcap.studies.survey import Survey, from_histories


def occasion_places(
    column: Column, options: Options, notes: list[str]
) -> tuple[dict[str, int], int]:
    """Each label's occasion, and how many occasions there are."""
    cells = list(dict.fromkeys(column.cells))
    for cell in filter(is_missing, cells):
        raise column.fail(column.cells.index(cell), "the occasion is missing; fill it in.")
    labels = list(map(canonical, cells))
    places = time_order(labels, options, listed=False) if len(labels) > 1 else [0]
    if places is None:
        raise unknown_order(
            f"column {column} has occasions such as {shown(labels[0])} and {shown(labels[-1])}, "
            "whose order in time is not known"
        )
    numbers, count = options.order is None and numbered(labels), max(places) + 1
    if (
        numbers
        and min(numbers) == 1
        and count < max(numbers) <= 2 * count
        and all(x % 1 == 0 for x in numbers)
    ):
        notes.append(f"empty occasions: {int(max(numbers)) - count}, whose numbers are absent")
        places, count = [int(x) - 1 for x in numbers], int(max(numbers))
    check_length(count)
    names = dict(zip(places, labels, strict=True))
    ordered = [shown(names[place]) for place in sorted(names)]
    listing = ordered if len(ordered) < 9 else [*ordered[:4], "...", *ordered[-2:]]
    notes.append(f"column {column}: the occasion, in the order {', '.join(listing)}")
    return dict(zip(cells, places, strict=True)), count


def _was_caught(cell: str) -> bool | None:
    flag = seen(cell)
    return True if flag is None and canonical(cell).isdecimal() else flag


def read_captures(table: Table, options: Options) -> tuple[Survey, list[str]]:
    occasions = occasion_column(table)
    ids = occasions and id_column(table, occasions)
    if ids is None or occasions is None:
        raise Doubt("the columns are not known", assign("", ("NAME", "id"), ("NAME", "occasion")))
    notes = ["shape: one row for each capture", *table.notes, f"column {ids}: the animal"]
    places, count = occasion_places(occasions, options, notes)
    used, rows = [ids, occasions], range(len(table))
    for column in table.having("caught")[:1]:
        flags = answers(column, _was_caught)
        used, rows = [*used, column], [i for i in rows if flags[column.cells[i]]]  # type: ignore[assignment]
        notes.append(f"column {column}: whether the animal was caught")
    animals: dict[str, int] = {}  # its occasions, as bits
    for i in rows:
        name = canonical(ids.cells[i])
        animals[name] = animals.get(name, 0) | 1 << places[occasions.cells[i]]
    for name in filter(is_missing, animals):
        raise ids.fail(
            next(i for i in rows if ids.cells[i] == name), "the id is missing; fill it in."
        )
    lost, (lost_rows, fates) = set(), losses(table, notes)
    for i in sorted(lost_rows.intersection(rows)):
        lost.add(name := canonical(ids.cells[i]))
        if animals[name] >> places[occasions.cells[i]] > 1:
            raise fates[0].fail(i, f"{shown(name)} is lost here, but caught later; correct it.")
    patterns = Counter((bits, name in lost) for name, bits in animals.items())
    histories = {
        History(tuple(t for t in range(bits.bit_length()) if bits >> t & 1), gone): number
        for (bits, gone), number in patterns.items()
    }
    survey = from_histories(histories, count)
    if repeats := len(rows) - sum(survey.caught):
        notes.append(f"repeats: {repeats} rows repeat an animal on one occasion, and count once")
    if alike := len(animals) - len({name.casefold().lstrip("0") for name in animals}):
        notes.append(f"alike: {alike} ids differ only in case or leading zeros, and are kept apart")
    return survey, notes + table.ignored(used + fates)
