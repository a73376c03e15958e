"""Exact population estimates: every digit printed is right."""

from exactcap import distributions
from exactcap.arithmetic.value import Value
from exactcap.errors import InputError, LimitError
from exactcap.intervals.region import Region
from exactcap.models.petersen import petersen
from exactcap.models.posterior import Posterior
from exactcap.models.quadrat import quadrat

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "LimitError",
    "Posterior",
    "Region",
    "Value",
    "distributions",
    "petersen",
    "quadrat",
]
