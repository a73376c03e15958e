"""How a term behaves as one variable goes to infinity, by Stirling's formula."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from proofs.checker.algebra import Linear, Quotient, Unproved, coefficients, degree
from proofs.checker.expression import Expr, Monomial, power, total
from proofs.checker.region import Region


class Growth(NamedTuple):
    """The term is at most a constant times k!**order * |rate|**k * k**exponent * log(k)**logs."""

    order: int
    rate: Quotient
    exponent: Linear
    logs: int


def growth(m: Monomial, c: Quotient, k: int, region: Region, generic: bool) -> Growth | None:
    """None where the term is zero from some point on."""
    space = region.space
    if any(form[k] < 0 for form in m.guards) or any(
        form[k] < 0 and e < 0 and space.is_integer(form) for form, e in m.factorials
    ):
        return None
    leading = coefficients(c.bottom, k)[-1]
    region.require_nonzero(leading, "a denominator may drop in degree", generic)
    order, rate, logs = 0, space.one, 0
    exponent = space.zero + (degree(c.top, k) - degree(c.bottom, k))
    for form, e in m.factorials:
        if form[k] and (k in space.real or form[k].denominator != 1):
            raise Unproved("the growth of a factorial is unknown")
        if form[k] < 0:  # the reflection formula: (-z-1)! z! = pi / sin(-pi z)
            rate *= space.quotient(-1) ** int(form[k] * e)
            form, e = -form - 1, -e
        if slope := int(form[k]):
            order += slope * e
            rate *= space.quotient(slope) ** (slope * e)
            exponent += (form.without(k) + Fraction(1, 2)) * e
    for key, form in m.powers:
        base = space.bases[key]
        if degree(base, k) > 0:
            if form[k]:
                raise Unproved("both the base and the exponent of a power grow")
            region.require_nonzero(coefficients(base, k)[-1], "a base may drop in degree", generic)
            exponent += form * degree(base, k)
        rate *= Quotient(base) ** int(form[k])
    for (name, form), e in m.calls:
        if form[k] and name != "harmonic":
            raise Unproved(f"the growth of {name} is unknown")
        logs += e * bool(form[k])
    return Growth(order, rate, exponent, logs)


def _dies_quickly(found: Growth, region: Region) -> bool:
    """True for geometric decay or better, False for a power of k, and otherwise an error."""
    margin = found.rate.bottom**2 - found.rate.top**2
    if found.order < 0 or (found.order == 0 and region.is_positive(margin)):
        return True
    if found.order > 0 or not region.is_positive(margin, strict=False):
        raise Unproved("the terms are not known to shrink")
    return False


def require_convergence(body: Expr, k: int, region: Region) -> None:
    """The sum or integral to infinity converges, uniformly near each point of the region."""
    if body.ranges:
        raise Unproved("an infinite sum or integral has another inside it")
    for m, c in body.terms.items():
        active = region.where(*(form for form in m.guards if not form[k]))
        found = growth(m, c, k, active, generic=False)
        if found is None or _dies_quickly(found, active):
            continue
        # An alternating c*k**e*(1 + O(1/k)) converges as soon as e < 0.
        alternates = not (found.rate + region.space.one) and not found.logs
        if not active.implies(-found.exponent - int(not alternates), strict=True):
            reason = "the terms are not known to shrink fast enough to converge"
            raise Unproved(reason, active, -found.exponent - 2)


def limit(expr: Expr, k: int, region: Region) -> Expr:
    """The limit of an expression without sums as k goes to infinity."""
    space, parts = region.space, []
    for m, c in expr.collect(region).terms.items():
        found = growth(m, c, k, region, generic=True)
        if found is None or _dies_quickly(found, region) or region.implies(-found.exponent, True):
            continue
        balance: Counter[int] = Counter()
        for form, e in m.factorials:
            balance[form[k]] += e if form[k] else 0
        moving = [(form, e) for form, e in m.factorials if form[k]]
        growing = [(key, form) for key, form in m.powers if degree(space.bases[key], k) > 0]
        if (
            any(found.exponent) or found.logs or found.rate - space.one or any(balance.values())
            or any(f[k] < 0 or (f[k] > 1 and not space.is_integer(f)) for f, _ in moving)
        ):  # fmt: skip
            raise Unproved("a boundary term has no known limit", region, -found.exponent - 1)
        # Factorials of one slope a balance, so each (a*k + b)! counts as (a*k)**b.
        rest = Monomial(
            tuple(x for x in m.factorials if x not in moving),
            tuple((key, form.without(k)) for key, form in m.powers if (key, form) not in growing),
            m.calls,
            tuple(form for form in m.guards if not form[k]),
        ).times(Monomial())
        part = Expr(
            space, [(rest, Quotient(coefficients(c.top, k)[-1], coefficients(c.bottom, k)[-1]))]
        )
        for form, e in moving:
            if form[k] > 1:
                part *= power(space, space.quotient(form[k]), form.without(k) * e)
        for key, form in growing:
            part *= power(space, Quotient(coefficients(space.bases[key], k)[-1]), form)
        parts.append(part)
    return total(space, parts)
