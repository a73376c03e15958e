"""The command audit."""

from __future__ import annotations

import argparse
import contextlib
import math
import os
from collections import Counter, defaultdict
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
from exactcap.reference.fairness import Fairness
from exactcap.reference.functions import Function, exactly, expand, to_double
from exactcap.reference.hunting import Hunt
from exactcap.reference.judging import WORST, Audit, Finding, examples_of, judge
from exactcap.reference.reading import read_records
from exactcap.reference.waivers import read_waivers
from exactcap.reference.worker import Worker


def declare_audit(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
A callable is given X and then the parameters. A file is a table or a vector file, CSV or JSON,
with your own value under `result` in each row.

example:
  $ exactcap audit scipy.stats.nbinom.logcdf
  $ exactcap audit mylibrary.py:tail binom.sf --max-ulps 4
  $ exactcap audit results.csv --conventions r --waive known.txt"""
    parser.add_argument(
        "target", metavar="TARGET", help="a callable, a module like scipy.stats, or a results file"
    )
    parser.add_argument(
        "functions", nargs="*", metavar="DIST[.FUNCTION]", help="what it computes, or what to judge"
    )
    parser.add_argument("--max-ulps", metavar="U", help="exit with 1 on a fault or a larger error")
    parser.add_argument(
        "--conventions",
        default="scipy",
        metavar="scipy|r",
        help="whose quantiles at 0 and 1 to accept",
    )
    parser.add_argument(
        "--step-ulps",
        metavar="U",
        help="accept a discrete quantile that is right within U ulps of q (default 0; for r, 64)",
    )
    parser.add_argument(
        "--waive", metavar="FILE", help="known findings, one to a line, or an earlier audit's JSON"
    )
    parser.add_argument("--count", default="100", help="hard cases for each function (default 100)")
    parser.add_argument("--timeout", default="2", metavar="SECONDS", help="for a call (default 2)")
    add_seed(parser)
    add_plot(parser)
    parser.set_defaults(run=_audit)


def _of_file(name: str, functions: list[Function], fairness: Fairness) -> Audit:
    records, findings = read_records(name, functions, results=True), []
    for place, function, inputs, result in tracked(records, "audit", len(records)):
        assert result is not None
        try:
            truth = function(exactly(inputs))
            findings.append(judge(function, inputs, truth, result, fairness))
        except (InputError, LimitError) as error:
            raise about(place, error) from None
    return Audit(tuple(findings), tuple(examples_of(findings)))


def _of_callable(
    o: argparse.Namespace, functions: list[Function], fairness: Fairness
) -> tuple[Audit, str]:
    count, seed = whole(o.count, "count", 1, limits.TABLE), whole(o.seed, "seed")
    timeout = to_float(min(positive(o.timeout, "timeout"), 10**6))
    with contextlib.closing(Worker(o.target, functions, timeout)) as worker:
        parts = [
            Hunt(function, partial(worker.call, function), fairness).run(count, seed)
            for function in tracked(worker.functions, "audit", len(worker.functions))
        ]
    findings = tuple(x for part in parts for x in part.findings)
    return Audit(findings, tuple(x for part in parts for x in part.examples)), worker.version


def _finite(x: float | None) -> float | None:
    return x if x is not None and math.isfinite(x) else None


def _described(x: Finding) -> dict[str, Any]:
    return {
        "kind": x.fault or WORST,
        "call": x.call,
        "got": repr(x.got),
        "expected": repr(x.expected),
        "ulps": _finite(x.ulps),
        "condition": _finite(x.condition),
        "detail": x.detail,
    }


def _listed(x: Finding, allowed: float | None) -> dict[str, Any]:
    return _described(x) | {
        "kind": x.kind,
        "function": x.function,
        "inputs": list(map(repr, x.inputs)),
        "excuse": x.excuse,
        "failed": None if allowed is None else x.fails(allowed),
    }


_ERRORS = "median_ulps", "max_ulps"  # JSON has no infinity, so there these may be null


def _summaries(audit: Audit) -> Iterator[dict[str, Any]]:
    grouped, faults = defaultdict(list), audit.faults()
    for finding in audit.findings:
        grouped[finding.function].append(finding)
    excused = [x for x in audit.differences if x.excuse]
    set_aside = {(x.function, x.inputs) for x in excused if not x.fault}
    for name, findings in grouped.items():
        sound = [x for x in findings if not x.fault and (name, x.inputs) not in set_aside]
        sound.sort(key=lambda x: x.ulps)
        yield {
            "function": name,
            "cases": len(findings),
            "correctly_rounded": sum(x.got == x.expected for x in findings),
            "median_ulps": sound[len(sound) // 2].ulps if sound else None,
            "max_ulps": sound[-1].ulps if sound else None,
            "its_condition": _finite(sound[-1].condition) if sound else None,
            "faults": {kind: n for (function, kind), n in faults.items() if function == name},
            "excused": Counter(x.excuse for x in excused if x.function == name),
            "examples": [_described(x) for x in audit.examples if x.function == name],
        }


def _cell(item: Any) -> str:
    if isinstance(item, dict):
        return ", ".join(f"{n} {kind}" for kind, n in item.items())
    return "-" if item is None else f"{item:.3g}" if isinstance(item, float) else str(item)


def _example_text(x: Finding) -> str:
    size = f"; {_cell(x.ulps)} ulps" * (not x.fault)
    lines = [
        f"{x.fault or WORST}: {x.call}",
        f"got {x.got!r}, true {x.expected!r}{size}; condition {_cell(x.condition)}",
    ]
    return "\n  ".join(lines + [printable(x.detail)] * bool(x.detail))


def _text(title: str, audit: Audit, summaries: list[dict[str, Any]]) -> Iterator[str]:
    """Blocks: the examples, real errors first, and then a row for each function."""
    yield printable(title)
    yield from (_example_text(x) for x in audit.examples if x.got != x.expected or x.detail)
    hidden = {"examples"} | (set() if any(x["excused"] for x in summaries) else {"excused"})
    keys = [key for key in summaries[0] if key not in hidden]
    rows = ([_cell(summary[key]) for key in keys] for summary in summaries)
    yield columns([[key.replace("_", " ") for key in keys], *rows])


def _is_file(target: str) -> bool:
    if target.lower().endswith((".csv", ".tsv", ".json", ".txt")) or target == "-":
        return True
    return os.path.exists(target) and not os.path.isdir(target) and not target.endswith(".py")


def _audit(o: argparse.Namespace) -> int:
    functions = expand(o.functions) if o.functions else []
    fairness, allowed = Fairness.read(o.conventions, o.step_ulps), None
    if o.max_ulps is not None:
        allowed = to_double(positive(o.max_ulps, "max-ulps", zero=True), "max-ulps")
    waivers = read_waivers(o.waive) if o.waive else ()
    if _is_file(o.target):
        audit, version = _of_file(o.target, functions, fairness), ""
    else:
        audit, version = _of_callable(o, functions, fairness)
    if not audit.findings:
        raise InputError("no input could be judged; check the name of the function.")
    audit = audit.waiving(waivers)
    summaries, passed = list(_summaries(audit)), None if allowed is None else audit.passes(allowed)
    unused = [w.text for w in waivers if not any(map(w.covers, audit.differences))]
    if o.plot:
        with picture(o.plot) as ax:
            audit.plot(ax)
    if o.json:
        Style().print_json({
            "target": o.target,
            "version": version or None,
            "passed": passed,
            "conventions": fairness.conventions,
            "step_ulps": to_float(fairness.step_ulps),
            "findings": [_listed(x, allowed) for x in audit.differences],
            "functions": [x | {key: _finite(x[key]) for key in _ERRORS} for x in summaries],
            "unused_waivers": unused,
        })  # fmt: skip
        return int(passed is False)
    title = f"Audit of {o.target} {version}".strip()
    if fairness != Fairness():
        title += (
            f", by {fairness.conventions}'s conventions, with {fairness.step_ulps} ulps at a step"
        )
    blocks = list(_text(title, audit, summaries))
    if unused:
        blocks.append("\n  ".join(["waivers that matched nothing", *map(printable, unused)]))
    if allowed is not None:
        blocks.append(f"{'passed' if passed else 'failed'} at {allowed:g} ulps")
    print("\n\n".join(blocks))
    return int(passed is False)
