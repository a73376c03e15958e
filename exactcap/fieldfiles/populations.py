"""Find the columns that name different populations, which must not be pooled unasked."""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice

from exactcap import limits
from exactcap.fieldfiles import names
from exactcap.fieldfiles.roles import is_number, key, seen
from exactcap.fieldfiles.table import Column, Table

_TRAIT_WORDS = (
    "m f u male female unknown unk a j y ad juv sa adult juvenile subadult immature mature young "
    "old yearling larva pup chick calf yoy hy ahy pos neg positive negative present absent "
    "infected uninfected healthy sick clean control treated good fair poor high medium low none "
    "few many small large light heavy dark red blue green brown grey gray black white left right "
    "breeding nonbreeding pregnant lactating scrotal new recap recapture n r alive dead "
)
_TRAITS = frozenset(_TRAIT_WORDS.split())
_GLANCE = 50_000  # rows in which a move usually shows
_TRAP_RECAPTURES = 5  # with fewer, it is no surprise that no animal changed its trap


def _has_trait_values(column: Column) -> bool:
    return all(seen(x) is not None or key(x) in _TRAITS for x in column.values)


def _topic(column: Column) -> str | None:
    """With no hint in the name, words that are not a trait's may be places or species."""
    if column.topic or column.roles not in ((), ("ignore",)):
        return column.topic or column.roles[0]
    if _has_trait_values(column) or any(map(is_number, column.values)):
        return names.TRAIT
    is_latin = all(re.fullmatch(r"[A-Z][a-z]*\.?[ _][a-z]{3,}", x) for x in column.values)
    return names.SPECIES if is_latin else None


def _suspects(table: Table, used: list[Column]) -> list[tuple[Column, str | None]]:
    free = (c for c in table.columns if not c.told and c not in used)
    found = ((c, _topic(c)) for c in free if 1 < len(c.values) <= limits.GROUPS)
    return [
        (c, topic) for c, topic in found if topic in (names.SPECIES, names.PLACE, names.TRAP, None)
    ]


def _is_few(column: Column, count: int) -> bool:
    return 2 * len(column.values) <= count


def among_captures(table: Table, ids: Column, occasions: Column) -> tuple[list[Column], Table]:
    """The columns of populations, and the table with a reason on those that animals cross."""
    found, animals = [], len(ids.values)
    if key(occasions.head) in ("day", "t", "time"):  # day 1 of one week is not day 1 of the next
        longer = (c for c in table.having("occasion") if key(c.head) in ("week", "month"))
        found += [c for c in longer if c is not occasions and not _follows(c, occasions)]
    for column, topic in _suspects(table, [ids, occasions]):
        if topic == names.SPECIES:
            found.append(column)
        elif movers := _movers(ids, column, _GLANCE) or _movers(ids, column, len(table)):
            if topic == names.PLACE and _reuses_ids(ids, occasions, column, movers):
                found.append(column)
            elif not _follows(column, occasions):
                table = table.set_aside([column], "animals move between its values")
        elif topic == names.PLACE:
            found.append(column)
        elif _is_few(column, animals) and not _follows(column, occasions):
            found += [column] * (topic is None or len(table) - animals >= _TRAP_RECAPTURES)
    return found, table


def _movers(ids: Column, places: Column, rows: int) -> int:
    """The animals that have two of its values, within so many rows."""
    visits = set(islice(zip(ids.cells, places.cells, strict=True), rows))
    homes = Counter(animal for animal, place in visits if place in places.values)
    return sum(count > 1 for count in homes.values())


def _follows(column: Column, occasions: Column) -> bool:
    """Whether it has one value on each occasion, as the weather does."""
    latest: dict[str, str] = {}
    pairs = zip(occasions.cells, column.cells, strict=True)
    return all(latest.setdefault(occasion, cell) == cell for occasion, cell in pairs)


def _reuses_ids(ids: Column, occasions: Column, places: Column, movers: int) -> bool:
    """Whether most apparent movers are in two places at once, as when each plot numbers from 1."""
    if len(places.values) * 4 > len(ids.values):
        return False
    triples = set(islice(zip(ids.cells, occasions.cells, places.cells, strict=True), _GLANCE))
    at_once = Counter(triple[:2] for triple in triples)
    doubles = {animal for (animal, _), count in at_once.items() if count > 1}
    return len(doubles) > 2 and 2 * len(doubles) > movers


def among_animals(table: Table, used: list[Column]) -> list[Column]:
    """Where the rows are animals, or captures with no id, nothing shows that any animal moves."""

    def divides(column: Column, topic: str | None) -> bool:
        if topic == names.PLACE:
            return len(column.values) < len(table)
        is_few_words = 3 * len(column.values) <= len(table) and not column.blanks
        return topic == names.SPECIES or (topic is None and is_few_words)

    return [column for column, topic in _suspects(table, used) if divides(column, topic)]


def among_samples(table: Table, occasions: Column | None) -> list[Column]:
    """Where the rows are samples. Marks at the first visit to a place came from another place."""
    found, recaptures = [], [c for c in table.having("recaptured") if c.roles[0] == "recaptured"]
    repeats = occasions is not None and len(occasions.values) < len(table)
    for column in table.columns:
        if column.told or column is occasions or len(column.values) < 2:
            continue
        separates = repeats and occasions and _separates(column, occasions)
        is_label = not column.roles and not any(map(is_number, column.values))
        if column.topic == names.SPECIES or (
            separates and (is_label or column.topic == names.PLACE)
        ):
            found.append(column)
        elif column.topic == names.PLACE and not (
            recaptures and _marks_move(column, recaptures[0])
        ):
            is_one_each = len(column.values) == len(table)
            found += [column] * (not is_one_each or not (occasions or recaptures))
    return found


def _separates(column: Column, occasions: Column) -> bool:
    """Whether each of its few values has its own run of the same occasions."""
    pairs = set(zip(column.cells, occasions.cells, strict=True))
    return len(column.values) < len(column.cells) and len(pairs) > len(occasions.values)


def _marks_move(places: Column, recaptures: Column) -> bool:
    firsts = (recaptures.cells[places.cells.index(place)] for place in places.values)
    return any(is_number(cell) and seen(cell) is not False for cell in firsts)
