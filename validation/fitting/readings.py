"""A fit's observations as plain columns. A report makes thousands, and pandas is slow to start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Columns of one length, by name.
Readings = dict[str, NDArray[Any]]


def rows_alike(readings: Readings, *columns: str) -> dict[tuple[Any, ...], NDArray[np.intp]]:
    """Return the rows that have each combination of values in these columns, in sorted order."""
    found: dict[tuple[Any, ...], list[int]] = {}
    for row, key in enumerate(zip(*(readings[name] for name in columns), strict=True)):
        found.setdefault(key, []).append(row)
    return {key: np.array(found[key]) for key in sorted(found)}
