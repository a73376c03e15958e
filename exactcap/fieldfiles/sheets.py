"""From a workbook or a DataFrame to rows of text cells."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from exactcap import limits
from exactcap.errors import InputError, LimitError
from exactcap.fieldfiles.cells import Grid
from exactcap.fieldfiles.doubts import Doubt, give
from exactcap.files import load_openpyxl


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    text = "" if cell is None else str(cell)
    if text in ("nan", "NaT", "<NA>"):
        return ""
    return cell.date().isoformat() if isinstance(cell, datetime.datetime) else text


def from_frame(frame: Any) -> Grid:
    """Rows are counted as in a file, with the header first."""
    index = frame.index
    labelled = any(name is not None for name in index.names) or index.dtype.kind not in "iu"
    levels = index.nlevels * labelled
    heads = ["" if str(name).startswith("Unnamed: ") else _text(name) for name in frame.columns]

    def rows() -> Iterator[tuple[int, list[str]]]:
        if list(frame.columns) != list(range(len(heads))) or any(index.names):
            yield 1, [*map(_text, index.names[:levels]), *heads]
        for line, (label, *cells) in enumerate(frame.itertuples(name=None), 2):
            yield line, list(map(_text, [*(label if levels > 1 else [label] * levels), *cells]))

    return Grid(rows())


def _sheet_rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    values.reset_dimensions(), formulas.reset_dimensions()  # a stated size may be wrong
    rows = zip(
        values.iter_rows(values_only=True), formulas.iter_rows(values_only=True), strict=False
    )
    for line, (cells, written) in enumerate(rows, 1):
        # A formula that was never calculated must not pass for a blank.
        yield line, [_text(x if c is None else c) for c, x in zip(cells, written, strict=False)]


def from_workbook(content: bytes, sheet: str | None) -> tuple[Grid, str]:
    """The rows of the one sheet that has any, or of the one named, and its name."""
    openpyxl = load_openpyxl("save as CSV")
    try:
        if (
            sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > limits.FILE_BYTES
        ):
            raise LimitError(f"it unpacks to over {limits.FILE_BYTES >> 20} MB; save it as CSV.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=calculated)
                for calculated in (True, False)
            )
            names = [s.title for s in values.worksheets if sheet or s.sheet_state == "visible"]
            grids = {
                name: Grid(_sheet_rows(values[name], formulas[name]))
                for name in names
                if sheet is None or name.casefold() == sheet.casefold()
            }
    except (InputError, LimitError):
        raise
    except Exception:  # a damaged workbook can fail anywhere inside openpyxl
        raise InputError("it is not a readable xlsx workbook; save it again, or as CSV.") from None
    filled = [name for name, grid in grids.items() if grid.rows]
    if len(filled) > 1:  # pass over sheets of notes
        filled = [
            n for n in filled if any(c[:1].isdigit() for r in grids[n].rows[:50] for c in r)
        ] or filled
    if len(filled) != 1:
        problem = "several sheets have data" if filled else "no such sheet has data"
        raise Doubt(problem, *(give("sheet", name) for name in (filled or names or ["NAME"])[:9]))
    return grids[filled[0]], filled[0]
