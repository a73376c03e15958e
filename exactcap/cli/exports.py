"""Write a table as CSV or xlsx, in which text stays text."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Sequence
from typing import Any

from exactcap.arithmetic.numbers import shown
from exactcap.cli.output import Style, printable
from exactcap.errors import InputError
from exactcap.files import load_openpyxl, written_whole

_INSTEAD = "use .csv"
_SHEET_DIGITS = 15  # a spreadsheet would round a longer number


def check_name(name: str, source: str | None) -> None:
    """Before any work is done."""
    if not name.lower().endswith((".csv", ".xlsx")):
        raise InputError(f"output is {shown(name)}; end its name with .csv or .xlsx.")
    if (
        source
        and os.path.exists(name)
        and os.path.exists(source)
        and os.path.samefile(name, source)
    ):
        raise InputError(f"output is {shown(name)}, which holds the data; choose another name.")
    if name.lower().endswith(".xlsx"):
        load_openpyxl(_INSTEAD)


def _spelled(item: Any, style: Style) -> str:
    return "" if item is None else "inf" if isinstance(item, float) else style.text(item)


def _for_csv(item: Any, style: Style) -> str:
    """A spreadsheet takes a leading apostrophe to mean text, and so runs no formula."""
    text = _spelled(item, style)
    return "'" * (isinstance(item, str) and text.lstrip().startswith(tuple("=+-@"))) + text


def _fill(cell: Any, item: Any, style: Style) -> None:
    text = _spelled(item, style)
    plain = re.fullmatch(r"-?(\d+)\.?(\d*)", text)
    if (
        plain
        and not isinstance(item, str)
        and len((plain[1] + plain[2]).lstrip("0")) <= _SHEET_DIGITS
    ):
        cell.value = float(text) if plain[2] else int(text)
    elif text:
        cell.value, cell.data_type = printable(text), "s"


def write_table(
    name: str, heads: Sequence[str], rows: Sequence[Sequence[Any]], style: Style
) -> None:
    if name.lower().endswith(".csv"):
        lines = [[_for_csv(item, style) for item in row] for row in (heads, *rows)]
        with written_whole(name) as file:
            # Without this mark, Excel misreads names that are not ASCII.
            file.write("\ufeff" * (not all(x.isascii() for line in lines for x in line)))
            csv.writer(file, lineterminator="\n").writerows(lines)
        return
    book = load_openpyxl(_INSTEAD).Workbook()
    for i, row in enumerate((heads, *rows), 1):
        for j, item in enumerate(row, 1):
            _fill(book.active.cell(i, j), item, style)
    with written_whole(name, binary=True) as file:
        book.save(file)
