"""Exact population estimates: every digit printed is right."""

from exactcap import distributions
from exactcap.arithmetic.value import Value
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles.reader import read_survey
from exactcap.intervals.region import Region
from exactcap.models.counts import counts
from exactcap.models.coverage import Coverage, coverage
from exactcap.models.marked import marked
from exactcap.models.petersen import petersen
from exactcap.models.posterior import Posterior
from exactcap.models.proportion import proportion
from exactcap.models.quadrat import quadrat
from exactcap.models.schnabel import schnabel
from exactcap.models.survey import Survey
from exactcap.models.unseen import plan, unseen
from exactcap.reference.hunting import audit
from exactcap.reference.judging import Audit
from exactcap.reference.rows import Vector, vectors

__version__ = "0.1.0"

__all__ = [
    "Audit",
    "Coverage",
    "InputError",
    "LimitError",
    "Posterior",
    "Region",
    "Survey",
    "Value",
    "Vector",
    "audit",
    "counts",
    "coverage",
    "distributions",
    "marked",
    "petersen",
    "plan",
    "proportion",
    "quadrat",
    "read_survey",
    "schnabel",
    "unseen",
    "vectors",
]
