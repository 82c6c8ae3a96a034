"""A dataset's single values: their trend with what varies over the tests, and a row for each."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...datasets.model import Dataset
from ...datasets.quantities import QUANTITIES
from ...solvers.parameters import symbol
from ...validation.comparison.head_to_head import closest_first
from ...validation.report_results import ReportResults
from ...validation.trends import Trend
from .. import labels, words
from ..document import Block, Figure, Line, Strong, Table
from ..figures import trends as figures
from ..labels import Label
from .tables import WIDEST, by_method, joined_rows, mark, shaded, unopened

MOST_NUMBERS = 4
_LEADING = "the closest method of each family, and any that you named"


def _leading(results: ReportResults, scores: pd.DataFrame) -> tuple[list[Label], list[Label]]:
    """Return the labels of these scores' methods, closest first: those to show, and the rest."""
    order = closest_first(scores)
    joint = joined_rows(scores, ["test", "quantity"], ["predicted"], "warned")
    every = sorted(joint["method"].unique(), key=lambda label: order.index(label.first))
    hidden = unopened(every, order, results.comparison.methods)
    rest = [label for label in hidden if not results.named & set(label.members)]
    return [label for label in every if label not in rest], rest


def trend_figures(results: ReportResults, dataset: Dataset) -> Iterator[Block]:
    """Yield a figure for each state and load that has a trend."""
    for trend in results.trends:
        if trend.dataset == dataset.id:
            yield _trend_figure(results, trend)


def _trend_figure(results: ReportResults, trend: Trend) -> Figure:
    shown, rest = _leading(results, trend.loads)
    loads = trend.loads.set_index("test")
    measured = loads["measured"].groupby("test").first()
    name = f"datasets/{trend.dataset}/{trend.state}-{trend.quantity.name}-trend"
    axis = trend.quantity.coefficient
    subject = f"the {trend.state} {trend.quantity.label}"
    if trend.curves:
        numbers = trend.numbers.iloc[:, 0]
        curves = {}
        for label in (*shown, *rest):
            own = loads.loc[loads["method"] == label.first, "predicted"]
            at_tests = np.column_stack([numbers[own.index], own])
            curves[label] = trend.curves.get(label.first, at_tests[at_tests[:, 0].argsort()])
        caption = (
            f"How does {subject} change with {symbol(str(numbers.name))}? It opens with {_LEADING}."
        )
        plot = partial(figures.against_one_number, measured, numbers, curves, axis)
        return Figure(name, plot, caption, True, tuple(rest))
    ratio = loads["predicted"] / loads["measured"].replace(0, np.nan)
    ratios = {label: ratio[loads["method"] == label.first] for label in (*shown, *rest)}
    caption = (
        f"Do {subject} and the methods' errors follow the numbers that vary over the tests? Those "
        f"numbers may vary together. It opens with {_LEADING}."
    )
    if left_out := [symbol(each) for each in trend.numbers.columns[MOST_NUMBERS:]]:
        caption += f" It leaves out {words.listing(left_out)}."
    drawn = trend.numbers.iloc[:, :MOST_NUMBERS]
    plot = partial(figures.against_each_number, measured, drawn, ratios, shown, axis)
    return Figure(name, plot, caption, True, tuple(rest))


def tables(results: ReportResults, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    """Yield a table for each state and quantity of these rows of the comparison.

    A few values have a column each, and a row for every method. Many have a row each.
    """
    states = {test.id: test.case.state for test in dataset.tests}
    rows = rows.assign(
        state=rows["test"].map(states), key=rows["test"] + "/" + rows["observation"].astype(str)
    )
    for (state, name), own in rows.groupby(["state", "quantity"], sort=False):
        quantity = QUANTITIES[str(name)]
        unit = "" if quantity.unit == "ratio" else f" ({quantity.unit})"
        caption = f"What {quantity.label}{unit} does each method give on the {state} tests?"
        table = Table([], [], caption, name=f"{state}-{quantity.name}", source="results.csv")
        values = list(own.drop_duplicates("key").itertuples())
        if len(values) > WIDEST:
            yield _by_test(table, results, own)
            continue
        yield from by_method(
            replace(table, inside_only=True),
            joined_rows(own, ["key"], ["predicted"], "warnings"),
            "key",
            {row.key: _name(row) for row in values},
            lambda row: _prediction(row, row.method),
            results.method_names,
            {row.key: _measured(row) for row in values},
        )


def _by_test(table: Table, results: ReportResults, rows: pd.DataFrame) -> Table:
    scores = results.limit_scores.merge(rows[["dataset", "test", "quantity"]].drop_duplicates())
    shown, _ = _leading(results, scores)
    firsts = {label.first: label for label in shown}
    cells = {
        (row.key, row.method): _prediction(row, firsts[str(row.method)])
        for row in rows[rows["method"].isin(firsts)].itertuples()
    }
    body = []
    for row in rows.drop_duplicates("key").itertuples():
        predicted = (cells.get((row.key, name), words.MISSING) for name in firsts)
        body.append([_name(row), _measured(row), *predicted])
    header = ["test", "measured", *map(labels.shown, shown)]
    return replace(table, header=header, rows=body, notes=[f"It has {_LEADING}."])


def _name(row: Any) -> str:
    depth = "" if words.absent(row.depth) else f" at {row.depth:.4g} m"
    return f"{row.test}{depth}{' (excluded)' if row.excluded else ''}"


def _measured(row: Any) -> Line:
    return Strong(_with_spread(row.measured, row.uncertainty, 4))


def _prediction(row: Any, method: Label) -> Line:
    value = _with_spread(row.predicted, row.parameter_uncertainty, 3)
    text = f"{value} ({words.percent(row.relative_error)})"
    return shaded(mark(text, method, row.warnings), row.relative_error)


def _with_spread(value: Any, spread: Any, digits: int) -> str:
    if words.absent(spread):
        return words.number(value, digits)
    return f"{words.number(value, digits)} ± {words.number(spread, 2)}"
