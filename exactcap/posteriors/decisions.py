"""The action with the least expected loss, summed over every N.

A user's loss is called with a stand-in for N that records the arithmetic done to it, and how far
each comparison keeps its answer. That gives the loss exactly, as a sum of powers of N on each of
a few ranges, and those have rigorous expectations however heavy the tail is.
"""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpq_poly
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.balls import to_fmpq
from exactcap.arithmetic.numbers import choice, rational
from exactcap.arithmetic.search import End
from exactcap.arithmetic.turning import root_floors
from exactcap.arithmetic.value import added
from exactcap.distributions.base import Real
from exactcap.distributions.weighted import Summed
from exactcap.errors import InputError, LimitError

Loss = Callable[[Any, Any], Any]
Powers = dict[int, mpq]

_MOST_PIECES = 1000
_MOST_POWER = 64


class Decision(NamedTuple):
    action: Any
    expected_loss: Real


class _Stretch:
    """The populations on which every comparison so far has had the same answer."""

    def __init__(self, low: int, high: End) -> None:
        self.low, self.high = low, high

    def sign(self, powers: Powers) -> int:
        exponents = range(min(powers, default=0), max(powers, default=0) + 1)
        polynomial = fmpq_poly([to_fmpq(powers.get(j, 0)) for j in exponents]).numer()
        at_low = polynomial(self.low)
        if polynomial and self.low < self.high:
            floors = root_floors(polynomial, self.low, self.high + 1) if at_low else {self.low}
            end = min(floors, default=self.high)
            if floors and end > self.low and not polynomial(end):
                end -= 1
            self.high = min(self.high, end)
        return int(at_low > 0) - int(at_low < 0)


class _Formula:
    """A sum of powers of N."""

    def __init__(self, powers: Powers, stretch: _Stretch) -> None:
        self.powers, self._stretch = {j: c for j, c in powers.items() if c}, stretch
        if any(abs(j) > _MOST_POWER for j in self.powers):
            raise LimitError(f"loss has a power of N above {_MOST_POWER}; use a lower one.")

    def lift(self, other: Any) -> _Formula:
        if isinstance(other, _Formula):
            return other
        number = rational(int(other) if isinstance(other, bool) else other, "loss")
        return _Formula({0: number}, self._stretch)

    def _collected(self, terms: Iterable[tuple[int, mpq]]) -> _Formula:
        powers: Powers = defaultdict(mpq)
        for j, c in terms:
            powers[j] += c
        return _Formula(powers, self._stretch)

    def __add__(self, other: Any) -> _Formula:
        return self._collected([*self.powers.items(), *self.lift(other).powers.items()])

    def __mul__(self, other: Any) -> _Formula:
        theirs = self.lift(other).powers.items()
        return self._collected((i + j, b * c) for i, b in self.powers.items() for j, c in theirs)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> _Formula:
        return self * -1

    def __sub__(self, other: Any) -> _Formula:
        return self + -self.lift(other)

    def __rsub__(self, other: Any) -> _Formula:
        return (-self).__add__(other)

    def __pow__(self, exponent: Any) -> _Formula:
        if exponent != int(exponent) or abs(exponent) > _MOST_POWER:
            raise TypeError("only small whole powers of N can be summed")
        if exponent >= 0:
            return math.prod([self] * int(exponent), start=self.lift(1))
        if len(self.powers) != 1:
            raise TypeError("only a power of N can divide")
        ((j, c),) = self.powers.items()
        return self._collected([(j * int(exponent), c ** int(exponent))])

    def __truediv__(self, other: Any) -> _Formula:
        return self * self.lift(other) ** -1

    def __rtruediv__(self, other: Any) -> _Formula:
        return self.lift(other) / self

    def __abs__(self) -> _Formula:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return self._sign(0) != 0

    def _sign(self, other: Any) -> int:
        return self._stretch.sign((self - other).powers)

    def __eq__(self, other: object) -> bool:
        return self._sign(other) == 0

    def __lt__(self, other: Any) -> bool:
        return self._sign(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._sign(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._sign(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._sign(other) >= 0


def _pieces(loss: Loss, action: Any, low: int, high: End) -> Iterator[tuple[int, End, Powers]]:
    for _ in range(_MOST_PIECES):
        stretch = _Stretch(low, high)
        N = _Formula({1: mpq(1)}, stretch)
        powers = N.lift(loss(action, N)).powers
        yield low, stretch.high, powers
        if stretch.high == high:
            return
        low = int(stretch.high) + 1
    raise TypeError(f"it changes form more than {_MOST_PIECES} times")


def _traced(distribution: Summed, loss: Loss, action: Any) -> list[tuple[int, End, Powers]]:
    low, high = distribution.support()
    try:
        return list(_pieces(loss, action, low, high))
    except (TypeError, AttributeError) as error:
        if high - low > limits.TABLE:
            raise InputError(
                f"loss cannot be summed over every N ({error}); write it with arithmetic, abs, "
                f"min, max and comparisons, or give an upper within {limits.TABLE:,} of the counts."
            ) from None
    listed = ((N, loss(action, N)) for N in range(low, int(high) + 1))
    return [(N, N, {0: rational(x + 0, "loss")}) for N, x in listed]


def _expected(distribution: Summed, pieces: list[tuple[int, End, Powers]]) -> Real:
    terms = []
    for low, high, powers in pieces:
        for j in sorted(powers, reverse=True):
            moment = distribution.partial_moment(j, low, high)
            if isinstance(moment, float):
                return math.inf if powers[j] > 0 else -math.inf
            terms.append(moment * powers[j])
    return added(terms)


def _named(distribution: Summed, name: str) -> Decision:
    moment: Callable[[int], Any] = distribution.moment
    if name == "relative-squared":
        best = moment(-1) / moment(-2)
        return Decision(best, 1 - best * moment(-1))
    if name == "squared":
        return Decision(distribution.mean(), distribution.var())
    action = distribution.median() if name == "absolute" else distribution.shape.peak
    return Decision(action, _expected(distribution, _traced(distribution, _NAMED[name], action)))


_NAMED: dict[str, Loss] = {
    "relative-squared": lambda a, N: (a / N - 1) ** 2,
    "absolute": lambda a, N: abs(a - N),
    "squared": lambda a, N: (a - N) ** 2,
    "zero-one": lambda a, N: a != N,
}


def decide(distribution: Summed, loss: str | Loss, actions: Iterable[Any] | None) -> Decision:
    if not callable(loss):
        name = choice(loss, "loss", _NAMED)
        if actions is None:
            return _named(distribution, name)
        loss = _NAMED[name]
    options = list(islice(actions if isinstance(actions, Iterable) else (), limits.TABLE + 1))
    if not options:
        raise InputError("actions is empty; give those to choose from, such as range(20, 200).")
    if len(options) > limits.TABLE:
        raise LimitError(f"actions has more than {limits.TABLE:,} entries; give fewer.")
    found: dict[str, Real] = {}  # equal losses share a Value, so that they tie
    decisions = []
    for action in reversed(options):
        pieces = _traced(distribution, loss, action)
        if (key := repr(pieces)) not in found:
            found[key] = _expected(distribution, pieces)
        decisions.append(Decision(action, found[key]))
    best = min(decisions, key=operator.attrgetter("expected_loss"))
    if isinstance(best.expected_loss, float):
        raise InputError(
            "loss has no finite expectation, since the posterior's tail is heavy; "
            "use a bounded or relative loss, or give upper."
        )
    return best
