"""A stand-in for `scipy.stats` in tests: the same calls, with correctly rounded doubles.

A float is read as the double that it is. Invalid input gives NaN, and input past a limit raises
`LimitError`.

>>> from exactcap import stats
>>> stats.binom.cdf([0, 1, 2], 2, 0.5)
array([0.25, 0.75, 1.  ])
>>> float(stats.gamma(2.5, scale=3).ppf(0.5))
6.527190286643291
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactcap import distributions
from exactcap.arithmetic.value import nearest_double
from exactcap.distributions import tables
from exactcap.distributions.base import Discrete
from exactcap.distributions.pearson import Pearson
from exactcap.errors import InputError

__all__ = list(distributions.__all__)

Question = Callable[[Any, Any], Any]
"""From a distribution and an exact argument, the true answer."""

_SHORTEST_TABLE = 4
_SWEPT_PER_POINT = 200  # a sweep over this many steps costs what one point does alone


def _exact(number: Any) -> Any:
    """A float as the binary fraction that it is."""
    if type(number) is int:
        return number
    if isinstance(number, float):
        return mpq(number) if math.isfinite(number) else number
    if isinstance(number, np.floating):
        return mpq(*number.as_integer_ratio()) if np.isfinite(number) else float(number)
    if isinstance(number, (str, bytes, complex)) or number is None:
        raise TypeError(f"{number!r} is not a real number")
    return int(number) if isinstance(number, (int, np.integer, np.bool_)) else number


def _array(given: Any) -> Any:
    """NumPy would round an integer above 2**53 that shares a list with a float."""
    return np.asarray(given, dtype=object if isinstance(given, (list, tuple)) else None)


def _answer(question: Question, law: Any, x: Any) -> float:
    try:
        return math.nan if law is None else nearest_double(question(law, _exact(x)))
    except InputError:
        return math.nan


def _from_table(law: Any, method: str, xs: Any) -> Any:
    """The answers that a sweep settles. The others are NaN."""
    found = np.full(len(xs), math.nan)
    if not isinstance(law, Pearson) or method not in tables.METHODS or len(xs) < _SHORTEST_TABLE:
        return found
    try:
        points = xs.astype(float)
    except OverflowError:
        return found
    inside = (points >= law.low) & (points < min(law.high, 2**53))
    inside &= (points == np.floor(points)) & (points == xs)
    places = np.flatnonzero(inside)
    ks = points[places].astype(np.int64)
    blocks = (ks - ks.min(initial=2**53)) // tables.LONGEST
    for block in np.unique(blocks):
        some, where = ks[blocks == block], places[blocks == block]
        low, high = int(some.min()), int(some.max())
        if 0 < high - low <= _SWEPT_PER_POINT * (len(some) - 1):
            found[where] = tables.doubles(law, method, low, high)[some - low]
    return found


class _Frozen:
    """A family with its parameters, which may be arrays."""

    def __init__(self, family: _Family, *args: Any, **kwds: Any) -> None:
        self.dist, self.args, self.kwds = family, args, kwds
        self._given = family.bind(args, kwds)

    def _laws(self) -> tuple[tuple[int, ...], Iterator[Any]]:
        """The shape that the parameters broadcast to, and the distribution at each place."""
        given, make = self._given, self.dist.make
        if all(isinstance(x, (int, float)) for x in given.values()):
            return (), iter([make(given)])
        arrays = {name: self.dist.as_array(name, x) for name, x in given.items()}
        together = np.broadcast(0, *arrays.values())
        return together.shape, (make(dict(zip(arrays, row[1:], strict=True))) for row in together)

    def _ask(self, question: Question, x: Any = 0, method: str = "") -> Any:
        shape, laws = self._laws()
        if not shape and isinstance(x, (int, float)):
            return np.float64(_answer(question, next(laws), x))
        owners, xs = np.broadcast_arrays(np.arange(math.prod(shape)).reshape(shape), _array(x))
        answers, points = np.empty(xs.size), xs.ravel()
        if xs.size:
            by_law = np.argsort(owners, axis=None, kind="stable").reshape(math.prod(shape), -1)
            for law, places in zip(laws, by_law, strict=True):
                found = _from_table(law, method, points[places])
                for i in np.flatnonzero(np.isnan(found)):
                    found[i] = _answer(question, law, points[places[i]])
                answers[places] = found
        return answers.reshape(xs.shape)[()]

    def _at(self, method: str, x: Any) -> Any:
        return self._ask(lambda law, point: getattr(law, method)(point), x, method)

    def _summary(self, method: str) -> Any:
        return self._ask(lambda law, _: getattr(law, method)())

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "dist" or name not in self.dist.at_a_point:
            raise AttributeError(f"exactcap.stats has no method {name!r}")
        return lambda *args, **kwds: self._at(name, _only_argument(name, args, kwds))

    def mean(self) -> Any:
        return self._summary("mean")

    def var(self) -> Any:
        return self._summary("var")

    def std(self) -> Any:
        return self._summary("std")

    def median(self) -> Any:
        return self._summary("median")

    def support(self) -> tuple[Any, Any]:
        return self._ask(lambda law, _: law.support()[0]), self._ask(lambda x, _: x.support()[1])

    def stats(self, moments: str = "mv") -> Any:
        """The mean, the variance, or both."""
        if not set(moments) <= set("mv"):
            raise InputError(f"moments is {moments!r}; exactcap.stats has only m and v.")
        found = tuple(self._summary(name) for name in ("mean", "var") if name[0] in moments)
        return found[0] if len(found) == 1 else found

    def interval(self, confidence: Any) -> tuple[Any, Any]:
        """The quantiles that leave half of 1 - confidence on each side."""
        levels = np.asarray(confidence, dtype=float)
        if np.any((levels < 0) | (levels > 1)):
            raise InputError("confidence must be from 0 to 1.")
        return (
            self._ask(lambda law, level: law.ppf((1 - level) / mpq(2)), confidence),
            self._ask(lambda law, level: law.isf((1 - level) / mpq(2)), confidence),
        )


def _only_argument(method: str, args: Sequence[Any], kwds: dict[str, Any]) -> Any:
    given = [*args, *kwds.values()]
    if len(given) != 1 or not set(kwds) <= set(_ARGUMENTS):
        raise TypeError(f"{method}() of a frozen distribution takes one argument")
    return given[0]


_ARGUMENTS = "x", "k", "q", "confidence"
_SUMMARIES = "mean", "var", "std", "median", "support", "stats"


class _Family:
    """Call it to freeze its parameters, or pass them to each method after the argument."""

    def __init__(self, family: Any) -> None:
        self._family, self.name, self.__doc__ = family, family.__name__, family.__doc__
        self._shapes = family.signature()
        self.shapes, self.numargs = ", ".join(self._shapes) or None, len(self._shapes)
        is_discrete = issubclass(family, Discrete)
        self._names = [*self._shapes, "loc"] + ["scale"] * (not is_discrete)
        density = "pmf" if is_discrete else "pdf"
        self.at_a_point = density, f"log{density}", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"
        for method in (*self.at_a_point, "interval", *_SUMMARIES):
            setattr(self, method, partial(self._unfrozen, method))

    def __call__(self, *args: Any, **kwds: Any) -> _Frozen:
        return _Frozen(self, *args, **kwds)

    freeze = __call__

    def _unfrozen(self, method: str, *args: Any, **kwds: Any) -> Any:
        own = {name: kwds.pop(name) for name in (*_ARGUMENTS, "moments") if name in kwds}
        first = args[: method not in _SUMMARIES and not own]
        return getattr(self(*args[len(first) :], **kwds), method)(*first, **own)

    def bind(self, args: Sequence[Any], kwds: dict[str, Any]) -> dict[str, Any]:
        given = dict(zip(self._names, args, strict=False)) | kwds
        is_complete = set(self._shapes) <= set(given) <= set(self._names)
        if not is_complete or len(given) != len(args) + len(kwds):
            raise TypeError(f"{self.name} takes {', '.join(self._names)}, each at most once")
        return given

    def as_array(self, name: str, given: Any) -> Any:
        """The last axis of a list, such as poisson_binom's p, is not broadcast."""
        array = _array(given)
        if not self._shapes.get(name, "").startswith("Iterable"):
            return array
        lists = np.empty(array.shape[:-1], dtype=object)
        for place in np.ndindex(lists.shape):
            lists[place] = [_exact(x) for x in np.atleast_1d(array[place])]
        return lists

    def make(self, given: dict[str, Any]) -> Any:
        """The distribution, or None where its parameters are invalid."""
        exact = {name: _exact(x) for name, x in given.items()}
        for name, usual in (("loc", 0), ("scale", 1)):
            if name in exact and exact[name] == usual:
                del exact[name]
        try:
            return self._family(**exact)
        except InputError:
            return None

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"exactcap.stats has no method {name!r}")

    def __repr__(self) -> str:
        return f"<exactcap.stats.{self.name}>"


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"exactcap.stats has no {name!r}; it has {', '.join(__all__)}")
    return globals().setdefault(name, _Family(getattr(distributions, name)))


def __dir__() -> list[str]:
    return __all__
