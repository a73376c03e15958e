"""Prove or refute identities, with certificates that a small checker verifies."""

import lazy_loader

# `__init__.pyi` lists the public names. Each loads on first use, so that checking a certificate
# imports no search code.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
