"""Check a student's own lines."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from proofs.checking import check_timeout
from proofs.deciding import TIMEOUT, decide
from proofs.errors import ClaimError
from proofs.explain.document import Formula, Line, render
from proofs.read.reading import Reader, listed
from proofs.verdict import Verdict

MAX_LINES = 100


@dataclass(frozen=True)
class Marking:
    """`verdicts[i]` is about line i + 2 equalling the one before. They stop at the first that is
    refuted. `line`, counted from 1, is that one, or else the first that is undecided.
    """

    status: str
    line: int | None
    verdicts: tuple[Verdict, ...]

    @property
    def witness(self) -> dict[str, Any] | None:
        return self.verdicts[-1].witness

    def __bool__(self) -> bool:
        return self.status == "proved"

    def explain(self, format: str = "text") -> str:
        """A remark on each line, as "text", "markdown" or "latex"."""
        lines = []
        for place, verdict in enumerate(self.verdicts, 2):
            remark = {"proved": "is right", "refuted": "is wrong", "undecided": "is undecided"}
            claim, why = verdict._reading.claim, "" if verdict else f": {verdict.reason}"
            shown: Formula = [claim.left, "=", claim.right]
            lines.append(Line([f"Line {place} {remark[verdict.status]}{why}."], shown))
        return render(lines, format, by_sentence=True)

    __str__ = explain

    def _repr_markdown_(self) -> str:
        return self.explain("markdown")


def mark(
    lines: Iterable[Any],
    given: Any = (),
    real: Any = None,
    functions: Any = (),
    timeout: float = TIMEOUT,
    integer: Any = None,
) -> Marking:
    """Check that each line equals the one before, and find the first that does not.

    >>> marking = mark(["Sum(k,(k,1,n))", "n*(n+1)/2", "n**2/2"], given=["0 <= n"])
    >>> marking.line, marking.witness
    (3, {'n': 1})
    """
    check_timeout(timeout)
    items = lines.splitlines() if isinstance(lines, str) else listed(lines)
    written = [
        x.strip().lstrip("=").strip() if isinstance(x, str) else x for x in items if str(x).strip()
    ]
    if not 2 <= len(written) <= MAX_LINES:
        raise ClaimError(f"give from 2 to {MAX_LINES} lines: the sum, and then each step.")
    reader, trees = Reader(real, integer, functions), []
    for place, line in enumerate(written, 1):
        try:
            trees.append(reader.formula(line))
        except ClaimError as error:
            raise ClaimError(f"line {place}: {error}") from None
    reader.given(given)
    trees, reading = reader.settled(*trees)
    verdicts = []
    for before, after in zip(trees, trees[1:], strict=False):
        verdicts.append(decide(reading.about(before, after), timeout))
        if verdicts[-1].status == "refuted":
            return Marking("refuted", len(verdicts) + 1, tuple(verdicts))
    doubt = next((place for place, verdict in enumerate(verdicts, 2) if not verdict), None)
    return Marking("undecided" if doubt else "proved", doubt, tuple(verdicts))
