"""``earthbench fit``."""

from functools import partial
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..datasets.quantities import QUANTITIES
from ..reports.words import count, fit_quality, interval, number
from ..solvers.parameters import unit
from . import arguments, output

if TYPE_CHECKING:
    from ..validation.back_analysis.fits import Fit

MOST_ROWS, MOST_SETS, MOST_PANELS = 30, 11, 24


def fit(
    name: arguments.DatasetName,
    method: Annotated[str, typer.Option(metavar="NAME", help="Any method.")],
    free: Annotated[
        str, typer.Option(metavar="A,B", help="phi, delta, c, ocr, a layer's (phi.2) and more.")
    ],
    tie: arguments.Tie = None,
    joint: Annotated[bool, typer.Option("--joint", help="One fit to all the tests.")] = False,
    test: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this; repeatable.")
    ] = None,
    quantity: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this; repeatable.")
    ] = None,
    option: arguments.Options = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the misfit (PNG, SVG or PDF).")
    ] = None,
    jobs: arguments.Jobs = None,
    plugin: arguments.Plugins = None,
    no_cache: arguments.NoCache = False,
    json: arguments.Json = False,
    verbose: arguments.Verbose = False,
) -> None:
    """Back-analyse a dataset: a calibration, not a prediction."""
    from .. import validation
    from ..datasets.catalogue import load_dataset

    arguments.load(plugin)
    dataset = load_dataset(name)
    arguments.check_picture("--plot", plot)
    with output.progress() as progress:
        fits = validation.fit(
            dataset,
            method,
            arguments.words(free),
            tie=arguments.share(tie),
            joint=joint,
            tests=test or (),
            quantities=[arguments.quantity(each) for each in quantity or ()],
            options=arguments.pairs("--option", option),
            runner=arguments.runner(jobs, progress, no_cache),
        )
        solved = [each for each in fits if each.status == "ok"]
        if plot and solved:
            _plot(solved, plot)
    if empty := [each.id for each in dataset.tests if not each.observations and not test]:
        output.complain("note", f"nothing is measured on {', '.join(empty)}")
    if json:
        output.print_json({"fits": [each.to_dict() for each in fits]})
    else:
        for each in fits:
            _print(each)
    if not solved or any(each.status == "not-converged" for each in fits):
        raise typer.Exit(output.FAILED)


def _plot(fits: list["Fit"], path: Path) -> None:
    from ..reports.figures import drawing
    from ..reports.figures import fits as figures
    from ..validation.back_analysis.misfit_map import misfit_map

    if len(fits) > MOST_PANELS:
        output.complain(
            "note", f"the figure shows the first {MOST_PANELS} fits; --test chooses others"
        )
    panels = [figures.MisfitPanel.of(each, misfit_map(each)) for each in fits[:MOST_PANELS]]
    drawing.save(partial(figures.misfits, panels), path)


def _print(fit: "Fit") -> None:
    from ..reports.budget import budget_table

    if fit.status != "ok":
        output.say(f"{fit.test}, {fit.method}: {fit.status.replace('-', ' ')}: {fit.reason}\n")
        return
    output.say(
        f"{fit.test}, {fit.method}: {fit_quality(fit.misfit, fit.weighted)}, "
        f"{count(fit.freedom or 0, 'degree')} of freedom"
    )
    for warning in fit.warnings:
        output.say(f"† {warning}")
    output.say()
    _print_parameters(fit)
    if len(fit.budget):
        output.say()
        output.print_block(budget_table(fit.budget))
    output.say()
    _print_residuals(fit)


def _print_parameters(fit: "Fit") -> None:
    """Print any sets of values that fit equally well, and the values with their correlations."""
    if fit.equally_good:
        output.say("Equally good:" if fit.correlation is None else "About as good:")
        shown = fit.equally_good[:: 2 if len(fit.equally_good) > MOST_SETS else 1]
        rows = [list(map(number, values.values())) for values in shown]
        output.print_table(list(shown[0]), rows, "r")
        if fit.correlation is None:
            return
        output.say()
    rows = []
    for name, each in fit.parameters.items():
        value = number(each.value) + (" (at a limit)" if each.on_bound else "")
        rows.append([name, value, interval(each.low, each.high), unit(name)])
    output.print_table(["parameter", "value", "95% interval", "unit"], rows, "lrrl")
    correlation = fit.correlation or {}
    for one, other in combinations(correlation, 2):
        output.say(f"Correlation of {one} and {other}: {correlation[one][other]:+.2f}")


def _print_residuals(fit: "Fit") -> None:
    fitted = fit.residuals[fit.residuals["fitted"]]
    rows = []
    for row in fitted.head(MOST_ROWS).to_dict("records"):
        what = [row["test"], QUANTITIES[row["quantity"]].label]
        values = [1000 * row["displacement"], row["depth"], row["measured"], row["predicted"]]
        rows.append([*what, *map(number, values), number(row["residual"], 2)])
    header = ["test", "quantity", "moved (mm)", "depth (m)", "measured", "fitted", "residual"]
    output.print_table(header, rows, "llr")
    if len(fitted) > MOST_ROWS:
        output.say(f"and {len(fitted) - MOST_ROWS:,} more; --json gives them all")
    output.say()
