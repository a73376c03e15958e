"""Repeated binomial counts whose probability of detection is unknown (Raftery 1988)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, choice, pair, whole, wholes
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term, plain
from exactcap.arithmetic.totals import Totals
from exactcap.arithmetic.value import Value, constant
from exactcap.distributions import betanbinom
from exactcap.distributions.base import ZERO, Shape
from exactcap.distributions.derived import Shifted
from exactcap.distributions.weighted import Summed, Weighted, shape_of
from exactcap.errors import InputError
from exactcap.intervals.region import Method
from exactcap.posteriors.base import CountPosterior
from exactcap.posteriors.decisions import Decision, Loss, decide
from exactcap.posteriors.gamma_prior import GammaWeighted
from exactcap.posteriors.priors import bounds_given, read_bounds, spell_bounds

_PRIORS = {
    "reciprocal": "proportional to 1/N",
    "draper-guttman": "Draper and Guttman's, uniform",
    "gamma": "Gamma({}, rate {}) on the mean count",
}


def counts(
    counts: Iterable[Number],
    prior: str = "reciprocal",
    upper: Number | None = None,
    beta: Sequence[Number] = (1, 1),
    gamma: Sequence[Number] | None = None,
    lower: Number | None = None,
) -> Counts:
    """The posterior of a population that was counted several times, each animal being seen
    with the same unknown probability.

    That probability has a Beta prior with the shapes `beta`. `prior` is for the population:
    "reciprocal" (1/N), "draper-guttman" (uniform up to `upper`) or "gamma", which puts a
    Gamma prior with `gamma=(shape, rate)` on the mean count and is not certified. None
    allows a population below `lower` or above `upper`.

    >>> impala = counts([15, 20, 21, 23, 26])
    >>> impala.mode(), impala.median(), impala.estimate.digits(6)
    (37, 67, '47.2891')
    """
    xs, name = wholes(counts, "counts"), choice(prior, "prior", _PRIORS)
    shapes, (least, bound) = pair(beta, "beta"), read_bounds(lower, upper)
    if not any(xs):
        raise InputError("counts are all zero, which says nothing of the population; count again.")
    if bound < max(xs):
        raise InputError(f"upper is {bound}, but a count is {max(xs)}; raise it.")
    if (name == "gamma") != (gamma is not None):
        raise InputError(
            "the gamma prior and gamma=(shape, rate) go together; give both or neither."
        )
    if bound == math.inf and name == "draper-guttman" and shapes[0] <= 1:
        raise InputError(
            f"prior is draper-guttman, whose posterior is improper when the first shape of beta "
            f"is {shapes[0]}; give upper."
        )
    return Counts(xs, name, least, bound, shapes, None if gamma is None else pair(gamma, "gamma"))


def ways(xs: Sequence[int]) -> Term:
    """The product of the binomial coefficients C(N, x)."""
    return Term([(1, 1, len(xs))]) * Term([f for x in xs for f in ((1, 1 - x, -1), (0, x + 1, -1))])


def integrated(xs: Sequence[int], a: mpq | int, b: mpq | int) -> Term:
    """The likelihood, integrated against t**(a-1) * (1-t)**(b-1) over the detection t."""
    k, S, a, b = len(xs), sum(xs), plain(a), plain(b)
    return ways(xs) * Term([(0, S + a, 1), (k, b - S, 1), (k, plain(a + b), -1)])


class Counts(CountPosterior):
    name = "counts"
    title = "Population size from repeated counts"

    def __init__(
        self,
        xs: list[int],
        name: str,
        lower: int,
        upper: End,
        shapes: tuple[mpq, mpq],
        gamma: tuple[mpq, mpq] | None,
    ) -> None:
        self._xs, self._belief, self._lower, self._upper = xs, name, lower, upper
        self._shapes, self._gamma = shapes, gamma
        self.inputs = {"counts": xs}
        self.prior_text = _PRIORS[name].format(*gamma or ())
        if name != "reciprocal":
            self.inputs["prior"] = name
        self.inputs |= bounds_given(lower, upper)
        self.prior_text += spell_bounds(lower, upper)
        if shapes != (1, 1):
            self.inputs["beta"] = tuple(map(constant, shapes))
        if gamma:
            self.inputs["gamma"] = tuple(map(constant, gamma))
        self.prior_text += "; detection " + (
            "uniform" if shapes == (1, 1) else "Beta({}, {})".format(*shapes)
        )
        self.certified = not gamma
        self._summed, self._normalizer = self._weighted(xs)
        self.distribution = self._summed
        is_unbounded = lower <= xs[0] and upper == math.inf
        if len(xs) == 1 and is_unbounded and not gamma:  # Gauss's sum gives exact masses
            flat, (a, b) = name != "reciprocal", shapes
            self.distribution = Shifted(betanbinom(xs[0] + flat, a - flat, b), xs[0])

    def _weighted(self, xs: list[int]) -> tuple[Summed, Value]:
        """The posterior given these counts, and the sum of its weights."""
        least = max(*xs, self._lower)
        if self._gamma:
            support = least, self._upper
            extrapolated = GammaWeighted(xs, ways(xs), self._shapes, self._gamma, support)
            return extrapolated, extrapolated.normalizer
        prior = Term(powers=[(1, 0, -1)] if self._belief == "reciprocal" else [])
        term = integrated(xs, *self._shapes) * prior
        relative = term.relative_to(least)
        summed = Weighted(relative, least, self._upper)
        return summed, summed.totals.whole * term.at(least) / relative.at(least)

    @cached_property
    def estimate(self) -> Value:
        """N_MRE, which has the least relative squared error: E[1/N] / E[1/N**2]."""
        first, second = self._summed.moment(-1), self._summed.moment(-2)
        assert isinstance(first, Value)
        return first / second

    @cached_property
    def _moments(self) -> tuple[mpq, mpq]:
        mean = mpq(sum(self._xs), len(self._xs))
        return mean, sum((x - mean) ** 2 for x in self._xs) / mpq(len(self._xs))

    @property
    def stable(self) -> bool:
        """Olkin, Petkau and Zidek's test: mean/variance is at least 1 + 1/sqrt(2)."""
        mean, variance = self._moments
        return bool(mean >= variance and 2 * (mean - variance) ** 2 >= variance**2)

    def _stabilized_moments(self) -> Value:
        (mean, variance), most = self._moments, max(self._xs)
        if self.stable:
            return constant(max(mean * mean / (mean - variance), most))
        phi = max(constant((most - mean) / variance), 1 + constant(2) ** mpq(1, 2))
        return max(variance * phi * phi / (phi - 1), constant(most))

    def _estimators(self) -> dict[str, Any]:
        mbeta = shape_of(Totals(integrated(self._xs, 2, 2), max(self._xs), math.inf)).peak
        return {"mre": self.estimate, "mme-s": self._stabilized_moments(), "mbeta": mbeta}

    def predictive(self, count: Number) -> Value:
        """The probability that one more count equals this."""
        y = whole(count, "count")
        return ZERO if y > self._upper else self._weighted([*self._xs, y])[1] / self._normalizer

    def decide(self, loss: str | Loss, actions: Iterable[Any] | None = None) -> Decision:
        """The action with the least posterior expected loss; the last, where several tie.

        `loss` is "relative-squared", "absolute", "squared" or "zero-one", or a function
        `loss(action, N)` together with the `actions` to choose from. The function may use
        arithmetic, `abs`, `min`, `max` and comparisons, and is summed over every N.

        >>> impala = counts([15, 20, 21, 23, 26])
        >>> impala.decide(lambda a, N: (a / N - 1) ** 2, range(40, 60)).action
        47
        """
        return decide(self._summed, loss, actions)

    def likelihood(self, k: int) -> Value | None:
        a, b = map(plain, self._shapes)
        scale = Term([(0, plain(mpq(a + b)), 1), (0, a, -1), (0, b, -1)])
        if self._gamma:
            return None
        return (integrated(self._xs, a, b) * scale).at(k) if k >= max(self._xs) else ZERO

    def likelihood_shape(self) -> Shape:
        return shape_of(Totals(integrated(self._xs, *self._shapes), self._summed.low, self._upper))

    def _methods(self) -> dict[str, Method]:
        methods = super()._methods()
        if self._gamma:  # N and the detection are not independent, so N has no likelihood
            del methods["modified-hdr"]
        return methods
