"""The catalogue, searched and checked, against the time to import SymPy."""

from harness import growth, python


def run():
    growth(
        "import sympy, then `exactcap verify`",
        lambda i: python("-c", "import sympy"),
        lambda i: python("-m", "exactcap", "verify"),
        10,
        3,
    )
