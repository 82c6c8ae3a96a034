"""How the methods fit a test's measured profile."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from ...datasets.model import Dataset, WallTest
from ...datasets.resultant import RULE, resultant
from ...solvers.result import Result
from ...validation.study import Study
from .. import words
from ..document import Block, Details, Figure, Line, Paragraph, Strong, Table
from ..figures import profiles
from .tables import WARNED_NOTE, mark, shaded

ERRORS = ("rmse", "bias", "largest")


def has_profile(test: WallTest) -> bool:
    """A single reading is shown like any other single value."""
    return len(test.at_limit.points) > 1


def scored(study: Study, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    """``rows`` are the dataset's computed pressures."""
    tests = [test for test in dataset.tests if has_profile(test)]
    scores = study.limit_scores[
        (study.limit_scores["dataset"] == dataset.id)
        & (study.limit_scores["quantity"] == "pressure")
    ]
    by_test, scores_by_test = dict(iter(rows.groupby("test"))), dict(iter(scores.groupby("test")))
    tests = [test for test in tests if test.id in by_test]
    for start in range(0, len(tests), profiles.PANELS):
        walls = {
            test.id: (test.case.wall.height, by_test[test.id][["method", "depth", "error"]])
            for test in tests[start : start + profiles.PANELS]
        }
        yield Figure(
            f"datasets/{dataset.id}/residuals-{start // profiles.PANELS + 1}",
            partial(profiles.residuals, walls),
            f"Predicted less measured pressure on {words.listing(walls)}.",
        )
    for test in tests:
        table = _table(test, scores_by_test[test.id], study.comparison.results[dataset.id, test.id])
        yield table if len(tests) <= 3 else Details(f"Errors on {test.id}", [table])
    if tests:
        yield Paragraph(
            f"Errors are predicted less measured. {WARNED_NOTE} "
            f"Thrust and height from the points: {RULE}",
            "note",
        )


def _table(test: WallTest, scores: pd.DataFrame, results: Mapping[str, Result]) -> Table:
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
    for row in scores.sort_values("rmse", kind="stable").to_dict("records"):
        result = results[row["method"]]
        body.append(
            [
                row["method"] + mark(row["warned"]),
                f"{row['n']} of {row['observed']}" + _within(row["within_two_sigma"]),
                *(words.number(row[name], 3) for name in ERRORS),
                *(words.fixed(row[f"{name}_over_gamma_h"], 4) for name in ERRORS),
                _against(result.thrust_horizontal, thrust, 4),
                _against(result.height, height, 3),
            ]
        )
    header = ["", "points", "RMSE (kPa)", "bias (kPa)", "largest (kPa)", "RMSE/γH", "bias/γH"]
    span = (
        f"; its points span {words.percent(measured.covered, sign='')} of the wall"
        if measured
        else ""
    )
    caption = f"The profile of {test.id}, best fit first{span}"
    return Table([*header, "largest/γH", "thrust (kN/m)", "height (m)"], body, caption)


def _within(share: float) -> str:
    return "" if words.absent(share) else f", {words.percent(share, sign='')} within 2σ"


def _against(predicted: float | None, measured: float | None, digits: int) -> Line:
    if predicted is None or not measured:
        return words.number(predicted, digits)
    error = (predicted - measured) / abs(measured)
    return shaded(f"{words.number(predicted, digits)} ({words.percent(error)})", error)
