"""Confidence sets by inverting a test, gaps included.

Each of Sterne's, Blaker's and the conventional test finds the window of outcomes that are more
plausible than the observed r, and rejects when the window holds too much. Window j is
r+1..r+j, or r+j..r-1 for negative j, and the conventional test adds r itself. By the facts in
`axes`, j never falls along the axis, and a fixed window's mass has one peak. So the axis divides
into segments of one j each, and the values that a segment rejects are one range.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from exactcap import limits
from exactcap.arithmetic.search import Sides, exceeds, first, plus
from exactcap.arithmetic.value import Value, compare, constant
from exactcap.distributions.base import HALF, ONE, ZERO, Discrete
from exactcap.errors import LimitError
from exactcap.intervals.acceptance import TESTS
from exactcap.intervals.axes import Axis
from exactcap.intervals.region import Method, Piece, Pieces, Request

Window = tuple[int, int]


def inverted_tests(
    axis: Callable[[], Axis], named: Callable[[Pieces], Pieces] = tuple
) -> dict[str, Method]:
    """The four methods. `named` turns pieces of the axis into pieces of the unknown."""

    def method(name: str, request: Request) -> Pieces:
        line, alpha = axis(), constant(1 - request.level)
        if line.most == 0:  # only one outcome is possible
            return named(() if name == "conventional-hdr" else ((line.low, line.high),))
        if name == "clopper-pearson":
            return named(_clopper_pearson(line, alpha / 2))
        if min(line.observed, line.most - line.observed) > limits.INVERTED:
            raise LimitError(
                f"method is {name}, whose limit is a count of {limits.INVERTED:,}; "
                "use clopper-pearson, which differs little at this size."
            )
        return named(_Inversion(line, name, alpha).region())

    return {name: partial(method, name) for name in TESTS}


def _clopper_pearson(axis: Axis, tail: Value) -> Pieces:
    r, low, high = axis.observed, axis.low, axis.high
    if r > 0:
        low = axis.cut(lambda x: (x.tails(r - 1)[1], tail), True, axis.low, axis.high)[1]
    if r < axis.most:
        high = axis.cut(lambda x: (tail, x.tails(r)[0]), False, axis.low, axis.high)[0]
    return axis.join([(low, high)])


class _Inversion:
    def __init__(self, axis: Axis, name: str, alpha: Value) -> None:
        self.axis, self.r, self.alpha = axis, axis.observed, alpha
        self.conventional, self.by_tails = name == "conventional-hdr", name == "blaker"

    def region(self) -> Pieces:
        axis = self.axis
        (low, onward_low), (high, onward_high) = self.horizon(-1), self.horizon(1)
        pieces = list(self.kept(self.index(low), low, self.index(high), high))
        return axis.join(
            [(axis.low, low)] * onward_low + pieces + [(high, axis.high)] * onward_high
        )

    def horizon(self, way: int) -> tuple[Any, bool]:
        """A value from which on all are kept, or all rejected, and whether they are kept."""
        spreads = 3
        while True:
            value = self.axis.away(way * spreads)
            if isinstance(value, int) and value == (self.axis.high if way > 0 else self.axis.low):
                return value, False
            x, r = self.axis.at(value), self.r
            if r == (self.axis.most if way > 0 else 0):
                if x.point(r) > max(HALF, 1 - self.alpha):  # r stays the one likeliest outcome
                    return value, not self.conventional
            elif self.bound(x, way) < self.alpha:
                return value, False
            spreads += spreads // 2 + 1

    def bound(self, x: Discrete, way: int) -> Value:
        """At least the p-value, here and at all values beyond.

        X is log-concave, so the outcomes past the mode that are no likelier than r have a total
        of at most P(r)/P(mode). That ratio and the near tail both fall as we go on.
        """
        near = x.tails(self.r)[0] if way > 0 else x.tails(self.r - 1)[1]
        if self.by_tails:
            return 2 * near
        peak = int(x.shape.peak)
        return near + x.point(self.r) / x.point(peak) if (peak - self.r) * way > 0 else ONE

    def reached(self, j: int, x: Discrete) -> Sides:
        """Holds once the window's index is j or more, strictly so if `strict(j)`."""
        r = self.r
        below, above = (r, r + j) if j > 0 else (r + j - 1, r)
        if self.by_tails:
            return x.tails(above - 1)[1], x.tails(below)[0]
        return x.point(above), x.point(below)

    def strict(self, j: int) -> bool:
        return (j > 0) != self.conventional

    def index(self, value: Any) -> int:
        x = self.axis.at(value)

        def short_of(j: int) -> Any:
            return exceeds(*self.reached(j, x)[::-1], strictly=not self.strict(j))

        guess = 2 * (x.location()[0] - self.r)
        return first(short_of, 1 - self.r, plus(self.axis.most, -self.r), guess) - 1

    def window(self, j: int) -> Window:
        apart = not self.conventional
        return self.r + (j if j < 0 else apart), self.r + (j if j > 0 else -apart)

    def outside(self, window: Window, x: Discrete) -> Value:
        a, b = window
        return x.tails(a - 1)[0] + x.tails(b)[1] if a <= b else ONE

    def keeps(self, window: Window, value: Any) -> bool:
        one_sided = window[0] <= window[1] and (window[0] == 0 or window[1] == self.axis.most)
        if self.by_tails and one_sided and self.alpha >= HALF:
            return False  # the one tail left is at most 1/2, and equals it at an irrational p
        order = compare(self.outside(window, self.axis.at(value)), self.alpha)
        return order > 0 or (order == 0 and self.conventional)

    def past_peak(self, window: Window, x: Discrete) -> Sides:
        """Holds strictly where the window's mass falls."""
        a, b = window
        if not a:
            return ONE, ZERO
        if x.low <= a <= b < x.high:
            return (b + 1) * x.odds(b + 1, a), constant(a)
        return (b + 1) * x.point(b + 1), a * x.point(a)

    def falls(self, window: Window, x: Discrete) -> bool:
        return compare(*self.past_peak(window, x)) > 0

    def keeps_all(self, window: Window, low: Any, high: Any) -> bool:
        axis = self.axis
        if not (self.keeps(window, low) and self.keeps(window, high)):
            return False
        if window[0] > window[1] or self.falls(window, axis.at(low)):
            return True
        if not self.falls(window, axis.at(high)):
            return True
        peak = axis.cut(partial(self.past_peak, window), True, low, high)
        return all(self.keeps(window, value) for value in peak)

    def kept(self, i: int, low: Any, j: int, high: Any) -> Iterator[Piece]:
        """The values kept from low to high, whose windows are among i..j."""
        if not self.axis.holds(low, high):
            return
        if i * j > 0 or i == j:  # the windows are nested
            least, most = (self.window(k) for k in sorted((i, j), key=abs))
            ends = self.keeps(least, low), self.keeps(least, high)
            if not any(ends):
                return
            if self.keeps_all(most, low, high):
                yield low, high
                return
            if i == j:
                yield from self.ends_of_segment(least, low, high, ends)
                return
        middle = (i + j + 1) // 2 if i * j > 0 else 0 if i < 0 else 1
        before, after = self.axis.cut(partial(self.reached, middle), self.strict(middle), low, high)
        yield from self.kept(i, low, middle - 1, before)
        yield from self.kept(middle, after, j, high)

    def ends_of_segment(
        self, window: Window, low: Any, high: Any, ends: tuple[bool, bool]
    ) -> Iterator[Piece]:
        """What is kept on each side of the range that a segment rejects."""

        def rejection_begun(x: Discrete) -> Sides:
            return self.alpha, ZERO if self.falls(window, x) else self.outside(window, x)

        def rejection_over(x: Discrete) -> Sides:
            # On a continuous axis the peak itself counts, so that an end there is found exactly.
            is_past = compare(*self.past_peak(window, x)) + self.axis.is_continuous > 0
            return self.outside(window, x) if is_past else ZERO, self.alpha

        if ends[0]:
            yield low, self.axis.cut(rejection_begun, self.conventional, low, high)[0]
        if ends[1]:
            yield self.axis.cut(rejection_over, not self.conventional, low, high)[1], high
