"""The numbers of a report's tables in one long table, so that two reports can be compared.

Each row is one value, named by ``NAMES``. It has a ``status``, and perhaps a ``reference`` that it
ought to equal, of the kind ``known``. A difference below its ``floor`` is rounding.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...datasets.errors import Fault, InputError
from ...solvers.result import SCALARS

RESULTS_FORMAT = 1
NAMES = ["table", "method", "case", "quantity"]
COLUMN_SET = "(columns)"
NOISE = 1e-12
# What was measured, if a value is the prediction of a measurement.
MEASUREMENT = ["dataset", "test", "measure"]
# The columns that a reader of a table may leave out, with what they then hold.
_OPTIONAL: dict[str, Any] = {
    "status": "ok",
    "reference": np.nan,
    "known": "",
    "floor": NOISE,
    "tolerance": 0.0,
    "is_derived": False,
    "wall": "",
    "features": "",
    "keys": "",
    **dict.fromkeys(MEASUREMENT, ""),
}
VALUE_COLUMNS = [*NAMES, "value", *_OPTIONAL]
_FACTS = ("wall", "features", "keys")
# What a perfect method would have in the columns that measure an error.
_ERRORS = ("rmse", "bias", "largest", "rmse_over_gamma_h", "bias_over_gamma_h")
_PERFECT_SCORE = dict.fromkeys((*_ERRORS, "largest_over_gamma_h", "relative", "log_error"), 0.0)


def completed(values: pd.DataFrame) -> pd.DataFrame:
    """Give a table of values all the columns, with numbers where there should be numbers."""
    missing = {name: default for name, default in _OPTIONAL.items() if name not in values}
    values = values.assign(**missing)
    for name in ("value", "reference"):
        values[name] = pd.to_numeric(values[name].where(values[name] != "", np.nan))
    return values[VALUE_COLUMNS]


def table_values(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Return the values of one of a report's tables, which is given as text, and its columns."""
    columns = pd.DataFrame({"quantity": table.columns, "case": f"the columns of {name}.csv"})
    columns = columns.assign(method=COLUMN_SET, value=np.nan, is_derived=True)
    parts = [completed(part.assign(table=name)) for part in (READERS[name](table), columns)]
    return pd.concat([part for part in parts if len(part)], ignore_index=True)


def report_values(folder: Path) -> pd.DataFrame:
    """Return every value of the report in a folder."""
    walls = _manifest(folder).get("walls", {})
    parts = []
    for name in READERS:
        path = folder / f"{name}.csv"
        if path.exists():
            with opened(path) as table:
                parts.append(table_values(name, table))
    return with_walls(pd.concat(parts, ignore_index=True), walls)


def with_walls(values: pd.DataFrame, walls: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """Add the ``wall_facts`` of each case that has them."""
    values = values.copy()
    for fact in _FACTS:
        by_case = {case: facts[fact] for case, facts in walls.items()}
        values[fact] = values["case"].map(by_case).where(values["case"].isin(walls), values[fact])
    return values


@contextmanager
def opened(path: Path) -> Iterator[pd.DataFrame]:
    """Open a report's table as text. A fault in it, while it is in use, is an ``InputError``."""
    try:
        yield pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    except KeyError as error:
        raise InputError(Fault(path, f"has no column {error}", 1)) from None
    except ValueError as error:
        raise InputError(Fault(path, f"is not a report's table: {error}".strip())) from None


def _manifest(folder: Path) -> dict[str, Any]:
    if not (folder / "results.csv").is_file():
        raise InputError(Fault(folder, "is not a report's folder: it has no results.csv"))
    path = folder / "report.json"
    if not path.exists():
        return {}
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        version = manifest["format"]
    except (ValueError, KeyError, TypeError):
        raise InputError(Fault(path, "is damaged: it gives no format")) from None
    if version != RESULTS_FORMAT:
        cause = f"this version of earthbench reads format {RESULTS_FORMAT}, not {version!r}"
        raise InputError(Fault(path, cause))
    walls = manifest.get("walls", {})
    if not (isinstance(walls, dict) and all(map(_has_the_facts, walls.values()))):
        raise InputError(Fault(path, "is damaged: its walls cannot be read"))
    return manifest


def _has_the_facts(wall: Any) -> bool:
    return isinstance(wall, dict) and all(isinstance(wall.get(fact), str) for fact in _FACTS)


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
        known="measured",
        is_derived=False,
    )
    # The other numbers of a row follow from those two, and from these.
    is_counted = table.get("excluded", pd.Series("", table.index)) == ""
    measure = table["quantity"].where(is_counted, "")
    parts = [rows.assign(dataset=table["dataset"], test=table["test"], measure=measure)]
    for name in ("uncertainty", "parameter_uncertainty"):
        if name in table:
            spread = rows.assign(quantity=rows["quantity"] + f", {name}", value=table[name])
            parts.append(spread.assign(reference="", known="", is_derived=True)[table[name] != ""])
    return pd.concat(parts, ignore_index=True)


def _predictions(table: pd.DataFrame) -> pd.DataFrame:
    cases = table.assign(case=table["dataset"] + "/" + table["test"])
    long = cases.melt(["method", "case", "status"], list(SCALARS), "quantity")
    # One row is enough to carry the status of a solve that has no numbers.
    return long[(long["value"] != "") | (long["quantity"] == "thrust_horizontal")]


def _exact(table: pd.DataFrame) -> pd.DataFrame:
    is_rough = pd.to_numeric(table["delta_over_phi"]) > 0
    return table[["method"]].assign(
        case=table["state"] + ", φ = " + table["phi"] + "°, δ/φ = " + table["delta_over_phi"],
        quantity="thrust_horizontal",
        status=np.where(table["reason"] == "", "ok", "not-applicable"),
        value=table["thrust_horizontal"],
        reference=table["exact"],
        known="exact",
        features="the " + table["state"] + " state" + np.where(is_rough, ";wall friction", ""),
        keys=np.where(is_rough, "delta", ""),
    )


def _variations(table: pd.DataFrame) -> pd.DataFrame:
    cells = _cells("{state}, {variation} = {x}", {"error": 0.0}, table)
    is_thrust = cells["quantity"] == "thrust_horizontal"
    cells.loc[is_thrust, "reference"] = pd.to_numeric(table["exact"], errors="coerce").to_numpy()
    cells.loc[is_thrust, ["known", "is_derived"]] = "exact", False
    return cells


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
            "reference": _ideal_values(table),
            "known": "known",
            "floor": noise,
        }
    )


def _ideal_values(checks: pd.DataFrame) -> pd.Series:
    """Return the value that each check should approach, which for a gap is not its limit but 0."""
    if "ideal" in checks:
        return checks["ideal"]
    # A report without that column tells a gap between the bounds only by its name.
    return checks["known"].where(~checks["name"].str.contains("gap"), "0")


def _cells(
    case: str, perfect: Mapping[str, float], table: pd.DataFrame, of: str = ""
) -> pd.DataFrame:
    """Return every cell of a derived table as a value, or as a status if it is text.

    ``case`` and ``of`` are patterns over the columns that name a row: the first says which wall or
    walls it concerns, and the second what its columns are of.
    """
    rows = [{str(key): cell for key, cell in row.items()} for row in table.to_dict("records")]
    naming = [name for name in table.columns if f"{{{name}}}" in case + of]
    cases = [case.format_map(row).rstrip(" ,:") for row in rows]
    subjects = [of.format_map(row) for row in rows]
    named = table.drop(columns=naming).assign(_case=cases, _of=subjects)
    if "method" not in named:
        named["method"] = "(datasets)"
    long = named.melt(["method", "_case", "_of"], var_name="_column", value_name="_cell")
    number = pd.to_numeric(long["_cell"], errors="coerce")
    reference = long["_column"].map(perfect).astype(float)
    return pd.DataFrame(
        {
            "method": long["method"],
            "case": long["_case"],
            "quantity": long["_column"] + (" of " + long["_of"] if of and rows else ""),
            "status": long["_cell"].where(number.isna() & (long["_cell"] != ""), "ok"),
            "value": number,
            "reference": reference,
            "known": np.where(reference.notna(), "perfect", ""),
            "floor": 1e-9,
            "is_derived": True,
        }
    )


READERS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "results": _results,
    "predictions": _predictions,
    "exact": _exact,
    "variations": _variations,
    "arching": partial(_cells, "{wall}, {factor}", {}),
    "verification": _checks,
    "scores": partial(_cells, "{dataset}/{test}", _PERFECT_SCORE, of="{quantity}"),
    "statistics": partial(_cells, "all tests, {kind}", {"bias": 1, "scatter": 0}, of="{quantity}"),
    "subgroups": partial(
        _cells, "{state} tests {by} {value}", {"bias": 1, "scatter": 0}, of="{quantity}, {kind}"
    ),
    "rankings": partial(_cells, "{walls}, {basis}", {"error": 0, "bias": 1, "log_error": 0}),
    "head_to_head": partial(_cells, "{walls}, {basis}, against {other}", {}),
    "experiments": partial(_cells, "{group}, {basis}", {"error": 0, "log_error": 0}),
    "budgets": partial(_cells, "{dataset}/{test}: {request}", {}, of="{parameter}, {source}"),
    "calibration": partial(_cells, "{dataset}/{test}", _PERFECT_SCORE, of="{quantity}, {kind}"),
    "fits": partial(_cells, "{dataset}/{test}: {request}", {"misfit": 0}, of="{parameter}"),
    "coefficients": partial(_cells, "{state}, φ = {phi}°, δ = {delta}°", {}),
    "theories": partial(_cells, "{check}", {}),
    "papers": partial(_cells, "{paper}: {what}", {}),
    "datasets": partial(_cells, "{id}", {}),
}
