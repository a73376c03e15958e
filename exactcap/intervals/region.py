"""What an interval method is asked, and what it answers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactcap.arithmetic.numbers import Number, infinity, positive, probability
from exactcap.arithmetic.pickling import Portable
from exactcap.arithmetic.search import End
from exactcap.arithmetic.value import Value

Piece = tuple[Any, Any]
"""Both ends belong to the region. Each is an int, a Value or math.inf."""

Pieces = tuple[Piece, ...]


@dataclass(frozen=True)
class Request:
    level: mpq
    inner: bool = False
    z: mpq | None = None

    @classmethod
    def read(cls, level: Number, inner: bool, z: Number | None) -> Request:
        chance = probability(level, "level", zero=False, one=False)
        return cls(chance, bool(inner), None if z is None else positive(z, "z"))


Method = Callable[[Request], Pieces]


def joined(pieces: Iterable[tuple[int, End]]) -> Pieces:
    """Ranges of integers, sorted, with neighbours merged and empty ones dropped."""
    result: list[Piece] = []
    for low, high in sorted(piece for piece in pieces if piece[0] <= piece[1]):
        if result and low - 1 <= result[-1][1]:
            result[-1] = result[-1][0], max(high, result[-1][1])
        else:
            result.append((low, high))
    return tuple(result)


def spell_pieces(pieces: Pieces, spell: Callable[[Any], str] = str) -> str:
    def one(low: Any, high: Any) -> str:
        if isinstance(high, float):
            return f"{spell(low)} and up"
        first, last = spell(low), spell(high)
        return (
            first
            if first == last
            else f"{first}{' to ' if {'-', ' '} & set(first + last) else '–'}{last}"
        )

    return " and ".join(one(*piece) for piece in pieces) or "empty"


@dataclass(frozen=True)
class Region(Portable):
    """A set of values of the unknown, which may have gaps and may be empty."""

    pieces: Pieces
    method: str
    level: Value
    inner: bool
    _weigh: Callable[[], Value] = field(repr=False, compare=False)
    _step: mpq | None = field(default=None, repr=False)
    population: Region | None = None
    """For a proportion with `marked` given: the same region for N = marked/p."""

    @property
    def lower(self) -> Any:
        """The least value, or None for an empty region."""
        return self.pieces[0][0] if self.pieces else None

    @property
    def upper(self) -> Any:
        """The greatest value, math.inf, or None for an empty region."""
        return self.pieces[-1][1] if self.pieces else None

    @cached_property
    def mass(self) -> Value:
        """The posterior probability of the region, whatever the method."""
        return self._weigh()

    def __contains__(self, given: Number) -> bool:
        if infinity(given):
            return False
        x = given if isinstance(given, Value) else Value(given)
        if self._step is not None and x / self._step != math.floor(x / self._step):
            return False
        return any(low <= x <= high for low, high in self.pieces)

    def __str__(self) -> str:
        return spell_pieces(self.pieces)

    def __repr__(self) -> str:
        return f"<Region {self} by {self.method}>"
