"""A real number that is worked out on demand: as a ball, as a fraction, or as a formula.

The contract: `enclose` returns a ball that holds the number, whatever the working precision, and
the ball shrinks to a point as that grows. Every rounding and comparison goes through `_settle`,
which tries cheap balls, the fraction, the formula and dear balls, and then gives up.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

from flint import arb, ctx
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.balls import START_BITS, precision, to_ball
from exactcap.arithmetic.exact import afford, height
from exactcap.arithmetic.formulas import Formula
from exactcap.errors import LimitError

T = TypeVar("T")

_DEEP = 40  # longer chains of operations are evaluated without recursion


class Lazy:
    """A function of its `parts`, given for balls, and perhaps for fractions and for formulas."""

    __slots__ = (
        "_ball", "_bits", "_certified", "_complement", "_depth", "_enclose", "_express", "_find",
        "_formula", "_fraction", "_kin", "_name", "_parts",
    )  # fmt: skip

    def _become(
        self,
        enclose: Callable[..., arb] | None,
        find: Callable[..., mpq | None] | None,
        express: Callable[..., Formula] | None,
        parts: tuple[Lazy, ...],
        certified: bool,
    ) -> None:
        self._enclose, self._find, self._express, self._parts = enclose, find, express, parts
        self._fraction: Any = None
        self._ball: arb = None
        self._formula: Formula | None = None
        self._name: Hashable = None
        self._bits = self._depth = 0
        self._complement: Any = None
        self._kin: tuple[Any, int, Lazy | None] | None = None
        for part in parts:
            certified = certified and part._certified
            if part._depth >= self._depth:
                self._depth = part._depth + 1
        self._certified: bool = certified

    @property
    def certified(self) -> bool:
        """False for the rare value whose error is estimated rather than bounded."""
        return self._certified

    @property
    def exact(self) -> mpq | None:
        """The fraction, or None where the value is not known to be rational."""
        if self._find is not None:
            for value in self._pending(lambda part: part._find is not None):
                find = value._find
                if find is not None:
                    parts = [part.exact for part in value._parts]
                    if self._depth > _DEEP:  # a chain can double a fraction's size at each step
                        afford(32 * sum(height(p) for p in parts if p is not None))
                    value._fraction = None if any(p is None for p in parts) else find(*parts)
                    value._find = None
        return self._fraction

    def _pending(self, needed: Callable[[Lazy], bool]) -> Iterator[Lazy]:
        """This value, after those beneath it if recursion would go too deep."""
        stack = [(self, self._depth <= _DEEP)]
        while stack:
            value, ready = stack.pop()
            if ready:
                yield value
            elif needed(value):
                stack.append((value, True))
                stack.extend((part, False) for part in value._parts)

    def _settle(
        self, by_ball: Callable[[arb], T | None], by_fraction: Callable[[mpq], T], bits: int
    ) -> T:
        if self._enclose is None:
            return by_fraction(self._fraction)
        bits = max(bits, START_BITS)

        def attempt(extras: tuple[int, ...]) -> T | None:
            for extra in extras:
                with precision(bits + extra):
                    answer = by_ball(ball(self))
                if answer is not None:
                    return answer
            return None

        refusal = None
        if self._fraction is None:
            try:
                if (answer := attempt((0, 64, 320))) is not None:
                    return answer
            except LimitError as error:
                refusal = error
        if (fraction := fraction_of(self)) is not None:
            with contextlib.suppress(LimitError):
                return by_fraction(fraction)
        if refusal is None:
            answer = attempt((1100, 3500, limits.EXTRA_BITS // 3, limits.EXTRA_BITS))
            if answer is not None:
                return answer
        raise refusal or LimitError(
            f"this is a tie, or within 2^-{limits.EXTRA_BITS} of one, that exact algebra could not "
            "settle; change the level or the number of digits slightly."
        )


def ball(value: Lazy) -> arb:
    """The value's enclosure. Call it inside `precision`."""
    bits = ctx.prec
    if value._bits < bits:
        if value._depth > _DEEP:
            for part in value._pending(lambda part: part._bits < bits):
                _refresh(part, bits)
        else:
            _refresh(value, bits)
    return value._ball


def _refresh(value: Lazy, bits: int) -> None:
    if value._enclose is None or value._fraction is not None:
        value._ball = to_ball(value._fraction)
    else:
        value._ball = value._enclose(*map(ball, value._parts))
    value._bits = bits


def known(value: Lazy) -> Any:
    """The fraction of a value that was made from one, else None."""
    return value._fraction if value._enclose is None else None


def name_of(value: Lazy) -> Hashable:
    """What the value is called as an atom. Its copies share the name, and so equal it."""
    if value._name is None:
        value._name = os.urandom(16)
    return value._name


def given_name(value: Lazy) -> Hashable:
    """The name that it has so far, if any."""
    return value._name


def formula(value: Lazy) -> Formula:
    """The value in terms of atoms. Where nothing shorter is known, it is an atom itself."""
    for part in value._pending(lambda part: part._formula is None):
        if part._formula is None:
            part._formula = _expressed(part)
    assert value._formula is not None
    return value._formula


def _expressed(value: Lazy) -> Formula:
    with contextlib.suppress(LimitError):
        if (value._fraction is not None or not value._parts) and value.exact is not None:
            return Formula.of(value._fraction)
    with contextlib.suppress(LimitError):
        if value._express is not None:
            return value._express(*map(formula, value._parts))
    return Formula.atom(name_of(value))


def fraction_of(value: Lazy) -> mpq | None:
    """The fraction, found directly or because the irrational parts cancel."""
    with contextlib.suppress(LimitError):
        if value.exact is not None:
            return value.exact
    with contextlib.suppress(LimitError):
        return formula(value).fraction()
    return None


def _sign_of_ball(ball: arb) -> int | None:
    return 1 if ball > 0 else -1 if ball < 0 else 0 if ball.is_zero() else None


def sign_of_fraction(fraction: mpq) -> int:
    return int(fraction > 0) - int(fraction < 0)


def sign(value: Lazy) -> int:
    return value._settle(_sign_of_ball, sign_of_fraction, 0)


def flattened(value: Lazy) -> list[Lazy]:
    """The value and all beneath it, each after its parts."""
    found: dict[int, Lazy] = {}
    for part in value._pending(lambda part: id(part) not in found):
        found[id(part)] = part
    return list(found.values())


def lasting_state(value: Lazy) -> dict[str, Any]:
    """What a copy needs: everything but the enclosures found so far."""
    name_of(value)
    state = {slot: getattr(value, slot) for slot in Lazy.__slots__}
    return state | {"_ball": None, "_bits": 0, "_formula": None}
