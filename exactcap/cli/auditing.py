"""The command audit."""

from __future__ import annotations

import argparse
import contextlib
import math
import os
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

from exactcap import limits
from exactcap.arithmetic.numbers import positive, whole
from exactcap.arithmetic.rounding import to_float
from exactcap.cli.options import add_plot, add_seed
from exactcap.cli.output import Style, columns, printable
from exactcap.errors import InputError, LimitError, about
from exactcap.plots.canvas import picture
from exactcap.progress import tracked
from exactcap.reference.functions import Function, exactly, expand, to_double
from exactcap.reference.hunting import Hunt
from exactcap.reference.judging import WORST, Audit, Finding, examples_of, judge
from exactcap.reference.reading import read_records
from exactcap.reference.worker import Worker


def declare_audit(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
A callable is given X and then the parameters. A file is a table or a vector file, CSV or JSON,
with your own value under `result` in each row.

example:
  $ exactcap audit scipy.stats.nbinom.logcdf
  $ exactcap audit mylibrary.py:tail binom.sf --max-ulps 4
  $ exactcap audit results.csv"""
    parser.add_argument(
        "target", metavar="TARGET", help="a callable, a module like scipy.stats, or a results file"
    )
    parser.add_argument(
        "functions", nargs="*", metavar="DIST[.FUNCTION]", help="what it computes, or what to judge"
    )
    parser.add_argument("--max-ulps", metavar="U", help="exit with 1 on a fault or a larger error")
    parser.add_argument("--count", default="100", help="hard cases for each function (default 100)")
    parser.add_argument("--timeout", default="2", metavar="SECONDS", help="for a call (default 2)")
    add_seed(parser)
    add_plot(parser)
    parser.set_defaults(run=_audit)


def _of_file(name: str, functions: list[Function]) -> Audit:
    records, findings = read_records(name, functions, results=True), []
    for place, function, inputs, result in tracked(records, "audit", len(records)):
        assert result is not None
        try:
            findings.append(judge(function, inputs, function(exactly(inputs)), result))
        except (InputError, LimitError) as error:
            raise about(place, error) from None
    return Audit(tuple(findings), tuple(examples_of(findings)))


def _of_callable(o: argparse.Namespace, functions: list[Function]) -> tuple[Audit, str]:
    count, seed = whole(o.count, "count", 1, limits.TABLE), whole(o.seed, "seed")
    timeout = to_float(min(positive(o.timeout, "timeout"), 10**6))
    with contextlib.closing(Worker(o.target, functions, timeout)) as worker:
        parts = [
            Hunt(function, partial(worker.call, function)).run(count, seed)
            for function in tracked(worker.functions, "audit", len(worker.functions))
        ]
    findings = tuple(x for part in parts for x in part.findings)
    return Audit(findings, tuple(x for part in parts for x in part.examples)), worker.version


def _finite(x: float | None) -> float | None:
    return x if x is not None and math.isfinite(x) else None


def _example(x: Finding) -> dict[str, Any]:
    return {
        "kind": x.fault or WORST,
        "call": x.call,
        "got": repr(x.got),
        "expected": repr(x.expected),
        "ulps": _finite(x.ulps),
        "condition": _finite(x.condition),
        "detail": x.detail,
    }


def _summaries(audit: Audit) -> Iterator[dict[str, Any]]:
    grouped, faults = defaultdict(list), audit.faults()
    for finding in audit.findings:
        grouped[finding.function].append(finding)
    for name, findings in grouped.items():
        sound = sorted((x for x in findings if not x.fault), key=lambda x: x.ulps)
        yield {
            "function": name,
            "cases": len(findings),
            "correctly_rounded": sum(x.got == x.expected for x in findings),
            "median_ulps": sound[len(sound) // 2].ulps if sound else None,
            "max_ulps": sound[-1].ulps if sound else None,
            "its_condition": sound[-1].condition if sound else None,
            "faults": {kind: n for (function, kind), n in faults.items() if function == name},
            "examples": [_example(x) for x in audit.examples if x.function == name],
        }


def _cell(item: Any) -> str:
    if isinstance(item, dict):
        return ", ".join(f"{n} {kind}" for kind, n in item.items())
    return "-" if item is None else f"{item:.3g}" if isinstance(item, float) else str(item)


def _text(title: str, summaries: list[dict[str, Any]]) -> str:
    keys = [key for key in summaries[0] if key != "examples"]
    table = [[key.replace("_", " ") for key in keys]]
    table += ([_cell(summary[key]) for key in keys] for summary in summaries)
    blocks = [f"{printable(title)}\n{columns(table)}"]
    for x in (x for summary in summaries for x in summary["examples"]):
        if x["got"] != x["expected"] or x["detail"]:
            size = f"; {_cell(x['ulps'])} ulps" * (x["kind"] == WORST)
            blocks.append(
                f"{x['kind']}: {x['call']}\n  got {x['got']}, true {x['expected']}{size}; "
                f"condition {_cell(x['condition'])}"
                + f"\n  {printable(x['detail'])}"
                * bool(x["detail"])
            )
    return "\n\n".join(blocks)


def _audit(o: argparse.Namespace) -> int:
    functions = expand(o.functions) if o.functions else []
    allowed = (
        None
        if o.max_ulps is None
        else to_double(positive(o.max_ulps, "max-ulps", zero=True), "max-ulps")
    )
    is_file = o.target.lower().endswith((".csv", ".tsv", ".json", ".txt")) or o.target == "-"
    if is_file or (
        os.path.exists(o.target) and not os.path.isdir(o.target) and not o.target.endswith(".py")
    ):
        audit, version = _of_file(o.target, functions), ""
    else:
        audit, version = _of_callable(o, functions)
    if not audit.findings:
        raise InputError("no input could be judged; check the name of the function.")
    summaries, passed = list(_summaries(audit)), None if allowed is None else audit.passes(allowed)
    if o.plot:
        with picture(o.plot) as ax:
            audit.plot(ax)
    if o.json:
        document = {"target": o.target, "version": version or None, "passed": passed}
        Style().print_json(document | {"functions": summaries})
    else:
        print(_text(f"Audit of {o.target} {version}".strip(), summaries))
        if allowed is not None:
            print(f"\n{'passed' if passed else 'failed'} at {allowed:g} ulps")
    return int(passed is False)
