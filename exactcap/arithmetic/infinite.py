"""Sums to infinity of terms that are rational functions of k."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property
from itertools import accumulate
from operator import mul

from flint import arb, arb_series, ctx
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.balls import midpoint, precision, to_ball, within
from exactcap.arithmetic.exact import afford
from exactcap.arithmetic.taylor import series_length
from exactcap.arithmetic.terms import Term
from exactcap.errors import LimitError

_EXACT_FACTORS = 2000  # partial fractions take the square of this


class RationalTail:
    """The far end of t(k) = scale * prod (k + c)**e.

    With u = 1/k it is scale * u**decay * exp(sum a_j u**j), and each power of u sums to a
    Hurwitz zeta value. Cauchy's estimate on a disc in u bounds what the cut series leaves out.
    """

    def __init__(self, term: Term) -> None:
        self._term = term
        # Runs (a, first, count, e): the factors a*k + first, a*k + first + 1, ..., each to the e.
        self._runs = [(a, b, 1, int(e)) for a, b, e in term.powers if a]
        classes = defaultdict(list)
        for a, b, e in term.gammas:
            if a:
                classes[a].append((b, e))
        for a, members in classes.items():
            members.sort(reverse=True)
            times = 0
            for (upper, e), (lower, _) in zip(members, members[1:], strict=False):
                if times := times + e:
                    self._runs.append((a, lower, int(upper - lower), times))
        self._constant = Term(
            [f for f in term.gammas if not f[0]], [f for f in term.powers if not f[0]]
        ) * Term(powers=[(0, a, count * e) for a, _, count, e in self._runs])
        self.decay = -sum(count * e for _, _, count, e in self._runs)
        self._factors = sum(count * abs(e) for _, _, count, e in self._runs)
        self._extent = 1 + max(
            (int(max(abs(b), abs(b + count)) // a) for a, b, count, _ in self._runs), default=0
        )

    def _logs(self, radius: int) -> list[arb]:
        """a_j / radius**j. The power sums of a run's roots come from a generating function."""
        x = arb_series([0, arb(1) / radius])
        sums = arb_series([])
        for a, b, count, e in self._runs:
            start = (x * to_ball(mpq(b, a))).exp()
            sums += e * (start if count == 1 else start * _geometric(x / a, count))
        power_sums = [c * arb.fac_ui(j) for j, c in enumerate(sums.coeffs())]
        return [arb(0)] + [s * (-1) ** (j + 1) / j for j, s in enumerate(power_sums) if j]

    def _radius(self, bits: int) -> int:
        """Outside this radius, log t strays from its leading power by a moderate amount."""
        radius = max(2 * self._extent, bits // 4)
        with series_length(6, 64 + 4 * self._term.guard(radius)):
            sizes = [abs(c) * 8 / bits for c in self._logs(radius)]
            return radius * max(
                [1]
                + [int(midpoint(c.abs_upper().root(j))) + 1 for j, c in enumerate(sizes) if c > 1]
            )

    def enclose(self, least: int) -> tuple[int, arb]:
        """Some start at or after `least`, and the sum from there on."""
        bits = ctx.prec
        if bits > limits.SERIES_BITS:
            raise LimitError("this posterior is summed to at most 1,000 digits; ask for fewer.")
        radius = self._radius(bits)
        start = max(least, 4 * radius, bits * bits // 128)
        length = (3 * bits // 2 + 16) // ((start // radius).bit_length() - 1) + 2
        length = max(length, self._factors.bit_length() + 2)
        with series_length(length, 3 * bits // 2 + length + 2 * self._term.guard(start)):
            logs = self._logs(radius)
            # A root c adds at most |c|**j / j to a_j, and |c| <= radius/2.
            variation: arb = sum(map(abs, logs)) + self._factors / arb(2) ** (length - 1)
            weights, gain = [], (start // radius).bit_length() - 1
            for j in range(length + 1):  # each is 2**gain times smaller, and needs fewer bits
                with precision(max(ctx.prec - j * gain, 64)):
                    weights.append(arb(self.decay + j).zeta(start) * arb(radius) ** j)
            total = sum(
                c * w for c, w in zip(arb_series(logs).exp().coeffs(), weights, strict=False)
            )
            total += within(2 * variation.exp() * weights[length])
            return start, total * self._constant.ball(0)

    @cached_property
    def _residues(self) -> dict[int, mpq] | None:
        """t(k) = sum of residue/(k + c), if all its poles are simple and at integers."""
        if self._factors > _EXACT_FACTORS:
            return None
        roots: dict[mpq, int] = defaultdict(int)
        for a, b, count, e in self._runs:
            for i in range(count):
                roots[mpq(b + i, a)] += e
        poles = [c for c, e in roots.items() if e < 0]
        if any(roots[c] < -1 or c.denominator != 1 for c in poles):
            return None
        scale: mpq = self._constant.exact(0)
        return {
            int(c): scale * math.prod((d - c) ** e for d, e in roots.items() if d != c)
            for c in poles
        }

    def exact(self, start: int) -> mpq | None:
        """The sum from `start` on, where it telescopes: the residues add up to zero."""
        if self._residues is None:
            return None
        poles = sorted(self._residues)
        afford((poles[-1] - poles[0]) * 4096)
        total = running = mpq(0)
        for c in range(poles[0], poles[-1]):
            running += self._residues.get(c, 0)
            total += running / (start + c)
        return total


def _geometric(y: arb_series, count: int) -> arb_series:
    """1 + exp(y) + ... + exp((count-1)*y), for y a multiple of the series variable."""
    step = y.coeffs()[1]

    def reduced(rate: arb) -> arb_series:  # (exp(rate*x) - 1)/x
        return arb_series(list(accumulate((rate / (j + 1) for j in range(ctx.cap)), mul)))

    return reduced(step * count) / reduced(step)
