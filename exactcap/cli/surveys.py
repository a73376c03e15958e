"""The commands for models of many samples, which also read field files."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any

import exactcap
from exactcap.arithmetic.numbers import choice
from exactcap.arithmetic.value import Value
from exactcap.cli.models import add_population_prior, population_prior
from exactcap.cli.options import add_list, listed, read_range
from exactcap.cli.output import Style, columns, complain, printable
from exactcap.cli.report import Document, add_report_options, as_text, describe
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles.reader import read_groups
from exactcap.fieldfiles.table import Options
from exactcap.models.unseen import METHODS
from exactcap.posteriors.base import Posterior
from exactcap.studies.survey import Survey

Analysis = Callable[[Survey | None], tuple[Posterior, Document]]
"""From a file's data, or from the options alone: the posterior, and what else to report."""

_READING = {
    "by": ("COLUMN", "analyse each group apart; for a MARK file, --by group"),
    "shape": ("SHAPE", "samples, histories, captures, animals-by-days, days-by-animals, counts"),
    "dates": ("ORDER", "dmy or mdy, where the dates could be either"),
    "order": ("A,B,...", "the occasions in time order, or 'file' for the order they appear in"),
    "totals": ("yes|no", "whether an unlabelled last row holds totals"),
    "sheet": ("NAME", "the sheet of a workbook"),
    "encoding": ("NAME", "such as cp1251, where the file is not Unicode"),
}


def _add_file(parser: argparse.ArgumentParser, many: bool = False) -> None:
    meaning = "a table of field data, or - for standard input" + "; or the counts" * many
    parser.add_argument("file", nargs="*" if many else "?", metavar="FILE", help=meaning)
    group = parser.add_argument_group("reading a file")
    for name, (letters, meaning) in _READING.items():
        group.add_argument(f"--{name}", metavar=letters, help=meaning)
    group.add_argument(
        "--column", action="append", metavar="NAME=ROLE", help="such as R=released, or X=ignore"
    )


def _read(options: argparse.Namespace) -> dict[str | None, Survey]:
    roles = {}
    for setting in options.column or ():
        name, sign, role = setting.rpartition("=")
        if not sign:
            raise InputError(f"column is {setting}; write NAME=ROLE, like R=released.")
        roles[name] = role
    totals = options.totals and choice(options.totals, "totals", ("yes", "no")) == "yes"
    how = Options(options.shape, roles, options.dates, options.order, totals, options.command)
    return read_groups(options.file, options.by, how, options.sheet, options.encoding)


def _run(options: argparse.Namespace, data: tuple[str, ...], analyse: Analysis) -> int:
    style = Style.read(options)
    typed = [name for name in data if getattr(options, name) is not None]
    if options.file and typed:
        raise InputError(f"both FILE and --{typed[0]} give the data; leave one out.")
    if not options.file and (stray := [n for n in (*_READING, "column") if getattr(options, n)]):
        raise InputError(f"--{stray[0]} is for reading a file; give FILE too.")
    if not options.file and data[0] not in typed:
        raise InputError(f"there are no data; give FILE or --{data[0]}.")
    surveys: dict[str | None, Any] = _read(options) if options.file else {None: None}
    documents, texts, status, plot = [], [], 0, options.plot
    for place, (group, survey) in enumerate(surveys.items(), 1):
        document: Document = {} if group is None else {"by": options.by, "group": group}
        text = [] if group is None else [printable(f"== {options.by} {group} ==")]
        if survey:
            document["reading"] = survey.reading
            text.append("\n  ".join(map(printable, (f"Read {options.file}", *survey.reading))))
        if plot and group is not None:  # numbered, since a group's name is no safe file name
            options.plot = f"-{place}".join(os.path.splitext(plot))
        try:
            posterior, more = analyse(survey)
            document = describe(posterior, options) | more | document
            text += [as_text(posterior, document, style), *_more_text(more, style)]
        except (InputError, LimitError) as error:
            if group is None:
                raise
            document["error"], status = str(error), 2
            complain(f"{options.by} {group}: {error}")
        documents.append(document)
        texts += text
    if options.json:
        style.print_json(documents[0] if None in surveys else {"groups": documents})
    else:
        print("\n\n".join(texts))
    return status


def _more_text(more: Document, style: Style) -> Iterator[str]:
    for key, item in more.items():
        title = key.replace("_", " ")
        if isinstance(item, list):
            yield f"{title}\n{style.table(item)}"
        elif isinstance(item, dict):
            yield f"{title}\n" + columns(
                ([name.replace("_", " "), style.text(x)] for name, x in item.items()), "  "
            )
        else:
            yield f"{title}: {style.text(item)}"


def declare_schnabel(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example: three catches, in which every new animal is marked and all are returned
  $ exactcap schnabel --caught 20,25,30 --recaptured 0,4,11
  $ exactcap schnabel survey.csv --by year"""
    _add_file(parser)
    add_list(parser, "caught", "n", "each sample's catch")
    add_list(parser, "recaptured", "r", "marked animals in each")
    add_list(parser, "marked", "M", "marks at large before each")
    add_list(parser, "released", "R", "animals returned after each; the rest are lost")
    add_population_prior(parser)
    parser.add_argument("--likelihood", help="hypergeometric (the default) or binomial")
    parser.add_argument(
        "--gazey-staley", action="store_true", help="default to binomial and a uniform prior"
    )
    add_report_options(parser)
    parser.set_defaults(run=_schnabel)


def _schnabel(o: argparse.Namespace) -> int:
    data = "caught", "recaptured", "marked", "released"
    prior, usual = ("uniform", "binomial") if o.gazey_staley else ("akamine", "hypergeometric")
    how = {
        "prior": population_prior(o, prior),
        "upper": o.upper,
        "likelihood": o.likelihood or usual,
    }

    def analyse(survey: Survey | None) -> tuple[Posterior, Document]:
        if survey:
            return survey.schnabel(**how), {}
        if o.recaptured is None:
            raise InputError("recaptured is missing; give it for each sample.")
        return exactcap.schnabel(*(listed(getattr(o, name)) for name in data), **how), {}

    return _run(o, data, analyse)


def declare_counts(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example: a herd of impala is counted five times
  $ exactcap counts 15 20 21 23 26 --level 80%
  estimate      47.2891158871751
  80% interval  26–165"""
    _add_file(parser, many=True)
    add_list(parser, "counts", "x", "the counts")
    parser.add_argument("--prior", help="reciprocal (the default), draper-guttman or gamma")
    parser.add_argument("--upper", metavar="N", help="the largest population the prior allows")
    parser.add_argument("--beta", default="1,1", metavar="A,B", help="the detection's Beta prior")
    parser.add_argument("--gamma", metavar="SHAPE,RATE", help="the mean count's Gamma prior")
    parser.add_argument("--predict", metavar="LOW:HIGH", help="the chances of one more count")
    parser.add_argument("--loss", help="relative-squared, absolute, squared or zero-one")
    add_report_options(parser)
    parser.set_defaults(run=_counts)


def _counts(o: argparse.Namespace) -> int:
    words, o.file = o.file, None
    is_name = len(words) == 1 and (
        os.path.exists(words[0]) or not re.fullmatch(r"-?\d[\d,.eE+\s-]*", words[0])
    )
    if is_name:
        o.file = words[0]
    elif words:
        o.counts = (o.counts or []) + words
    how = {
        "prior": o.prior or ("gamma" if o.gamma else "reciprocal"),
        "upper": o.upper,
        "beta": listed([o.beta]),
        "gamma": o.gamma and listed([o.gamma]),
    }

    def analyse(survey: Survey | None) -> tuple[Posterior, Document]:
        posterior = exactcap.counts(survey.caught if survey else listed(o.counts), **how)
        more: Document = {"stable": posterior.stable}
        if o.predict:
            counts = map(int, read_range(o.predict, "predict", 1))
            more["predictive"] = [{"count": y, "pmf": posterior.predictive(y)} for y in counts]
        if o.loss:
            more["decision"] = {"loss": o.loss, **posterior.decide(o.loss)._asdict()}
        return posterior, more

    return _run(o, ("counts",), analyse)


def declare_unseen(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"""\
--method also names the distribution (default mixture):
  {", ".join(METHODS[:5])},
  {", ".join(METHODS[5:])}

example: 14 turnstones were identified in 68 sightings on 11 days
  $ exactcap unseen --seen 14 --days 11 --sightings 68 --digits 4
  none unseen: 0.9769"""
    _add_file(parser)
    parser.add_argument("--seen", metavar="m", help="distinct animals seen")
    parser.add_argument("--days", metavar="k", help="days of watching")
    parser.add_argument("--sightings", metavar="n", help="sightings in all")
    add_list(parser, "daily", "s", "each day's sightings")
    parser.add_argument("--detection", metavar="p", help="the daily chance of a sighting, if known")
    parser.add_argument("--by-day", action="store_true", help="what was known after each day")
    add_report_options(parser)
    parser.set_defaults(run=_unseen)


def _unseen(o: argparse.Namespace) -> int:
    names = o.method or []
    method, *others = [name for name in names if name in METHODS] or ["mixture"]
    if others:
        raise InputError(f"method names both {method} and {others[0]}; give one distribution.")
    o.method = [name for name in names if name not in METHODS]
    for name in o.method:
        choice(name, "method", (*METHODS, "hdr", "equal-tail"))
    if o.by_day and not o.file:
        raise InputError("by-day needs a table of sightings; give FILE.")

    def analyse(survey: Survey | None) -> tuple[Posterior, Document]:
        if survey:
            posterior = survey.unseen(method, o.detection)
        else:
            posterior = exactcap.unseen(
                o.seen, o.days, o.sightings, o.detection, listed(o.daily), method
            )
        more: Document = {"none_unseen": posterior.pmf(0)}
        if survey and (detection := survey.detection()):
            more["detection_when_present"] = [
                {
                    "days": _PRESENT[name],
                    "sightings": hits,
                    "of": days,
                    "share": Value(hits) / days if days else None,
                }
                for name, (hits, days) in detection.items()
            ]
        if survey and o.by_day:
            more["day_by_day"] = list(_day_by_day(survey, method, o.detection))
        return posterior, more

    return _run(o, ("seen", "days", "sightings", "daily"), analyse)


_PRESENT = {"between": "between first and last sighting", "after": "after the first sighting"}


def _day_by_day(survey: Survey, method: str, detection: str | None) -> Iterator[Document]:
    seen = accumulate(n - r for n, r in zip(survey.caught, survey.recaptured or (), strict=True))
    for (day, fit), m, n in zip(
        survey.day_by_day(method, detection).items(), seen, accumulate(survey.caught), strict=True
    ):
        yield {
            "day": day,
            "seen": m,
            "sightings": n,
            "detection": fit and fit.detection,
            "none_unseen": fit and fit.pmf(0),
        }
