"""A dataset's page: its source, what its tests show together, and then each test."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ...datasets.model import Dataset
from ...datasets.quantities import QUANTITIES
from ...datasets.resultant import RULE
from ...solvers.description import describe
from ...validation.comparison.scores import mean_errors
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Details, Heading, Line, Page, Paragraph, Strong
from . import across_tests, angles, evidence, profiles, provenance, requested, stages
from .coinciding import joined_rows
from .places import anchor_of, link_to, page_of
from .tables import WIDEST, by_method, mark, partly_outside, shaded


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
    overall = [*_means(study, dataset), *_values(study, dataset, computed[~in_profile])]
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
    for test in dataset.tests:
        yield Heading(f"Test {test.id}", 3, anchor_of(dataset.id, test=test.id))
        yield Paragraph(f"The set-up: {describe(test.case)}. {test.note}".strip(), "note")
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
    scores = study.limit_scores[study.limit_scores["dataset"] == dataset.id]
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


def _values(study: ReportResults, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    """Yield a table for each quantity that is measured as single values."""
    for quantity, group in rows.groupby("quantity", sort=False):
        label, unit = QUANTITIES[str(quantity)].label, QUANTITIES[str(quantity)].unit
        keyed = group.assign(key=group["test"] + "/" + group["observation"].astype(str))
        first = list(keyed.drop_duplicates("key").itertuples())
        caption = f"Predicted {label}{'' if unit == 'ratio' else f' ({unit})'}, with its error"
        tables = by_method(
            joined_rows(keyed, ["key"], ["predicted"], "warnings"),
            "key",
            {
                r.key: f"{r.test}{'' if words.absent(r.depth) else f' at {r.depth:.4g} m'}"
                for r in first
            },
            _prediction,
            caption,
            top={r.key: Strong(_with_spread(r.measured, r.uncertainty, 4)) for r in first},
            order=[method.name for method in study.comparison.methods],
        )
        yield from tables if len(first) <= WIDEST else [Details(caption, [*tables])]


def _prediction(row: Any) -> Line:
    value = _with_spread(row.predicted, row.parameter_uncertainty, 3)
    text = f"{value} ({words.percent(row.relative_error)})"
    return shaded(mark(text, row.method, row.warnings), row.relative_error)


def _with_spread(value: Any, spread: Any, digits: int) -> str:
    if words.absent(spread):
        return words.number(value, digits)
    return f"{words.number(value, digits)} ± {words.number(spread, 2)}"
