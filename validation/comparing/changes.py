"""What changed between two report folders."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ...datasets.errors import Fault, InputError
from ...solvers.result import SCALARS

RESULTS_FORMAT = 1
TOLERANCE = 1e-6
# A difference below this is rounding, however small the value.
NOISE = 1e-12
COLUMN_SET = "(columns)"
KEYS = ["table", "method", "case", "quantity", "repeat"]
COLUMNS = [*KEYS[:-1], "change", "old", "new", "relative", "reference", "direction", "detail"]


@dataclass(frozen=True, eq=False)
class Difference:
    """What changed between two reports.

    Parameters
    ----------
    compared : int
        How many values were compared.
    changes : pandas.DataFrame
        A row for each that changed, largest first. Its ``change`` is moved, status, reference,
        appeared or vanished; its ``direction`` is towards or away from the measurement or exact
        answer, where there is one.
    """

    compared: int
    changes: pd.DataFrame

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
    both = _values(Path(old)).merge(
        _values(Path(new)), "outer", KEYS, suffixes=("_old", ""), indicator="side"
    )
    both = both[(both["method"] != COLUMN_SET) | (both["side"] != "both")]
    before, after, reference = both["value_old"], both["value"], both["reference"]

    def differs(a: pd.Series, b: pd.Series) -> pd.Series:
        allowed = np.maximum(tolerance * np.maximum(a.abs(), b.abs()), both["floor"])
        return ((a - b).abs() > allowed) | (a.isna() != b.isna())

    moved = differs(before, after)
    kinds = {
        "appeared": (both["side"] == "right_only")
        | (before.isna() & moved & (both["status"] == both["status_old"])),
        "vanished": (both["side"] == "left_only")
        | (after.isna() & moved & (both["status"] == both["status_old"])),
        "status": both["status"] != both["status_old"],
        "moved": moved,
        "reference": differs(both["reference_old"], reference),
    }
    change = np.select(list(kinds.values()), list(kinds), "")
    gain = ((before - reference).abs() - (after - reference).abs()).where(moved)
    references = both["reference_old"].map("{:.6g}".format) + " → " + reference.map("{:.6g}".format)
    changes = both.assign(
        change=change,
        old=before,
        new=after,
        relative=((after - before) / before.abs().replace(0, np.nan)).where(moved),
        reference=reference.fillna(both["reference_old"]),
        direction=np.select([gain > 0, gain < 0], ["towards", "away"], ""),
        detail=np.select(
            [change == "status", change == "reference"],
            [both["status_old"] + " → " + both["status"], references],
            "",
        ),
    )
    changes = changes.loc[change != "", COLUMNS]
    order = (
        changes["relative"].abs().fillna(np.inf).sort_values(ascending=False, kind="stable").index
    )
    return Difference(len(both), changes.loc[order].reset_index(drop=True))


@contextmanager
def opened(path: Path) -> Iterator[pd.DataFrame]:
    """A report's table as text. What is wrong with it while it is in use is an ``InputError``."""
    try:
        yield pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    except KeyError as error:
        raise InputError(Fault(path, f"has no column {error}", 1)) from None
    except ValueError as error:
        raise InputError(Fault(path, f"is not a report's table: {error}".strip())) from None


def _values(folder: Path) -> pd.DataFrame:
    """Every number of a report: its key, status, value and reference, and a ``floor`` of noise."""
    _check_format(folder)
    parts = []
    for path in _table_files(folder):
        with opened(path) as table:
            part = _READERS[path.stem](table)
            for key in ("value", "reference"):
                part[key] = pd.to_numeric(part[key].replace("", np.nan))
        part = part.assign(floor=part.get("floor", NOISE))
        columns = pd.DataFrame({"quantity": table.columns, "case": f"the columns of {path.name}"})
        columns = columns.assign(method=COLUMN_SET, status="ok", floor=NOISE)
        parts.append(pd.concat([part, columns]).assign(table=path.stem))
    values = pd.concat(parts, ignore_index=True)
    values["repeat"] = values.groupby(KEYS[:-1]).cumcount()
    return values[[*KEYS, "status", "value", "reference", "floor"]]


def _table_files(folder: Path) -> list[Path]:
    return [path for name in _READERS if (path := folder / f"{name}.csv").exists()]


def _check_format(folder: Path) -> None:
    if not (folder / "results.csv").is_file():
        raise InputError(Fault(folder, "is not a report's folder: it has no results.csv"))
    if (manifest := folder / "report.json").exists():
        try:
            version = json.loads(manifest.read_bytes())["format"]
        except (ValueError, KeyError, TypeError):
            raise InputError(Fault(manifest, "is damaged: it gives no format")) from None
        if version != RESULTS_FORMAT:
            cause = f"this version of earthbench reads format {RESULTS_FORMAT}, not {version!r}"
            raise InputError(Fault(manifest, cause))


def _results(table: pd.DataFrame) -> pd.DataFrame:
    depth = pd.to_numeric(table["depth"].replace("", np.nan))
    where = depth.map(lambda z: "" if np.isnan(z) else f" at {z:.6g} m").astype(str)
    if "displacement" in table:
        where += table["displacement"].map(lambda moved: moved and f", moved {moved} m").astype(str)
    rows = table[["method", "status"]].assign(
        case=table["dataset"] + "/" + table["test"],
        quantity=table["quantity"] + where,
        value=table["predicted"],
        reference=table["measured"],
    )
    # The other numbers of a row follow from those two, and from these.
    spreads = [
        rows.assign(quantity=rows["quantity"] + f", {name}", value=table[name], reference="")[
            table[name] != ""
        ]
        for name in ("uncertainty", "parameter_uncertainty")
        if name in table
    ]
    return pd.concat([rows, *spreads], ignore_index=True)


def _predictions(table: pd.DataFrame) -> pd.DataFrame:
    cases = table.assign(case=table["dataset"] + "/" + table["test"])
    long = cases.melt(["method", "case", "status"], list(SCALARS), "quantity")
    # One row is enough to carry the status of a solve that has no numbers.
    return long[(long["value"] != "") | (long["quantity"] == "thrust_horizontal")].assign(
        reference=""
    )


def _exact(table: pd.DataFrame) -> pd.DataFrame:
    return table[["method"]].assign(
        case=table["state"] + ", φ = " + table["phi"] + "°, δ/φ = " + table["delta_over_phi"],
        quantity="thrust_horizontal",
        status=np.where(table["reason"] == "", "ok", "not-applicable"),
        value=table["thrust_horizontal"],
        reference=table["exact"],
    )


def _checks(table: pd.DataFrame) -> pd.DataFrame:
    # An error that should be zero is rounding noise, and has not moved while it passes.
    noise = pd.to_numeric(table["tolerance"]).where(table["known"] == "0", NOISE)
    return pd.DataFrame(
        {
            "method": "(verification)",
            "case": table["group"],
            "quantity": table["name"],
            "status": table["passed"].map({"True": "pass"}).fillna("fail"),
            "value": table["computed"],
            "reference": table["known"].where(~table["name"].str.contains("gap"), "0"),
            "floor": noise,
        }
    )


def _cells(keys: list[str], table: pd.DataFrame) -> pd.DataFrame:
    """Every cell of a table whose rows these columns and the method name. Text is a status."""
    if table.empty:
        return pd.DataFrame(columns=["method", "case", "quantity", "status", "value", "reference"])
    named = table.drop(columns=keys).assign(case=table[keys].agg(", ".join, axis=1))
    if "method" not in named:
        named["method"] = "(datasets)"
    long = named.melt(["method", "case"], var_name="quantity", value_name="cell")
    number = pd.to_numeric(long["cell"], errors="coerce")
    status = long["cell"].where(number.isna() & (long["cell"] != ""), "ok")
    return long.assign(status=status, value=number, reference="", floor=1e-9)


_READERS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "results": _results,
    "predictions": _predictions,
    "exact": _exact,
    "variations": partial(_cells, ["variation", "state", "x"]),
    "arching": partial(_cells, ["wall", "factor"]),
    "verification": _checks,
    "scores": partial(_cells, ["dataset", "test", "quantity"]),
    "statistics": partial(_cells, ["kind", "quantity"]),
    "rankings": partial(_cells, ["walls", "basis"]),
    "calibration": partial(_cells, ["kind", "dataset", "test", "quantity"]),
    "fits": partial(_cells, ["dataset", "test", "request", "parameter"]),
    "datasets": partial(_cells, ["id"]),
}
