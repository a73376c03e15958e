"""Distributions with SciPy's names, parameters and conventions, and every digit right."""

from exactcap.distributions._beta import beta
from exactcap.distributions._betabinom import betabinom, nhypergeom
from exactcap.distributions._betanbinom import betanbinom
from exactcap.distributions._binom import binom
from exactcap.distributions._hypergeom import hypergeom
from exactcap.distributions._nbinom import nbinom
from exactcap.distributions._poisson import poisson

__all__ = [
    "beta", "betabinom", "betanbinom", "binom", "hypergeom", "nbinom", "nhypergeom", "poisson",
]  # fmt: skip
