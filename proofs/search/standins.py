"""Spare variables that stand for constants such as exp(t), so that rational methods apply."""

from __future__ import annotations

from collections.abc import Collection

from proofs.checker.algebra import Quotient, Unproved
from proofs.checker.collecting import collected
from proofs.checker.expression import ONE, Expr, of
from proofs.checker.region import Region


class StandIns:
    def __init__(self, region: Region, used: Collection[int]) -> None:
        self._region, self._space = region, region.space
        bound = range(region.space.first_index, len(region.space.names))
        self._spare = [v for v in bound if v not in used]
        self._meanings: dict[int, Expr] = {}

    def fresh(self) -> int:
        if not self._spare:
            raise Unproved("there are too many constants")
        return self._spare.pop()

    def quotient(self, constant: Expr) -> Quotient | None:
        space, result = self._space, self._space.quotient(0)
        for m, c in collected(constant, self._region).terms.items():
            if m != ONE and (known := self._power_of_known(of(space, m))) is None:
                if not self._spare:
                    return None
                self._meanings[v := self.fresh()] = of(space, m)
                known = Quotient(space.gens[v])
            result += c if m == ONE or known is None else c * known
        return result

    def _power_of_known(self, constant: Expr) -> Quotient | None:
        for v, meaning in self._meanings.items():
            for times in (1, -1, 2, -2):
                if meaning**times == constant:
                    return Quotient(self._space.gens[v]) ** times
        return None

    def restored(self, value: Quotient | Expr) -> Expr:
        result = of(self._space, value)
        for v, meaning in self._meanings.items():
            result = result.composed(v, meaning)
        return result
