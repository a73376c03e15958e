"""Judge another implementation's results against the true values."""

from __future__ import annotations

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcap.arithmetic.ulps import ulps_between
from exactcap.arithmetic.value import nearest_double
from exactcap.plots import checks
from exactcap.reference.fairness import CONVENTION, STEP, WAIVED, Fairness
from exactcap.reference.functions import Function, Inputs, Truth, exactly, spell_call

NON_MONOTONE, NO_ANSWER, WORST = "not monotone", "no answer", "largest error"
WRONG_QUANTILE, INEXACT = "wrong quantile", "error"
KINDS = (
    "NaN", NO_ANSWER, "outside [0, 1]", "overflow", "log underflow", "underflow", WRONG_QUANTILE,
    NON_MONOTONE, INEXACT,
)  # fmt: skip

_NEAR_ULPS = 64
_NEAR = f"q is near a step: this is right for a q within {_NEAR_ULPS} ulps; see step-ulps"
_AS_IN_R = "this follows R's convention at the edge; see conventions"
_GRAVE_ULPS = 2**26  # half of a double's digits are wrong

_WAY = {"cdf": 1, "logcdf": 1, "ppf": 1, "ppf_log": 1}
_WAY |= {"sf": -1, "logsf": -1, "isf": -1, "isf_log": -1}


@dataclass(frozen=True)
class Finding:
    """One result. `fault` names what is wrong with it, beyond its error in units of last place."""

    function: str
    inputs: Inputs
    got: float
    expected: float
    ulps: float
    condition: float | None
    fault: str | None = None
    detail: str = ""
    excuse: str | None = None
    """Why it does not count: "convention", "near a step" or "waived"."""

    @property
    def call(self) -> str:
        return spell_call(self.function, self.inputs)

    @property
    def kind(self) -> str:
        return self.fault or INEXACT

    def fails(self, max_ulps: float) -> bool:
        return not self.excuse and bool(self.fault or self.ulps > max_ulps)


class Waiver(NamedTuple):
    """It covers findings on these functions; with `inputs` or `kind`, only those."""

    text: str
    functions: frozenset[str]
    inputs: Inputs | None
    kind: str | None

    def covers(self, x: Finding) -> bool:
        is_that_call = self.inputs in (None, x.inputs) and x.function in self.functions
        return is_that_call and self.kind in (None, x.kind)


def _ulps(got: float, truth: Truth) -> float:
    """To three digits."""
    error = ulps_between(got, truth)
    if isinstance(error, float):
        return error
    return float(error.digits(3)) if error > mpq(1, 1000) else 0.0


def _fault(function: Function, got: float, expected: float) -> str | None:
    method = function.method
    if got == expected:
        return None
    if math.isnan(got):
        return "NaN"
    if function.is_step:
        return WRONG_QUANTILE
    is_chance = function.argument == "q" and function.family_name in ("beta", "proportion")
    if method in ("pmf", "cdf", "sf") or (is_chance and 0 <= expected <= 1):
        if not 0 <= got <= 1:
            return "outside [0, 1]"
    elif method in ("logpmf", "logcdf", "logsf") and got > 0:
        return "outside [0, 1]"
    flushed = got == 0 and abs(expected) >= sys.float_info.min
    if method.startswith("log") and (got == -math.inf or flushed):
        return "log underflow"
    return "underflow" if flushed else "overflow" if math.isinf(got) else None


def judge(
    function: Function, inputs: Inputs, truth: Truth, got: float | str, fairness: Fairness
) -> Finding:
    """`got` is the result, or the reason why there was none."""
    name, expected = str(function), nearest_double(truth)
    condition = function.condition(exactly(inputs), truth)
    if isinstance(got, str):
        return Finding(name, inputs, math.nan, expected, math.inf, condition, NO_ANSWER, got)
    fault = _fault(function, got, expected)
    found = Finding(name, inputs, got, expected, _ulps(got, truth), condition, fault)
    if fault != WRONG_QUANTILE:
        return found
    if excuse := fairness.excuse(function, inputs, got):
        return replace(found, excuse=excuse)
    likely = Fairness("r", _NEAR_ULPS).excuse(function, inputs, got)
    return replace(found, detail={STEP: _NEAR, CONVENTION: _AS_IN_R, None: ""}[likely])


def gravity(x: Finding) -> tuple[int, float]:
    """A key that sorts real errors first, and what may well be on purpose last."""
    if x.excuse or x.detail in (_NEAR, _AS_IN_R):
        return 3 + bool(x.excuse), 0
    is_grave = x.fault not in (None, NON_MONOTONE) or x.ulps > _GRAVE_ULPS
    return 0 if is_grave else 1 if x.fault else 2, -x.ulps


def reversals(findings: Iterable[Finding]) -> Iterator[Finding]:
    """Results that step the wrong way from the one before, among those with the same parameters."""
    runs = defaultdict(list)
    for finding in findings:
        is_ordered = finding.function.partition(".")[2] in _WAY and not math.isnan(finding.got)
        if is_ordered and not finding.excuse:
            runs[finding.function, finding.inputs[1:]].append(finding)
    for (name, _), run in runs.items():
        way = _WAY[name.partition(".")[2]]
        run.sort(key=lambda finding: finding.inputs[0])
        for before, after in zip(run, run[1:], strict=False):
            if before.inputs != after.inputs and way * after.got < way * before.got:
                detail = f"{before.call} gave {before.got!r}"
                yield replace(after, fault=NON_MONOTONE, detail=detail)


@dataclass(frozen=True)
class Audit:
    """`findings` holds every result. `examples` holds one short case for each function's faults,
    and its largest error among the other results.
    """

    findings: tuple[Finding, ...]
    examples: tuple[Finding, ...]
    waivers: tuple[Waiver, ...] = ()

    def with_excuse(self, x: Finding) -> Finding:
        is_waived = not x.excuse and any(waiver.covers(x) for waiver in self.waivers)
        return replace(x, excuse=WAIVED) if is_waived else x

    @cached_property
    def differences(self) -> tuple[Finding, ...]:
        """Every result that is not correctly rounded or is out of order, real errors first."""
        inexact = [x for x in self.findings if x.got != x.expected]
        found = map(self.with_excuse, (*inexact, *reversals(self.findings)))
        return tuple(sorted(found, key=gravity))

    def faults(self) -> Counter[tuple[str, str]]:
        """How often each function showed each fault, without an excuse."""
        return Counter((x.function, x.fault) for x in self.differences if x.fault and not x.excuse)

    def passes(self, max_ulps: float) -> bool:
        """No fault, and no error above this, without an excuse."""
        return (
            not any(self.with_excuse(x).fails(max_ulps) for x in self.findings)
            and not self.faults()
        )

    def waiving(self, waivers: Iterable[Waiver]) -> Audit:
        """The same audit, in which findings that these cover do not count."""
        waived = Audit(self.findings, (), tuple(waivers))
        kept = [x for x in self.examples if not waived.with_excuse(x).excuse]
        shown = {(x.function, x.fault) for x in kept}
        left = _one_of_each(x for x in waived.differences if (x.function, x.fault) not in shown)
        return replace(waived, examples=tuple(sorted(kept + left, key=gravity)))

    def plot(self, ax: Any = None) -> Any:
        """Draw each error against its condition number, and return the matplotlib axes."""
        return checks.audit(self, ax)


def examples_of(findings: Iterable[Finding]) -> list[Finding]:
    """The shortest case of each fault and the largest error, for each function."""
    listed = list(findings)
    return _one_of_each((*listed, *reversals(listed)))


def _one_of_each(findings: Iterable[Finding]) -> list[Finding]:
    def rank(x: Finding) -> tuple[float, int]:
        return gravity(x)[0] if x.fault else -x.ulps, len(x.call)

    best: dict[tuple[str, str | None], Finding] = {}
    for finding in sorted((x for x in findings if not x.excuse), key=rank):
        best.setdefault((finding.function, finding.fault), finding)
    return sorted(best.values(), key=gravity)
