"""Distributions with SciPy's names, parameters and conventions, and every digit right."""

from exactcap.distributions._betabinom import betabinom, nhypergeom
from exactcap.distributions._betanbinom import betanbinom
from exactcap.distributions._binom import binom
from exactcap.distributions._hypergeom import hypergeom
from exactcap.distributions._nbinom import nbinom

__all__ = ["betabinom", "betanbinom", "binom", "hypergeom", "nbinom", "nhypergeom"]
