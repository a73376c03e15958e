"""The posterior of a population from several samples that hold marked animals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from operator import mul
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.value import Value
from exactcap.distributions import binom, hypergeom
from exactcap.distributions.base import ONE, ZERO, Real, Shape
from exactcap.intervals.region import Method
from exactcap.posteriors.base import CountPosterior, quotient
from exactcap.posteriors.priors import Prior


class Sample(NamedTuple):
    marked: int
    caught: int
    recaptured: int
    lost: int = 0  # in earlier samples


def hypergeometric_in_population(M: int, n: int, r: int, lost: int = 0) -> Term:
    """HG(r, n, M, N - lost) as a term in N, without its constant factor."""
    one = 1 - lost
    return Term([(1, one - M, 1), (1, one - n, 1), (1, one - M - n + r, -1), (1, one, -1)])


def _binomial_in_population(M: int, n: int, r: int, lost: int) -> Term:
    """Bi(r, n, M/(N - lost)) as a term in N, without its constant factor."""
    return Term(powers=[(1, -lost - M, n - r), (1, -lost, -n)])


class ManySamples(CountPosterior):
    """Where only one sample says anything, `one_sample` takes over, with its closed forms."""

    name = "schnabel"
    one_sample: Callable[[int, int, int, Prior], CountPosterior]
    _default_method = "modified-hdr"

    def __init__(self, samples: Sequence[Sample], prior: Prior, binomial: bool = False) -> None:
        self._samples, self._belief, self._binomial = samples, prior, binomial
        marked, caught, recaptured, _ = map(list, zip(*samples, strict=True))
        self.inputs: dict[str, Any] = {"caught": caught, "recaptured": recaptured, "marked": marked}
        self.inputs |= prior.inputs | ({"likelihood": "binomial"} if binomial else {})
        self.prior_text = str(prior)
        # Binomial draws are with replacement, so they show only one animal to be unmarked.
        self._least = max(
            lost + M + (min(n - r, 1) if binomial else n - r) for M, n, r, lost in samples
        )
        prior.check(self._least, sum(recaptured))
        telling = [sample for sample in samples if sample.marked and sample.caught]
        factor = _binomial_in_population if binomial else hypergeometric_in_population
        self._term = reduce(mul, (factor(*sample) for sample in telling), Term())
        self._single = None
        if len(telling) <= 1 and not binomial:
            M, n, r, lost = (telling or samples)[-1]
            if not lost and M + n - r == self._least:
                self._single = self.one_sample(M, n, r, prior)
        self.distribution = (
            self._single.distribution if self._single else prior.times(self._term, self._least)
        )

    @cached_property
    def _heights(self) -> Shape:
        if self._single:
            return self._single.likelihood_shape()
        return self._belief.shape_of(self._term, self._least)

    def likelihood_shape(self) -> Shape:
        return self._heights

    @property
    def estimate(self) -> End:
        """The most likely population."""
        return self._heights.peak

    def _estimators(self) -> dict[str, Real]:
        def total(power: int, of_recaptures: bool) -> int:
            return sum(M**power * (r if of_recaptures else n) for M, n, r, _ in self._samples)

        return {
            "schnabel": quotient(total(1, False), total(0, True)),
            "schnabel-chapman": quotient(total(1, False), total(0, True) + 1),
            "schumacher-eschmeyer": quotient(total(2, False), total(1, True)),
            **(self._single.estimators if self._single else {}),
        }

    def likelihood(self, k: int) -> Value:
        if k < self._least:
            return ZERO
        chances = (
            (binom(n, mpq(M, k - lost)) if self._binomial else hypergeom(k - lost, M, n)).pmf(r)
            for M, n, r, lost in self._samples
            if M
        )
        return reduce(mul, chances, ONE)

    def methods_without_prior(self) -> dict[str, Method]:
        return self._single.methods_without_prior() if self._single else {}
