"""Prove or refute identities, with certificates that a small checker verifies."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from proofs.checker.rules import check
from proofs.errors import ClaimError, InvalidCertificate

if TYPE_CHECKING:
    from proofs.identities import Identity, catalogue
    from proofs.parts.derivation import Derivation, derive
    from proofs.parts.marking import Marking, mark
    from proofs.parts.working import Step
    from proofs.verdict import Verdict, prove

# These load on first use, so that checking a certificate imports no search code.
_LAZY = {
    "Identity": "identities",
    "catalogue": "identities",
    "Derivation": "parts.derivation",
    "Step": "parts.working",
    "derive": "parts.derivation",
    "Marking": "parts.marking",
    "mark": "parts.marking",
    "Verdict": "verdict",
    "prove": "verdict",
}

__all__ = [
    "ClaimError", "Derivation", "Identity", "InvalidCertificate", "Marking", "Step", "Verdict",
    "catalogue", "check", "derive", "mark", "prove",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'proofs' has no attribute {name!r}")
    return getattr(importlib.import_module(f"proofs.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
