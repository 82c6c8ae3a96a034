"""The report's main figures, on axes of the caller's own and in the caller's style."""

import warnings
from collections.abc import Iterable

from matplotlib.axes import Axes

from ...datasets.model import WallTest
from ...solvers.listing import listed
from ...solvers.method import OptionError
from ...solvers.result import Result
from ...validation.comparing.comparison import Comparison
from ...validation.comparing.scoring import dimensionless_loads, scores
from ...validation.fitting.back_analysis import Fit
from ...validation.fitting.misfit_map import misfit_map
from .agreement import draw_agreement, on_log_axes
from .fits import MisfitPanel, draw_misfit
from .profiles import Panel, draw_profiles


def plot_profiles(
    results: Result | Iterable[Result], test: WallTest | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw horizontal pressure [kPa] against depth [m], with depth downwards.

    Parameters
    ----------
    results : Result or iterable of Result
        Answers for one wall. Each line is labelled with its method. A result that has no
        profile is left out, with a warning.
    test : WallTest, optional
        Its measured pressures are drawn as points, with bars of one standard deviation.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If there is neither a profile nor a test to draw.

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
    given: tuple[Result, ...] = listed(results)
    heights = [float(each.profile.depth[-1]) for each in given if each.profile]
    if test is not None:
        heights.append(test.case.wall.height)
    if not heights:
        raise ValueError("none of `results` has a profile, and there is no `test`")
    if missing := [each.method for each in given if each.profile is None]:
        warnings.warn(f"there is no profile to draw by {', '.join(missing)}", stacklevel=2)
    ax = ax or _new_axes()
    draw_profiles(ax, Panel.of("", max(heights), given, test.points if test else ()))
    ax.legend()
    return ax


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
    ax = ax or _new_axes()
    draw_agreement(ax, drawn)
    ax.legend(loc="lower right")
    return ax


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
    panel = MisfitPanel.of(fit, misfit_map(fit))
    ax = ax or _new_axes()
    draw_misfit(ax, panel)
    ax.legend()
    return ax


def _new_axes() -> Axes:
    from matplotlib import pyplot  # it chooses a back end, which a report has no need of

    return pyplot.subplots(layout="constrained")[1]
