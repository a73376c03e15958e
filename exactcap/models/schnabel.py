"""Many samples, each of which may add marks and lose animals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from operator import mul
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, choice, whole, wholes
from exactcap.arithmetic.search import End
from exactcap.arithmetic.terms import Term
from exactcap.arithmetic.value import Value
from exactcap.distributions import binom, hypergeom
from exactcap.distributions.base import ONE, Real, Shape
from exactcap.errors import InputError
from exactcap.intervals.region import Method
from exactcap.models.petersen import Petersen, hypergeometric_in_population
from exactcap.models.posterior import CountPosterior, check_at_most, quotient
from exactcap.models.priors import Prior


class Sample(NamedTuple):
    marked: int
    caught: int
    recaptured: int
    lost: int = 0  # in earlier samples


def schnabel(
    caught: Iterable[Number],
    recaptured: Iterable[Number],
    marked: Iterable[Number] | None = None,
    released: Iterable[Number] | None = None,
    prior: object = "akamine",
    upper: Number | None = None,
    likelihood: str = "hypergeometric",
) -> Schnabel:
    """The posterior of a population before the first of many samples.

    Each list has an entry for each sample. `marked` is the marks at large before it, and
    `released` the animals returned after it; the rest of the catch is lost. By default every
    animal is marked and returned. Gazey and Staley's version is `likelihood="binomial"` with
    `prior="uniform"`.

    >>> schnabel(caught=[20, 10], recaptured=[0, 2]).interval().pieces
    ((45, 435),)
    """
    given = {"caught": caught, "recaptured": recaptured, "marked": marked, "released": released}
    lists = {name: wholes(x, name) for name, x in given.items() if x is not None}
    binomial = choice(likelihood, "likelihood", ("hypergeometric", "binomial")) == "binomial"
    posterior = Schnabel(read_samples(lists), Prior.read(prior, upper), binomial)
    if "released" in lists:
        posterior._inputs["released"] = lists["released"]
    return posterior


def read_samples(lists: dict[str, list[int]]) -> list[Sample]:
    count = len(lists["caught"])
    for name, entries in lists.items():
        if len(entries) != count:
            raise InputError(
                f"{name} has {len(entries)} entries, but caught has {count}; "
                "give one for each sample."
            )
    samples, at_large, lost = [], 0, 0
    for t, (n, r) in enumerate(zip(lists["caught"], lists["recaptured"], strict=True)):
        M = lists["marked"][t] if "marked" in lists else at_large
        back = lists["released"][t] if "released" in lists else n
        for name, size, other, most in (
            ("recaptured", r, "the catch", n),
            ("recaptured", r, "the marks at large", M),
            ("released", back, "the catch", n),
        ):
            if size > most:
                raise InputError(
                    f"{name} is {size} in sample {t + 1}, more than {other} ({most}); correct it."
                )
        samples.append(Sample(M, n, r, lost))
        at_large, lost = M - r + back, lost + n - back
    return samples


def updated(
    samples: Sequence[Sample], prior: Prior, caught: Number, recaptured: Number, returned: bool
) -> CountPosterior:
    """The posterior after one more sample from the same marks."""
    n, r = whole(caught, "caught"), whole(recaptured, "recaptured")
    *earlier, last = samples
    M = last.marked
    check_at_most("recaptured", r, caught=n, marked=M if returned else M - last.recaptured)
    if returned:
        return Resampled([*samples, Sample(M, n, r)], prior)
    pooled = Sample(M, last.caught + n, last.recaptured + r)
    return Resampled([*earlier, pooled], prior) if earlier else Petersen(*pooled[:3], prior)


def _binomial_in_population(M: int, n: int, r: int, lost: int) -> Term:
    """Bi(r, n, M/(N - lost)) as a term in N, without its constant factor."""
    return Term(powers=[(1, -lost - M, n - r), (1, -lost, -n)])


class Schnabel(CountPosterior):
    _name = "schnabel"
    _title = "Population size by the Schnabel method"
    _default_method = "modified-hdr"

    def __init__(self, samples: Sequence[Sample], prior: Prior, binomial: bool = False) -> None:
        self._samples, self._belief, self._binomial = samples, prior, binomial
        marked, caught, recaptured, _ = map(list, zip(*samples, strict=True))
        self._inputs: dict[str, Any] = {
            "caught": caught,
            "recaptured": recaptured,
            "marked": marked,
        }
        self._inputs |= prior.inputs | ({"likelihood": "binomial"} if binomial else {})
        self._prior = str(prior)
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
                self._single = Petersen(M, n, r, prior)
        self._distribution = (
            self._single._distribution if self._single else prior.times(self._term, self._least)
        )

    @cached_property
    def _heights(self) -> Shape:
        if self._single:
            return self._single._likelihood_shape()
        return self._belief.shape_of(self._term, self._least)

    def _likelihood_shape(self) -> Shape:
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
            "schumacher-eschmeyer": quotient(total(2, False), total(1, True)),
            **(self._single.estimators if self._single else {}),
        }

    def _likelihood(self, k: int) -> Value:
        chances = (
            (binom(n, mpq(M, k - lost)) if self._binomial else hypergeom(k - lost, M, n)).pmf(r)
            for M, n, r, lost in self._samples
            if M
        )
        return reduce(mul, chances, ONE)

    def _methods_without_prior(self) -> dict[str, Method]:
        return self._single._methods_without_prior() if self._single else {}


class Resampled(Schnabel):
    """A Petersen experiment whose catch was returned, and sampled again."""

    _title = "Population size by the Petersen method, from several samples"

    def update(self, caught: Number, recaptured: Number, returned: bool = True) -> CountPosterior:
        """As for `petersen`. `returned` is about the latest catch."""
        return updated(self._samples, self._belief, caught, recaptured, returned)
