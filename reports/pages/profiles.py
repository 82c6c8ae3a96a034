"""A test at its limit state: the methods' profiles, and how they fit the measured one."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from ...datasets.model import Dataset, WallTest
from ...datasets.quantities import LOADS
from ...datasets.resultant import resultant
from ...solvers.result import Result
from ...validation.comparison.head_to_head import closest_first
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Figure, Line, Strong, Table
from ..figures import profiles
from ..figures.panels import CROWD
from ..labels import Label
from .coinciding import joined_profiles, unopened
from .tables import mark, shaded

ERRORS = ("rmse", "bias", "largest")


def has_profile(test: WallTest) -> bool:
    """Tell whether a test has several pressures at the limit.

    A single one is shown like any other single value.
    """
    return len(test.at_limit.points) > 1


def sections(
    study: ReportResults, dataset: Dataset, test: WallTest, rows: pd.DataFrame
) -> Iterator[Block]:
    """Yield a test's figure and table at the limit. ``rows`` are its computed pressures there."""
    results = {result.method: result for result in study.at_limit(dataset.id, test)}
    names = joined_profiles(results.values(), test.case.wall.height)
    scores = study.limit_scores
    scores = scores[(scores["dataset"] == dataset.id) & (scores["test"] == test.id)]
    pressures = scores[scores["quantity"] == "pressure"]
    judged = pressures if has_profile(test) else scores[scores["quantity"].isin(LOADS)]
    order = closest_first(judged)

    labelled = {label: results[name] for name, label in names.items()}
    panel = profiles.Pressures.of("", test.case.wall.height, labelled, test.at_limit.points)
    draw = partial(profiles.profiles, [panel])
    caption = f"The pressure on {test.id} at the limit" + (
        "" if len(panel.points) else ", which was not measured"
    )
    if has_profile(test) and len(rows):
        residuals = {
            names[str(method)]: own[["depth", "error"]].to_numpy(float)
            for method, own in rows.groupby("method", sort=False)
            if method in names
        }
        draw = partial(profiles.with_residuals, panel, residuals)
        caption += ", and each method's residuals"
        if len(panel.points) > CROWD:
            caption += f", averaged in {CROWD} groups by depth"
    caption += f". It shows the {'closest' if order else 'first'} method of each family."
    if any(profile.error is not None for profile in panel.profiles.values()):
        caption += " Shading is the numerical error of the FEM."
    hidden = unopened(names.values(), order, study.comparison.methods)
    yield Figure(f"datasets/{dataset.id}/{test.id}/profile", draw, caption, True, hidden)
    if has_profile(test) and len(rows):
        yield _table(test, pressures, results, names)


def _table(
    test: WallTest, scores: pd.DataFrame, results: Mapping[str, Result], names: Mapping[str, Label]
) -> Table:
    measured = resultant(test.at_limit)
    thrust, height = (measured.thrust, measured.height) if measured else (None, None)
    body: list[list[Line]] = [
        [
            "from the points",
            *[""] * 7,
            Strong(words.number(thrust)),
            Strong(words.number(height, 3)),
        ]
    ]
    shown = scores.set_index("method", drop=False).loc[
        [name for name in closest_first(scores) if name in names]
    ]
    for row in shown.to_dict("records"):
        result, label = results[row["method"]], names[row["method"]]
        points = f"{row['n']} of {row['observed']}" + _within(row["within_two_sigma"])
        body.append(
            [
                label,
                mark(points, label, row["warned"]),
                *(words.number(row[name], 3) for name in ERRORS),
                *(words.fixed(row[f"{name}_over_gamma_h"], 4) for name in ERRORS),
                _against(result.thrust_horizontal, thrust, 4),
                _against(result.height, height, 3),
            ]
        )
    header = ["method", "points", "RMSE (kPa)", "bias (kPa)", "largest (kPa)", "RMSE/γH", "bias/γH"]
    span = (
        f"; its points span {words.percent(measured.covered, sign='')} of the wall"
        if measured
        else ""
    )
    caption = f"Errors in the pressure on {test.id}, closest first{span}"
    header += ["largest/γH", "thrust (kN/m)", "height (m)"]
    notes = []
    if shown["within_two_sigma"].notna().any():
        notes.append("σ combines the stated uncertainties of a reading and of the parameters.")
    return Table(header, body, caption, pinned=1, notes=notes, folds=True)


def _within(share: float) -> str:
    return "" if words.absent(share) else f", {words.percent(share, sign='')} within 2σ"


def _against(predicted: float | None, measured: float | None, digits: int) -> Line:
    if predicted is None or not measured:
        return words.number(predicted, digits)
    error = (predicted - measured) / abs(measured)
    return shaded(f"{words.number(predicted, digits)} ({words.percent(error)})", error)
