"""A dataset's page: its source, what its tests show together, and then each test."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ...datasets.model import Dataset
from ...datasets.quantities import QUANTITIES
from ...datasets.resultant import RULE
from ...solvers.description import describe
from ...validation.comparison.scores import counted, mean_errors
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Details, Heading, Line, Page, Paragraph
from . import across_tests, angles, evidence, profiles, provenance, requested, single_values, stages
from .coinciding import joined_rows
from .places import anchor_of, has_a_section, link_to, page_of
from .tables import by_method, mark, partly_outside, shaded


def pages(study: ReportResults) -> Iterator[Page]:
    table = study.comparison.table
    positions = table.groupby("dataset").indices
    for dataset in study.comparison.datasets:
        rows = table.iloc[positions.get(dataset.id, [])]
        title = ": ".join(dict.fromkeys([dataset.id, dataset.title]))
        yield Page(page_of(dataset.id), title, [*_sections(study, dataset, rows)])


def _sections(study: ReportResults, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    yield from provenance.sections(dataset)
    yield from provenance.pending(dataset)
    yield from across_tests.sections(study, dataset)
    computed = rows[(rows["status"] == "ok") & rows["limit"].astype(bool)]
    profiled = [test.id for test in dataset.tests if profiles.has_profile(test)]
    in_profile = computed["test"].isin(profiled) & (computed["quantity"] == "pressure")
    overall = [
        *_means(study, dataset),
        *single_values.tables(study, dataset, computed[~in_profile]),
    ]
    if overall:
        yield Heading("Errors at the limit state", anchor=anchor_of(dataset.id, "errors"))
        yield from overall
    if asked := [each for each in study.requested if each.dataset == dataset.id]:
        yield Heading("Further back-analyses", anchor=anchor_of(dataset.id, "asked"))
        for number, each in enumerate(asked, start=1):
            yield from requested.sections(each, number)

    points = computed[in_profile]
    by_test = dict(iter(points.groupby("test")))
    yield Heading("Each test", anchor=anchor_of(dataset.id, "tests"))
    yield provenance.set_ups(dataset)
    for test in filter(has_a_section, dataset.tests):
        yield Heading(f"Test {test.id}", 3, anchor_of(dataset.id, test=test.id))
        yield Paragraph(f"The set-up: {describe(test.case)}.", "note")
        detail = [*profiles.sections(study, dataset, test, by_test.get(test.id, points.iloc[:0]))]
        if stages.has_stages(test):
            detail += stages.sections(study, dataset, test)
        detail += angles.sections(study, dataset, test)
        yield Details(f"The results for {test.id}", detail, unfolded=len(dataset.tests) == 1)

    yield Heading("Notes", anchor=anchor_of(dataset.id, "notes"))
    rule = f" The thrust and its height are integrated as follows. {RULE}" if profiled else ""
    yield Paragraph(f"An error is the predicted value minus the measured one.{rule}", "note")
    yield from provenance.exceptions(study, dataset, rows)


def _means(study: ReportResults, dataset: Dataset) -> Iterator[Block]:
    """Yield each method's errors as a figure and its mean error as a table, if there are several
    tests.
    """
    scores = counted(study.limit_scores[study.limit_scores["dataset"] == dataset.id])
    if scores["test"].nunique() < 2:
        return
    yield from evidence.error_figure(study, scores, "quantity", f"datasets/{dataset.id}/errors")
    caption = "Mean absolute error over the tests, at the limit state"
    yield from mean_error_table(study, scores, caption)


def mean_error_table(
    study: ReportResults, scores: pd.DataFrame, caption: str, notes: Sequence[str] = ()
) -> Iterator[Block]:
    """Yield each method's mean error on each dataset, state and quantity of these scores."""
    keys = ["dataset", "state", "quantity"]
    rows = mean_errors(scores)
    rows["column"] = rows.groupby(keys, sort=False).ngroup()
    rows["is_outside"] = rows["tests_warned"] == rows["tests"]
    headers: dict[Any, Line] = {}
    totals = []
    for column, (_, own) in enumerate(scores.groupby(keys, sort=False)):
        dataset, state, quantity = own[keys].iloc[0]
        totals.append(own["test"].nunique())
        tests = words.count(totals[-1], f"{state} test")
        fitted = ", calibrated" if (own["basis"] == "calibrated").all() else ""
        headers[column] = (link_to(dataset), f" {QUANTITIES[quantity].label}, {tests}{fitted}")
    yield from by_method(
        joined_rows(rows, ["column"], ["relative", "tests", "tests_warned"], "is_outside"),
        "column",
        headers,
        lambda row: _mean_error(row, totals[row.column]),
        caption,
        order=[method.name for method in study.comparison.methods],
        notes=notes,
    )


def _mean_error(row: Any, total: int) -> Line:
    """Return a cell for a method's mean ``relative`` error on so many ``tests`` of the total."""
    text = words.percent(row.relative, sign="")
    if row.tests < total:
        text += f" ({row.tests} of {total})"
    if row.is_outside:
        return shaded(mark(text, row.method, True), row.relative)
    return shaded(partly_outside(text, row.tests_warned, row.method), row.relative)
