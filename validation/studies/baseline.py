"""A study's results as one table of text, and what has changed since that was stored.

A baseline shows that nothing has changed, not that anything is right.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ...datasets.catalogue import load_datasets, narrowed
from ...datasets.errors import Fault, InputError
from ...solvers.description import wall_facts
from ...solvers.result import Result
from ..comparison import report_values
from ..comparison.changes import TOLERANCE, Difference, difference
from ..comparison.other_programs import is_computed
from ..comparison.scores import scores
from ..comparison.table import Comparison, compare
from ..runs.registry import is_ours
from ..runs.runner import Runner
from ..verification.identities import stated_error
from .options import Tuned, configured, set_options, settings_of
from .study_file import StudyFile, chosen_methods

COLUMNS = ["table", "method", "case", "quantity", "status", "value", "reference"]
# The depths, over the wall's height, at which every profile is stored.
SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
# A fitted option is found only so closely. On another processor an adapted mesh may differ, which
# moves a numerical method's loads a little beyond its stated error, and its other values more.
FITTED_TOLERANCE, LOAD_TOLERANCE, MESH_TOLERANCE = 1e-3, 0.02, 0.08


def baseline_path(study: Path) -> Path:
    """Return where a study's baseline is kept."""
    return study.with_name(f"{study.stem}.baseline.csv")


def study_comparison(study: StudyFile, runner: Runner) -> Comparison:
    """Run a study's methods on its tests."""
    catalogue = load_datasets(study.datasets)
    if study.only:
        catalogue = narrowed(catalogue, study.only)
    if catalogue.broken:
        raise InputError(*(fault for error in catalogue.broken.values() for fault in error.faults))
    chosen = chosen_methods(tuple(study.methods), study.fem)
    settings = settings_of(chosen, study.options)
    methods = [configured(method, settings, catalogue.datasets) for method in chosen]
    return compare(catalogue.datasets, methods, runner=runner)


def unanswered(comparison: Comparison) -> Iterator[str]:
    """Yield why each of the user's theories gives no answer on any test, if it gives none.

    Where no method answers at all, those that are built in are named too.
    """
    solves = {method.name: _solves(comparison, method.name) for method in comparison.methods}
    answering = {name for name, own in solves.items() if any(r.status == "ok" for r in own)}
    for method in comparison.methods:
        is_excused = is_computed(method) or (answering and is_ours(method))
        if not (method.name in answering or is_excused):
            reasons = dict.fromkeys(result.reason or "" for result in solves[method.name])
            yield f"{method.name} gives no answer on any test: {'; '.join(list(reasons)[:3])}"


def not_converged(comparison: Comparison) -> Iterator[str]:
    """Yield, for each method that has any, how many of its solves failed and why the first did."""
    for method in comparison.methods:
        solves = _solves(comparison, method.name)
        if failed := [result for result in solves if result.status == "not-converged"]:
            count = f"{len(failed)} of {len(solves)} solves"
            yield f"{method.name} did not converge in {count}: {failed[0].reason}"


def _solves(comparison: Comparison, method: str) -> list[Result]:
    """Return a method's results on every test, at the limit and at each stage."""
    found = []
    for key, results in comparison.results.items():
        found += [results[method], *comparison.stages[key][method].values()]
    return found


def study_values(comparison: Comparison) -> pd.DataFrame:
    """Return every prediction, error and option."""
    results = comparison.table.copy()
    results.loc[results["predicted"].isna(), ["uncertainty", "parameter_uncertainty"]] = np.nan
    tables = {
        "predictions": comparison.predictions,
        "results": results,
        "scores": scores(comparison)[["dataset", "test", "quantity", "method", "rmse", "basis"]],
    }
    parts = [report_values.table_values(name, _as_text(table)) for name, table in tables.items()]
    parts += map(report_values.completed, (_profiles(comparison), _options(comparison)))
    values = pd.concat([part for part in parts if len(part)], ignore_index=True)
    values = values[values["method"] != report_values.COLUMN_SET]
    walls = {f"{d.id}/{t.id}": wall_facts(t.case) for d in comparison.datasets for t in d.tests}
    return _with_tolerances(report_values.with_walls(values, walls), comparison)


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return "" if np.isnan(cell) else f"{cell:.9g}"
        return str(cell)

    return table.astype(object).map(text).astype(str)


def _profiles(comparison: Comparison) -> pd.DataFrame:
    rows = []
    for dataset in comparison.datasets:
        for test in dataset.tests:
            depths = np.array(SHARES) * test.case.wall.height
            for method, result in comparison.results[dataset.id, test.id].items():
                pressures = result.profile.at(depths) if result.profile else ()
                for share, pressure in zip(SHARES, pressures, strict=False):
                    name = f"{dataset.id}/{test.id}", f"pressure at {share:g}H"
                    rows.append(("profiles", method, *name, pressure))
    return pd.DataFrame(rows, columns=[*report_values.NAMES, "value"]).dropna()


def _options(comparison: Comparison) -> pd.DataFrame:
    """Return the options that the study sets or fits. A word among them is held as a status."""
    columns = ["method", "option", "origin", "value"]
    table = pd.DataFrame(set_options(comparison.methods), columns=columns)
    number = pd.to_numeric(table["value"], errors="coerce")
    status = table["origin"].where(number.notna(), table["value"].astype(str))
    named = table[["method"]].assign(table="options", case="options", quantity=table["option"])
    return named.assign(value=number, status=status, is_derived=True)


def _with_tolerances(values: pd.DataFrame, comparison: Comparison) -> pd.DataFrame:
    tuned = [method.name for method in comparison.methods if isinstance(method, Tuned)]
    is_numerical = values["method"].isin([m.name for m in comparison.methods if m.numerical])
    is_a_load = values["quantity"].astype(str).str.startswith(("thrust_horizontal", "moment"))
    kinds = [is_numerical & is_a_load, is_numerical, values["method"].isin(tuned)]
    tolerance = np.select(kinds, [LOAD_TOLERANCE, MESH_TOLERANCE, FITTED_TOLERANCE], 0.0)
    errors = _stated_errors(comparison)
    solves = zip(values["method"], values["case"], strict=True)
    tolerance += [errors.get(solve, 0.0) for solve in solves]
    # The errors and spreads of a numerical method are small differences of its values.
    is_too_tender = (
        is_numerical & values["is_derived"].astype(bool) & (values["table"] != "options")
    )
    return values.assign(tolerance=tolerance, floor=1e-9)[~is_too_tender]


def _stated_errors(comparison: Comparison) -> dict[tuple[str, str], float]:
    """Return the largest relative error that each numerical method states on each test."""
    errors = {}
    for key, results in comparison.results.items():
        for method in comparison.methods:
            if method.numerical and method.name in results:
                states = [results[method.name], *comparison.stages[key][method.name].values()]
                errors[method.name, "/".join(key)] = max(map(stated_error, states))
    return errors


def as_csv(values: pd.DataFrame) -> str:
    """Write the values out, a line for each, in an order that a new test or method leaves alone."""
    ordered = values.loc[~_is_unpredicted(values), COLUMNS].sort_values(
        ["method", "case", "table"], kind="stable"
    )
    for name in ("method", "case"):  # so that a spreadsheet does not run a user's text
        ordered[name] = ordered[name].astype(str).str.replace(r"^(?=[=+@-])", "'", regex=True)
    return ordered.to_csv(index=False, float_format="%.9g", lineterminator="\n")


def changes_since(path: Path, values: pd.DataFrame) -> Difference:
    """Compare the values with the baseline that is stored at this path."""
    try:
        with report_values.opened(path) as table:
            stored = report_values.completed(table[COLUMNS])
    except FileNotFoundError:
        raise InputError(Fault(path, "does not exist; store a baseline with accept")) from None
    # A measurement that is not predicted matters only if it was.
    was_predicted = _names(values).isin(_names(stored))
    return difference(stored, values[was_predicted | ~_is_unpredicted(values)], TOLERANCE)


def _is_unpredicted(values: pd.DataFrame) -> pd.Series:
    """Mark the measurements that a method does not predict, which a baseline leaves out."""
    return (values["table"] == "results") & values["value"].isna()


def _names(values: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(values[report_values.NAMES])
