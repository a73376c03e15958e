"""A binomial proportion, continuous or on a grid (Akamine 1989b and 2002)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.lazy import known
from exactcap.arithmetic.numbers import Number, choice, infinity, pair, probability, shown, whole
from exactcap.arithmetic.terms import Term, plain
from exactcap.arithmetic.totals import Totals
from exactcap.arithmetic.value import Value, complement, constant, named
from exactcap.distributions import beta, binom
from exactcap.distributions.base import ONE, ZERO, Real, Tails, log_or_infinity
from exactcap.distributions.weighted import Weighted, shape_of
from exactcap.errors import InputError, LimitError
from exactcap.intervals.axes import Axis, Chances, Integers, standard_error
from exactcap.intervals.continuous import highest_density
from exactcap.intervals.highest import equal_tail, highest
from exactcap.intervals.inverted import inverted_tests
from exactcap.intervals.normal import normal_methods, score_chance
from exactcap.intervals.region import Method, Piece, Pieces, Region, Request
from exactcap.posteriors.base import Posterior, check_at_most, quotient

_PRIORS = {"uniform": (mpq(1), mpq(1)), "jeffreys": (mpq(1, 2),) * 2, "haldane": (mpq(0),) * 2}


def proportion(
    successes: Number,
    trials: Number,
    prior: str | Sequence[Number] = "uniform",
    grid: Number | None = None,
    marked: Number | None = None,
) -> Proportion:
    """The posterior of a probability p, after `successes` in `trials`.

    `prior` is "uniform", "jeffreys", "haldane" or the shapes (a, b) of a beta prior. With `grid`,
    p takes only the multiples of that step. Given `marked`, each region has a `population`:
    the same region for N = marked/p.

    >>> proportion(20, 100).interval().lower.digits(15)
    '0.130090937336590'
    """
    r, n = whole(successes, "successes"), whole(trials, "trials")
    check_at_most("successes", r, trials=n)
    by_name = isinstance(prior, str)
    shapes = (
        _PRIORS[choice(prior, "prior", _PRIORS)] if by_name else pair(prior, "prior", zero=True)
    )
    if not (r + shapes[0] and n - r + shapes[1]):
        raise InputError(
            f"prior is {shown(prior)}, whose posterior is improper with {r} successes in {n} "
            "trials; use the uniform or the jeffreys prior."
        )
    inputs: dict[str, Any] = {"successes": r, "trials": n}
    if not by_name or prior != "uniform":
        inputs["prior"] = prior if by_name else tuple(map(constant, shapes))
    if marked is not None:
        inputs["marked"] = whole(marked, "marked", 1)
    if grid is None:
        return Continuous(inputs, shapes)
    step = probability(grid, "grid", zero=False)
    if step.numerator != 1:
        raise InputError(f"grid is {shown(grid)}, which does not divide 1; use one like 0.005.")
    if step * limits.COUNT < 1:
        raise LimitError(f"grid is {shown(grid)}, below the limit of 1e-30; leave it out.")
    return OnGrid(inputs | {"grid": constant(step)}, shapes)


class Proportion(Posterior):
    name = "proportion"
    title = "Proportion"
    symbol = "p"

    def __init__(self, inputs: dict[str, Any], shapes: tuple[mpq, ...]) -> None:
        self.inputs = inputs
        self._r, self._n = inputs["successes"], inputs["trials"]
        self.a, self.b = self._r + shapes[0], self._n - self._r + shapes[1]
        name = inputs.get("prior", "uniform")
        self.prior_text = f"{name}, " * isinstance(name, str) + f"Beta({shapes[0]}, {shapes[1]})"

    @property
    def estimate(self) -> Value:
        """r/n. With no trials every p ties, and this is the largest."""
        return constant(mpq(self._r, self._n)) if self._n else ONE

    def update(self, successes: Number, trials: Number, returned: bool = True) -> Proportion:
        """The posterior after a further sample. Binomial samples pool, `returned` or not."""
        r, n = whole(successes, "successes"), whole(trials, "trials")
        check_at_most("successes", r, trials=n)
        return proportion(**self.inputs | {"successes": self._r + r, "trials": self._n + n})

    def _estimators(self) -> dict[str, Real]:
        r, n = self._r, self._n
        classical = {
            "proportion": quotient(r, n),
            "proportion-variance": quotient(r * (n - r), n**3),
        }
        if "marked" in self.inputs:
            classical["population"] = quotient(self.inputs["marked"] * n, r)
        return classical

    def likelihood(self, p: Value) -> Value:
        return binom(self._n, p).pmf(self._r)

    def _normal_methods(self) -> dict[str, Method]:
        def score(z: Value, shift: mpq) -> Piece:
            return score_chance(self._r, self._n, z, shift)

        estimators = self.estimators
        return normal_methods(score, estimators["proportion"], estimators["proportion-variance"])

    def interval(
        self,
        level: Number = 0.95,
        method: str | None = None,
        inner: bool = False,
        z: Number | None = None,
    ) -> Region:
        region, M = super().interval(level, method, inner, z), self.inputs.get("marked")
        if M is None:
            return region
        pieces = tuple(
            (M / high, M / low if low > 0 else math.inf)
            for low, high in reversed(region.pieces)
            if high > 0
        )
        return replace(region, population=replace(region, pieces=pieces, _step=None))


class Continuous(Proportion):
    def __init__(self, inputs: dict[str, Any], shapes: tuple[mpq, ...]) -> None:
        super().__init__(inputs, shapes)
        self.has_pole = min(self.a, self.b) < 1

    @cached_property
    def distribution(self) -> beta:
        return beta(self.a, self.b)

    def pdf(self, x: Number) -> Real:
        return self.distribution.pdf(x)

    def logpdf(self, x: Number) -> Real:
        return self.distribution.logpdf(x)

    def mode(self) -> Value:
        u, v = self.a - 1, self.b - 1
        if u > 0 and v > 0:
            return constant(u / (u + v))
        return ONE if v < 0 or (v == 0 <= u) else ZERO

    def _methods(self) -> dict[str, Method]:
        density, r, n = self.distribution, self._r, self._n
        return {
            "hdr": lambda request: highest_density(density, self.a - 1, self.b - 1, request),
            "modified-hdr": lambda request: highest_density(density, mpq(r), mpq(n - r), request),
            "equal-tail": lambda request: equal_tail(density, request),
        }

    def methods_without_prior(self) -> dict[str, Method]:
        return inverted_tests(lambda: Chances(self._r, self._n)) | self._normal_methods()

    def _pieces(self, method: Method, name: str, request: Request) -> Pieces:
        """Each end is named, so that the same region computed twice is equal to itself."""
        asked = self._r, self._n, self.a, self.b, name, request
        pieces = method(request)
        for place, end in enumerate(itertools.chain(*pieces)):
            if known(end) is None:
                named(end, (asked, place))
        return pieces

    def _weigh(self, piece: Piece) -> Value:
        return complement(self.cdf(piece[0]) + self.sf(piece[1]))

    def _region_mass(self, method: str, request: Request, pieces: Pieces) -> Value:
        flat = (
            self.a == self.b == 1 if method == "hdr" else method == "modified-hdr" and not self._n
        )
        if method in self._methods() and not flat:
            return constant(request.level)  # by construction
        return super()._region_mass(method, request, pieces)


class OnGrid(Proportion):
    step: mpq

    def __init__(self, inputs: dict[str, Any], shapes: tuple[mpq, ...]) -> None:
        super().__init__(inputs, shapes)
        self.step = inputs["grid"].exact
        self._steps = int(1 / self.step)
        self.prior_text += f", on a grid of {self._steps + 1} points"
        u, v = self.a - 1, self.b - 1
        if min(u, v) < 0:
            raise InputError(
                f"grid is given, but the density is infinite at p = {int(u >= 0)}; "
                "leave grid out, or use the uniform prior."
            )
        if self._steps == 1 and (u or self._r) and (v or self._n - self._r):
            raise InputError("grid is 1, and neither of its points fits the data; refine it.")
        low, high = int(u > 0), self._steps - (v > 0)
        self.distribution = Weighted(self._heights(u, v), low, high, symmetric=u == v)

    def _heights(self, u: mpq | int, v: mpq | int) -> Term:
        powers = (1, 0, plain(u)), (-1, self._steps, plain(v))
        return Term(powers=[factor for factor in powers if factor[2]])

    def _index(self, x: Number) -> Any:
        return x if infinity(x) else (x if isinstance(x, Value) else Value(x)) * self._steps

    def _chance(self, k: Any) -> Value:
        return constant(k * self.step)

    def _chances(self, pieces: Pieces) -> Pieces:
        return tuple((self._chance(low), self._chance(high)) for low, high in pieces)

    def pmf(self, x: Number) -> Value:
        return self.distribution.pmf(self._index(x))  # type: ignore[no-any-return]

    def logpmf(self, x: Number) -> Real:
        return log_or_infinity(self.pmf(x))

    def support(self) -> tuple[int, int]:
        return 0, 1

    def tails_at(self, x: Number) -> Tails:
        return super().tails_at(self._index(x))

    def quantile(self, below: Value, above: Value) -> Value:
        return self._chance(max(super().quantile(below, above), 0))

    def mode(self) -> Value:
        return self._chance(self.distribution.shape.peak)

    def mean(self) -> Real:
        return super().mean() * self.step  # type: ignore[no-any-return]

    def var(self) -> Real:
        return super().var() * self.step**2  # type: ignore[no-any-return]

    def _methods(self) -> dict[str, Method]:
        masses = self.distribution

        def by_likelihood(request: Request) -> Pieces:
            r, failures = self._r, self._n - self._r
            low, high = int(r > 0), self._steps - (failures > 0)
            low, high = max(low, masses.low), min(high, masses.high)
            shape = shape_of(Totals(self._heights(r, failures), low, high))
            if (low, high) == masses.support():
                return highest(masses, shape, request)
            # Haldane's prior can leave mass at an end, where the likelihood is zero.
            if masses.mass_between(low, high) < request.level:
                return ((low, high) if request.inner else masses.support(),)
            inside = replace(shape, height=lambda k: shape.height(k) if low <= k <= high else ZERO)
            return highest(masses, replace(inside, flat=False), request)

        return {
            "hdr": lambda request: self._chances(highest(masses, masses.shape, request)),
            "modified-hdr": lambda request: self._chances(by_likelihood(request)),
            "equal-tail": lambda request: self._chances(equal_tail(masses, request)),
        }

    def methods_without_prior(self) -> dict[str, Method]:
        r, n, K = self._r, self._n, self._steps

        def axis() -> Axis:
            spread = standard_error(mpq(K * K * (r + 1) * (n - r + 1), (n + 1) ** 3))
            return Integers(
                r,
                n,
                int(r > 0),
                K - (r < n),
                lambda k: binom(n, mpq(k, K)),
                K * r // (n or 1),
                spread,
            )

        return inverted_tests(axis, self._chances) | self._normal_methods()

    def _weigh(self, piece: Piece) -> Value:
        low, high = map(self._index, piece)
        return self.distribution.mass_between(math.ceil(low), math.floor(high))  # type: ignore[no-any-return]
