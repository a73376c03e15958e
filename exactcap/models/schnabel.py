"""Many samples, each of which may add marks and lose animals."""

from __future__ import annotations

from collections.abc import Iterable

from exactcap.arithmetic.numbers import Number, choice, wholes
from exactcap.errors import InputError
from exactcap.models.petersen import Petersen
from exactcap.posteriors.priors import Prior
from exactcap.posteriors.samples import ManySamples, Sample


def schnabel(
    caught: Iterable[Number],
    recaptured: Iterable[Number],
    marked: Iterable[Number] | None = None,
    released: Iterable[Number] | None = None,
    prior: object = "akamine",
    upper: Number | None = None,
    likelihood: str = "hypergeometric",
    lower: Number | None = None,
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
    posterior = Schnabel(read_samples(lists), Prior.read(prior, upper, lower), binomial)
    if "released" in lists:
        posterior.inputs["released"] = lists["released"]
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


class Schnabel(ManySamples):
    title = "Population size by the Schnabel method"
    one_sample = Petersen
