"""The sheets of a workbook as rows of cells: xlsx through openpyxl, xls and ods through calamine.

calamine gives only the saved values. openpyxl also tells which are formulas and how they are shown.
"""

import io
import re
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ..errors import Fault, InputError
from ..files.delimited import MAX_COLUMNS, MAX_ROWS, Sheet, make_row, too_long
from ..files.numbers import Cell
from ..files.text import MAX_MEMBERS, MAX_UNPACKED, overfull

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROW = re.compile(rb"<(?:\w+:)?row ([^>]*\bhidden=\"(?:1|true)\"[^>]*)>")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')

# The parts of a number's format that are printed as they stand, and so scale nothing.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ODS_PER_CENT = re.compile(rb'<table:table-cell [^<>]*office:value-type="percentage"[^<>]*>')
_ODS_VALUE = re.compile(rb'\soffice:value="([^"]*)"')


def is_workbook(content: bytes) -> bool:
    """Tell whether a file begins as a workbook does."""
    return content.startswith((_ZIP, _XLS))


def hides_formats(content: bytes) -> bool:
    """Tell whether a file is an xls workbook, whose cells in per cent cannot be told apart."""
    return content.startswith(_XLS)


def read_workbook(path: Path, content: bytes, enough: int = MAX_ROWS) -> list[Sheet]:
    """Return the sheets. Formulas give the values that the spreadsheet last saved."""
    try:
        if content.startswith(_XLS):
            return _saved_values(path, content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.infolist()
        if len(members) > MAX_MEMBERS or sum(m.file_size for m in members) > MAX_UNPACKED:
            raise overfull(path)
        if "content.xml" in archive.namelist():
            return _saved_values(path, _with_per_cent_as_text(archive))
        return _xlsx(path, content, archive, enough)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are no Exception
        cause = (
            f"is not a readable xlsx, xls or ods workbook ({error!s:.100}); save it as xlsx or CSV"
        )
        raise InputError(Fault(path, cause)) from None


def _with_per_cent_as_text(archive: zipfile.ZipFile) -> bytes:
    """Return an ods file whose cells in per cent hold text such as 0.4%, which calamine keeps."""

    def as_text(cell: re.Match[bytes]) -> bytes:
        share = _ODS_VALUE.search(cell[0])
        if share is None:
            return cell[0]
        text = f' office:string-value="{100 * float(share[1]):.12g}%"'.encode()
        return cell[0].replace(share[0], text).replace(b'"percentage"', b'"string"')

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in {"mimetype", "META-INF/manifest.xml"} & set(archive.namelist()):
            copy.writestr(name, archive.read(name))
        copy.writestr("content.xml", _ODS_PER_CENT.sub(as_text, archive.read("content.xml")))
    return buffer.getvalue()


def _saved_values(path: Path, content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if last_row >= MAX_ROWS:
            raise too_long(path)
        if last_column >= MAX_COLUMNS:
            raise InputError(Fault(path, f"has more than the limit of {MAX_COLUMNS:,} columns"))
        table = enumerate(sheet.to_python(skip_empty_area=False), start=1)
        rows = [make_row(path, line, list(map(_cell, row))) for line, row in table]
        spans = sheet.merged_cell_ranges or ()
        merged = [(left, top + 1, bottom + 1) for (top, left), (bottom, _) in spans]
        sheets.append(Sheet(rows, name, merged=merged))
    return sheets


def _xlsx(path: Path, content: bytes, archive: zipfile.ZipFile, enough: int) -> list[Sheet]:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        values, formulas = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=saved).worksheets
            for saved in (True, False)
        )
        parts = _sheet_parts(archive)
        return [
            _sheet(path, sheet, typed, archive.read(parts[sheet.title]), enough)
            for sheet, typed in zip(values, formulas, strict=True)
        ]


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the member of the archive that holds each sheet, by the sheet's name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    found = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        found[sheet.get("name", "")] = target[1:] if target[0] == "/" else f"xl/{target}"
    return found


def _sheet(path: Path, sheet: Any, formulas: Any, source: bytes, enough: int) -> Sheet:
    from openpyxl import utils

    sheet.reset_dimensions()  # some writers record a wrong size, which would cut rows off
    table: list[list[Cell]] = []
    filled = 0
    for cells in sheet.iter_rows():
        table.append([_as_shown(cell) for cell in cells])
        if len(table) > MAX_ROWS:
            raise too_long(path)
        filled += any(str(cell).strip() for cell in table[-1])
        if filled > enough:
            break
    if re.search(rb"<(\w+:)?f[ >]", source):
        formulas.reset_dimensions()
        _show_uncalculated(table, list(islice(formulas.iter_rows(values_only=True), len(table))))
    rows = [make_row(path, number, cells) for number, cells in enumerate(table, start=1)]
    hidden = (re.search(rb'\br="(\d+)"', row) for row in _ROW.findall(source))
    lines = frozenset(int(each[1]) for each in hidden if each)
    spans = (utils.range_boundaries(each.decode()) for each in _MERGED.findall(source))
    merged = [(left - 1, top, bottom) for left, top, _, bottom in spans]
    return Sheet(rows, sheet.title, hidden=lines, merged=merged)


def _show_uncalculated(table: list[list[Cell]], typed: list[tuple[object, ...]]) -> None:
    """Put in the text of formulas that were never calculated, so that they are refused.

    The programs that write formulas without calculating them save each as empty, or each as zero.
    """
    places = [
        (row, column, text)
        for row, texts in zip(table, typed, strict=True)
        for column, text in enumerate(texts)
        if isinstance(text, str) and text.startswith("=") and row[column] != text
    ]
    if all(row[column] in ("", 0) for row, column, _ in places):
        for row, column, text in places:
            row[column] = text


def _as_shown(cell: Any) -> Cell:
    """Return a share that is shown in per cent as that text, which its header describes."""
    value = _cell(cell.value)
    if isinstance(value, float) and "%" in _LITERAL.sub("", cell.number_format):
        return f"{100 * value:.12g}%"
    return value


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
