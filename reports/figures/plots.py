"""The report's main figures, on axes of the caller's own and in the caller's style."""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from ...datasets.model import Observation, WallTest
from ...solvers.arguments import listed
from ...solvers.method import OptionError
from ...solvers.result import Result
from ...validation.back_analysis.fits import Fit
from ...validation.back_analysis.misfit_map import misfit_map
from ...validation.comparison.scores import dimensionless_loads, scores
from ...validation.comparison.table import Comparison
from ...validation.runs.registry import methods as every_method
from .. import words
from ..labels import Label, Names
from . import style
from .drawing import draw_panel, legend_entries
from .errors import agreement, on_log_axes
from .fits import MisfitPanel, misfits
from .panels import Panel, Series, read_panel
from .profiles import Pressures, profile_panel


def plot_profiles(
    results: Result | Iterable[Result] | Mapping[str, Result],
    test: WallTest | None = None,
    *,
    stage: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw horizontal pressure [kPa] against depth [m], with depth downwards.

    Parameters
    ----------
    results : Result, iterable of Result, or mapping
        Each line is labelled with its method, or with its key in a mapping. Several of one method
        are numbered, and give their thrusts. One that has no profile is left out, with a warning.
    test : WallTest, optional
        Its measured pressures are drawn as points, with bars of one standard deviation.
    stage : float, optional
        The displacement of the test's stage to draw [m]. By default it is the limit state or, if
        the test names none, its last stage with pressures.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If there is neither a profile nor a test to draw, or the test has no such stage.

    Examples
    --------
    >>> from earthbench.reports import plot_profiles
    >>> from earthbench.solvers import uniform_case
    >>> from earthbench.validation import solve
    >>> case = uniform_case(height=6, unit_weight=18, phi=30, delta=20)
    >>> ax = plot_profiles([solve(case, "coulomb"), solve(case, "liu")])
    >>> ax.get_legend_handles_labels()[1]
    ['coulomb', 'liu']
    """
    named = dict(results) if isinstance(results, Mapping) else _told_apart(listed(results))
    given = list(named.values())
    heights = [float(each.profile.depth[-1]) for each in given if each.profile]
    if test is not None:
        heights.append(test.case.wall.height)
    if not heights:
        raise ValueError("none of `results` has a profile, and there is no `test`")
    if missing := [each.method for each in given if each.profile is None]:
        warnings.warn(f"there is no profile to draw by {', '.join(missing)}", stacklevel=2)
    points = _points_at(test, stage) if test else []
    labelled = {Label.of(name): result for name, result in named.items()}
    panel = profile_panel(Pressures.of("", max(heights), labelled, points))
    others = [label for label, result in labelled.items() if label.first != result.method]
    return _on_axes(ax, replace(panel, series=[_in_turn(each, others) for each in panel.series]))


def _told_apart(results: Sequence[Result]) -> dict[str, Result]:
    """Name each result by its method, and by its number and thrust if there are several of that."""
    counts, named = Counter(result.method for result in results), {}
    for number, result in enumerate(results, start=1):
        name = result.method
        if counts[name] > 1:
            name += f" ({number}: {words.number(result.thrust_horizontal)} kN/m)"
        named[name] = result
    return named


def _in_turn(series: Series, labels: list[Label]) -> Series:
    """Give a line that has one of these labels a look of its own, in place of a method's."""
    if not isinstance(series.name, Label) or series.name not in labels:
        return series
    look = style.in_turn(labels.index(series.name))
    if series.drawn_as == "band":
        return replace(series, look={**(series.look or {}), "color": look["color"]})
    return replace(series, look={**style.line(series.name), **look, "linestyle": "-"})


def _points_at(test: WallTest, stage: float | None) -> list[Observation]:
    stages = {moved: each.points for moved, each in test.stages.items() if each.points}
    if stage is None:
        return test.at_limit.points or next(reversed(stages.values()), [])
    for moved, points in stages.items():
        if moved is not None and math.isclose(moved, stage, rel_tol=1e-4):
            return points
    known = ", ".join(f"{moved:g}" for moved in stages if moved is not None) or "none"
    raise OptionError(f"`stage`: {test.id} has no pressures at {stage:g} m; its stages are {known}")


def plot_figure(numbers: str | PathLike[str], panel: int = 1, *, ax: Axes | None = None) -> Axes:
    """Draw one panel of any figure of a report again, from the CSV file beside it.

    Lines, points, error bars and bands are drawn as they were, hidden lines included. A map of
    colours is drawn as coloured points.

    Parameters
    ----------
    numbers : str or path-like
        The figure's CSV file, as in ``build/report/figures/coefficients/active.csv``.
    panel : int, default 1
        Which panel, counted along the rows from 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If the file is not a figure's, or has no such panel.
    OSError
        If the file cannot be read.
    """
    return _on_axes(ax, read_panel(Path(numbers), panel, Names.of_methods(every_method())))


def plot_agreement(
    comparison: Comparison, methods: str | Iterable[str] = (), *, ax: Axes | None = None
) -> Axes:
    """Draw predicted against measured load, on logarithmic axes.

    There is a point for each test, load and method. Loads have no unit: pressure is over γH,
    thrust over γH²/2 and moment over γH³/6. A hollow point is not an independent prediction.
    A load of zero or less is left out, with a warning.

    Parameters
    ----------
    comparison : Comparison
        From `compare`.
    methods : str or iterable of str, optional
        The names of the methods to draw. By default, all that were compared.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If a method was not compared, or there is no load to draw.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.reports import plot_agreement
    >>> from earthbench.validation import compare
    >>> comparison = compare(load_dataset("leygue-1885"), ["coulomb", "rankine"])
    >>> plot_agreement(comparison, "coulomb").get_xlabel()
    'measured load'
    """
    compared = [method.name for method in comparison.methods]
    wanted: tuple[str, ...] = listed(methods)
    if unknown := [name for name in wanted if name not in compared]:
        raise OptionError(f"`methods`: {unknown[0]!r} is not among {', '.join(compared)}")
    loads = dimensionless_loads(scores(comparison), comparison.datasets)
    loads = loads[loads["method"].isin(wanted or compared)]
    drawn = on_log_axes(loads)
    if drawn.empty:
        raise ValueError("`comparison` has no positive load that was measured and predicted")
    if hidden := len(loads) - len(drawn):
        warnings.warn(f"loads of zero or less cannot be drawn: {hidden} left out", stacklevel=2)
    return _on_axes(ax, agreement(drawn).panels[0])


def plot_misfit(fit: Fit, *, ax: Axes | None = None) -> Axes:
    """Draw the misfit of a back-analysis around its best values.

    It is a curve over one free parameter, or a map over two: φ and δ if both are free, with
    any others held at their best. The misfit is the root mean square of the residuals, in
    standard deviations if the fit is weighted and otherwise in per cent.

    Parameters
    ----------
    fit : Fit
        One of the list that `earthbench.validation.fit` returns.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If the fit's status is not ``ok``.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.reports import plot_misfit
    >>> from earthbench.validation import fit
    >>> (found,) = fit(load_dataset("tsagareli-1965"), "coulomb", "phi", tie=1)
    >>> plot_misfit(found).get_xlabel()
    'φ (°)'
    """
    return _on_axes(ax, misfits([MisfitPanel.of(fit, misfit_map(fit))]).panels[0])


def _on_axes(ax: Axes | None, panel: Panel) -> Axes:
    """Draw a panel, with a legend of display names under the axes, where it covers no data."""
    if ax is None:
        from matplotlib import pyplot  # it chooses a back end, which a report has no need of

        ax = pyplot.subplots(layout="constrained")[1]
    draw_panel(ax, panel)
    known = every_method()
    # Lines that an earlier call left on these axes keep their display names too.
    labels = [*(Label.of(method.name) for method in known), *(each.name for each in panel.series)]
    if entries := legend_entries([ax], labels):
        names = Names.of_methods(known)
        titles = [names.of(name) if isinstance(name, Label) else name for name in entries]
        shift = ScaledTranslation(0, -0.42, ax.figure.dpi_scale_trans)
        place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": ax.transAxes + shift}
        ax.legend(entries.values(), titles, loc="upper center", ncols=2, fontsize="small", **place)
    return ax
