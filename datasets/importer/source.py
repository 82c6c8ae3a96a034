"""A user's file, cut into sheets of cells by its content, whatever its name."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import Fault, InputError
from ..files.delimited import MAX_ROWS, Sheet, read_sheet
from ..files.text import decode, read_bytes
from .digitiser import is_archive, read_archive, read_project
from .workbook import is_workbook, read_workbook

_PICTURE = re.compile(
    rb"%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF.{4}WEBP|BM.{4}\0", re.S
)
DIGITISE = (
    "is a PDF or a picture. Digitise its figure with WebPlotDigitizer or Engauge, and add the "
    "project or its CSV export; or type its table into a spreadsheet"
)


@dataclass(frozen=True)
class Source:
    """A file's bytes and its sheets. The ``notes`` say what cutting it had to infer."""

    path: Path
    content: bytes
    sheets: list[Sheet]
    notes: list[Fault]


def cut(path: Path, encoding: str | None, enough: int = MAX_ROWS, as_saved: bool = False) -> Source:
    """Read a workbook, a WebPlotDigitizer project or delimited text.

    A sheet may be read no further once it has more than ``enough`` rows that hold anything.
    """
    content = read_bytes(path)
    if is_workbook(content):
        return Source(path, content, read_workbook(path, content, enough, as_saved), [])
    if _PICTURE.match(content):
        raise InputError(Fault(path, DIGITISE))
    if is_archive(content):
        return Source(path, content, *read_archive(path, content))
    text, notes = decode(path, content, encoding)
    if text.lstrip().startswith("{"):
        sheets, remarks = read_project(path, text)
        return Source(path, content, sheets, notes + remarks)
    return Source(path, content, [read_sheet(path, text, enough)], notes)
