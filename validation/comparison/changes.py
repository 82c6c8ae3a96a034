"""What changed between two reports, or between any two tables of values."""

from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ...solvers.result import Array
from .head_to_head import EQUAL, errors_on, leads_of, on_shared
from .report_values import COLUMN_SET, MEASUREMENT, NAMES, opened, report_values

TOLERANCE = 1e-6
COLUMNS = [
    *NAMES, "change", "old", "new", "relative", "reference", "direction", "detail", "known", "wall",
    "is_derived",
]  # fmt: skip
VERDICT_COLUMNS = [
    "dataset", "test", "quantity", "method", "before", "after", "verdict", "log_error_before",
    "log_error_after", "observations", "is_edited",
]  # fmt: skip
# The kinds of change that mean that a method now answers differently.
_OF_THE_ANSWER = ("moved", "status")

PROFILE_KEYS = ["dataset", "test", "method"]


@dataclass(frozen=True, eq=False)
class Difference:
    """What changed between two reports.

    Parameters
    ----------
    compared : int
        How many values were compared.
    changes : pandas.DataFrame
        A row for each that changed: the thrusts, then the other predictions, then what is derived
        from them, each largest first. Its ``change`` is moved, status, reference, appeared or
        vanished; its ``direction`` is towards or away from the ``reference``, where one is
        ``known``: measured, exact, or the score of a perfect method.
    shared_features : tuple of str, optional
        What every wall that moved has, and some other wall of the same methods lacks.
    shared_keys : tuple of str, optional
        The keys and options of which the same is true.
    verdicts : pandas.DataFrame, optional
        A row for each ``dataset``, ``test``, measured ``quantity`` and ``method`` whose predictions
        moved. Its errors ``before`` and ``after`` are shares of the measurement, on the
        ``observations`` that both versions predict [-]. As in a ranking, the log error decides the
        ``verdict``: better, worse or same. ``is_edited`` says that the test itself is known to
        have changed too, so that the method may not be the cause.
    """

    compared: int
    changes: pd.DataFrame
    shared_features: tuple[str, ...] = ()
    shared_keys: tuple[str, ...] = ()
    verdicts: pd.DataFrame = field(default_factory=partial(pd.DataFrame, columns=VERDICT_COLUMNS))

    @property
    def by_method(self) -> pd.DataFrame:
        """A row for each method: its count of each kind of change, and its largest relative one."""
        changes = self.changes
        kinds = ("moved", "status", "reference", "appeared", "vanished")
        counts = {kind: changes["change"] == kind for kind in kinds}
        counts |= {way: changes["direction"] == way for way in ("towards", "away")}
        found = pd.DataFrame(counts).groupby(changes["method"], sort=False).sum()
        largest = changes["relative"].abs().groupby(changes["method"]).max()
        return found.assign(largest=largest).reset_index()


def diff(
    old: str | PathLike[str], new: str | PathLike[str], tolerance: float = TOLERANCE
) -> Difference:
    """Compare every table of two reports, and the set of its columns.

    Parameters
    ----------
    old, new : str or path-like
        Their folders.
    tolerance : float, default 1e-6
        A relative change up to this is none [-].

    Returns
    -------
    Difference
        The values that changed.

    Raises
    ------
    InputError
        If a folder is not a report's, or is damaged.
    """
    return difference(report_values(Path(old)), report_values(Path(new)), tolerance)


def difference(old: pd.DataFrame, new: pd.DataFrame, tolerance: float = TOLERANCE) -> Difference:
    """Compare two tables of ``report_values``, within the widest tolerance that a value has."""
    both = _side_by_side(old, new)
    before, after, reference = both["value_old"], both["value"], both["reference"]
    allowed = both[["tolerance", "tolerance_old"]].max(axis=1).clip(lower=tolerance)

    def differs(first: pd.Series, second: pd.Series) -> pd.Series:
        least = np.maximum(allowed * np.maximum(first.abs(), second.abs()), both["floor"])
        return pd.Series(((first - second).abs() > least) | (first.isna() != second.isna()))

    has_moved = differs(before, after)
    has_new_status = both["status"] != both["status_old"]
    kinds = {
        "appeared": (both["side"] == "right_only") | (before.isna() & has_moved & ~has_new_status),
        "vanished": (both["side"] == "left_only") | (after.isna() & has_moved & ~has_new_status),
        "status": has_new_status,
        "moved": has_moved,
        "reference": differs(both["reference_old"], reference),
    }
    both["change"] = np.select(list(kinds.values()), list(kinds), "")
    size = before.abs().where(before.abs() > both["floor"])
    both["relative"] = ((after - before) / size).where(has_moved)
    changed = both[both["change"] != ""]
    return Difference(
        compared=len(both),
        changes=_in_order(_explained(changed)),
        shared_features=_shared(both, "features"),
        shared_keys=_shared(both, "keys"),
        verdicts=_verdicts(both),
    )


def _verdicts(both: pd.DataFrame) -> pd.DataFrame:
    """Set the two versions of each method side by side, on each measured quantity that moved.

    Both are judged against the new measurements, in case those have been corrected.
    """
    rows = []
    for names, own in both[both["measure"] != ""].groupby([*MEASUREMENT, "method"]):
        if not (own["change"] == "moved").any():
            continue
        measured = own["reference"].to_numpy(float)
        predicted = own[["value_old", "value"]].to_numpy(float).T
        errors = on_shared(predicted, partial(errors_on, measured, predicted))
        (log_before, before), (log_after, after) = errors[0, 1], errors[1, 0]
        gain = leads_of(errors)[1, 0, 0]
        if np.isnan(gain):  # nothing but zero was measured, so there is no ratio to judge by
            continue
        verdict = "same" if abs(gain) < EQUAL else "better" if gain > 0 else "worse"
        shared = int(np.isfinite(predicted).all(axis=0).sum())
        rows.append(
            (*names, before, after, verdict, log_before, log_after, shared, _is_edited(own))
        )
    return pd.DataFrame(rows, columns=VERDICT_COLUMNS)


def _is_edited(rows: pd.DataFrame) -> bool:
    """Tell whether a test's measurements have changed, or its wall if both sides record that."""
    kept = rows[rows["side"] == "both"]
    is_remeasured = ~np.isclose(kept["reference_old"], kept["reference"], TOLERANCE, 0)
    is_another_wall = (kept["wall_old"] != "") & (kept["wall_old"] != kept["wall"])
    return bool((is_remeasured | is_another_wall).any())


def _side_by_side(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Join the two by name. What describes a value is taken from the new table if it is there."""
    old, new = (each.assign(repeat=each.groupby(NAMES).cumcount()) for each in (old, new))
    both = old.merge(new, "outer", [*NAMES, "repeat"], suffixes=("_old", ""), indicator="side")
    is_gone = both["side"] == "left_only"
    for name in ("known", "floor", "tolerance", "is_derived", "wall", "features", "keys"):
        both[name] = both[name].where(~is_gone, both[f"{name}_old"])
    both[MEASUREMENT] = both[MEASUREMENT].fillna("")
    is_same_column = (both["method"] == COLUMN_SET) & (both["side"] == "both")
    return both[~is_same_column].copy()


def _explained(changed: pd.DataFrame) -> pd.DataFrame:
    """Add which way each value went, and what a status or a reference was before."""
    before, after, reference = changed["value_old"], changed["value"], changed["reference"]
    gain = (before - reference).abs() - (after - reference).abs()
    gain = gain.where(changed["change"] == "moved")
    details = []
    for row in changed.itertuples():
        if row.change == "status":
            details.append(f"{row.status_old!s} → {row.status!s}")
        elif row.change == "reference":
            details.append(f"{row.reference_old:.6g} → {row.reference:.6g}")
        else:
            details.append("")
    return changed.assign(
        old=before,
        new=after,
        reference=reference.fillna(changed["reference_old"]),
        direction=np.select([gain > 0, gain < 0], ["towards", "away"], ""),
        detail=details,
    )


def _in_order(changes: pd.DataFrame) -> pd.DataFrame:
    """Sort so that what a change does to the answers comes before what follows from that."""
    is_thrust = changes["quantity"].astype(str).str.startswith("thrust_horizontal")
    order = changes.assign(
        is_derived=changes["is_derived"].astype(bool),
        is_of_the_set=~changes["change"].isin(_OF_THE_ANSWER),
        is_not_thrust=~is_thrust,
        smallness=-changes["relative"].abs().fillna(np.inf),
    )
    ranks = ["is_derived", "is_of_the_set", "is_not_thrust", "smallness"]
    return order.sort_values(ranks, kind="stable")[COLUMNS].reset_index(drop=True)


def _shared(both: pd.DataFrame, column: str) -> tuple[str, ...]:
    """Find what all the walls that moved have in a column, unless all those compared have it."""
    walls = both[both["features"] != ""]
    moved = walls[walls["change"].isin(_OF_THE_ANSWER)]
    is_derived = moved["is_derived"].astype(bool)
    if not is_derived.all():  # what is derived may move on every wall when one wall does
        moved = moved[~is_derived]
    if moved.empty:
        return ()
    compared = walls[walls["method"].isin(moved["method"])]
    unremarkable = _in_all(compared[column])
    return tuple(each for each in _in_all(moved[column]) if each not in unremarkable)


def _in_all(lists: pd.Series) -> list[str]:
    first, *others = (text.split(";") for text in lists.unique())
    return [each for each in first if each and all(each in other for other in others)]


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
        tuple(rows[PROFILE_KEYS].iloc[own[0]]): values[own]
        for own in rows.groupby(PROFILE_KEYS).indices.values()
    }


def _profiles(folder: Path) -> pd.DataFrame:
    with opened(folder / "profiles.csv") as table:
        return table[[*PROFILE_KEYS, "depth", "pressure"]].astype(
            {"depth": float, "pressure": float}
        )


def _points(folder: Path) -> pd.DataFrame:
    with opened(folder / "results.csv") as table:
        rows = table[(table["quantity"] == "pressure") & (table["predicted"] != "")]
        if "limit" in rows:
            rows = rows[rows["limit"] == "True"]
        rows = rows.rename(columns={"predicted": "pressure"})
        return rows.astype(dict.fromkeys(("depth", "pressure", "measured"), float))
