"""Prove or refute identities, with certificates that a small checker verifies."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from proofs.checking import check
from proofs.errors import ClaimError, InvalidCertificate

if TYPE_CHECKING:
    from proofs.documents.findings import Finding
    from proofs.documents.reports import Proofreading
    from proofs.identities import Identity, catalogue
    from proofs.proofreading import proofread
    from proofs.proving import prove
    from proofs.teach.derivation import Derivation, derive
    from proofs.teach.exercises import Exercise, exercise
    from proofs.teach.marking import Marking, mark
    from proofs.teach.mistakes import Mistake
    from proofs.teach.sheets import sheet
    from proofs.teach.working import Step
    from proofs.verdict import Verdict

# These load on first use, so that checking a certificate imports no search code.
_LAZY = {
    "Identity": "identities",
    "catalogue": "identities",
    "Derivation": "teach.derivation",
    "Step": "teach.working",
    "derive": "teach.derivation",
    "Marking": "teach.marking",
    "mark": "teach.marking",
    "Mistake": "teach.mistakes",
    "Exercise": "teach.exercises",
    "exercise": "teach.exercises",
    "sheet": "teach.sheets",
    "Verdict": "verdict",
    "prove": "proving",
    "Finding": "documents.findings",
    "Proofreading": "documents.reports",
    "proofread": "proofreading",
}

__all__ = [
    "ClaimError", "Derivation", "Exercise", "Finding", "Identity", "InvalidCertificate", "Marking",
    "Mistake", "Proofreading", "Step", "Verdict", "catalogue", "check", "derive", "exercise",
    "mark", "proofread", "prove", "sheet",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'proofs' has no attribute {name!r}")
    return getattr(importlib.import_module(f"proofs.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
