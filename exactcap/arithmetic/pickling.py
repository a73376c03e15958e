"""Send lazy numbers, and the objects that make them, to another process.

They hold closures, which cloudpickle can carry. So a pickle is for the same versions of Python
and exactcap: to store a number, store its digits.
"""

from __future__ import annotations

import copyreg
import functools
import io
import pickle
from typing import Any

import flint

from exactcap.arithmetic.lazy import Lazy, flattened, lasting_state

_CACHED = type(functools.cache(abs))


class Portable:
    """Pickles and copies, whatever it has computed so far."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        # A long chain of operations goes in from its far end, so that nothing recurses deeply.
        chain = flattened(self) if isinstance(self, Lazy) else [self]
        file = io.BytesIO()
        _pickler()(file).dump(chain)
        return _load, (file.getvalue(),)


def _load(packed: bytes) -> Any:
    return pickle.loads(packed)[-1]


def _ball(middle: tuple[int, int], radius: tuple[int, int]) -> flint.arb:
    return flint.arb(middle, radius)


def _context() -> Any:
    return flint.ctx


@functools.cache
def _pickler() -> Any:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            if isinstance(item, Portable):
                state = (None, lasting_state(item)) if isinstance(item, Lazy) else vars(item)
                return copyreg.__newobj__, (type(item),), state  # type: ignore[attr-defined]
            if isinstance(item, flint.arb):
                parts = (item.mid(), item.rad()) if item.is_finite() else ()
                pairs = tuple(tuple(map(int, part.man_exp())) for part in parts)
                return (_ball, pairs) if pairs else (flint.arb.nan, ())
            if isinstance(item, flint.fmpz_poly):
                return flint.fmpz_poly, (list(map(int, item.coeffs())),)
            if isinstance(item, _CACHED) and item.cache_parameters()["maxsize"] is None:
                return functools.cache, (item.__wrapped__,)
            if item is flint.ctx:
                return _context, ()
            return super().reducer_override(item)

    return Pickler
