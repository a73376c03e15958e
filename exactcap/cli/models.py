"""The options of the model commands."""

from __future__ import annotations

import argparse

import exactcap
from exactcap.cli.report import add_report_options, report


def _require(parser: argparse.ArgumentParser, name: str, letter: str, meaning: str) -> None:
    parser.add_argument(f"--{name}", required=True, metavar=letter, help=meaning)


def _add_prior(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prior", default="akamine", help="akamine (the default), uniform or reciprocal"
    )
    parser.add_argument("--upper", metavar="N", help="the largest population the prior allows")


def declare_petersen(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example: 20 animals are marked, and a later catch of 10 holds 2 of them
  $ exactcap petersen --marked 20 --caught 10 --recaptured 2
  estimate      100
  95% interval  45–435"""
    _require(parser, "marked", "M", "animals marked and released")
    _require(parser, "caught", "n", "animals in the later sample")
    _require(parser, "recaptured", "r", "marked animals in that sample")
    _add_prior(parser)
    add_report_options(parser)
    parser.set_defaults(
        run=lambda o: report(
            exactcap.petersen(o.marked, o.caught, o.recaptured, o.prior, o.upper), o
        )
    )


def declare_quadrat(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
example: 20 animals are counted in a fifth of the area
  $ exactcap quadrat --count 20 --fraction 1/5
  estimate      100
  95% interval  66–145"""
    _require(parser, "count", "r", "animals counted")
    _require(parser, "fraction", "p", "the fraction searched: 0.2, 1/5 or 20%%")
    add_report_options(parser)
    parser.set_defaults(run=lambda o: report(exactcap.quadrat(o.count, o.fraction), o))
