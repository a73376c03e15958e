"""Write a file whole or not at all, and load the library for workbooks."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from exactcap.errors import InputError


@contextlib.contextmanager
def written_whole(name: str | os.PathLike[str], *, binary: bool = False) -> Iterator[IO[Any]]:
    """The file takes its name only once it is complete, so an interruption loses nothing."""
    path = Path(name)
    is_stream = path.exists() and not path.is_file()  # such as /dev/stdout
    draft = path if is_stream else path.resolve().with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with (
            open(draft, "wb") if binary else open(draft, "w", encoding="utf-8", newline="") as file
        ):
            yield file
        if not is_stream:
            draft.replace(path.resolve())
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)
        raise
    finally:
        if not is_stream:
            draft.unlink(missing_ok=True)


def load_openpyxl(instead: str) -> Any:
    """It is optional. `instead` is what a user without it can do."""
    try:
        import openpyxl
    except ImportError:
        problem = f"a workbook needs openpyxl; install exactcap[excel], or {instead}."
        raise InputError(problem) from None
    return openpyxl
