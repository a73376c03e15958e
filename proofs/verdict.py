"""Prove a claim, refute it, or say why neither was possible."""

from __future__ import annotations

import contextlib
import decimal
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from proofs.checker.algebra import Unproved, scalar
from proofs.checker.claim import Claim
from proofs.checker.rules import FORMAT, check
from proofs.explain.document import Line, render
from proofs.errors import ClaimError, InvalidCertificate
from proofs.explain.proof import proof, statement
from proofs.printing import text
from proofs.budget import OutOfTime, budget
from proofs.search.numbers import Interval, Undefined, Unknown
from proofs.points import Point
from proofs.search.prover import Doubted, Prover, Stuck
from proofs.refute.refuter import Counterexample, Refuter
from proofs.search.tails import suspects
from proofs.read.symbolic import as_text, to_sympy
from proofs.syntax import number

USUALLY_REAL = ("p", "q", "x", "y")
TIMEOUT = 20


@dataclass(frozen=True)
class Verdict:
    """`status` is "proved", "refuted" or "undecided", and `reason` says why in a sentence."""

    status: str
    reason: str
    _claim: Claim = field(repr=False, compare=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    witness: dict[str, int | Fraction] | None = None
    sides: tuple[str, str] | None = None
    """Where refuted: the value of each side at the witness, or why it has none."""

    @property
    def equation(self) -> Any:
        """The claim as a SymPy equation."""
        import sympy

        return sympy.Eq(to_sympy(self._claim.left), to_sympy(self._claim.right), evaluate=False)

    def _lines(self, steps: bool) -> Iterator[Line]:
        yield Line([f"{self.status.title()}:"])
        yield from statement(self._claim)
        if self.certificate is None:
            yield Line([f"{self.reason[0].upper()}{self.reason[1:]}."])
        elif steps:
            yield from proof(self._claim, self.certificate["steps"])

    def explain(self, format: str = "text") -> str:
        """The claim and its proof or counterexample, as "text", "markdown" or "latex"."""
        return render(self._lines(steps=True), format)

    def __str__(self) -> str:
        return render(self._lines(steps=False), "text")

    def _repr_markdown_(self) -> str:
        return render(self._lines(steps=False), "markdown")

    def __bool__(self) -> bool:
        return self.status == "proved"


def texts(given: Any) -> list[str]:
    """One item or several, each a text or a SymPy object."""
    if given is None:
        return []
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    joined = (x.args if type(x).__name__ == "And" else [x] for x in items)
    return [
        x.name if type(x).__name__ == "UndefinedFunction" else as_text(x)
        for x in itertools.chain(*joined)
        if str(x) != "True"  # SymPy's verdict on a condition that its symbols' assumptions imply
    ]


def read_claim(claim: Any, given: Any, real: Any, functions: Any) -> Claim:
    return Claim(
        as_text(claim),
        texts(given),
        texts(USUALLY_REAL if real is None else real),
        texts(functions),
    )


def prove(
    claim: Any, given: Any = (), real: Any = None, functions: Any = (), timeout: float = TIMEOUT
) -> Verdict:
    """Decide whether both sides are defined and equal for all values that meet the conditions.

    `real` names the real symbols, in place of p, q, x and y; the others are integers.
    `functions` names arbitrary sequences. `timeout` is the search's budget in seconds.

    >>> prove("Sum(Bi(r,n,p),(n,r,oo)) == 1/p", given=["0 <= r", "0 < p < 1"]).status
    'proved'
    >>> prove("Sum(binomial(n,k),(k,0,40)) == 2**n", given=["0 <= n"]).witness
    {'n': 41}
    """
    check_timeout(timeout)
    return decide(read_claim(claim, given, real, functions), timeout)


def check_timeout(timeout: Any) -> None:
    if isinstance(timeout, bool) or not isinstance(timeout, (int, float)) or not timeout >= 0:
        raise ClaimError(f"timeout is {timeout!r}; give a number of seconds.")


def decide(claim: Claim, timeout: float) -> Verdict:
    refuter, prover = Refuter(claim), Prover(claim)
    example = next(itertools.chain(refuter.sample(400), refuter.sample(2000, 300)), None)
    if example is None:
        raise ClaimError(
            "no values were found that meet the conditions; check them, and which symbols are real."
        )
    reason = f"the search ran out of its {timeout:g} seconds"
    with budget(timeout):
        if found := _look(refuter, refuter.sample(8), timeout / 8):
            return _refuted(claim, found)
        try:
            with budget(timeout * 0.6):
                return _proved(claim, example, prover.steps())
        except OutOfTime:
            pass
        except Unproved as error:
            reason = f"the checker cannot take the claim on, since {error}"
            prover.suspects += suspects(error, list(range(len(claim.symbols))))
        except (Stuck, Doubted, InvalidCertificate, ClaimError, RecursionError):
            reason = "the search found neither a proof nor a counterexample"
        for candidates, share in ((refuter.near(prover.suspects), 0.1), (refuter.thorough(), 0.3)):
            if found := _look(refuter, candidates, timeout * share):
                return _refuted(claim, found)
    return Verdict("undecided", reason, claim)


def _look(refuter: Refuter, candidates: Iterable[Point], seconds: float) -> Counterexample | None:
    with contextlib.suppress(OutOfTime), budget(seconds):
        return refuter.search(candidates)
    return None


def _proved(claim: Claim, example: Point, steps: list[dict[str, Any]]) -> Verdict:
    certificate = {
        "format": FORMAT,
        "claim": claim.text,
        "given": claim.given,
        "real": claim.real,
        "functions": claim.functions,
        "example": {claim.symbols[v]: str(x) for v, x in example.items()},
        "steps": steps,
    }
    check(certificate)
    return Verdict("proved", "the checker accepted the certificate", claim, certificate)


def _spell(value: Any, digits: int) -> str:
    if isinstance(value, Undefined):
        return f"undefined ({value})"
    if isinstance(value, Unknown):
        return "not evaluated"
    if not isinstance(value, Interval):
        return str(value)
    low, high = (
        decimal.Context(prec=digits, rounding=way).divide(int(x.numerator), int(x.denominator))
        for x, way in ((value.low, decimal.ROUND_FLOOR), (value.high, decimal.ROUND_CEILING))
    )
    return f"between {low} and {high}"


def _refuted(claim: Claim, found: Counterexample) -> Verdict:
    digits = 12  # and more, where an enclosure needs them to show that the sides differ
    if not any(isinstance(side, Exception) for side in found.sides):
        first, second = map(Interval.of, found.sides)
        gap = max(first.low - second.high, second.low - first.high)
        digits += int(abs(first.low) / gap).bit_length() // 3
    left, right = (_spell(side, digits) for side in found.sides)
    place = [f"{name} = {text(number(x))}" for name, x in found.point.items()]
    place += [f"{name}(t) = {text(tree)}" for name, tree in found.sequences.items()]
    at = f"at {', '.join(place)}, " if place else ""
    reason = f"{at}the left side is {left} and the right side is {right}"
    witness = {name: scalar(x) for name, x in found.point.items()}
    return Verdict("refuted", reason, claim, witness=witness, sides=(left, right))
