"""The sheets of a workbook as rows of cells, which hold what the spreadsheet shows in them.

So a share in per cent, an error and a formula that was never calculated are all text, unless the
cells are wanted ``as_saved``. Each format has its own reader, since no library tells these apart in
all three.
"""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from ..errors import Fault, InputError
from ..files.delimited import MAX_COLUMNS, MAX_ROWS, Row, Sheet, make_row, too_long
from ..files.numbers import Cell
from ..files.text import MAX_MEMBERS, MAX_UNPACKED, overfull

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HIDDEN = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(\w+)/")
# The parts of a number's format that are printed as they stand, and so scale nothing.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def is_workbook(content: bytes) -> bool:
    """Tell whether a file begins as a workbook does."""
    return content.startswith((_ZIP, _XLS))


def read_workbook(path: Path, content: bytes, enough: int, as_saved: bool) -> list[Sheet]:
    """Return the sheets. Formulas give the values that the spreadsheet last saved."""
    try:
        if content.startswith(_XLS):
            return list(_xls(path, content, as_saved))
        archive = ZipFile(io.BytesIO(content))
        members = archive.infolist()
        if len(members) > MAX_MEMBERS or sum(m.file_size for m in members) > MAX_UNPACKED:
            raise overfull(path)
        if "content.xml" in archive.namelist():
            return list(_ods(path, archive, as_saved))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return list(_xlsx(path, archive, enough, as_saved))
    except InputError:
        raise
    except Exception as error:  # the libraries let through whatever a damaged file raises
        cause = f"is not a readable xlsx, xls or ods workbook ({error!s:.100})"
        raise InputError(Fault(path, f"{cause}; save it as xlsx or CSV")) from None


def _shown(value: object, number_format: str) -> Cell:
    """Return a number, or else text. A share that is shown in per cent is such as ``0.4%``."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    return f"{100 * value:.12g}%" if "%" in _LITERAL.sub("", number_format) else float(value)


def _rows(path: Path, table: Iterable[list[Cell]], enough: int = MAX_ROWS) -> list[Row]:
    rows, filled = [], 0
    for line, cells in enumerate(table, start=1):
        if line > MAX_ROWS:
            raise too_long(path)
        rows.append(make_row(path, line, cells))
        filled += bool(rows[-1].cells)
        if filled > enough:
            break
    return rows


def _xls(path: Path, content: bytes, as_saved: bool) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def shown(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "" if as_saved else str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        style = book.format_map[book.xf_list[cell.xf_index].format_key]
        return _shown(value, "" if as_saved else style.format_str or "")

    for sheet in book.sheets():
        rows = _rows(path, (list(map(shown, cells)) for cells in sheet.get_rows()))
        hidden = frozenset(index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden)
        merged = [(left, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells]
        yield Sheet(rows, sheet.name, hidden=hidden, merged=merged)


def _ods(path: Path, archive: ZipFile, as_saved: bool) -> Iterator[Sheet]:
    rows, hidden, merged, line = list[Row](), set[int](), list[tuple[int, int, int]](), 1
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag.endswith("}table"):
            yield Sheet(rows, _keys(element)["name"], hidden=frozenset(hidden), merged=merged)
            rows, hidden, merged, line = [], set(), [], 1
        elif element.tag.endswith("}table-row"):
            cells: list[Cell] = []
            for cell in element:
                keys = _keys(cell)
                if span := keys.get("number-rows-spanned"):
                    merged.append((len(cells), line, line + int(span) - 1))
                width = min(int(keys.get("number-columns-repeated", 1)), MAX_COLUMNS + 1)
                cells += [_ods_cell(cell, keys, as_saved)] * width
            cells, keys = make_row(path, line, cells).cells, _keys(element)
            lines = range(line, line + int(keys.get("number-rows-repeated", 1)))
            if cells and lines[-1] > MAX_ROWS:
                raise too_long(path)
            if cells:  # the blank rows at the end of a sheet run to a million
                rows += [Row(blank, []) for blank in range(len(rows) + 1, line)]
                rows += [Row(each, cells) for each in lines]
                hidden.update(lines if keys.get("visibility", "visible") != "visible" else ())
            line = lines.stop
            element.clear()


def _keys(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _ods_cell(cell: ElementTree.Element, keys: dict[str, str], as_saved: bool) -> Cell:
    kind = keys.get("value-type")
    if kind == "error" and as_saved:
        return ""
    if "value" in keys and kind != "error":
        return _shown(float(keys["value"]), "%" if kind == "percentage" else "")
    for space in cell.iterfind(".//{*}s"):
        space.text = " "
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("{*}p"))
    is_uncalculated = "formula" in keys and not (kind or as_saved)
    return keys["formula"].partition(":")[2] if is_uncalculated else text


def _xlsx(path: Path, archive: ZipFile, enough: int, as_saved: bool) -> Iterator[Sheet]:
    from openpyxl import load_workbook, utils

    book, file = archive.read("xl/workbook.xml"), archive.fp
    if _STRICT.search(book):  # the strict form differs only in its namespaces
        with ZipFile(file := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                usual = _STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", archive.read(name))
                copy.writestr(name, usual)
    values, formulas = (load_workbook(file, read_only=True, data_only=on) for on in (True, False))
    is_calculated = as_saved or (b"fileVersion" in book and b"fullCalcOnLoad" not in book)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    entries = map(_keys, ElementTree.fromstring(book).iterfind(".//{*}sheet"))
    parts = {entry["name"]: targets[entry["id"]] for entry in entries}
    for sheet in values.worksheets:
        part = parts[sheet.title]
        source = archive.read(part[1:] if part[0] == "/" else f"xl/{part}")
        sheet.reset_dimensions()  # some writers record a wrong size, which would cut rows off
        table = ([_shown(c.value, c.number_format or "") for c in row] for row in sheet.iter_rows())
        rows = _rows(path, table, enough)
        if not is_calculated and re.search(rb"<(\w+:)?f[ >]", source):
            _show_uncalculated(rows, formulas[sheet.title])
        spans = (utils.range_boundaries(each.decode()) for each in _MERGED.findall(source))
        merged = [(left - 1, top, bottom) for left, top, _, bottom in spans]
        hidden = frozenset(map(int, _HIDDEN.findall(source)))
        yield Sheet(rows, sheet.title, hidden=hidden, merged=merged)


def _show_uncalculated(rows: list[Row], typed: Any) -> None:
    """Put in the text of formulas that were never calculated, so that they are refused.

    The programs that write formulas without calculating them save each as empty, or each as zero.
    That is right only for a product that has a typed zero in it.
    """
    from openpyxl import utils

    typed.reset_dimensions()
    formulas, zeros = dict[tuple[int, int], str](), set()
    for row in islice(typed.iter_rows(), len(rows)):
        for cell in row:
            if cell.value == 0:
                zeros.add(cell.coordinate)
            elif cell.data_type == "f":  # that of an array stands for its whole range
                span = getattr(cell.value, "ref", cell.coordinate)
                left, top, right, bottom = utils.range_boundaries(span)
                places = product(range(top - 1, min(bottom, len(rows))), range(left - 1, right))
                formulas |= dict.fromkeys(places, str(getattr(cell.value, "text", cell.value)))
    if any(rows[index].cell(column) not in ("", 0, "0%") for index, column in formulas):
        return
    for (index, column), text in formulas.items():
        cells, terms = rows[index].cells, text[1:].replace("$", "")
        cells += [""] * (column + 1 - len(cells))
        is_zero = re.fullmatch(r"[\w.*/]+", terms) and zeros & set(terms.split("*"))
        if cells[column] == "" or not is_zero:
            cells[column] = text
