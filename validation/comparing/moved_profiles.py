"""The profiles that changed most between two report folders."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ...solvers.result import Array
from .report_values import opened

KEYS = ["dataset", "test", "method"]


@dataclass(frozen=True, eq=False)
class MovedProfile:
    """``before``, ``after`` and ``measured`` have rows of depth [m] and pressure [kPa], and
    ``change`` is the root mean square of the difference over that of the larger profile."""

    method: str
    case: str
    before: Array
    after: Array
    measured: Array
    change: float


def moved_profiles(old: Path, new: Path, tolerance: float) -> list[MovedProfile]:
    """Largest first. A report without ``profiles.csv`` has only the measured profiles."""
    points = _points(new)
    if all((folder / "profiles.csv").is_file() for folder in (old, new)):
        before, after = _profiles(old), _profiles(new)
    else:
        before, after = _points(old), points
    earlier, measured, found = _by_key(before, "pressure"), _by_key(points, "measured"), []
    for key, now in _by_key(after, "pressure").items():
        if key not in earlier or len(now) < 2:
            continue
        was = np.interp(now[:, 0], *earlier[key].T)
        size = max(np.linalg.norm(was), np.linalg.norm(now[:, 1]))
        if (difference := np.linalg.norm(now[:, 1] - was)) > tolerance * size:
            dataset, test, method = key
            own = measured.get(key, np.empty((0, 2)))
            change = float(difference / size)
            found.append(MovedProfile(method, f"{dataset}/{test}", earlier[key], now, own, change))
    return sorted(found, key=lambda each: -each.change)


def _by_key(table: pd.DataFrame, column: str) -> dict[tuple[str, ...], Array]:
    rows = table.sort_values("depth", kind="stable")
    values = rows[["depth", column]].to_numpy(float)
    return {
        tuple(rows[KEYS].iloc[own[0]]): values[own] for own in rows.groupby(KEYS).indices.values()
    }


def _profiles(folder: Path) -> pd.DataFrame:
    with opened(folder / "profiles.csv") as table:
        return table[[*KEYS, "depth", "pressure"]].astype({"depth": float, "pressure": float})


def _points(folder: Path) -> pd.DataFrame:
    with opened(folder / "results.csv") as table:
        rows = table[(table["quantity"] == "pressure") & (table["predicted"] != "")]
        if "limit" in rows:
            rows = rows[rows["limit"] == "True"]
        rows = rows.rename(columns={"predicted": "pressure"})
        return rows.astype(dict.fromkeys(("depth", "pressure", "measured"), float))
