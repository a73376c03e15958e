"""Sums to infinity of terms that go as a power of k: rational functions, and ratios of gammas."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

from flint import arb, arb_series, ctx
from gmpy2 import mpq

from exactcap import limits
from exactcap.arithmetic.balls import midpoint, precision, to_ball, within
from exactcap.arithmetic.exact import afford, height
from exactcap.arithmetic.taylor import series_length
from exactcap.arithmetic.terms import Factor, Term
from exactcap.errors import LimitError

_EXACT_FACTORS = 2000  # partial fractions take the square of this


class PowerTail:
    """The far end of t(k) = scale * prod (a*k + c)**e * prod gamma(a*k + h)**e, with 0 < h <= 1.

    With u = 1/k it is scale * u**decay * exp(sum a_j u**j), and each power of u sums to a
    Hurwitz zeta value. Cauchy's estimate on a disc in u bounds what the cut series leaves out.
    The gammas of each slope balance, and enter by Stirling's series, whose own rest is bounded.
    """

    def __init__(self, term: Term) -> None:
        # Runs (a, first, count, e): the factors a*k + first, a*k + first + 1, ..., each to the e.
        self._runs = [(a, b, 1, int(e)) for a, b, e in term.powers if a]
        self._gammas: list[Factor] = []
        self._term = term
        self._radii: dict[int, int] = {}
        classes = defaultdict(list)  # only gammas a whole distance apart cancel to a polynomial
        for a, b, e in term.gammas:
            if a:
                classes[a, b % 1].append((b, e))
        for (a, offset), members in classes.items():
            if balance := sum(e for _, e in members):
                self._gammas.append((a, offset or 1, balance))
                members.append((offset or 1, -balance))
            members.sort(reverse=True)
            times = 0
            for (upper, e), (lower, _) in pairwise(members):
                times += e
                if times and upper != lower:
                    self._runs.append((a, lower, int(upper - lower), times))
        leading = [(a, count * e) for a, _, count, e in self._runs]
        leading += [(a, h * e) for a, h, e in self._gammas]
        fixed = Term([f for f in term.gammas if not f[0]], [f for f in term.powers if not f[0]])
        self._constant = fixed * Term(powers=[(0, a, e) for a, e in leading])
        self.decay = -sum(e for _, e in leading)
        self._factors = sum(count * abs(e) for _, _, count, e in self._runs)
        farthest_roots = (max(abs(b), abs(b + count)) // a for a, b, count, _ in self._runs)
        self._extent = 1 + int(max(farthest_roots, default=0))

    def _logs(self, radius: int) -> list[arb]:
        """a_j / radius**j. The power sums of a run's roots come from a generating function."""
        x = arb_series([0, arb(1) / radius])
        sums = arb_series([])
        for a, b, count, e in self._runs:
            start = (x * to_ball(mpq(b) / a)).exp()
            sums += e * (start if count == 1 else start * _geometric(x / a, count))
        for a, h, e in self._gammas:  # Stirling's series has B_(j+1)(h)/(j+1): DLMF 5.11.8
            sums += e * _bernoulli(to_ball(h), arb(1) / (a * radius))
        power_sums = [c * arb.fac_ui(j) for j, c in enumerate(sums.coeffs())]
        return [arb(0)] + [s * (-1) ** (j + 1) / j for j, s in enumerate(power_sums) if j]

    def _stirling_rest(self, start: int, m: int) -> arb:
        """A bound, from `start` on, on what Stirling's series leaves out after B_m.

        By Euler and Maclaurin's formula it is max|B_m| / (m (m-1) z**(m-1)) for each gamma(z + h),
        and the Fourier series gives max|B_m| <= 4 m! / (2 pi)**m.
        """
        size = 4 * arb.fac_ui(m - 2) / (2 * arb.pi()) ** m
        return sum((abs(e) * size / arb(a * start) ** (m - 1) for a, _, e in self._gammas), arb(0))

    def _radius(self, bits: int) -> int:
        """Outside this radius, log t strays from its leading power by a moderate amount."""
        radius = max(2 * self._extent, bits // 4)
        with series_length(6, 64 + 4 * self._term.guard(radius)):
            sizes = [abs(c) * 8 / bits for c in self._logs(radius)]
            # A coefficient of degree j that is too large shrinks with the jth power of the radius.
            stretches = [c.abs_upper().root(j) for j, c in enumerate(sizes) if c > 1]
            return radius * max((int(midpoint(x)) + 1 for x in stretches), default=1)

    def nearest(self, bits: int) -> int:
        """The least start from which the series converges quickly."""
        if bits not in self._radii:
            self._radii[bits] = self._radius(bits)
        return max(4 * self._radii[bits], bits * bits // 128)

    def enclose(self, least: int) -> tuple[int, arb]:
        """Some start at or after `least`, and the sum from there on."""
        bits = ctx.prec
        if bits > limits.SERIES_BITS:
            raise LimitError("this posterior is summed to at most 1,000 digits; ask for fewer.")
        start, radius = max(least, self.nearest(bits)), self._radii[bits]
        gain = (start // radius).bit_length() - 1  # bits by which each power of 1/k is smaller
        length = max((3 * bits // 2 + 16) // gain + 2, self._factors.bit_length() + 2)
        with series_length(length, 3 * bits // 2 + length + 2 * self._term.guard(start)):
            logs = self._logs(radius)
            # A root c adds at most |c|**j / j to a_j, and |c| <= radius/2.
            variation: arb = sum(map(abs, logs)) + self._factors / arb(2) ** (length - 1)
            weights = []
            for j in range(length + 1):  # each is 2**gain times smaller, and needs fewer bits
                with precision(max(ctx.prec - j * gain, 64) + height(self.decay)):
                    weights.append(to_ball(self.decay + j).zeta(start) * arb(radius) ** j)
            total = sum(
                c * w for c, w in zip(arb_series(logs).exp().coeffs(), weights, strict=False)
            )
            total += within(2 * variation.exp() * weights[length])
            total *= within(self._stirling_rest(start, length)).exp()
            return start, total * self._constant.ball(0)

    @cached_property
    def _residues(self) -> dict[mpq, mpq] | None:
        """t(k) = sum of residue/(k + c), if its poles are simple and a whole distance apart."""
        scale = self._constant.exact(0)
        if self._factors > _EXACT_FACTORS or self._gammas or scale is None:
            return None
        roots: dict[mpq, int] = defaultdict(int)
        for a, b, count, e in self._runs:
            for i in range(count):
                roots[mpq(b + i) / a] += e
        poles = [c for c, e in roots.items() if e < 0]
        if any(roots[c] < -1 or (c - poles[0]) % 1 for c in poles):
            return None

        def residue(pole: mpq) -> mpq:
            return scale * math.prod((c - pole) ** e for c, e in roots.items() if c != pole)

        return {pole: residue(pole) for pole in poles}

    def exact(self, start: int) -> mpq | None:
        """The sum from `start` on, where it telescopes: the residues add up to zero."""
        if self._residues is None:
            return None
        first, last = min(self._residues), max(self._residues)
        afford(int(last - first) * 4096)
        total = running = mpq(0)
        for c in (first + i for i in range(int(last - first))):
            running += self._residues.get(c, 0)
            total += running / (start + c)
        return total


def _reduced(rate: arb) -> arb_series:
    """(exp(rate*x) - 1)/x."""
    return arb_series(list(accumulate((rate / (j + 1) for j in range(ctx.cap)), mul)))


def _geometric(y: arb_series, count: int) -> arb_series:
    """1 + exp(y) + ... + exp((count-1)*y), for y a multiple of the series variable."""
    step = y.coeffs()[1]
    return _reduced(step * count) / _reduced(step)


def _bernoulli(h: arb, step: arb) -> arb_series:
    """The sum of B_(j+1)(h) (step*x)**j / (j+1)!."""
    with series_length(ctx.cap + 1, ctx.prec):
        whole = (arb_series([0, h * step]).exp() / _reduced(step)).coeffs()
    return arb_series(whole[1:])
