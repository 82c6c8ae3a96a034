"""WebPlotDigitizer's project files: JSON, alone or in a tar archive with its picture."""

import io
import json
import re
import tarfile
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ..errors import Fault, InputError
from ..files.delimited import MAX_ROWS, Row, too_long
from ..files.numbers import Cell
from ..files.text import MAX_BYTES, MAX_MEMBERS, MAX_UNPACKED, decode, overfull
from .figure import Figure, calibrate
from .tables import Table

PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp")
MOST_PIXELS = 50_000_000
_CENTRE = re.compile(r"mean|median|value|cent|average|point|primary", re.IGNORECASE)
_BAR = re.compile(
    r"low|high|upp|min|max|left|right|top|bottom|err|s[de]|dev|ci|bar|plus|[-+±]", re.IGNORECASE
)


def read_archive(path: Path, content: bytes) -> tuple[list[Table], list[Fault]]:
    """The members are read in memory: nothing is extracted."""
    projects, pictures, unpacked = list[bytes](), list[bytes](), 0
    try:
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
            for count, member in enumerate(archive, start=1):
                unpacked += member.size
                if count > MAX_MEMBERS or unpacked > MAX_UNPACKED:
                    raise overfull(path)
                name = PurePosixPath(member.name)
                wanted = name.name == "wpd.json" or name.suffix.lower() in (*PICTURES, ".pdf")
                fits = wanted and member.isfile() and member.size <= MAX_BYTES
                if fits and (file := archive.extractfile(member)):
                    (projects if name.name == "wpd.json" else pictures).append(file.read())
    except tarfile.TarError as error:
        raise InputError(Fault(path, f"is not a readable tar archive: {error}")) from None
    if len(projects) != 1:
        raise InputError(Fault(path, f"must hold one wpd.json, but holds {len(projects)}"))
    text, notes = decode(path, projects[0])
    if len(pictures) == 1 and _is_picture(pictures[0]):
        return read_project(path, text, pictures[0]), notes
    if pictures:
        cause = "its figure is not one picture of up to 50 megapixels, so the preview leaves it out"
        notes.append(Fault(path, cause))
    return read_project(path, text), notes


def _is_picture(content: bytes) -> bool:
    from PIL import Image

    try:
        with Image.open(
            io.BytesIO(content), formats=["PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"]
        ) as image:
            return image.width * image.height <= MOST_PIXELS and image.load() is not None
    except Exception:  # Pillow lets through whatever a damaged file raises
        return False


def read_project(path: Path, text: str, picture: bytes = b"") -> list[Table]:
    """Each dataset that has points. A row's line is its number in the dataset."""
    try:
        project = json.loads(text, parse_int=float)
        if "wpd" in project:  # version 3 has one pair of axes
            sets, axes = (
                project["wpd"]["dataSeries"],
                {None: {"type": project["wpd"].get("axesType")}},
            )
        else:
            sets = project["datasetColl"]
            axes = {each.get("name"): each for each in project.get("axesColl", ())}
        if sum(len(each["data"]) for each in sets) > MAX_ROWS:
            raise too_long(path)
        only = next(iter(axes.values())) if len(axes) == 1 else {}
        pairs = [(each, axes.get(each.get("axesName"), only)) for each in sets if each["data"]]
        others = [(d, a) for d, a in pairs if (a.get("type") or "XYAxes") != "XYAxes"]
        notes = [
            Fault(
                path, f"{d.get('name')!r} has {a['type']}; only XY axes give depths and pressures"
            )
            for d, a in others
        ]
        if others and len(others) == len(pairs):
            raise InputError(*notes)
        return [
            replace(table, notes=[*notes, *table.notes])
            for pair in pairs
            if pair not in others
            for table in _tables(path, *pair, picture)
        ]
    except json.JSONDecodeError as error:
        raise InputError(Fault(path, f"is not valid JSON: {error.msg}", error.lineno)) from None
    except (KeyError, TypeError, AttributeError, IndexError, RecursionError):
        raise InputError(Fault(path, "is JSON, but not a WebPlotDigitizer project")) from None


def _tables(path: Path, dataset: Any, axes: Any, picture: bytes) -> list[Table]:
    name, points, notes = str(dataset.get("name", "")), dataset["data"], []
    rows = [Row(number, _values(point)) for number, point in enumerate(points, start=1)]
    if typed := [str(n) for n, point in enumerate(points, start=1) if _overrides(point)]:
        notes.append(Fault(path, f"the typed values are taken for the points {', '.join(typed)}"))
    figure = _figure(picture, points, axes) if picture else None
    if picture and figure is None:
        notes.append(Fault(path, "its points do not fix the axes, so the preview has no figure"))
    table = Table("", name, [], rows, digitised=True, figure=figure, notes=notes)

    groups = [str(each) for each in dataset.get("groupNames") or ()]
    if not any(point.get("group") for point in points):
        return [table]
    main = next(
        (
            i
            for i, each in enumerate(groups)
            if _CENTRE.search(each) and not _BAR.search(each.replace("-", " "))
        ),
        0,
    )
    if all(_BAR.search(each) for i, each in enumerate(groups) if i != main):
        return [_with_bars(path, table, points, main)]
    return [
        replace(
            table,
            title=f"{name}: {group}",
            rows=[r for r, p in zip(rows, points, strict=True) if p.get("group") == i],
        )
        for i, group in enumerate(groups)
    ]


def _overrides(point: Any) -> dict[str, Any]:
    found = point.get("metadata")
    typed = found.get("overrides") if isinstance(found, dict) else None
    return {key: value for key, value in (typed or {}).items() if key in ("x", "y")}


def _values(point: Any) -> list[Cell]:
    """A point's x and y are pixels; only ``value`` is data, unless another was typed over it."""
    values = list(point.get("value") or ["pixels only: calibrate the axes"] * 2)
    for key, typed in _overrides(point).items():
        values["xy".index(key)] = typed
    return [value if isinstance(value, float) else str(value) for value in values]


def _with_bars(path: Path, table: Table, points: Any, main: int) -> Table:
    """Each tuple's main point, with the mean length of its bars along either axis."""
    tuples: dict[object, dict[object, Row]] = {}
    for row, point in zip(table.rows, points, strict=True):
        tuples.setdefault(point.get("tuple"), {})[point.get("group")] = row
    numbers = [row.cells[:2] for row in table.rows]
    if not all(isinstance(cell, float) for cells in numbers for cell in cells):
        return table  # its cells are refused when they are read
    extent = np.ptp(np.array(numbers), axis=0) + 1e-300
    rows, notes = [], [Fault(path, "each error bar is taken as one standard deviation either way")]
    for members in tuples.values():
        if (centre := members.pop(main, None)) is None:
            line = next(iter(members.values())).line
            notes.append(
                Fault(path, "is the end of a bar that has no point, so it is left out", line)
            )
            continue
        ends = np.abs(
            np.array([end.cells[:2] for end in members.values()]).reshape(-1, 2)
            - np.array(centre.cells[:2])
        )
        along = (ends / extent).argmax(axis=1)
        cells: list[Cell] = list(centre.cells[:2])
        for axis in (0, 1):
            if (lengths := ends[along == axis, axis]).any():
                cells[axis] = f"{cells[axis]:.16e}±{lengths.mean():.11e}"
        rows.append(Row(centre.line, cells))
    return replace(table, rows=rows, notes=[*table.notes, *notes])


def _figure(picture: bytes, points: Any, axes: Any) -> Figure | None:
    try:
        values = np.array([point["value"][:2] for point in points], dtype=float)
        pixels = np.array([(point["x"], point["y"]) for point in points], dtype=float)
    except (KeyError, ValueError):
        return None
    return calibrate(picture, values, pixels, (bool(axes.get("isLogX")), bool(axes.get("isLogY"))))
