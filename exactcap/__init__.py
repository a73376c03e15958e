"""Exact population estimates: every digit printed is right."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from exactcap import distributions
from exactcap.arithmetic.value import Value
from exactcap.errors import InputError, LimitError
from exactcap.intervals.region import Region
from exactcap.models.petersen import petersen
from exactcap.models.quadrat import quadrat
from exactcap.posteriors.base import Posterior

if TYPE_CHECKING:
    from exactcap.fieldfiles.reader import read_survey
    from exactcap.models.counts import counts
    from exactcap.models.marked import marked
    from exactcap.models.proportion import proportion
    from exactcap.models.schnabel import schnabel
    from exactcap.models.unseen import plan, unseen
    from exactcap.reference.hunting import audit
    from exactcap.reference.judging import Audit
    from exactcap.reference.rows import Vector, vectors
    from exactcap.studies.checks import Catchability
    from exactcap.studies.coverage import Coverage, coverage
    from exactcap.studies.sample_size import SampleSize, sample_size
    from exactcap.studies.survey import Survey
    from exactcap.studies.totals import total

__version__ = "0.1.0"

# These load on first use, which keeps the main job's start-up quick.
_LAZY = {
    "Audit": "reference.judging",
    "Coverage": "studies.coverage",
    "Catchability": "studies.checks",
    "SampleSize": "studies.sample_size",
    "sample_size": "studies.sample_size",
    "total": "studies.totals",
    "Survey": "studies.survey",
    "Vector": "reference.rows",
    "audit": "reference.hunting",
    "counts": "models.counts",
    "coverage": "studies.coverage",
    "marked": "models.marked",
    "plan": "models.unseen",
    "proportion": "models.proportion",
    "read_survey": "fieldfiles.reader",
    "schnabel": "models.schnabel",
    "unseen": "models.unseen",
    "vectors": "reference.rows",
}

__all__ = [
    "Audit", "Catchability", "Coverage", "InputError", "LimitError", "Posterior", "Region",
    "SampleSize", "Survey", "Value", "Vector", "audit", "counts", "coverage", "distributions",
    "marked", "petersen", "plan", "proportion", "quadrat", "read_survey", "sample_size",
    "schnabel", "total", "unseen", "vectors",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in ("stats", "testing"):
        return importlib.import_module(f"exactcap.{name}")
    if name not in _LAZY:
        raise AttributeError(f"module 'exactcap' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"exactcap.{_LAZY[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
