"""How often each method's region holds the true value, exactly."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import islice
from typing import Any

from exactcap import limits
from exactcap.arithmetic.numbers import Number, choice, probability, whole
from exactcap.arithmetic.value import Value, added, constant
from exactcap.distributions import binom, hypergeom
from exactcap.distributions.base import Discrete
from exactcap.errors import InputError, LimitError
from exactcap.intervals.acceptance import TESTS, Acceptance
from exactcap.intervals.region import Region, Request, joined
from exactcap.models.marked import marked
from exactcap.models.petersen import petersen
from exactcap.models.proportion import proportion
from exactcap.models.quadrat import quadrat
from exactcap.plots import checks
from exactcap.posteriors.base import Posterior
from exactcap.progress import tracked

_TRUTHS_PER_OUTCOME = 40  # with more, inverting a test once for each outcome is the cheaper way


@dataclass(frozen=True)
class _Design:
    fit: Callable[..., Posterior]
    outcome: str
    needs: tuple[str, ...]
    allows: tuple[str, ...]
    sampling: Callable[..., Discrete]


def _catch(population: int, marked: int, caught: int) -> Discrete:
    if population < max(marked, caught):
        raise InputError(
            f"values has a case of {population} animals with {marked} marked and {caught} caught, "
            "which is impossible; narrow the range."
        )
    return hypergeom(population, marked, caught)


DESIGNS = {
    "petersen": _Design(
        petersen, "recaptured", ("marked", "caught"), ("prior", "lower", "upper"), _catch
    ),
    "quadrat": _Design(quadrat, "count", ("fraction",), (), binom),
    "proportion": _Design(
        proportion, "successes", ("trials",), ("prior", "grid"), lambda p, n: binom(n, p)
    ),
    "marked": _Design(
        marked, "recaptured", ("population", "caught"), (), lambda M, N, n: _catch(N, M, n)
    ),
}


@dataclass(frozen=True)
class Coverage:
    """`by_method[name][i]` is the probability that the region holds `values[i]`."""

    model: str
    level: Value
    values: tuple[Any, ...]
    by_method: Mapping[str, tuple[Value, ...]]
    without_region: Mapping[str, tuple[int, ...]]
    """The outcomes at which a method gives no region. They count as misses."""

    def minimum(self, method: str) -> Value:
        return min(self.by_method[choice(method, "method", self.by_method)])

    def mean(self, method: str) -> Value:
        return added(self.by_method[choice(method, "method", self.by_method)]) / len(self.values)

    def plot(self, ax: Any = None) -> Any:
        """Draw coverage against the true value, and return the matplotlib axes."""
        return checks.coverage(self, ax)


def coverage(
    model: str,
    values: Iterable[Number],
    level: Number = 0.95,
    methods: str | Iterable[str] | None = None,
    inner: bool = False,
    z: Number | None = None,
    **design: Any,
) -> Coverage:
    """Exact coverage at each of the true `values`. `design` is the model's arguments without
    the observed count.

    >>> found = coverage("petersen", range(30, 200), methods="sterne", marked=20, caught=10)
    >>> found.minimum("sterne") > 0.95
    True
    """
    plan = DESIGNS[choice(model, "model", DESIGNS)]
    if not set(plan.needs) <= set(design) <= {*plan.needs, *plan.allows}:
        more = f", and may have {' and '.join(plan.allows)}" * bool(plan.allows)
        raise InputError(f"the coverage of {model} needs {' and '.join(plan.needs)}{more}.")
    request = Request.read(level, inner, z)
    truths = _read_values(values, model == "proportion")
    sizes = [
        probability(design[name], name, zero=False)
        if name == "fraction"
        else whole(design[name], name)
        for name in plan.needs
    ]
    laws = [plan.sampling(truth, *sizes) for truth in truths]
    outcomes = range(min(law.low for law in laws), int(max(law.high for law in laws)) + 1)
    if outcomes[-1] - outcomes[0] >= limits.OUTCOMES:
        raise LimitError(
            f"this design has more than {limits.OUTCOMES:,} possible outcomes; use a smaller one."
        )
    fits = _fits(plan, outcomes, design)
    known = next(iter(fits.values())).methods
    wanted = known if methods is None else [methods] if isinstance(methods, str) else methods
    study = _Study(truths, laws, fits, request, is_continuous=model == "proportion")
    is_short = len(truths) <= _TRUTHS_PER_OUTCOME * len(outcomes) and design.get("grid") is None
    by_method, without = {}, {}
    for name in [choice(name, "method", known) for name in wanted]:
        is_test = name in TESTS and is_short and len(outcomes) > 1
        covering, answered = study.by_acceptance(name) if is_test else study.by_regions(name)
        by_method[name] = tuple(
            added([law.mass_between(*run) for run in runs])
            for law, runs in zip(laws, covering, strict=True)
        )
        without[name] = tuple(r for r in outcomes if r not in answered)
    return Coverage(model, constant(request.level), tuple(truths), by_method, without)


Runs = Sequence[tuple[int, int]]
"""Ranges of outcomes whose regions hold one true value."""


@dataclass
class _Study:
    truths: list[Any]
    laws: list[Discrete]
    fits: dict[int, Posterior]
    request: Request
    is_continuous: bool

    def _region(self, method: str, r: int) -> Region:
        return self.fits[r].interval(self.request.level, method, self.request.inner, self.request.z)

    def by_regions(self, method: str) -> tuple[Sequence[Runs], Collection[int]]:
        """The runs for each true value, and the outcomes that have a region."""
        truths, answered = self.truths, set()
        covering: list[list[tuple[int, int]]] = [[] for _ in truths]
        for r in tracked(self.fits, method, len(self.fits)):
            try:
                region = self._region(method, r)
            except InputError:
                continue
            answered.add(r)
            for low, high in region.pieces:
                for runs in covering[bisect_left(truths, low) : bisect_right(truths, high)]:
                    runs.append((runs.pop()[0] if runs and runs[-1][1] >= r - 1 else r, r))
        return covering, answered

    @cached_property
    def _acceptances(self) -> list[Acceptance]:
        return [Acceptance(law, self.request.level) for law in self.laws]

    def by_acceptance(self, test: str) -> tuple[Sequence[Runs], Collection[int]]:
        """The same for an inverted test, without inverting it."""
        covering, region = [], cache(partial(self._region, test))
        pairs = zip(self.truths, self._acceptances, strict=True)
        for truth, acceptance in tracked(pairs, test, len(self.truths)):
            low, high = acceptance.outcomes(test)
            accepted = {r for r in range(low, high + 1) if r in self.fits}
            if self.is_continuous and acceptance.is_tied(
                test, low, high
            ):  # a region includes its ends
                edges = {low - 1, low, high, high + 1} & self.fits.keys()
                accepted = accepted - edges | {r for r in edges if truth in region(r)}
            covering.append(joined((r, r) for r in accepted))
        return covering, self.fits


def _read_values(values: Iterable[Number], are_chances: bool) -> list[Any]:
    listed = isinstance(values, Iterable) and not isinstance(values, str)
    given = list(islice(values if listed else (), limits.TABLE + 1))
    if not given:
        raise InputError("values is empty; give the true values, such as range(30, 300).")
    if len(given) > limits.TABLE:
        raise LimitError(f"values has more than {limits.TABLE:,} entries; give fewer.")
    if are_chances:
        return list(map(constant, sorted({probability(x, "a true value") for x in given})))
    return sorted({whole(x, "a true value") for x in given})


def _fits(plan: _Design, outcomes: range, design: dict[str, Any]) -> dict[int, Posterior]:
    fits, refusals = {}, []
    for r in outcomes:
        try:
            fits[r] = plan.fit(**design, **{plan.outcome: r})
        except InputError as error:  # such as an improper posterior
            refusals.append(error)
    if not fits:
        raise refusals[-1]
    return fits
