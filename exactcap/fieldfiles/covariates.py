"""Tell a table's occasions from the other columns that hold only 0 and 1."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from exactcap.fieldfiles import names
from exactcap.fieldfiles.doubts import Doubt, as_role, assign
from exactcap.fieldfiles.occasions import as_date, is_time_word
from exactcap.fieldfiles.roles import roles_of, seen
from exactcap.fieldfiles.table import Column, Table

_OCCASION_STEMS = {"d", "o", "y", "s", "st", "v", "session", "year", "cap", "capture", "ch"}
_END_OF_SERIES = {"initial", "last", "final", "extra", "seen", "second", "recapture"}


def series_name(head: str) -> str:
    """What day1 shares with day2, first with second, and a date with any other. Else empty."""
    if as_date(head, True) or as_date(head, False):
        return "date"
    if re.search(r"\d", head):
        return re.sub(r"\d+(st|nd|rd|th)?", "0", head.lower())
    return "word" if any(map(is_time_word, names.words_of(head))) else ""


def in_series(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """Those that are named alike, two or more at a time."""
    found = defaultdict(list)
    for column in columns:
        found[series_name(column.head)].append(column)
    return {name: each for name, each in found.items() if name and len(each) > 1}


def stem_of(head: str) -> str:
    return re.sub(r"[\d\W_]+", " ", head).strip().lower()


def names_occasions(series: str) -> bool:
    stem = stem_of(series)
    is_known = stem in _OCCASION_STEMS or "occasion" in roles_of(stem)
    return is_known or series in ("date", "word") or names.topic_of(stem) == names.TIME


def _is_covariate(head: str) -> bool:
    return names.topic_of(head) in (names.TRAIT, names.RECORD, names.PLACE, names.SPECIES)


def _occasion_series(series: dict[str, list[Column]]) -> list[Column]:
    timed = [name for name in series if names_occasions(name)]
    unknown = [name for name in series if name not in timed and not _is_covariate(stem_of(name))]
    if timed and unknown:
        first, last = series[unknown[0]][0], series[unknown[0]][-1]
        raise Doubt(
            f"columns {first} to {last} are named unlike the occasions",
            assign(
                "if they are occasions too", *((c.name, "occasion") for c in series[unknown[0]])
            ),
            assign("", *((c.name, "ignore") for c in series[unknown[0]])),
        )
    return [column for name in timed or unknown for column in series[name]]


def ask_if_occasion(column: Column) -> Doubt:
    return Doubt(
        f"column {column} is named unlike the other columns of marks",
        as_role(column.name, "occasion", "if it is one of them"),
        as_role(column.name, "ignore"),
    )


def without_covariates(table: Table, marks: list[Column]) -> Table:
    """Where each row is an animal. Names decide, unless a column alone explains some animals."""
    kept = _occasion_series(in_series([c for c in marks if not c.told]))
    if not kept:  # the names give no pattern
        others = [c for c in marks if not c.told and _is_covariate(c.head) and len(c.head) > 1]
        return table.set_aside(others, "a trait, not an occasion")
    kept += [c for c in marks if c.told or names_occasions(series_name(c.head) or "-")]
    others = [c for c in marks if c not in kept]
    like_marks = [c for c in table.columns if c.is_yes_or_no and not c.told and c not in kept]
    suspects = [c for c in like_marks if not _is_covariate(c.head) and "lost" not in c.roles]
    unseen = _never_seen(kept) if suspects else []
    for column in suspects:
        sounds_so = names.ideas_in(column.head) & {"mark", "again", "catch", "back"}
        sounds_so |= _END_OF_SERIES.intersection(names.words_of(column.head))
        explains = bool(unseen) and all(seen(column.cells[i]) for i in unseen)
        if explains or (sounds_so and column in others) or (column in others and not column.head):
            raise ask_if_occasion(column)
    return table.set_aside(others, "named unlike the occasions")


def histories_among(marks: list[Column]) -> list[Column]:
    """A series in which every row has a mark and some have several, as animals' histories do."""
    for name, series in in_series([c for c in marks if not c.told]).items():
        if _is_covariate(stem_of(name)) or _never_seen(series):
            continue
        hits, rows = [sum(bool(seen(x)) for x in c.cells) for c in series], len(series[0].cells)
        if max(hits) < rows < sum(hits):
            return series
    return []


def _never_seen(marks: list[Column]) -> list[int]:
    rows: Sequence[int] = range(len(marks[0].cells))
    for column in marks:
        hits = {cell for cell in column.values if seen(cell)}
        rows = [i for i in rows if column.cells[i] not in hits]
    return list(rows)
