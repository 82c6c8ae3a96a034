"""The section of a test that has a profile or stages: the methods beside it, and fitted to it."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from ...datasets.model import Dataset, WallTest
from ...datasets.quantities import QUANTITIES
from ...datasets.resultant import RULE, resultant
from ...solvers.result import Result
from ...validation.back_analysis.angle_ranges import in_order_of_fit
from ...validation.back_analysis.angles import Angles, shown_stage
from ...validation.comparison.head_to_head import closest_first
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Details, Figure, Heading, Line, Paragraph, Strong, Table
from ..figures.charts import curves, curves_of
from ..figures.panels import CROWD
from ..figures.profiles import PANELS, Pressures, at_stages, profiles, with_residuals
from ..labels import Label
from .back_analyses import FIT_HEADER, fit_rows
from .links import anchor_of
from .tables import is_numerical, joined, mark, shaded, unopened

# Where profiles are compared, as shares of the height. Some theories are singular at the foot.
SHARES = np.linspace(0, 0.98, 25)


def sections(
    results: ReportResults, dataset: Dataset, test: WallTest, points: pd.DataFrame | None
) -> Iterator[Block]:
    """Yield a test's folded section. ``points`` are its predicted pressures at the limit."""
    key, blocks = (dataset.id, test.id), list[Block]()
    if points is not None:
        blocks += _at_the_limit(results, dataset, test, points)
    if len(test.at_limit.observations) < len(test.observations):
        blocks += _by_stage(results, dataset, test)
    if fits := in_order_of_fit(results.angles.get(key, [])):
        blocks += _fitted_profiles(results, dataset, test, fits)
        blocks.append(_fit_table(test, fits))
    yield Heading(f"Test {test.id}", 3, anchor_of(dataset.id, test=test.id))
    yield Details(f"The results for {test.id}", blocks, unfolded=len(dataset.tests) == 1)


def _at_the_limit(
    results: ReportResults, dataset: Dataset, test: WallTest, points: pd.DataFrame
) -> Iterator[Block]:
    height = test.case.wall.height
    solved = {each.method: each for each in results.at_limit(dataset.id, test)}
    shapes = {name: r.profile.at(SHARES * height) for name, r in solved.items() if r.profile}
    names = joined(shapes, {name for name in shapes if solved[name].warnings})
    scores = results.limit_scores.merge(points[["dataset", "test", "quantity"]].iloc[:1])
    order = closest_first(scores)

    labelled = {label: solved[name] for name, label in names.items()}
    panel = Pressures.of("", height, labelled, test.at_limit.points)
    residuals = {
        names[str(method)]: own[["depth", "error"]].to_numpy(float)
        for method, own in points.groupby("method", sort=False)
        if method in names
    }
    caption = f"How close is each method to {test.id} at the limit? It opens with the closest of "
    caption += "each family."
    if len(panel.points) > CROWD:
        caption += f" The residuals are averaged in {CROWD} groups by depth."
    if any(profile.error is not None for profile in panel.profiles.values()):
        caption += " Shading is the numerical error of the FEM."
    hidden = unopened(names.values(), order, results.comparison.methods)
    plot = partial(with_residuals, panel, residuals)
    yield Figure(f"datasets/{dataset.id}/{test.id}/profile", plot, caption, True, hidden)
    in_order = scores.set_index("method").loc[[name for name in order if name in names]]
    yield _error_table(test, in_order, solved, names)


def _error_table(
    test: WallTest, scores: pd.DataFrame, solved: Mapping[str, Result], names: Mapping[str, Label]
) -> Table:
    measured = resultant(test.at_limit)
    thrust, height = (measured.thrust, measured.height) if measured else (None, None)
    integrated = Strong(words.number(thrust)), Strong(words.number(height, 3))
    body: list[list[Line]] = [["from the points", "", "", "", "", *integrated]]
    for name, row in scores.to_dict("index").items():
        result, label = solved[str(name)], names[str(name)]
        count = f"{row['n']} of {row['observed']}"
        if not words.absent(row["within_two_sigma"]):
            count += f", {row['within_two_sigma']:.0%} within 2σ"
        body.append(
            [
                label,
                mark(count, label, row["warned"]),
                *(words.number(row[error], 3) for error in ("rmse", "bias")),
                words.fixed(row["rmse_over_gamma_h"], 4),
                _against(result.thrust_horizontal, thrust, 4),
                _against(result.height, height, 3),
            ]
        )
    header = ["method", "points", "RMSE (kPa)", "bias (kPa)", "RMSE/γH", "thrust (kN/m)", "h (m)"]
    notes = [f"The points span {measured.covered:.0%} of the wall. {RULE}"] if measured else []
    if scores["within_two_sigma"].notna().any():
        notes.append("σ combines the stated uncertainties of a reading and of the parameters.")
    caption = f"How large are the errors in the pressure on {test.id}? The closest comes first."
    name = f"{test.id}-errors"
    return Table(header, body, caption, "lr", 1, notes, name, "scores.csv", inside_only=True)


def _against(predicted: float | None, measured: float | None, digits: int) -> Line:
    if predicted is None or not measured:
        return words.number(predicted, digits)
    error = (predicted - measured) / abs(measured)
    return shaded(f"{words.number(predicted, digits)} ({words.percent(error)})", error)


def _by_stage(results: ReportResults, dataset: Dataset, test: WallTest) -> Iterator[Block]:
    key, folder = (dataset.id, test.id), f"datasets/{dataset.id}/{test.id}"
    by_method = {name: dict(own) for name, own in results.comparison.stages[key].items()}
    for moved, result in results.assumed.get(key, {}).items():
        if moved is not None:
            by_method.setdefault(result.method, {})[moved] = result
    dated = {}
    for name, own in by_method.items():
        if solved := [each for each in own.values() if each.status == "ok"]:
            is_outside = any(each.warnings for each in solved) and not is_numerical(name)
            dated[Label((name,), is_outside)] = own
    outside = [label for label in dated if label.is_outside]
    hidden = tuple(outside) if len(outside) < len(dated) else ()

    if not test.at_limit.observations:
        text = f"No stage of {test.id} is named as the limit state, so no limit theory is scored."
        yield Paragraph(text, "note")
    if found := list(curves_of(test, dated)):
        caption = f"Do the methods follow the resultant on {test.id} as the wall moves?"
        yield Figure(f"{folder}/curve", partial(curves, found), caption, True, hidden)
    if panels := at_stages(test, dated, {}, PANELS - 1):
        stages = words.count(sum(bool(each.points) for each in test.stages.values()), "stage")
        caption = f"Do they follow the pressure on {test.id}? These are {len(panels)} of {stages}."
        plot = partial(profiles, panels, one_scale=True)
        yield Figure(f"{folder}/stages", plot, caption, True, hidden)

    labelled = {label.first: label for label in dated}
    scores = results.scores.query("dataset == @dataset.id and test == @test.id")
    rows: list[list[Line]] = [
        [
            labelled[row["method"]],
            QUANTITIES[row["quantity"]].label,
            f"{row['n']} of {row['observed']}",
            shaded(words.percent(row["relative"], 1, ""), row["relative"]),
        ]
        for row in scores[scores["method"].isin(labelled)].to_dict("records")
    ]
    if rows:
        caption = f"How large are the errors on {test.id}, over all the stages that each predicts?"
        header, name = ["method", "quantity", "values", "error"], f"{test.id}-errors-by-stage"
        yield Table(header, rows, caption, "llr", name=name, source="scores.csv")


def _fitted_profiles(
    results: ReportResults, dataset: Dataset, test: WallTest, fits: list[Angles]
) -> Iterator[Block]:
    stage, height = shown_stage(test), test.case.wall.height
    fitted = {each.fit.method: each.fitted for each in fits if each.fitted}
    shapes = {name: r.profile.at(SHARES * height) for name, r in fitted.items() if r.profile}
    if not shapes or len(test.stages[stage].points) < 2:
        return
    names = joined(shapes, {each.fit.method for each in fits if each.outside})
    labelled = {label: fitted[name] for name, label in names.items()}
    panel = Pressures.of("", height, labelled, test.stages[stage].points)
    when = "the limit" if stage in (None, test.limit) else f"{1000 * (stage or 0):.4g} mm"
    caption = f"How close does each method come to {test.id} at {when}, once its angles are fitted?"
    hidden = unopened(names.values(), list(fitted), results.comparison.methods)
    plot = partial(profiles, [panel])
    yield Figure(f"datasets/{dataset.id}/{test.id}/fitted", plot, caption, True, hidden)


def _fit_table(test: WallTest, fits: list[Angles]) -> Table:
    """Return each method's angles. Methods that give the same fit appear once."""
    parameters = sorted({name for each in fits for name in each.fit.parameters})
    numbers = {}
    for each in fits:
        values = {name: estimate.value for name, estimate in each.fit.parameters.items()}
        own = [each.tie, each.fit.misfit, *map(values.get, parameters)]
        numbers[each.fit.method] = np.array(own, dtype=float)
    names = joined(numbers, {each.fit.method for each in fits if each.outside})
    rows: list[list[Line]] = []
    for each in (each for each in fits if each.fit.method in names):
        rows += [[names[each.fit.method], *row] for row in fit_rows(each.fit, each.tie, test.case)]
    caption = f"Which angles make each method fit {test.id}?"
    notes = ["Where the data cannot separate δ from φ, δ/φ is held as stated."]
    header, name = ["method", *FIT_HEADER], f"{test.id}-fitted-angles"
    return Table(header, rows, caption, "llrrrrl", 0, notes, name, "fits.csv", inside_only=True)
