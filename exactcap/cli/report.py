"""The report on a posterior, as text or JSON."""

from __future__ import annotations

import argparse
import math
from typing import Any

from exactcap import limits
from exactcap.arithmetic.numbers import shown, whole
from exactcap.cli.output import Style, add_number_options, columns, percent
from exactcap.distributions.base import ZERO
from exactcap.errors import InputError, LimitError
from exactcap.intervals.region import Region, spell_pieces
from exactcap.models.posterior import CountPosterior, Posterior


def add_report_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--level", default="0.95", metavar="L", help="0.95 (the default) or 95%%")
    parser.add_argument("--method", help="hdr, modified-hdr, equal-tail, ...")
    parser.add_argument(
        "--inner", action="store_true", help="the largest hdr whose mass does not exceed the level"
    )
    parser.add_argument("--table", metavar="LOW:HIGH", help="a row for each value in this range")
    add_number_options(parser)


def read_range(text: str, name: str) -> range:
    low, colon, high = text.partition(":")
    if not colon:
        raise InputError(f"{name} is {shown(text)}; write it as LOW:HIGH, like 42:46.")
    first, last = whole(low, f"the start of {name}"), whole(high, f"the end of {name}")
    if first > last:
        raise InputError(f"{name} is {shown(text)}; put the lower number first.")
    if last - first >= limits.TABLE:
        raise LimitError(f"{name} is {shown(text)}, over {limits.TABLE:,} values; narrow it.")
    return range(first, last + 1)


def _table(posterior: CountPosterior, values: range) -> list[dict[str, Any]]:
    rows, total = [], posterior.cdf(values[0] - 1)
    for k in values:
        mass = posterior.pmf(k)
        total += mass
        likelihood = posterior._likelihood(k) if k >= posterior.support()[0] else ZERO
        rows.append({"value": k, "likelihood": likelihood, "pmf": mass, "cdf": total})
    return rows


def _interval(region: Region) -> dict[str, Any]:
    return {
        "method": region.method,
        "level": region.level,
        "inner": region.inner,
        "pieces": region.pieces,
        "mass": region.mass,
    }


def report(posterior: CountPosterior, options: argparse.Namespace) -> int:
    style = Style.read(options)
    values = None if options.table is None else read_range(options.table, "table")
    document = {
        "model": posterior._name,
        "inputs": posterior._inputs,
        "prior": posterior._prior,
        "estimate": posterior.estimate,
        "intervals": [_interval(posterior.interval(options.level, options.method, options.inner))],
        "mode": posterior.mode(),
        "median": posterior.median(),
        "mean": posterior.mean(),
        "variance": posterior.var(),
        "estimators": posterior.estimators,
    }
    if values:
        document["table"] = _table(posterior, values)
    if options.json:
        style.print_json(document)
    else:
        print(_text(posterior, document, style))
    return 0


def _text(posterior: Posterior, document: dict[str, Any], style: Style) -> str:
    brief = Style(style.digits)
    inputs = ", ".join(
        f"{name} {brief.text(value)}"
        for name, value in document["inputs"].items()
        if name not in ("prior", "upper")
    )
    estimate, (interval,) = document["estimate"], document["intervals"]
    rows = [
        ["data", inputs],
        ["prior", document["prior"]],
        [],
        ["estimate", "no finite estimate" if estimate == math.inf else style.text(estimate)],
        [f"{percent(interval['level'])} interval", spell_pieces(interval["pieces"], style.text)],
        ["method", interval["method"] + " (inner)" * interval["inner"]],
        ["true mass", style.text(interval["mass"])],
        [],
        *([name, style.text(document[name])] for name in ("mode", "median", "mean", "variance")),
    ]
    blocks = [f"{posterior._title}\n{columns(rows)}"]
    if estimators := [[name, style.text(x)] for name, x in document["estimators"].items()]:
        blocks.append(f"classical estimators\n{columns(estimators, '  ')}")
    if "table" in document:
        head = [posterior._symbol, "likelihood", "posterior", "cumulative"]
        body = ([style.text(cell) for cell in row.values()] for row in document["table"])
        blocks.append(columns([head, *body]))
    return "\n\n".join(blocks)
