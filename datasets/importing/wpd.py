"""WebPlotDigitizer's project files: JSON, alone or in a tar archive."""

import io
import json
import tarfile
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import Fault, InputError
from ..files.delimited import MAX_ROWS, Row, too_long
from ..files.numbers import Cell
from ..files.text import MAX_BYTES, MAX_MEMBERS, MAX_UNPACKED, overfull
from .headers import Heading
from .series import Series


def project_member(path: Path, content: bytes) -> bytes:
    """The archive's wpd.json, read in memory: nothing is extracted."""
    found, unpacked = [], 0
    try:
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
            for count, member in enumerate(archive, start=1):
                unpacked += member.size
                if count > MAX_MEMBERS or unpacked > MAX_UNPACKED:
                    raise overfull(path)
                wanted = member.isfile() and PurePosixPath(member.name).name == "wpd.json"
                if wanted and member.size <= MAX_BYTES and (file := archive.extractfile(member)):
                    found.append(file.read())
    except tarfile.TarError as error:
        raise InputError(Fault(path, f"is not a readable tar archive: {error}")) from None
    if len(found) != 1:
        raise InputError(Fault(path, f"must hold one wpd.json, but holds {len(found)}"))
    return found[0]


def read_project(path: Path, text: str) -> list[Series]:
    """Each dataset that has points. A row's line is its number in the dataset."""
    try:
        project = json.loads(text, parse_int=float)
        sets = project["wpd"]["dataSeries"] if "wpd" in project else project["datasetColl"]
        if sum(len(each["data"]) for each in sets) > MAX_ROWS:
            raise too_long(path)
        return [_series(each) for each in sets if each["data"]]
    except json.JSONDecodeError as error:
        raise InputError(Fault(path, f"is not valid JSON: {error.msg}", error.lineno)) from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(Fault(path, "is JSON, but not a WebPlotDigitizer project")) from None


def _series(dataset: Any) -> Series:
    rows = [Row(number, _values(point)) for number, point in enumerate(dataset["data"], start=1)]
    headings = [Heading()] * max(len(row.cells) for row in rows)
    return Series(str(dataset.get("name", "")), headings, rows, digitised=True)


def _values(point: Any) -> list[Cell]:
    """A point's x and y are pixels; only ``value`` is data."""
    values = point.get("value") or ["pixels only: calibrate the axes"] * 2
    return [value if isinstance(value, float) else str(value) for value in values]
