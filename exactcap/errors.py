"""The two ways in which exactcap declines to answer."""


class InputError(ValueError):
    """The input is malformed, impossible, or allows no inference."""


class LimitError(ArithmeticError):
    """A right answer would take more work than the documented limits allow."""


def about(place: str, error: InputError | LimitError) -> InputError | LimitError:
    """The same error, beginning with the file or the input that caused it."""
    kind = LimitError if isinstance(error, LimitError) else InputError
    return kind(f"{place}: {str(error).removeprefix(f'{place}: ')}")
