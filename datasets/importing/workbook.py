"""The sheets of an xlsx workbook as rows of cells."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from ..errors import Fault, InputError
from ..files.delimited import MAX_ROWS, Sheet, make_row, too_long
from ..files.numbers import Cell
from ..files.text import MAX_MEMBERS, MAX_UNPACKED, overfull


def read_workbook(path: Path, content: bytes) -> list[Sheet]:
    """Formulas give the values that the spreadsheet last saved."""
    from openpyxl import load_workbook

    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
        if len(members) > MAX_MEMBERS or sum(m.file_size for m in members) > MAX_UNPACKED:
            raise overfull(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                load_workbook(io.BytesIO(content), read_only=True, data_only=saved).worksheets
                for saved in (True, False)
            )
            return [_sheet(path, *pair) for pair in zip(values, formulas, strict=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part raises
        cause = f"is not a readable xlsx workbook ({error!s:.100}); save it as xlsx or CSV"
        raise InputError(Fault(path, cause)) from None


def _sheet(path: Path, sheet: Any, formulas: Any) -> Sheet:
    sheet.reset_dimensions()  # some writers record a wrong size, which would cut rows off
    formulas.reset_dimensions()
    table = []
    for cells in sheet.iter_rows(values_only=True):
        table.append(cells)
        if len(table) > MAX_ROWS:
            raise too_long(path)
    if any(None in cells for cells in table):
        # A formula that was never calculated looks empty: show its text, so that it is refused.
        table = [
            [typed if value is None else value for value, typed in zip(cells, texts, strict=True)]
            for cells, texts in zip(table, formulas.iter_rows(values_only=True), strict=True)
        ]
    rows = [make_row(path, n, list(map(_cell, cells))) for n, cells in enumerate(table, start=1)]
    return Sheet(rows, name=sheet.title)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
