"""WebPlotDigitizer's project files, and the picture that their points were digitised from.

A project is JSON, alone or in a tar archive with its picture.
"""

import io
import json
import re
import tarfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ...solvers.result import Array
from ..errors import Fault, InputError
from ..files.delimited import MAX_ROWS, Row, Sheet, too_long
from ..files.numbers import Cell
from ..files.text import MAX_BYTES, MAX_MEMBERS, MAX_UNPACKED, decode, overfull

# The points of a project must fit one straight mapping within so many pixels.
MOST_MISFIT = 2.0
MOST_PIXELS = 50_000_000

PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".pdf")
# The words by which the name of an error bar's end differs from that of its value.
_BAR = re.compile(
    r"low(er)?|high(er)?|up(per)?|down|min(imum)?|max(imum)?|left|right|top|bottom|err(or)?s?|s[de]m?"
    r"|st(d|andard)?|(st)?dev(iation)?|ci|bars?|plus|minus|bound|limit|end|sigma|[-+±σxy]"
)


@dataclass(frozen=True, eq=False)
class Figure:
    """``image`` is the picture's file. A row of x, y and 1 times ``mapping`` gives the pixel, where
    x and y are the values on the axes or, if ``logarithmic``, their logarithms."""

    image: bytes
    mapping: Array
    logarithmic: tuple[bool, bool]
    pressure_axis: int = 0

    def pixels(self, values: Array) -> Array:
        """Return the pixel of each row of x and y; NaN where it is off a logarithmic axis."""
        return np.asarray(_straightened(values, self.logarithmic) @ self.mapping)

    def pixel_size(self, pressure: float) -> float:
        """Return how much one pixel is worth at this pressure."""
        step = 1 / float(np.linalg.norm(self.mapping[self.pressure_axis]))
        return step * abs(pressure) if self.logarithmic[self.pressure_axis] else step


def _straightened(values: Array, logarithmic: tuple[bool, bool]) -> Array:
    logs = np.log(np.where(values > 0, values, np.nan))
    return np.column_stack([np.where(logarithmic, logs, values), np.ones(len(values))])


def is_picture(content: bytes) -> bool:
    """Tell whether a file is a sound picture of a size that can be drawn."""
    from PIL import Image

    formats = ["PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"]
    try:
        with Image.open(io.BytesIO(content), formats=formats) as image:
            return image.width * image.height <= MOST_PIXELS and image.load() is not None
    except Exception:  # Pillow lets through whatever a damaged file raises
        return False


def calibrate(image: bytes, points: Any, axes: Any) -> Figure | None:
    """Fit the axes to a project's points. Return ``None`` if there is no picture, or no fit."""
    if not image or not all("x" in point and "y" in point for point in points):
        return None
    values = np.array([point["value"][:2] for point in points], dtype=float)
    pixels = np.array([(point["x"], point["y"]) for point in points], dtype=float)
    logarithmic = bool(axes.get("isLogX")), bool(axes.get("isLogY"))
    known = _straightened(values, logarithmic)
    if not (np.isfinite(known).all() and np.isfinite(pixels).all()):
        return None
    if not (np.ptp(known[:, :2], axis=0).all() and np.ptp(pixels, axis=0).all()):
        return None
    # A scan may be askew, but only points that are off one line can show it.
    if len(pixels) > 2 and np.linalg.svd(pixels - pixels.mean(axis=0), compute_uv=False)[1] > 1:
        mapping = np.asarray(np.linalg.lstsq(known, pixels)[0], dtype=float)
    else:
        mapping = np.zeros((3, 2))
        for axis in (0, 1):
            mapping[[axis, 2], axis] = np.polyfit(known[:, axis], pixels[:, axis], 1)
    misfit = np.abs(known @ mapping - pixels).max()
    return Figure(image, mapping, logarithmic) if misfit <= MOST_MISFIT else None


@dataclass(frozen=True)
class Digitised(Sheet):
    """One dataset of a project: a row of x and y for each point, and the picture if it is known."""

    figure: Figure | None = None


def is_archive(content: bytes) -> bool:
    """Tell whether a file is a tar archive."""
    return content[257:262] == b"ustar"


def read_archive(path: Path, content: bytes) -> tuple[list[Sheet], list[Fault]]:
    """Read the project and its picture in memory. Nothing is extracted."""
    try:
        projects, pictures = _members(path, content)
    except tarfile.TarError as error:
        raise InputError(Fault(path, f"is not a readable tar archive: {error}")) from None
    if len(projects) != 1:
        raise InputError(Fault(path, f"must hold one wpd.json, but holds {len(projects)}"))
    text, notes = decode(path, projects[0])
    if pictures and not (len(pictures) == 1 and is_picture(pictures[0])):
        cause = "its figure is not one picture of up to 50 megapixels, so the preview leaves it out"
        notes.append(Fault(path, cause))
        pictures = []
    sheets, remarks = read_project(path, text, *pictures)
    return sheets, notes + remarks


def _members(path: Path, content: bytes) -> tuple[list[bytes], list[bytes]]:
    projects, pictures, unpacked = [], [], 0
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        for count, member in enumerate(archive, start=1):
            unpacked += member.size
            if count > MAX_MEMBERS or unpacked > MAX_UNPACKED:
                raise overfull(path)
            name = PurePosixPath(member.name)
            file = member.isfile() and member.size <= MAX_BYTES and archive.extractfile(member)
            if file and name.name == "wpd.json":
                projects.append(file.read())
            elif file and name.suffix.lower() in PICTURES:
                pictures.append(file.read())
    return projects, pictures


def read_project(path: Path, text: str, picture: bytes = b"") -> tuple[list[Sheet], list[Fault]]:
    """Return a sheet for each dataset that has values, and a note on each of the others."""
    sheets: list[Sheet] = []
    notes = []
    try:
        for dataset, axes in _datasets(path, json.loads(text, parse_int=float)):
            if problem := _problem(dataset, axes):
                notes.append(Fault(path, f"{dataset.get('name')!r} {problem}"))
            else:
                sheets += _sheets(path, dataset, axes, picture)
    except json.JSONDecodeError as error:
        raise InputError(Fault(path, f"is not valid JSON: {error.msg}", error.lineno)) from None
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(Fault(path, "is JSON, but not a WebPlotDigitizer project")) from None
    if notes and not sheets:
        raise InputError(*notes)
    return sheets, notes


def _datasets(path: Path, project: Any) -> list[tuple[Any, Any]]:
    """Pair each dataset that has points with its axes."""
    if "wpd" in project:  # version 3 has one pair of axes
        datasets = project["wpd"]["dataSeries"]
        axes = {None: {"type": project["wpd"].get("axesType")}}
    else:
        datasets = project["datasetColl"]
        axes = {each.get("name"): each for each in project.get("axesColl", ())}
    if sum(len(each["data"]) for each in datasets) > MAX_ROWS:
        raise too_long(path)
    usual = next(iter(axes.values())) if len(axes) == 1 else {}
    return [(each, axes.get(each.get("axesName"), usual)) for each in datasets if each["data"]]


def _problem(dataset: Any, axes: Any) -> str:
    if axes.get("type") not in (None, "", "XYAxes"):
        return f"has {axes['type']}; only XY axes give depths and pressures"
    if not all(point.get("value") for point in dataset["data"]):
        return "has pixels only; calibrate the axes"
    return ""


def _sheets(path: Path, dataset: Any, axes: Any, picture: bytes) -> list[Sheet]:
    """Return the dataset as one sheet or, if its groups are not error bars, a sheet for each."""
    name, points, notes = str(dataset.get("name", "")), dataset["data"], []
    rows = [Row(number, _values(point)) for number, point in enumerate(points, start=1)]
    typed = [str(row.line) for row, point in zip(rows, points, strict=True) if _typed(point)]
    if typed:
        notes.append(Fault(path, f"the typed values are taken for the points {', '.join(typed)}"))
    figure = calibrate(picture, points, axes)
    if picture and figure is None:
        notes.append(Fault(path, "its points do not fix the axes, so the preview has no figure"))

    parts = {name: rows}
    if any(point.get("group") for point in points):
        parts = _grouped(path, dataset, rows, notes)
    return [Digitised(own, title, notes=notes, figure=figure) for title, own in parts.items()]


def _typed(point: Any) -> dict[str, Any]:
    """Return the coordinates that were typed over a point's own."""
    metadata = point.get("metadata")
    overrides = isinstance(metadata, dict) and metadata.get("overrides")
    return {key: value for key, value in (overrides or {}).items() if key in ("x", "y")}


def _values(point: Any) -> list[Cell]:
    """Return a point's data. Its own x and y are only pixels."""
    values = list(point["value"])
    for key, typed in _typed(point).items():
        values["xy".index(key)] = typed
    return [value if isinstance(value, float) else str(value) for value in values]


def _grouped(path: Path, dataset: Any, rows: list[Row], notes: list[Fault]) -> dict[str, list[Row]]:
    name, points = str(dataset.get("name", "")), dataset["data"]
    groups = [str(each) for each in dataset.get("groupNames") or ()]
    words = [set(re.findall(r"[^\W\d_]+|[+±]|-(?!\d+$)", each.casefold())) for each in groups]
    for centre, own in enumerate(words or [set()]):
        others = [each - own for each in words[:centre] + words[centre + 1 :]]
        are_bars = all(each and all(map(_BAR.fullmatch, each)) for each in others)
        if are_bars and not any(map(_BAR.fullmatch, own - {"x", "y", "-"})):
            return {name: _with_bars(path, rows, points, centre, notes)}
    parts: dict[str, list[Row]] = {}
    for row, point in zip(rows, points, strict=True):
        parts.setdefault(f"{name}: {groups[int(point.get('group', 0))]}", []).append(row)
    return parts


def _with_bars(
    path: Path, rows: list[Row], points: Any, centre: int, notes: list[Fault]
) -> list[Row]:
    """Give each central point the mean length of its bars along either axis, as ``3.2±0.4``."""
    tuples: dict[object, dict[object, Row]] = {}
    for row, point in zip(rows, points, strict=True):
        tuples.setdefault(point.get("tuple"), {})[point.get("group")] = row
    extent = np.ptp(np.array([row.cells[:2] for row in rows], float), axis=0) + 1e-300
    notes.append(Fault(path, "each error bar is taken as one standard deviation either way"))
    found = []
    for members in tuples.values():
        if centre not in members:
            cause = "is the end of a bar that has no point, so it is left out"
            notes.append(Fault(path, cause, min(row.line for row in members.values())))
            continue
        line, cells = members.pop(centre)
        ends = np.array([end.cells[:2] for end in members.values()], float).reshape(-1, 2)
        bars = np.abs(ends - np.array(cells[:2], float))
        along = (bars / extent).argmax(axis=1)
        cells = cells[:2]
        for axis in (0, 1):
            lengths = bars[along == axis, axis]
            if lengths.any():
                cells[axis] = f"{float(cells[axis]):.16e}±{lengths.mean():.11e}"
        found.append(Row(line, cells))
    return found
