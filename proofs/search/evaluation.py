"""The value of a tree at a point, straight from the definitions."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import reduce
from operator import add, mul
from typing import Any

import gmpy2
from flint import fmpq, fmpq_poly
from gmpy2 import mpq

from proofs.checker.algebra import Space
from proofs.search.budget import check_budget
from proofs.search.numbers import Function, Undefined, Unknown
from proofs.search.tails import infinite_sum
from proofs.syntax import MINUS_OO, OO, Node, number

Values = Mapping[str, Any]

_MAX_TERMS = 20_000
_MAX_BITS = 10**7


def evaluate(node: Node, values: Values, space: Space) -> Any:
    """An mpq, or an Interval. Raises `Undefined` if there is none, and `Unknown` if unsure."""
    op, args = node
    if op == "number":
        return mpq(args[0])
    if op == "symbol":
        return values[args[0]]
    if op in ("Sum", "Integral"):
        body, variable, low, high = args
        name = variable.args[0]
        if low == MINUS_OO:
            mirror = body.replace({name: Node("neg", (variable,))})
            if high != OO:
                return evaluate(
                    Node(op, (mirror, variable, Node("neg", (high,)), OO)), values, space
                )
            halves = (body, variable, number(0), OO), (mirror, variable, number(op == "Sum"), OO)
            return evaluate(Node("add", tuple(Node(op, half) for half in halves)), values, space)
        ends = evaluate(low, values, space), None if high == OO else evaluate(high, values, space)
        return (_sum if op == "Sum" else _integral)(body, name, *ends, values=values, space=space)
    parts = [evaluate(x, values, space) for x in args]
    if op in ("add", "mul"):
        return reduce(add if op == "add" else mul, parts)
    return _FUNCTIONS[op](*parts)


def _whole(x: Any, most: int = _MAX_TERMS) -> int:
    if not isinstance(x, mpq) or x.denominator != 1 or abs(x) > most:
        raise Unknown
    return int(x)


def _inverse(x: Any) -> Any:
    if not isinstance(x, mpq):
        return x.inverse()
    if not x:
        raise Undefined("it divides by zero")
    return 1 / x


def _power(base: Any, exponent: Any) -> Any:
    e = _whole(exponent, 10**6 if isinstance(base, mpq) else 2000)
    base = _inverse(base) if e < 0 else base
    if not isinstance(base, mpq):
        return reduce(mul, [base] * abs(e), mpq(1))
    if abs(e) * (base.numerator * base.denominator).bit_length() > _MAX_BITS:
        raise Unknown
    return base ** abs(e)


def _natural(x: Any, function: str) -> int:
    if _whole(x) < 0:
        raise Undefined(f"it has {function}({x})")
    return int(x)


def _falling(t: Any, count: Any) -> Any:
    k = _whole(count)
    if k < 0:
        return _inverse(_falling(t + -count, -count))
    return reduce(mul, (t + mpq(-i) for i in range(k)), mpq(1))


def _binomial(t: Any, count: Any) -> Any:
    if (k := _whole(count, 10**6)) < 0:
        return mpq(0)
    if isinstance(t, mpq) and t.denominator == 1 and k * t.numerator.bit_length() < _MAX_BITS:
        return mpq(gmpy2.comb(int(t), k))
    return _falling(t, count) * mpq(1, gmpy2.fac(k))


def _bi(r: Any, n: Any, p: Any) -> Any:
    if _whole(n) < 0:
        raise Undefined(f"it has Bi with n = {n}")
    if not 0 <= _whole(r) <= n:
        return mpq(0)
    return _power(p, r) * _power(-p + mpq(1), n - r) * _binomial(n, r)


def _hg(r: Any, n: Any, M: Any, N: Any) -> Any:
    if not (0 <= _whole(n) <= _whole(N, 10**30) and 0 <= _whole(M, 10**30) <= N):
        raise Undefined(f"it has HG with n = {n}, M = {M}, N = {N}")
    return _binomial(M, r) * _binomial(N - M, n - r) / _binomial(N, n)


_FUNCTIONS: dict[str, Any] = {
    "neg": lambda x: -x,
    "inv": _inverse,
    "pow": _power,
    "factorial": lambda x: mpq(math.factorial(_natural(x, "factorial"))),
    "harmonic": lambda x: mpq(str(fmpq.harmonic(_natural(x, "harmonic")))),
    "ff": _falling,
    "rf": lambda t, k: _falling(t + k + mpq(-1), k),
    "binomial": _binomial,
    "Bi": _bi,
    "HG": _hg,
}


def _sum(body: Node, name: str, low: Any, high: Any, *, values: Values, space: Space) -> Any:
    def finite(start: int, stop: int) -> Any:
        total = mpq(0)
        for k in range(start, min(stop, start + _MAX_TERMS) + 1):
            check_budget()
            try:
                total = evaluate(body, {**values, name: mpq(k)}, space) + total
            except Undefined as error:
                raise Undefined(f"{error} at {name} = {k}") from None
        if stop > start + _MAX_TERMS:
            raise Unknown
        return total

    start = _whole(low, 10**30)
    if high is not None:
        return finite(start, _whole(high, 10**30))
    finite(start, start + 3)  # an early pole is the plainest reason
    if not all(isinstance(values[n], mpq) for n in body.free() - {name}):
        raise Unknown
    return infinite_sum(
        body, name, start, {n: values[n] for n in body.free() - {name}}, finite, space
    )


def _integral(body: Node, name: str, low: Any, high: Any, *, values: Values, space: Space) -> Any:
    numbers = [values[n] for n in body.free() - {name}] + [low] + [high] * (high is not None)
    if not all(isinstance(x, mpq) for x in numbers):
        raise Unknown
    variable = Function(fmpq_poly([0, 1]))
    integrand = variable * mpq(0) + evaluate(body, {**values, name: variable}, space)
    return integrand.integral(low, high)
