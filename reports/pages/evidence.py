"""The Summary's figure of the methods' errors, and its table of the datasets."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...datasets.model import Dataset
from ...datasets.quantities import LOADS, QUANTITIES
from ...validation.comparison.scores import counted
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Figure, Heading, Inline, Line, Paragraph, Table
from ..figures.errors import OUTSIDE, errors
from ..labels import DAGGER, Daggered
from .angles import phi_range
from .coinciding import is_numerical, joined_rows
from .places import link_to

_BASES = {"independent": "independent", "calibrated": "fitted to the tests", "unstated": "unstated"}


def _is_inside(scores: pd.DataFrame) -> pd.Series:
    """Mark the scores that have no warning, and those of the numerical methods whatever theirs."""
    return ~scores["warned"].astype(bool) | scores["method"].map(is_numerical).astype(bool)


def error_figure(
    study: ReportResults, scores: pd.DataFrame, series: str, name: str
) -> Iterator[Block]:
    """Yield the figure of these scores, with a marker for each value of the column ``series``."""
    scores = counted(scores[scores["measured"] != 0])
    scores = scores.assign(is_outside=~_is_inside(scores))
    has_a_row = ~scores["is_outside"] | scores["method"].isin(study.named)
    is_drawn = scores["method"].isin(scores.loc[has_a_row, "method"]) | (not has_a_row.any())
    keys = ["dataset", "test", "quantity"]
    rows = joined_rows(scores[is_drawn], keys, ["predicted", "rmse"], "is_outside").copy()
    if rows.empty:
        return
    is_profile = rows["n"] > 1
    rows["error"] = rows["relative"].where(is_profile, rows["bias"] / rows["measured"].abs())
    rows["series"] = rows[series].map(_quantity) if series == "quantity" else rows[series]
    rows["series"] = rows["series"].mask(rows["is_outside"], OUTSIDE)
    caption = "Each method's error at the limit state, with a point for each test and quantity."
    if not is_drawn.all():
        caption += " Methods that are outside their assumptions on every test are left out."
    if is_profile.any():
        caption += " A profile's error is its root-mean-square error, which has no sign."
    yield Figure(name, partial(errors, rows[["method", "series", "error"]]), caption)


def _quantity(name: str) -> str:
    return QUANTITIES[name].label


def main_figure(study: ReportResults) -> Iterator[Block]:
    """Yield the errors on every measured load."""
    loads = study.limit_scores[study.limit_scores["quantity"].isin(LOADS)]
    yield from error_figure(study, loads, "dataset", "errors")


def datasets(study: ReportResults) -> Iterator[Block]:
    """Yield a row for each dataset, which leads to its page."""
    every = study.comparison.datasets
    measured = [each for each in every if any(test.observations for test in each.tests)]
    yield Heading("The datasets", anchor="datasets")
    if measured:
        header = ["dataset", "tests", "measured", "parameters", "theories' error"]
        note = (
            "The ranges are over the tests, and over the theories that are within their "
            "assumptions. The error is that of the pressure, thrust or moment."
        )
        rows = [_row(study, each) for each in measured]
        yield Table([*header, "back-analysed φ"], rows, "The evidence", "lrllr", notes=[note])
    links: list[Inline] = []
    for each in every:
        if each not in measured:
            links += [", ", link_to(each.id)]
    if links:
        yield Paragraph(["These are set up, but hold no measurement yet: ", *links[1:], "."])


def _row(study: ReportResults, dataset: Dataset) -> list[Line]:
    tests = [test for test in dataset.tests if test.observations]
    quantities = dict.fromkeys(each.quantity for test in tests for each in test.observations)
    ranges = [phi_range(study.angles.get((dataset.id, test.id), [])) for test in tests]
    known = [each for each in ranges if each]
    phis = words.MISSING
    if known:
        phis = words.degrees(min(map(min, known)), max(map(max, known)))
        phis += _only(len(known), len(tests))
    return [
        link_to(dataset.id),
        str(len(tests)),
        ", ".join(map(_quantity, quantities)),
        ", ".join(dict.fromkeys(_BASES[test.basis] for test in tests)),
        _errors(counted(study.scores[study.scores["dataset"] == dataset.id]), len(tests)),
        phis,
    ]


def _errors(scores: pd.DataFrame, tests: int) -> str:
    """Give the range of the errors, and apart that on tests which no theory is meant for."""
    is_theory = ~scores["method"].map(is_numerical).astype(bool)
    scores = scores[is_theory & scores["quantity"].isin(LOADS)].dropna(subset="relative")
    inside = scores[_is_inside(scores)]
    others = scores[~scores["test"].isin(inside["test"])]
    parts = []
    for rows, mark in ((inside, ""), (others, f" {DAGGER}")):
        if len(rows):
            ends = (words.percent(each, sign="") for each in rows["relative"].agg(["min", "max"]))
            count = _only(rows["test"].nunique(), tests)
            parts.append(" to ".join(dict.fromkeys(ends)) + mark + count)
    text = "; ".join(parts) or words.MISSING
    return Daggered(text) if len(others) else text


def _only(count: int, tests: int) -> str:
    return f" ({count} of {tests} tests)" if count < tests else ""
