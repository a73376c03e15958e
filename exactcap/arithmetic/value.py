"""One kind of number: lazy, enclosed at any precision, and exact where it is rational.

The contract: a value's `enclose` returns a ball that holds it, whatever the working precision,
and the ball shrinks to a point as that grows. Every rounding and comparison goes through
`_settle`, which tries cheap balls, then the exact fraction, then dear balls, then gives up.
"""

from __future__ import annotations

import contextlib
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from flint import arb, ctx
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic import rounding
from exactcap.arithmetic.balls import ends, magnitude, precision, to_ball
from exactcap.arithmetic.exact import power
from exactcap.arithmetic.numbers import Number, infinity, rational, whole
from exactcap.errors import InputError, LimitError

T = TypeVar("T")

START_BITS = 64
_DEEP = 40  # longer chains of operations are evaluated without recursion


class Value:
    """A real number of which every digit shown is right. `Value("1/3")` makes a rational one."""

    __slots__ = (
        "_ball", "_bits", "_certified", "_complement", "_depth", "_enclose", "_find", "_fraction",
        "_kin", "_parts",
    )  # fmt: skip

    def __init__(self, number: Number = 0) -> None:
        self._become(None, None, (), True)
        self._fraction: Any = rational(number, "number")

    def _become(
        self,
        enclose: Callable[..., arb] | None,
        find: Callable[..., mpq | None] | None,
        parts: tuple[Value, ...],
        certified: bool,
    ) -> None:
        self._enclose, self._find, self._parts = enclose, find, parts
        self._fraction = None
        self._ball: arb = None
        self._bits = self._depth = 0
        self._complement: Value | None = None
        self._kin: tuple[Any, int, Value | None] | None = None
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
                    value._fraction = None if any(p is None for p in parts) else find(*parts)
                    value._find = None
        return self._fraction

    def _pending(self, needed: Callable[[Value], bool]) -> Iterator[Value]:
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
        with contextlib.suppress(LimitError):
            if self.exact is not None:
                return by_fraction(self._fraction)
        if refusal is None:
            answer = attempt((1100, 3500, limits.EXTRA_BITS // 3, limits.EXTRA_BITS))
            if answer is not None:
                return answer
        raise refusal or LimitError(
            f"this is a tie, or within 2^-{limits.EXTRA_BITS} of one, and no exact fraction is "
            "available to settle it; change the level or the number of digits slightly."
        )

    def _rounded(self, radix: int, digits: int, least: int | None = None) -> rounding.Rounded:
        return self._settle(
            lambda ball: rounding.round_ball(ball, radix, digits, least),
            lambda fraction: rounding.round_rational(fraction, radix, digits, least),
            math.ceil(digits * math.log2(radix)) + 11,
        )

    def _significant(self, count: int) -> rounding.Rounded:
        return self._rounded(10, whole(count, "digits", 1, limits.DIGITS))

    def digits(self, n: int = 15) -> str:
        """Correctly rounded to n significant digits, ties to even."""
        return rounding.spell(self._significant(n))

    def __float__(self) -> float:
        if self._enclose is None:
            with contextlib.suppress(OverflowError):  # Python rounds this quotient correctly
                return int(self._fraction.numerator) / int(self._fraction.denominator)
        mantissa, exponent = self._rounded(2, 53, -1074)
        if not mantissa:
            return -0.0 if sign(self) < 0 else 0.0
        if exponent + mantissa.bit_length() > 1024:
            return math.copysign(math.inf, mantissa)
        return math.ldexp(mantissa, exponent)

    def mpf(self, dps: int = 15) -> Any:
        """The nearest mpmath float of that precision, whatever mpmath's own setting."""
        from mpmath.libmp import dps_to_prec

        return self._mpmath_(dps_to_prec(whole(dps, "dps", 1, limits.DIGITS)), "n")

    def _mpmath_(self, bits: int, _rounding: str) -> Any:
        import mpmath

        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(*self._rounded(2, bits)))

    def enclosure(self, bits: int = 53) -> tuple[mpq, mpq]:
        """Rationals (low, high) that hold the value and agree to that many bits."""
        bits = whole(bits, "bits", 1, 4 * limits.DIGITS)
        return self._settle(
            lambda ball: ends(ball) if ball.rel_accuracy_bits() >= bits + 3 else None,
            lambda fraction: (fraction, fraction),
            bits + 11,
        )

    def __floor__(self) -> int:
        def by_ball(ball: arb) -> int | None:
            if ball.is_finite() and magnitude(ball) > limits.EXACT_BITS:
                raise LimitError("this value is too large to write as an integer.")
            floor = ball.floor().unique_fmpz()
            return None if floor is None else int(floor)

        with precision(START_BITS), contextlib.suppress(LimitError):
            if self._complement is not None and 0 < ball(self._complement) < 1:
                return 0
        return self._settle(by_ball, lambda q: int(q.numerator // q.denominator), 0)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if sign(self) >= 0 else math.ceil(self)

    __int__ = __trunc__

    def _fixed(self, places: int) -> int:
        whole(abs(places), "places", 0, limits.DIGITS)
        scaled = self * constant(mpq(10) ** places)

        def nearest(fraction: mpq) -> int:
            return int(round(fraction))

        def by_ball(ball: arb) -> int | None:
            if abs(ball) < 0.5:
                return 0
            low, high = map(nearest, ends(ball)) if ball.is_finite() else (0, 1)
            return low if low == high else None

        return scaled._settle(by_ball, nearest, 4 * places + 32)

    def __round__(self, places: int | None = None) -> Any:
        if places is None:
            return self._fixed(0)
        return constant(self._fixed(places) / mpq(10) ** places)

    def _ordered(self, other: object, test: Callable[[Any, Any], bool]) -> Any:
        if not isinstance(other, (Value, str)):
            if end := infinity(other):
                return test(0, end)
            if isinstance(other, float) and math.isnan(other):
                return False
        operand = _operand(other)
        return NotImplemented if operand is None else test(compare(self, operand), 0)

    def __eq__(self, other: object) -> bool:
        return self._ordered(other, operator.eq)  # type: ignore[no-any-return]

    def __lt__(self, other: Number) -> bool:
        return self._ordered(other, operator.lt)  # type: ignore[no-any-return]

    def __le__(self, other: Number) -> bool:
        return self._ordered(other, operator.le)  # type: ignore[no-any-return]

    def __gt__(self, other: Number) -> bool:
        return self._ordered(other, operator.gt)  # type: ignore[no-any-return]

    def __ge__(self, other: Number) -> bool:
        return self._ordered(other, operator.ge)  # type: ignore[no-any-return]

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __hash__(self) -> int:
        with contextlib.suppress(LimitError):
            if self.exact is not None:
                return hash(self.exact)
        return hash(float(self))

    def __add__(self, other: Number) -> Value:
        return _combine(operator.add, self, other)

    def __radd__(self, other: Number) -> Value:
        return _combine(operator.add, other, self)

    def __sub__(self, other: Number) -> Value:
        return constant(0) if other is self else _combine(operator.sub, self, other)

    def __rsub__(self, other: Number) -> Value:
        if type(other) is int and other == 1:
            return complement(self)
        return _combine(operator.sub, other, self)

    def __mul__(self, other: Number) -> Value:
        return _combine(operator.mul, self, other)

    def __rmul__(self, other: Number) -> Value:
        return _combine(operator.mul, other, self)

    def __truediv__(self, other: Number) -> Value:
        return _combine(operator.truediv, self, other)

    def __rtruediv__(self, other: Number) -> Value:
        return _combine(operator.truediv, other, self)

    def __floordiv__(self, other: Number) -> int:
        return _combine(operator.truediv, self, other).__floor__()

    def __rfloordiv__(self, other: Number) -> int:
        return _combine(operator.truediv, other, self).__floor__()

    def __mod__(self, other: Number) -> Value:
        return self - constant(self // other).__mul__(other)

    def __neg__(self) -> Value:
        return _combine(operator.sub, 0, self)

    def __pos__(self) -> Value:
        return self

    def __abs__(self) -> Value:
        return derived(abs, abs, self)

    def __pow__(self, other: Number) -> Value:
        exponent = rational(other, "exponent")
        if exponent < 0:
            return constant(1) / self.__pow__(-exponent)
        if exponent == 0 or (self._fraction is not None and self._fraction == 0):
            return constant(int(exponent == 0))
        if exponent.denominator != 1 and sign(self) <= 0:
            if not self:
                return constant(0)
            raise InputError("a negative value has no real fractional power.")

        def enclose() -> arb:
            with precision(ctx.prec + exponent.numerator.bit_length()):
                return ball(self) ** to_ball(exponent)

        return lazy(
            enclose,
            lambda: None if self.exact is None else power(self.exact, exponent),
            certified=self._certified,
        )

    def _marked(self, text: str) -> str:
        return text if self._certified else f"{text} (uncertified)"

    def __str__(self) -> str:
        return self._marked(brief(self))

    def __repr__(self) -> str:
        return f"<Value {self}>"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        return self._marked(rounding.format_number(spec, self._significant, self._fixed))

    def _repr_latex_(self) -> str:
        mantissa, _, exponent = self.digits().partition("e")
        text = mantissa + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")
        return self._marked(f"${text}$")

    def _sympy_(self) -> Any:
        import sympy

        if self.exact is None:
            return sympy.Float(self.mpf(50), 50)
        return sympy.Rational(int(self.exact.numerator), int(self.exact.denominator))

    def __copy__(self) -> Value:
        return self

    def __deepcopy__(self, _memo: object) -> Value:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        if self.exact is None:
            raise TypeError("only a rational Value can be pickled; store its digits instead.")
        return constant, (self.exact,)


def constant(fraction: mpq | int) -> Value:
    value = Value.__new__(Value)
    value._become(None, None, (), True)
    value._fraction = mpq(fraction)
    return value


def lazy(
    enclose: Callable[[], arb],
    exact: Callable[[], mpq | None] | None = None,
    *,
    certified: bool = True,
    kin: tuple[Any, int] | None = None,
) -> Value:
    """A value from its enclosure and, where it may be rational, its fraction.

    `kin=(family, k)` says that it is one of a family whose `_order(k, j)` settles ties among
    its members more cheaply than their fractions could.
    """
    value = Value.__new__(Value)
    value._become(enclose, exact, (), certified)
    value._kin = kin and (*kin, None)
    return value


def derived(
    enclose: Callable[..., arb], exact: Callable[..., mpq | None] | None, *parts: Value
) -> Value:
    """A function of other values, given once for balls and once for fractions."""
    value = Value.__new__(Value)
    value._become(enclose, exact, parts, True)
    return value


def added(values: Sequence[Value]) -> Value:
    """The sum of many values, as one step."""
    if all(value._enclose is None for value in values):
        return constant(sum(value._fraction for value in values))
    return derived(lambda *parts: sum(parts), lambda *parts: sum(parts), *values)


def ball(value: Value) -> arb:
    """The value's enclosure. Call it inside `precision`."""
    bits = ctx.prec
    if value._bits < bits:
        if value._depth > _DEEP:
            for part in value._pending(lambda part: part._bits < bits):
                _refresh(part, bits)
        else:
            _refresh(value, bits)
    return value._ball


def _refresh(value: Value, bits: int) -> None:
    if value._enclose is None or value._fraction is not None:
        value._ball = to_ball(value._fraction)
    else:
        value._ball = value._enclose(*map(ball, value._parts))
    value._bits = bits


def known(value: Value) -> Any:
    """The fraction of a value that was made from one, else None."""
    return value._fraction if value._enclose is None else None


def brief(value: Value, digits: int = 15) -> str:
    """The digits, without trailing zeros where a known fraction's decimal ends."""
    decimal = value.digits(digits)
    if "e" not in decimal and "." in decimal and known(value) == mpq(decimal):
        return decimal.rstrip("0").rstrip(".")
    return decimal


def complement(value: Value) -> Value:
    """1 - value. The result remembers the value, so that it stays sharp however near 1 it is."""
    if value._complement is not None:
        return value._complement
    return with_complement(_combine(operator.sub, 1, value), value)


def with_complement(value: Value, rest: Value) -> Value:
    """Record on a new value that it and `rest` add up to 1."""
    if value._enclose is not None:
        value._complement = rest
    return value


def scaled(value: Value, total: Value) -> Value:
    """value/total for a positive total, keeping the value's place in its family."""
    result = derived(operator.truediv, operator.truediv, value, total)
    if value._kin and value._kin[2] is None:
        result._kin = (value._kin[0], value._kin[1], total)
    return result


def log(value: Value) -> Value:
    """The logarithm of a positive value."""
    rest = value._complement

    def enclose(inside: arb) -> arb:
        return (-ball(rest)).log1p() if rest is not None and inside > 0.5 else inside.log()

    def exact() -> mpq | None:
        with precision(START_BITS):
            near = ball(value).contains(1)
        return mpq(0) if near and value.exact == 1 else None

    return lazy(lambda: enclose(ball(value)), exact, certified=value._certified)


def _sign_of_ball(ball: arb) -> int | None:
    return 1 if ball > 0 else -1 if ball < 0 else 0 if ball.is_zero() else None


def _sign_of_fraction(fraction: mpq) -> int:
    return int(fraction > 0) - int(fraction < 0)


def sign(value: Value) -> int:
    return value._settle(_sign_of_ball, _sign_of_fraction, 0)


def compare(left: Value, right: Value) -> int:
    """The sign of left - right."""
    if left is right:
        return 0
    if left._enclose is None and right._enclose is None:
        return _sign_of_fraction(left._fraction - right._fraction)
    with precision(START_BITS):
        try:
            first, second = ball(left), ball(right)
        except LimitError:
            first = second = arb.nan()
        if first > second:
            return 1
        if first < second:
            return -1
        near_one = first > 0.5
    if left._kin and right._kin and left._kin[0] is right._kin[0] and left._kin[2] is right._kin[2]:
        return int(left._kin[0]._order(left._kin[1], right._kin[1]))
    if near_one and (left._complement is not None or right._complement is not None):
        left, right = complement(right), complement(left)
    return 0 if left is right else sign(_combine(operator.sub, left, right))


def _operand(given: object) -> Value | None:
    if isinstance(given, Value):
        return given
    if isinstance(given, (int, mpq)):
        return constant(given)
    if isinstance(given, str):
        return None
    try:
        return Value(given)
    except InputError:
        return None


def _combine(operation: Callable[[Any, Any], Any], first: object, second: object) -> Value:
    left, right = _operand(first), _operand(second)
    if left is None or right is None:
        return NotImplemented  # type: ignore[no-any-return]
    if left._enclose is None and right._enclose is None:
        return constant(operation(left._fraction, right._fraction))
    if operation is operator.truediv and not right:
        raise ZeroDivisionError("division by a Value of zero")
    if operation in (operator.mul, operator.truediv) and 0 in (known(left), known(right)):
        return constant(0)
    return derived(operation, operation, left, right)
