"""Choose the command, and turn every way of ending into a message and an exit status."""

from __future__ import annotations

import argparse
import codecs
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

import exactcap
from exactcap import progress
from exactcap.cli.output import complain, printable
from exactcap.errors import InputError, LimitError

# name: (module, summary). A module loads only when its command runs, which keeps start-up quick.
COMMANDS = {
    "petersen": ("models", "population size from one marking and one sample"),
    "quadrat": ("models", "total number from a count in a known fraction of the area"),
    "proportion": ("models", "a proportion from successes in trials"),
    "marked": ("models", "number of marked animals in a population of known size"),
    "schnabel": ("surveys", "population size from many samples"),
    "counts": ("surveys", "population size from repeated counts"),
    "unseen": ("surveys", "number of animals that were never seen"),
    "sample-size": ("planning", "how many to catch for a wanted precision"),
    "plan": ("planning", "days of effort needed to see every animal"),
    "coverage": ("planning", "exact coverage of each interval method"),
    "reproduce": ("papers", "recompute the five papers' tables and examples"),
    "proofread": ("proofreading", "check each step of a LaTeX or Markdown document"),
    "verify": ("proving", "prove the papers' identities, and refute their misprints"),
    "prove": ("proving", "prove or refute an identity"),
    "check": ("proving", "verify a proof's certificate, with no search"),
    "derive": ("deriving", "work out a sum by parts, with every line checked"),
    "exercises": ("exercising", "write a sheet of exercises in summation by parts"),
    "practise": ("exercising", "do exercises in the terminal, with hints and marking"),
    "eval": ("reference", "one correctly rounded value of a distribution"),
    "vectors": ("reference", "write test vectors for another implementation"),
    "audit": ("auditing", "judge another implementation's accuracy"),
}

_EXAMPLE = """\
example: 20 animals are marked, and a later catch of 10 holds 2 of them
  $ exactcap petersen --marked 20 --caught 10 --recaptured 2
  estimate      100
  95% interval  45–435

`exactcap COMMAND --help` has an example of each command.
exit status: 0 done or proved; 1 refuted, invalid or failed its audit;
             2 bad input or past a limit; 3 undecided"""

_ASCII = {"–": "-", "−": "-", "Δ": "D", "Σ": "Sum", "≤": "<=", "≥": ">=", "·": "*", "±": "+-"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`.")

    def _parse_optional(self, argument: str) -> object:  # type: ignore[override]
        # argparse would take -1e-5, -1/2, -inf and -Sum(...) for options.
        if re.match(r"-(?!-|h$)", argument):
            return None
        return super()._parse_optional(argument)


def _parser(chosen: str | None) -> _Parser:
    parser = _Parser(
        prog="exactcap",
        description=exactcap.__doc__,
        epilog=_EXAMPLE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"exactcap {exactcap.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, (module, summary) in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            home = importlib.import_module(f"exactcap.cli.{module}")
            getattr(home, f"declare_{name.replace('-', '_')}")(command)
            command.add_argument("--json", action="store_true", help="print one JSON document")
    return parser


def _with_names_joined(arguments: Sequence[str]) -> list[str]:
    """Make `--real a b` into `--real a,b`. A formula is never a plain name, so it stays apart."""
    joined: list[str] = []
    for argument in arguments:
        is_more = len(joined) > 1 and joined[-2] in ("--real", "--integer", "--functions")
        if is_more and re.fullmatch(r"[^\W\d][\w,]*", argument):
            joined[-1] += "," + argument
        else:
            joined.append(argument)
    return joined


def _transliterate(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_ASCII.get(c, "?") for c in error.object[error.start : error.end]), error.end


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    codecs.register_error("exactcap", _transliterate)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="exactcap")
    try:
        parser = _parser(arguments[0] if arguments else None)
        options = parser.parse_args(_with_names_joined(arguments))
        if options.command is None:
            parser.print_help(sys.stderr)
            return 2
        with progress.on_a_terminal():
            status: int = options.run(options)
        sys.stdout.flush()
    except (InputError, LimitError) as error:
        complain(str(error))
        return 2
    except MemoryError:
        complain("this needs more memory than there is; use smaller input.")
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # quiets the last flush
        return 141
    except OSError as error:
        place = f"{printable(str(error.filename))}: " if error.filename else ""
        complain(f"{place}{error.strerror or error}.")
        return 2
    return status
