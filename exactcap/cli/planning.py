"""The commands sample-size, plan and coverage, which look at a design before there are data."""

from __future__ import annotations

import argparse

import exactcap
from exactcap.arithmetic.value import Value
from exactcap.cli.models import beta_prior
from exactcap.cli.options import add_level, add_plot, listed, read_range, require
from exactcap.cli.output import Style, add_number_options, columns, percent
from exactcap.models.unseen import all_seen
from exactcap.plots.canvas import picture
from exactcap.studies.coverage import DESIGNS

_DESIGN = sorted({name for design in DESIGNS.values() for name in design.needs + design.allows})


def declare_sample_size(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example: about 1000 fish, of which 200 are marked, to be estimated within 25%
  $ exactcap sample-size --population 1000 --marked 200 --precision 25%"""
    require(parser, "population", "N", "a guess at the population")
    require(parser, "marked", "M", "animals marked and released")
    parser.add_argument(
        "--precision",
        default="0.25",
        metavar="E",
        help="the error allowed: 0.25 (the default) or 25%%",
    )
    parser.add_argument("--level", default="0.95", metavar="L", help="0.95 (the default) or 95%%")
    add_number_options(parser)
    parser.set_defaults(run=_sample_size)


def _sample_size(o: argparse.Namespace) -> int:
    style, design = (
        Style.read(o),
        exactcap.sample_size(o.population, o.marked, o.precision, o.level),
    )
    chance = design.probability(design.caught)
    if o.json:
        inputs = {
            name: getattr(design, name) for name in ("population", "marked", "precision", "level")
        }
        found = {"first": design.first, "caught": design.caught, "probability": chance}
        style.print_json({"inputs": inputs, **found})
        return 0
    rows = [
        ["data", f"population {design.population}, marked {design.marked}"],
        [],
        ["catch", f"{design.caught} or more"],
        ["probability", style.text(chance)],
    ]
    if design.first < design.caught:
        rows.append(["first", f"{design.first} is enough too, but {design.caught - 1} is not"])
    within, level = percent(design.precision), percent(design.level)
    print(
        f"Catch for Chapman's estimate to be within {within}, {level} of the time\n{columns(rows)}"
    )
    return 0


def declare_plan(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example: 20 birds, each seen on 57% of days
  $ exactcap plan --population 20 --detection 0.57
  days needed  8"""
    require(parser, "population", "N", "animals present")
    require(parser, "detection", "p", "the daily chance of seeing each")
    parser.add_argument(
        "--probability", "--level", default="0.95", metavar="L", help="of seeing all (default 0.95)"
    )
    add_number_options(parser)
    parser.set_defaults(run=_plan)


def _plan(o: argparse.Namespace) -> int:
    style, days = Style.read(o), exactcap.plan(o.population, o.detection, o.probability)
    size, p = int(Value(o.population)), Value(o.detection)
    inputs = {"population": size, "detection": p, "probability": Value(o.probability)}
    chance = all_seen(size, p, days)
    if o.json:
        style.print_json({"inputs": inputs, "days": days, "probability": chance})
    else:
        print(columns([["days needed", str(days)], ["all seen", style.text(chance)]]))
    return 0


def declare_coverage(parser: argparse.ArgumentParser) -> None:
    needs = "\n".join(f"  {name}: --{' --'.join(d.needs)}" for name, d in DESIGNS.items())
    parser.epilog = f"""\
each model needs its design:
{needs}

example: how often each 95% interval holds a population from 30 to 300
  $ exactcap coverage petersen --marked 20 --caught 10 --range 30:300"""
    parser.add_argument("model", metavar="MODEL", help=", ".join(DESIGNS))
    require(parser, "range", "LOW:HIGH[:STEP]", "the true values")
    for name in _DESIGN:
        parser.add_argument(f"--{name}", help="as for the model")
    add_level(parser)
    parser.add_argument("--table", action="store_true", help="a row for each true value")
    add_plot(parser)
    add_number_options(parser, digits=6)
    parser.set_defaults(run=_coverage)


def _coverage(o: argparse.Namespace) -> int:
    style = Style.read(o)
    design = {name: getattr(o, name) for name in _DESIGN if getattr(o, name) is not None}
    if o.prior:
        design["prior"] = beta_prior(o.prior)
    values = read_range(o.range, "range", None if o.model == "proportion" else 1)
    found = exactcap.coverage(o.model, values, o.level, listed(o.method), o.inner, o.z, **design)
    summary = [
        {
            "method": name,
            "minimum": (least := found.minimum(name)),
            "at": found.values[chances.index(least)],
            "mean": found.mean(name),
        }
        for name, chances in found.by_method.items()
    ]
    if o.plot:
        with picture(o.plot) as ax:
            found.plot(ax)
    if o.json:
        methods = [
            row | {"coverage": found.by_method[name], "without_region": found.without_region[name]}
            for row, name in zip(summary, found.by_method, strict=True)
        ]
        document = {"model": o.model, "level": found.level, "values": found.values}
        style.print_json(document | {"methods": methods})
        return 0
    blocks = [f"Exact coverage of {percent(found.level)} regions\n{style.table(summary)}"]
    if misses := [
        f"{name} gives no region at r = {', '.join(map(str, outcomes))}, which counts as a miss."
        for name, outcomes in found.without_region.items()
        if outcomes
    ]:
        blocks.append("\n".join(misses))
    if o.table:
        rows = [
            {"true value": x} | {name: chances[i] for name, chances in found.by_method.items()}
            for i, x in enumerate(found.values)
        ]
        blocks.append(style.table(rows))
    print("\n\n".join(blocks))
    return 0
