"""The error of a double, in units in the last place."""

from __future__ import annotations

import math

from gmpy2 import mpq

from exactcap.arithmetic.value import Value, constant, nearest_double


def ulps_between(got: float, truth: Value | int | float) -> Value | float:
    """Only the correctly rounded result is below 1/2. A float for `truth` is not finite."""
    expected = nearest_double(truth)
    if math.isfinite(got) and math.isfinite(expected):
        return abs(constant(mpq(got)) - truth) / mpq(math.ulp(expected))  # type: ignore[no-any-return]
    return 0.0 if repr(got) == repr(expected) else math.inf
