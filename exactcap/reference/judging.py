"""Judge another implementation's results against the true values."""

from __future__ import annotations

import contextlib
import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.value import constant
from exactcap.errors import InputError, LimitError
from exactcap.reference.functions import Function, Truth, exactly, nearest_double, spell_call
from exactcap.reference.hard_cases import Inputs

NON_MONOTONE, NO_ANSWER, WORST = "not monotone", "no answer", "largest error"
WRONG_QUANTILE = "wrong quantile"
_NEAR = "that would be right for a probability within 1e-14 of this one, which is near a step"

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

    @property
    def call(self) -> str:
        return spell_call(self.function, self.inputs)


def _ulps(got: float, truth: Any, expected: float) -> float:
    """To three digits. Only the correctly rounded result can score below 0.5."""
    if not (math.isfinite(got) and math.isfinite(expected)):
        return 0.0 if got == expected else math.inf
    error = abs(constant(mpq(got)) - truth) / mpq(math.ulp(expected))
    return float(error.digits(3)) if error > mpq(1, 1000) else 0.0


def _fault(function: Function, got: float, expected: float) -> str | None:
    method = function.method
    if got == expected:
        return None
    if math.isnan(got):
        return "NaN"
    if function.is_step:
        return WRONG_QUANTILE
    if method in ("pmf", "cdf", "sf") or (function.argument == "q" and function.family.continuous):
        if not 0 <= got <= 1:
            return "outside [0, 1]"
    elif method in ("logpmf", "logcdf", "logsf") and got > 0:
        return "outside [0, 1]"
    flushed = got == 0 and abs(expected) >= sys.float_info.min
    if method.startswith("log") and (got == -math.inf or flushed):
        return "log underflow"
    return "underflow" if flushed else "overflow" if math.isinf(got) else None


def _is_near_step(function: Function, exact: list[Any], got: float) -> bool:
    nearby = (exact[0] * (1 + side * mpq(1, 10**14)) for side in (-1, 1))
    with contextlib.suppress(InputError, LimitError):
        return any(function([q, *exact[1:]]) == got for q in nearby)
    return False


def judge(function: Function, inputs: Inputs, truth: Truth, got: float | str) -> Finding:
    """`got` is the result, or the reason why there was none."""
    exact = exactly(inputs)
    expected = nearest_double(truth)
    condition = function.condition(exact, truth)
    if isinstance(got, str):
        return Finding(
            str(function), inputs, math.nan, expected, math.inf, condition, NO_ANSWER, got
        )
    ulps, fault = _ulps(got, truth, expected), _fault(function, got, expected)
    excused = fault == WRONG_QUANTILE and _is_near_step(function, exact, got)
    return Finding(str(function), inputs, got, expected, ulps, condition, fault, _NEAR * excused)


def reversals(findings: Iterable[Finding]) -> Iterator[Finding]:
    """Results that step the wrong way from the one before, among those with the same parameters."""
    runs = defaultdict(list)
    for finding in findings:
        if finding.function.partition(".")[2] in _WAY and not math.isnan(finding.got):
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

    def faults(self) -> Counter[tuple[str, str]]:
        """How often each function showed each fault."""
        found = (*self.findings, *reversals(self.findings))
        return Counter((x.function, x.fault) for x in found if x.fault)

    def passes(self, max_ulps: float) -> bool:
        """No fault, and no error above this."""
        return not self.faults() and all(x.ulps <= max_ulps for x in self.findings)

    def plot(self, ax: Any = None) -> Any:
        """Draw each error against its condition number, and return the matplotlib axes."""
        from exactcap.plots import checks

        return checks.audit(self, ax)


def examples_of(findings: Iterable[Finding]) -> list[Finding]:
    """The shortest case of each fault and the largest error, for each function."""
    listed = list(findings)
    best: dict[tuple[str, str | None], Finding] = {}

    def rank(x: Finding) -> tuple[float, int]:
        return (x.detail == _NEAR) if x.fault else -x.ulps, len(x.call)

    for finding in sorted((*listed, *reversals(listed)), key=rank):
        best.setdefault((finding.function, finding.fault), finding)
    order = {name: i for i, name in enumerate(dict.fromkeys(x.function for x in listed))}
    return sorted(best.values(), key=lambda x: (order[x.function], x.fault or ""))
