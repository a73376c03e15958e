"""The command reproduce."""

from __future__ import annotations

import argparse
from collections import Counter

from exactcap.arithmetic.numbers import shown, whole
from exactcap.cli.options import add_jobs, add_seed, jobs
from exactcap.cli.output import Style, columns
from exactcap.errors import InputError
from exactcap.papers import akamine, albers, raftery
from exactcap.papers.figures import AGREES

PAPERS = {
    "akamine-1989a": akamine.extraction,
    "akamine-1989b": akamine.petersen,
    "akamine-2002": akamine.comparison,
    "raftery-1988": raftery.examples,
    "albers-2005": albers.examples,
}


def declare_reproduce(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example:
  $ exactcap reproduce 2002 --differences
  $ exactcap reproduce raftery --simulate --jobs 2"""
    parser.add_argument(
        "paper", nargs="?", default="", metavar="PAPER", help=f"{', '.join(PAPERS)}, or part of one"
    )
    parser.add_argument("--differences", action="store_true", help="leave out what agrees")
    parser.add_argument("--simulate", action="store_true", help="run Raftery's simulation too")
    parser.add_argument(
        "--replications", default=raftery.REPLICATIONS, metavar="R", help="default %(default)s"
    )
    add_seed(parser)
    add_jobs(parser)
    parser.set_defaults(run=_reproduce)


def _reproduce(o: argparse.Namespace) -> int:
    wanted = o.paper.lower().replace(" ", "").replace("-", "")
    names = [name for name in PAPERS if wanted in name.replace("-", "")]
    if not names:
        raise InputError(f"paper is {shown(o.paper)}; choose one of {', '.join(PAPERS)}.")
    if o.simulate and "raftery-1988" not in names:
        raise InputError(f"paper is {shown(o.paper)}, but only raftery-1988 has a simulation.")
    how = whole(o.replications, "replications", 2, 10**6), whole(o.seed, "seed"), jobs(o)
    found = {name: list(PAPERS[name]()) for name in names}
    if o.simulate:
        found["raftery-1988"] += raftery.simulation(*how)
    counts = Counter(figure.status for figures in found.values() for figure in figures)
    if o.differences:
        found = {name: [f for f in each if f.status != AGREES] for name, each in found.items()}
    if o.json:
        rows = [{"paper": name, **f._asdict()} for name, each in found.items() for f in each]
        Style().print_json({"figures": rows, "counts": counts})
        return 0
    for name, figures in found.items():
        print(
            f"{name}\n{columns([('place', 'quantity', 'printed', 'ours', ''), *figures], '  ')}\n"
        )
    print("; ".join(f"{status}: {count}" for status, count in counts.items()))
    return 0
