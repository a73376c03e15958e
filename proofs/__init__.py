"""Prove or refute identities, with certificates that a small checker verifies."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from proofs.checker.rules import check
from proofs.errors import ClaimError, InvalidCertificate

if TYPE_CHECKING:
    from proofs.identities import Identity, catalogue
    from proofs.verdict import Verdict, prove

# These load on first use, so that checking a certificate imports no search code.
_LAZY = {
    "Identity": "identities",
    "catalogue": "identities",
    "Verdict": "verdict",
    "prove": "verdict",
}

__all__ = ["ClaimError", "Identity", "InvalidCertificate", "Verdict", "catalogue", "check", "prove"]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'proofs' has no attribute {name!r}")
    return getattr(importlib.import_module(f"proofs.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
