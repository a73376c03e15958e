"""The animals that were never seen (Albers, De Roos and Schaafsma 2005)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from flint import ctx
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic import numbers
from exactcap.arithmetic.balls import precision
from exactcap.arithmetic.exact import power
from exactcap.arithmetic.formulas import Formula
from exactcap.arithmetic.lazy import ball, formula, name_of
from exactcap.arithmetic.numbers import Number, choice, probability, whole, wholes
from exactcap.arithmetic.search import Sides, exceeds, first, logistic, logit, root
from exactcap.arithmetic.value import Value, complement, constant, lazy, named, with_complement
from exactcap.distributions import binom, nbinom
from exactcap.distributions.base import HALF, ONE, ZERO, Discrete, Real
from exactcap.distributions.derived import Mixture, Shifted
from exactcap.errors import InputError, LimitError
from exactcap.intervals.region import Method
from exactcap.posteriors import occupancy
from exactcap.posteriors.base import CountPosterior, check_at_most


def _plug_in(m: int, q: Value) -> Discrete:
    missed = complement(q)
    extra = m * missed / q  # m/q - m, without the cancellation
    size, part = m + math.floor(extra), extra - math.floor(extra)
    return (
        Mixture(part, binom(size + 1, missed), binom(size, missed)) if part else binom(size, missed)
    )


def _none_or_one(odds: Value) -> Discrete:
    return binom(1, odds / (1 + odds))


_BY_DETECTION: dict[str, Callable[[int, Value], Discrete]] = {
    "fiducial": nbinom,
    "likelihood": lambda m, q: nbinom(m + 1, q),
    "mixture": lambda m, q: Mixture((1 + q) / 2, nbinom(m, q), nbinom(m + 1, q)),
    "mid-p": lambda m, q: Mixture(HALF, nbinom(m, q), Shifted(nbinom(m + 1, q), 1)),
    "plug-in": _plug_in,
}

_BY_DAY: dict[str, Callable[[list[int], int], Discrete]] = {
    "day-effects": lambda daily, m: _none_or_one(occupancy.odds_of_one_unseen(daily, m)),
    "day-effects-maxent": lambda daily, m: _none_or_one(
        occupancy.maximum_entropy(daily, m + 1, m) / occupancy.maximum_entropy(daily, m, m)
    ),
    "day-effects-fiducial": occupancy.Occupancy,
    "day-effects-mid-p": occupancy.OccupancyMidP,
}

METHODS = (*_BY_DETECTION, *_BY_DAY)


def unseen(
    seen: Number,
    days: Number | None = None,
    sightings: Number | None = None,
    detection: Number | None = None,
    daily: Iterable[Number] | None = None,
    method: str = "mixture",
) -> Unseen:
    """The distribution of the number of animals missed, when `seen` distinct ones were
    identified in `sightings` over `days`.

    `daily` lists each day's sightings, and the day-effects methods need it. `detection` is the
    daily chance of seeing an animal, if that is known.

    >>> unseen(14, days=11, sightings=68, method="fiducial").pmf(0).digits(4)
    '0.9769'
    """
    name = choice(method, "method", METHODS)
    inputs: dict[str, Any] = {"seen": whole(seen, "seen", 1)}
    for key, given in (("days", days), ("sightings", sightings)):
        if given is not None:
            inputs[key] = whole(given, key, 1)
    if daily is not None:
        counts = wholes(daily, "daily")
        check_at_most("daily count", max(counts), seen=inputs["seen"])
        for key, total in (("days", len(counts)), ("sightings", sum(counts))):
            if inputs.setdefault(key, total) != total:
                raise InputError(f"{key} is {inputs[key]}, but daily gives {total}; leave it out.")
        inputs["daily"] = counts
    if detection is not None:
        inputs["detection"] = constant(probability(detection, "detection", zero=False))
    _check(inputs, name)
    return Unseen(inputs | {"method": name})


def _check(inputs: dict[str, Any], method: str) -> None:
    m, k, n = inputs["seen"], inputs.get("days"), inputs.get("sightings")
    if method in _BY_DAY and "daily" not in inputs:
        raise InputError(f"method is {method}, which uses each day's count; give daily.")
    if k is None or (n is None and "detection" not in inputs):
        raise InputError("days is needed, with sightings or detection; give them, or give daily.")
    if n is not None and not m <= n <= m * k:
        raise InputError(
            f"sightings is {n}, but {m} animals on {k} days give from {m} to {m * k}; correct it."
        )
    estimated = method in _BY_DETECTION and "detection" not in inputs
    if n == m and (estimated or method == "day-effects-mid-p"):
        raise InputError(
            "no animal was seen twice, so any number may have been missed; "
            + ("give detection, or more days." if estimated else "give more days.")
        )
    if method.startswith("day-effects-") and m > limits.SEEN:
        raise LimitError(f"seen is {m}, past {method}'s limit of {limits.SEEN:,}; use mixture.")


def ever_seen(p: Value, days: int) -> Value:
    """1 - (1-p)**days, sharp at both ends."""
    if p == 1:
        return ONE

    def log_missed() -> Any:
        with precision(ctx.prec + days.bit_length() + 16):
            return days * ((-ball(p)).log1p() if ball(p) < 0.5 else ball(complement(p)).log())

    def missed() -> mpq | None:
        return p.exact and power(1 - p.exact, days)

    # Where the detection is irrational, this chance is an atom: shorter, and ties are in it alone.
    seen = lazy(lambda: -log_missed().expm1(), lambda: None if (x := missed()) is None else 1 - x)
    rest = lazy(lambda: log_missed().exp(), missed, lambda: Formula.of(1) - formula(seen))
    return with_complement(named(seen, ("ever seen", name_of(p), days)), rest)


def _estimated_detection(m: int, k: int, n: int) -> Value:
    """The p at which a seen animal averages n/m sightings: Albers, section 2."""
    if n == m * k:
        return ONE

    def sides(p: Value) -> Sides:
        return p * (m * k), ever_seen(p, k) * n

    found = root(sides, logistic, logit(2 * (n - m), 2 * m * k - 2 * n), mpq(1, 2))
    return named(found, ("detection", mpq(n, m), k))


class Unseen(CountPosterior):
    name = "unseen"
    title = "Number of animals never seen"
    symbol = "unseen"

    def __init__(self, inputs: dict[str, Any]) -> None:
        self.inputs, method = inputs, inputs["method"]
        self.prior_text = f"none; Albers's {method} distribution"
        if method in _BY_DAY:
            self.distribution = _BY_DAY[method](inputs["daily"], inputs["seen"])
        else:
            self.distribution = _BY_DETECTION[method](inputs["seen"], self._ever_seen)

    @cached_property
    def detection(self) -> Value:
        """The daily chance of seeing an animal, as given or estimated; 0 if none was seen twice."""
        inputs = self.inputs
        if "detection" in inputs:
            return inputs["detection"]  # type: ignore[no-any-return]
        m, k, n = inputs["seen"], inputs["days"], inputs["sightings"]
        return _estimated_detection(m, k, n) if n > m else ZERO

    @cached_property
    def _ever_seen(self) -> Value:
        return ever_seen(self.detection, self.inputs["days"])

    def _estimators(self) -> dict[str, Real]:
        if not self.detection:
            return {}
        return {
            "detection": self.detection,
            "ever-seen": self._ever_seen,
            "population": self.inputs["seen"] / self._ever_seen,
        }

    def _methods(self) -> dict[str, Method]:
        methods = super()._methods()
        del methods["modified-hdr"]  # these distributions are not a prior times a likelihood
        return methods


def plan(population: Number, detection: Number, probability: Number = 0.95) -> int:
    """The fewest days after which every animal has been seen with this `probability`.

    >>> plan(population=20, detection=0.57)
    8
    """
    size = whole(population, "population", 1)
    p = constant(numbers.probability(detection, "detection", zero=False))
    wanted = constant(numbers.probability(probability, "probability", zero=False, one=False))
    return first(lambda days: exceeds(all_seen(size, p, days), wanted), 1, math.inf, 1)


def all_seen(population: int, detection: Value, days: int) -> Value:
    return binom(population, ever_seen(detection, days)).pmf(population)
