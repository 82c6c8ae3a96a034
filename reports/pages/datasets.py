"""A dataset's page: its source, the errors over all its tests, and then each test."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from ...datasets.model import QUANTITIES, Dataset
from ...datasets.resultant import RULE
from ...solvers.describing import describe
from ...validation.study import Study
from .. import labels, words
from ..document import Block, Details, Figure, Heading, Line, Page, Paragraph, Strong
from ..figures.profiles import errors
from . import angles, profiles, provenance, requested, stages
from .joint import joined_rows
from .places import anchor_of, link_to, page_of
from .tables import WARNED_NOTE, WIDEST, by_method, mark, shaded


def pages(study: Study) -> Iterator[Page]:
    table = study.comparison.table
    positions = table.groupby("dataset").indices
    for dataset in study.comparison.datasets:
        rows = table.iloc[positions.get(dataset.id, [])]
        title = ": ".join(dict.fromkeys([dataset.id, dataset.title]))
        yield Page(page_of(dataset.id), title, [*_sections(study, dataset, rows)])


def _sections(study: Study, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    yield from provenance.sections(dataset)
    yield from provenance.pending(dataset)
    if len(dataset.tests) > 1:
        links: list[Any] = [
            part for t in dataset.tests for part in (" · ", link_to(dataset.id, test=t.id))
        ]
        yield Paragraph([Strong("Tests: "), *links[1:]])
    computed = rows[(rows["status"] == "ok") & rows["limit"].astype(bool)]
    profiled = [test.id for test in dataset.tests if profiles.has_profile(test)]
    in_profile = computed["test"].isin(profiled) & (computed["quantity"] == "pressure")
    overall = [*_means(study, dataset), *_values(study, dataset, computed[~in_profile])]
    if overall:
        yield Heading("Errors at the limit state", anchor=anchor_of(dataset.id, "errors"))
        yield from overall
    if asked := [each for each in study.requested if each.dataset == dataset.id]:
        yield Heading(
            "Back-analyses that this dataset asks for", anchor=anchor_of(dataset.id, "asked")
        )
        for number, each in enumerate(asked, start=1):
            yield from requested.sections(each, number)

    points = computed[in_profile]
    by_test = dict(iter(points.groupby("test")))
    for test in dataset.tests:
        yield Heading(f"Test {test.id}", anchor=anchor_of(dataset.id, test=test.id))
        yield Paragraph(f"The set-up: {describe(test.case)}. {test.note}".strip(), "note")
        yield from profiles.sections(study, dataset, test, by_test.get(test.id, points.iloc[:0]))
        if stages.has_stages(test):
            yield from stages.sections(study, dataset, test)
        yield from angles.sections(study, dataset, test)

    yield Heading("Notes", anchor=anchor_of(dataset.id, "notes"))
    rule = f" Thrust and height from the points: {RULE}" if profiled else ""
    yield Paragraph(f"Errors are predicted less measured. {WARNED_NOTE}{rule}", "note")
    yield from provenance.exceptions(study, dataset, rows)


def _means(study: Study, dataset: Dataset) -> Iterator[Block]:
    """Where there are several tests: each method's mean error, and a point for each test."""
    scores = study.limit_scores[study.limit_scores["dataset"] == dataset.id]
    if scores["test"].nunique() < 2:
        return
    scores = joined_rows(scores, ["test", "quantity"], ["predicted", "rmse"], "warned")
    signed = scores["relative"].where(scores["n"] > 1, scores["bias"] / scores["measured"].abs())
    points = scores.assign(relative_error=signed)[scores["measured"] != 0]
    inside = points[~points["method"].map(labels.is_outside).astype(bool)]
    if len(drawn := inside if len(inside) else points):
        yield Figure(
            f"datasets/{dataset.id}/errors",
            partial(errors, drawn[["quantity", "method", "relative_error"]]),
            "Each method's error, with a point for each test."
            + (" A profile's is its relative RMSE." if (scores["n"] > 1).any() else ""),
        )
    totals = scores.groupby("quantity", sort=False)["test"].nunique()
    means = scores.groupby(["method", "quantity"], sort=False).agg(
        tests=("relative", "count"), relative=("relative", "mean"), warned=("warned", "any")
    )
    headers: dict[Any, Line] = {
        name: f"{QUANTITIES[str(name)].label}, {words.count(total, 'test')}"
        for name, total in totals.items()
    }
    yield from by_method(
        means.reset_index(),
        "quantity",
        headers,
        lambda row: mean_error(row, totals[row.quantity]),
        "Mean absolute error over the tests",
        order=[method.name for method in study.comparison.methods],
    )


def mean_error(row: Any, total: int) -> Line:
    """A cell for a method's mean ``relative`` error on so many ``tests`` of the total."""
    part = f" ({row.tests} of {total})" if row.tests < total else ""
    text = words.percent(row.relative, sign="") + part + mark(row.method, row.warned)
    return shaded(text, row.relative)


def _values(study: Study, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    """A table for each quantity that is measured as single values."""
    for quantity, group in rows.groupby("quantity", sort=False):
        label, _, unit = QUANTITIES[str(quantity)]
        keyed = group.assign(key=group["test"] + "/" + group["observation"].astype(str))
        first = list(keyed.drop_duplicates("key").itertuples())
        caption = f"Predicted {label}{'' if unit == 'ratio' else f' ({unit})'}, and its error"
        tables = by_method(
            joined_rows(keyed, ["key"], ["predicted"], "warnings"),
            "key",
            {
                r.key: f"{r.test}{'' if words.absent(r.depth) else f' at {r.depth:.4g} m'}"
                for r in first
            },
            lambda r: shaded(
                f"{_with_spread(r.predicted, r.parameter_uncertainty, 3)} "
                f"({words.percent(r.relative_error)})" + mark(r.method, r.warnings),
                r.relative_error,
            ),
            caption,
            top={r.key: Strong(_with_spread(r.measured, r.uncertainty, 4)) for r in first},
            order=[method.name for method in study.comparison.methods],
        )
        yield from tables if len(first) <= WIDEST else [Details(caption, [*tables])]


def _with_spread(value: Any, spread: Any, digits: int) -> str:
    if words.absent(spread):
        return words.number(value, digits)
    return f"{words.number(value, digits)} ± {words.number(spread, 2)}"
