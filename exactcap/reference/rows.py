"""Test vectors: inputs as doubles, with the true result."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpz

from exactcap import limits
from exactcap.arithmetic.numbers import Number, whole
from exactcap.arithmetic.value import Value, nearest_double
from exactcap.errors import InputError, LimitError, about
from exactcap.progress import mapped
from exactcap.reference.functions import (
    Function,
    Inputs,
    exactly,
    expand,
    spell_call,
    to_double,
)
from exactcap.reference.hard_cases import run_of_inputs

DIGITS = 40
RUN = 4
_TRIES = 50


class Vector(NamedTuple):
    function: str
    inputs: Inputs
    """The argument, where the function has one, and then the parameters."""
    double: float
    digits: str
    condition: float | None


def vector(function: Function, inputs: Inputs) -> Vector:
    exact = exactly(inputs)
    truth = function(exact)
    if isinstance(truth, Value):
        digits = truth.digits(DIGITS) + ("" if truth.certified else " (uncertified)")
    else:
        digits = str(truth if isinstance(truth, float) else mpz(truth))
    condition = function.condition(exact, truth)
    return Vector(str(function), inputs, nearest_double(truth), digits, condition)


def _at_point(task: tuple[Function, Inputs]) -> Vector:
    try:
        return vector(*task)
    except (InputError, LimitError) as error:
        raise about(f"at {spell_call(*task)}", error) from None


def _seeded_run(task: tuple[Function, str, int]) -> list[Vector]:
    """Inputs that have no answer within the limits are drawn again."""
    function, seed, length = task
    draw = random.Random(f"{function}/{seed}").randint
    found: dict[Inputs, Vector] = {}
    refusal: Exception = LimitError(f"{function} has too few different inputs; lower count.")
    for _ in range(_TRIES):
        try:
            for inputs in run_of_inputs(function, draw, length - len(found)):
                found[inputs] = vector(function, inputs)
        except (InputError, LimitError) as error:
            refusal = error
        if len(found) == length:
            return list(found.values())
    raise refusal


def rows_wanted(function: Function, count: int) -> int:
    """A function with no inputs, such as norm.mean, has one row."""
    return count if function.argument or function.family.parameters else 1


def seeded(functions: Sequence[Function], count: int, seed: int, jobs: int) -> Iterator[Vector]:
    tasks = (
        (function, f"{seed}/{start}", min(RUN, wanted - start))
        for function in functions
        for wanted in [rows_wanted(function, count)]
        for start in range(0, wanted, RUN)
    )
    return itertools.chain.from_iterable(mapped(_seeded_run, tasks, jobs))


def at_points(points: Iterable[tuple[Function, Inputs]], jobs: int) -> Iterator[Vector]:
    return mapped(_at_point, points, jobs)


def as_doubles(function: Function, point: Sequence[Number]) -> Inputs:
    return tuple(map(to_double, point, function.names(len(point))))


def vectors(
    functions: str | Iterable[str] = (),
    points: Iterable[Sequence[Number]] | None = None,
    count: Number = 20,
    seed: Number = 0,
    jobs: Number = 1,
) -> Iterator[Vector]:
    """Rows for `functions`, such as "binom.cdf" or "binom", at your `points` rounded to doubles,
    or else at `count` seeded hard points for each function.

    >>> next(vectors("binom.cdf", [(1, 2, 0.5)])).double
    0.75
    """
    chosen, workers = expand(functions), whole(jobs, "jobs", 1, limits.JOBS)
    if points is None:
        return seeded(
            chosen, whole(count, "count", 1, limits.VECTORS), whole(seed, "seed"), workers
        )
    return at_points(((f, as_doubles(f, point)) for point in points for f in chosen), workers)
