"""Recognise a table's shape from its content, and read the one survey in it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from exactcap.fieldfiles import (
    captures,
    covariates,
    flags,
    groups,
    histories,
    identity,
    names,
    populations,
    samples,
    sightings,
)
from exactcap.fieldfiles.doubts import Doubt, give
from exactcap.fieldfiles.roles import SAMPLE_ROLES
from exactcap.fieldfiles.table import CellError, Column, Options, Table
from exactcap.studies.survey import Survey

READERS: dict[str, Callable[[Table, Options], tuple[Survey, list[str]]]] = {
    "samples": samples.read_samples,
    "counts": samples.read_counts,
    "captures": captures.read_captures,
    "flags": flags.read_flags,
    "histories": histories.read_histories,
    sightings.ANIMALS: sightings.read_sightings,
    sightings.DAYS: sightings.read_sightings,
}
_SIGHTINGS = "sightings"  # which way round is found in reading them


def _counts_samples(table: Table) -> bool:
    """Whether it has columns of catches and of recaptures, and not mere flags so named."""
    caught = [c for c in table.having("caught") if not c.is_yes_or_no and c.is_numbers]
    return bool(caught) and any(
        c.is_numbers and c not in caught[:1] for c in table.having("recaptured")
    )


def _as_captures(table: Table, options: Options) -> tuple[str, Table] | None:
    """Where occasions repeat down the rows, and each row has an animal's id or a flag."""
    table = identity.with_occasion_found(table, options)
    occasions = identity.occasion_column(table)
    if (
        occasions is None
        or "occasion" not in occasions.roles
        or len(occasions.values) == len(table)
    ):
        return None
    has_id = any(c.told or not c.is_yes_or_no for c in table.having("id"))
    if not has_id and (_counts_samples(table) or _only_counts(table)):
        return None
    flagged = flags.flag_columns(table)
    if any(c.told for c in flagged):
        return "flags", table
    try:
        ids = identity.id_column(table, occasions)
    except Doubt:
        if flagged:
            return "flags", table
        raise
    if flagged and (ids is None or len(ids.values) == len(table)):
        return "flags", table
    return ("captures", table.with_id(ids)) if ids and not ids.is_yes_or_no else None


def _only_counts(table: Table) -> bool:
    has_counts = any(c.is_numbers and not c.is_yes_or_no for c in table.having("caught"))
    return has_counts and not flags.flag_columns(table)


def _recognised(table: Table, options: Options) -> tuple[str, Table]:
    """The shape, and the table with the roles that were found on the way."""
    if histories.history_column(table, options):
        return "histories", table
    marks = sightings.mark_columns(table)
    has_days = any(map(covariates.names_occasions, covariates.in_series(marks)))
    if not has_days and (found := _as_captures(table, options)):
        if series := covariates.histories_among(marks):
            raise Doubt(
                f"columns {series[0]} to {series[-1]} look like occasions, and so do the rows",
                give("shape", sightings.ANIMALS, "if each row is one animal's history"),
                give("shape", found[0], "if each row is one capture"),
            )
        return found
    counted = [c for c in table.columns if set(c.roles) & set(SAMPLE_ROLES)]
    occasions, recaptures = identity.occasion_column(table), table.having("recaptured")
    # Animals may be named c, m and n, and small counts may all be 0 or 1.
    spelled_out = any(len(c.head) > 1 and c.roles[0] == "recaptured" for c in recaptures)
    only_counts = len(counted) > 1 and all(c in counted or not any(c.cells) for c in marks)
    is_listed = table.having("id") and occasions and not table.having("occasion")  # by year
    is_listed = is_listed and all(c.topic == names.TRAIT for c in marks)
    if len(marks) > 1 and (has_days or not (spelled_out or only_counts or is_listed)):
        return "counts" if len(table) == 1 and options.wanted == "counts" else _SIGHTINGS, table
    if table.having("id") and occasions and not recaptures:
        return "captures", table
    hinted = samples.with_roles_from_words(table)
    if recaptures or len(counted) > 1 or hinted.having("recaptured"):
        return "samples", hinted
    return "counts", table


def _populations(shape: str, table: Table, options: Options) -> tuple[list[Column], Table]:
    occasions = identity.occasion_column(table)
    if shape == "captures":
        ids = occasions and identity.id_column(table, occasions)
        if not (ids and occasions):
            return [], table
        found, table = populations.among_captures(table, ids, occasions)
        return found, table.with_id(ids)
    if shape in ("samples", "counts") or (
        shape != "flags" and sightings.has_days_in_rows(table, options)
    ):
        return populations.among_samples(
            table, occasions if table.having("occasion") else None
        ), table
    if shape == "flags":
        return populations.among_animals(table, flags.flag_columns(table)), table
    history = histories.history_column(table, options)
    return populations.among_animals(table, [history] if history else []), table


def read_one(table: Table, options: Options) -> Survey:
    table = identity.with_whole_dates(table)
    shape, table = (options.shape, table) if options.shape else _recognised(table, options)
    if options.shape == "samples":
        table = samples.with_roles_from_words(table)
    elif options.shape in ("captures", "flags"):
        table = identity.with_occasion_found(table, options)
    found, table = _populations(shape, table, options)
    has_occasions = shape in ("captures", "flags") or table.having("occasion")
    groups.check_one_survey(
        table, options, identity.occasion_column(table) if has_occasions else None, found
    )
    if table.commented and "id" in table.columns[0].roles:
        raise CellError(
            f"line {table.commented} could be a comment or an id that starts with #; "
            "delete the line, or its #."
        )
    survey, notes = READERS.get(shape, sightings.read_sightings)(table, options)
    samples.check_length(len(survey.caught))
    totals = f"totals: {len(survey.caught)} occasions, {sum(survey.caught)} captures"
    if survey.recaptured is not None and survey.released is not None:
        lost = sum(survey.caught[:-1]) - sum(survey.released[:-1])
        totals += f", {sum(survey.recaptured)} recaptures, {lost} lost before the last occasion"
    return replace(survey, reading=(*notes, totals))
