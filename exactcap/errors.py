"""The two ways in which exactcap declines to answer."""


class InputError(ValueError):
    """The input is malformed, impossible, or allows no inference."""


class LimitError(ArithmeticError):
    """A right answer would take more work than the documented limits allow."""
