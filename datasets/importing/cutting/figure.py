"""The picture that points were digitised from, and where on it any value lies."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....solvers.result import Array

# The points of a project must fit one straight mapping within so many pixels.
MOST_MISFIT = 2.0
MOST_PIXELS = 50_000_000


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
