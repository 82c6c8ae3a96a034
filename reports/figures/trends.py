"""How the measurements and the methods' errors change from test to test, or between sub-groups."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...solvers.parameters import label as axis_label
from ...solvers.result import Array
from ..labels import Label
from . import style
from .panels import MEASURED, Panel, Plot, Series, rule

# The share of a method's row over which the points of its sub-groups are spread.
SPREAD = 0.6


def against_one_number(
    measured: pd.Series, numbers: pd.Series, curves: Mapping[Label, Array], axis: str
) -> Plot:
    """Plot the measured load of each test against its number, with a line for each method."""
    series = [
        Series(name, rows[:, 0], rows[:, 1], style.line(name)) for name, rows in curves.items()
    ]
    series.append(Series(MEASURED, numbers[measured.index], measured, style.MEASURED, "points"))
    return Plot([Panel(axis_label(str(numbers.name)), axis, series)], (4.4, 3.1))


def against_each_number(
    measured: pd.Series,
    numbers: pd.DataFrame,
    ratios: Mapping[Label, pd.Series],
    shown: list[Label],
    axis: str,
) -> Plot:
    """Plot a column for each number: the measured load, and below it each method's ratio to it.

    The axis of the ratios suits the methods that are ``shown`` at first.
    """
    first = pd.concat([pd.Series([0.95, 1.05]), *(ratios[method] for method in shown)])
    margin = 0.08 * (first.max() - first.min())
    limits = {"ylim": (first.min() - margin, first.max() + margin)}
    above, below = [], []
    dots = {**style.MEASURED, "ms": 4, "mew": 1}
    for name, values in numbers.items():
        number = axis_label(str(name))
        points = Series(MEASURED, values[measured.index], measured, dots, "points")
        above.append(Panel(number, axis, [points]))
        series = [rule(style.ZERO, y=1)]
        for method, own in ratios.items():
            look = {**style.marker(method), "markersize": 4.5, "mfc": "none"}
            series.append(Series(method, values[own.index], own, look, "points"))
        below.append(Panel(number, "predicted/measured", series, settings=limits))
    grid = {"sharex": "col", "sharey": "row"}
    return Plot([*above, *below], (2.2, 1.9), len(above), grid, _label_the_outer_axes)


def _label_the_outer_axes(figure: Figure, axes: list[Axes]) -> None:
    for ax in axes:
        ax.label_outer()


def biases(rows: pd.DataFrame) -> Plot:
    """Plot each method's bias and its interval in each sub-group, a panel for each ``title``."""
    methods = sorted(rows["method"].unique(), key=style.place)
    values = list(rows["value"].unique())
    settings = style.named_rows([style.shown(method) for method in methods])
    panels = []
    for title, own in rows.groupby("title", sort=False):
        series, bars = [rule(style.ZERO, x=1)], []
        for value, subgroup in own.groupby("value", sort=False):
            number = values.index(value)
            offset = SPREAD * ((number + 0.5) / len(values) - 0.5)
            levels = np.array([methods.index(method) for method in subgroup["method"]]) + offset
            look = {**style.in_turn(number), "markersize": 4}
            series.append(Series(str(value), subgroup["bias"], levels, look, "points"))
            bars.append((levels, subgroup["bias_low"], subgroup["bias_high"], look["color"]))
        axis, finish = "bias factor, predicted/measured", partial(_intervals, bars)
        panels.append(Panel(axis, "", series, str(title), "linear", "downwards", settings, finish))
    height = 0.6 + (0.1 + 0.06 * len(values)) * max(len(methods), 3)
    width = 3.4 if len(panels) > 1 else 6.0  # the methods' names take much of a lone panel
    return Plot(panels, (width, height), 2, {"sharey": True}, labels=methods)


def _intervals(bars: list[tuple[Array, pd.Series, pd.Series, str]], ax: Axes) -> None:
    for levels, low, high, colour in bars:
        ax.hlines(levels, low, high, colour, linewidth=1)
