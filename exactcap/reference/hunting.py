"""Audit a callable: try the hard cases, hunt for worse ones, and shrink what is found."""

from __future__ import annotations

import contextlib
import math
import random
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from exactcap import limits
from exactcap.arithmetic.numbers import Number, whole
from exactcap.errors import InputError, LimitError
from exactcap.reference.fairness import Fairness
from exactcap.reference.functions import Function, Inputs, exactly
from exactcap.reference.hard_cases import Draw, run_of_inputs
from exactcap.reference.judging import NON_MONOTONE, Audit, Finding, examples_of, judge
from exactcap.reference.rows import RUN
from exactcap.reference.waivers import read_waivers

Caller = Callable[[list[Any]], float | str]
"""From the arguments: the result, or the reason why there was none."""

_SHRINKS = 150
_PATIENCE = 6  # calls that may hang before a function is given up
TOO_SLOW = "it took too long"


def attempt(implementation: Callable[..., Any], arguments: list[Any]) -> float | str:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return float(implementation(*arguments))
    except Exception as error:  # whatever the implementation raises is a finding
        return f"{type(error).__name__}: {error}"[:200]


class Hunt:
    def __init__(self, function: Function, caller: Caller, fairness: Fairness) -> None:
        self._function, self._caller, self._fairness = function, caller, fairness
        self._found: dict[Inputs, Finding] = {}
        self._hangs, self._largest = 0, math.inf

    def _try(self, inputs: Inputs) -> Finding | None:
        """None where the inputs are invalid, or the true value is past a limit."""
        size = max(map(abs, inputs), default=0)
        if inputs not in self._found and self._hangs < _PATIENCE and size < self._largest:
            arguments = self._function.arguments(inputs)
            with contextlib.suppress(InputError, LimitError):
                truth = self._function(exactly(inputs))  # invalid inputs are never passed on
                got = self._caller(arguments)
                if got == TOO_SLOW:  # so stay well below this size from now on
                    self._hangs, self._largest = self._hangs + 1, max(size / 30, 1e4)
                self._found[inputs] = judge(self._function, inputs, truth, got, self._fairness)
        return self._found.get(inputs)

    def _try_run(self, draw: Draw, length: int) -> list[Finding]:
        try:
            run = run_of_inputs(self._function, draw, length)
        except (InputError, LimitError):
            return []
        return [finding for finding in map(self._try, run) if finding]

    def _climb(self, count: int, seed: int) -> None:
        """Hypothesis steers toward inputs whose error is large."""
        import hypothesis
        from hypothesis import strategies

        def probe(data: Any) -> None:
            found = self._try_run(lambda low, high: data.draw(strategies.integers(low, high)), 1)
            errors = [min(x.ulps, 1e18) for x in found if not x.fault]
            hypothesis.target(math.log1p(max(errors, default=0.0)))

        settings = hypothesis.settings(
            max_examples=count,
            database=None,
            deadline=None,
            phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        hypothesis.seed(seed)(settings(hypothesis.given(strategies.data())(probe)))()

    def _shrunk(self, found: Finding) -> Finding:
        """A shorter call with the same fault, or with at least half the error."""
        slight = found.ulps < 2 and not found.fault
        if slight or found.fault == NON_MONOTONE or found.detail == TOO_SLOW:
            return found
        names, floor, budget = self._function.names(len(found.inputs)), found.ulps / 2, _SHRINKS
        reals, improved = list(map(self._function.is_real, names)), True
        while improved:
            improved = False
            for inputs in _simpler(found.inputs, reals):
                if (budget := budget - (inputs not in self._found)) < 0:
                    return found
                other = self._try(inputs)
                alike = other and (other.fault, not other.detail) == (found.fault, not found.detail)
                if other and alike and not other.excuse and (found.fault or other.ulps >= floor):
                    found, improved = other, True
                    break
        return found

    def run(self, count: int, seed: int) -> Audit:
        draw = random.Random(f"{self._function}/{seed}").randint
        for _ in range(count):
            if len(self._found) < count:
                self._try_run(draw, RUN)
        self._climb(count, seed)
        examples = tuple(map(self._shrunk, examples_of(self._found.values())))
        return Audit(tuple(self._found.values()), examples)


def _simpler(inputs: Inputs, reals: list[bool]) -> Iterator[Inputs]:
    """Each has one input with fewer significant digits, or with as many and nearer to 1."""

    def cost(x: float) -> tuple[int, float]:
        digits = repr(abs(x)).partition("e")[0].replace(".", "").strip("0")
        return len(digits), abs(math.log(abs(x))) if x else 0.0

    for i, x in enumerate(inputs):
        if x and math.isfinite(x):
            tenth = float(f"{x / 10 if abs(x) > 1 else x * 10:.15g}")
            power = 10.0 ** math.floor(math.log10(abs(x)))
            for y in (1.0, 0.5, *(float(f"{x:.{d}g}") for d in (1, 2, 3, 6)), tenth, power):
                if cost(y) < cost(x) and (reals[i] or y.is_integer()):
                    yield (*inputs[:i], y, *inputs[i + 1 :])


def audit(
    function: str,
    implementation: Callable[..., Any],
    count: Number = 100,
    seed: Number = 0,
    conventions: str = "scipy",
    step_ulps: Number | None = None,
    waive: str | None = None,
) -> Audit:
    """Judge `implementation(x, *parameters)` as a version of `function`, such as "binom.cdf".

    It is tried at `count` hard inputs, and at as many that Hypothesis steers toward large errors.
    With `conventions="r"`, R's quantiles at the edges are right too. So is a discrete quantile
    that is right for a probability within `step_ulps` of q. `waive` names a file of known findings.

    >>> audit("poisson.mean", lambda mu: mu).passes(max_ulps=0.5)
    True
    """
    if not callable(implementation):
        raise InputError("implementation is not callable; give a function of (x, *parameters).")
    fairness, waivers = Fairness.read(conventions, step_ulps), read_waivers(waive) if waive else ()
    hunt = Hunt(Function.read(function), partial(attempt, implementation), fairness)
    return hunt.run(whole(count, "count", 1, limits.TABLE), whole(seed, "seed")).waiving(waivers)
