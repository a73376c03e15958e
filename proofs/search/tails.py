"""The value of an infinite sum whose parameters are numbers: exact, enclosed, or divergent."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from proofs.checker.algebra import Quotient, Space, Unproved, degree, scalar
from proofs.checker.expression import Expr, Monomial, Range
from proofs.checker.growth import growth, limit
from proofs.checker.lowering import NESTING, Scope
from proofs.checker.region import Region
from proofs.search.budget import check_budget
from proofs.search.numbers import Interval, Undefined, Unknown
from proofs.search.points import points
from proofs.search.recurrences import gosper
from proofs.search.telescoping import Term, ratio, shifted
from proofs.syntax import Node

_FIRST_STOP, _LAST_STOP = 400, 7000
_ACCELERATIONS = 24


def infinite_sum(
    body: Node,
    name: str,
    start: int,
    values: Mapping[str, mpq],
    finite: Callable[[int, int], Any],
    space: Space,
) -> Any:
    """`finite(a, b)` is the sum from a to b, and raises `Undefined` at a pole."""
    k = len(space.names) - 2 * NESTING
    symbols = {n: space.zero + scalar(x) for n, x in values.items()} | {name: space.variable(k)}
    region = Region(space).where(space.variable(k) - start)
    try:
        terms = Scope(region, symbols, generic=False, sums=1).lower(body).collect(region)
    except Unproved as error:
        for point in suspects(error, [k]):
            finite(int(point[k]), int(point[k]))
        raise Unknown from None
    if terms.ranges:
        raise Unknown
    forms = [f for m in terms.terms for f in (*m.guards, *(f for f, _ in m.factorials)) if f[k]]
    settled = max([start] + [math.floor(Fraction(-f[-1], f[k])) + 2 for f in forms])
    tail = Range(k, space.zero + settled, None)
    region = tail.inside(region)
    try:
        terms = terms.collect(region)
        _refuse_divergent(terms, k, region)
        return finite(start, settled - 1) + _tail(terms, tail, region)
    except Unproved:
        raise Unknown from None


def suspects(error: Unproved, variables: list[int]) -> list[dict[int, Any]]:
    """Points at which the side condition that the checker could not establish really fails."""
    region, form = error.region, error.form
    if region is not None and form is not None:
        region = region.where(form, -form) if error.nonzero else region.given((-form, True))
    return [] if region is None else list(points(region, variables, 30))


def _number(value: Quotient) -> mpq:
    if not (value.top.is_constant() and value.bottom.is_one()):
        raise Unknown
    return mpq(scalar(value.top.leading_coefficient())) if value else mpq(0)


def _value(expr: Expr) -> mpq:
    expr = expr.collect(Region(expr.space))
    if set(expr.terms) - {Monomial()}:
        raise Unknown
    return sum(map(_number, expr.terms.values()), mpq(0))


def _refuse_divergent(terms: Expr, k: int, region: Region) -> None:
    """The sum diverges if one kind of term does, and outgrows every other that does."""
    sizes = []
    for m, c in terms.terms.items():
        if found := growth(m, c, k, region, generic=False):
            rate = _number(found.rate)
            size = found.order, abs(rate), found.exponent[-1], found.logs
            if size[:3] >= (0, 1, -1 if rate > 0 else 0):
                sizes.append(size)
    if sizes and sizes.count(max(sizes)) == 1:
        raise Undefined("its sum diverges")
    if sizes:
        raise Unknown


def _tail(terms: Expr, r: Range, region: Region) -> Any:
    space, k, total = terms.space, r.variable, mpq(0)
    for _ in range(8):
        G = gosper(r, terms, region)[0].collect(region)
        if not G:
            break
        for c in G.terms.values():
            region.require_nonzero(c.bottom, "a pole", generic=False)
        total += _value(limit(G, k, region) - G.put({k: r.low}))
        terms = (terms - G.put({k: space.variable(k) + 1}) + G).collect(region)
    return sum((_enclose(space, term, r, region) for term in terms.terms.items()), total)


def _enclose(space: Space, term: Term, r: Range, region: Region) -> Interval:
    """Add terms up to some K, and bound the rest.

    With t(k) = delta(u*t) + e*t, where e is tiny, the rest is -u(K)t(K) plus the sum of e*t.
    If |(e*t)(k+1)| <= (k-1)/(k+1) |(e*t)(k)| from K on, that sum is at most K |(e*t)(K)|.
    """
    (m, c), k, one = term, r.variable, space.one
    step, found, index = (
        ratio(space, m, {k: 1}),
        growth(m, c, k, region, False),
        space.quotient(space.variable(k)),
    )
    if step is None or found is None or m.calls:
        raise Unknown
    full, u, error = step * shifted(space, c, {k: 1}) / c, space.quotient(0), one
    for j in range(_ACCELERATIONS) if found.order == 0 and abs(_number(found.rate)) > 0.6 else ():
        image = shifted(space, index ** (1 - j), {k: 1}) * full - index ** (1 - j)
        quotient = error / image if image and error else index
        if degree(quotient.top, k) == degree(quotient.bottom, k):
            scale = space.quotient(scalar(quotient.top.leading_coefficient()))
            u, error = u + scale * index ** (1 - j), error - scale * image
    margin = ((index - one) * error) ** 2 - (
        (index + one) * full * shifted(space, error, {k: 1})
    ) ** 2

    def at(value: Quotient, i: int) -> mpq:
        point = [i] * len(space.names)
        if not value.bottom(*point):
            raise Unknown
        return mpq(scalar(value.top(*point) / value.bottom(*point)))

    start = int(r.low[-1])
    stop = max(start, 0) + _FIRST_STOP
    while not all(
        x >= 0
        for p in (margin.top, margin.bottom)
        for x in space.put(p, {k: space.variable(k) + stop}).coeffs()
    ):
        if (stop := 2 * stop) - start > _LAST_STOP:
            raise Unknown
    total, latest = mpq(0), _value(Expr(space, [(m, one)]).put({k: r.low}))
    for i in range(start, stop):
        check_budget()
        total, latest = total + latest * at(c, i), latest * at(step, i)
    latest *= at(c, stop)
    middle, radius = total - at(u, stop) * latest, abs(stop * at(error, stop) * latest)
    return Interval(middle - radius, middle + radius)
