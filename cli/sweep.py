"""``earthbench sweep``."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from ..datasets.files.atomic import replacing
from ..solvers.method import OptionError
from ..validation.runs.registry import chosen_methods
from . import arguments, output

MOST_STEPS = 1_000_000
Charted = Literal["thrust_horizontal", "moment", "height", "slip_angle"]


def sweep(
    file: arguments.CaseFile,
    vary: Annotated[
        list[str],
        typer.Option(metavar="NAME=FROM:TO:STEP", help="Or a list, NAME=A,B,C; repeatable."),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The CSV file to write.")],
    method: arguments.Methods = None,
    tie: arguments.Tie = None,
    option: arguments.Options = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The chart. Default: a PNG beside --out.")
    ] = None,
    chart: Annotated[Charted, typer.Option(help="What the chart shows.")] = "thrust_horizontal",
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    jobs: arguments.Jobs = None,
    plugin: arguments.Plugins = None,
    no_cache: arguments.NoCache = False,
    verbose: arguments.Verbose = False,
) -> None:
    """Run methods over a grid of parameters, into a CSV file and a design chart."""
    from ..reports.csv import write_csv
    from ..reports.figures import charts, drawing
    from ..validation.charts import DesignChart
    from ..validation.sweeps import ParameterGrid, run_grid

    arguments.load(plugin)
    axes = {name: _values(name, text) for name, text in arguments.pairs("--vary", vary).items()}
    options = arguments.pairs("--option", option)
    grid = ParameterGrid(
        arguments.case(file), axes, chosen_methods(method), options, arguments.share(tie)
    )
    if out.is_dir() or out.suffix.lower() in (*arguments.PICTURES, ".toml"):
        raise OptionError(f"--out: {out} must be a CSV file")
    picture = plot or out.with_suffix(".png")
    arguments.check_picture("--plot", picture)
    statuses, design = Counter[str](), DesignChart(axes, chart)
    with output.progress() as progress, replacing(out) as table:
        for rows in run_grid(grid, arguments.runner(jobs, progress, no_cache), scheduler):
            write_csv(rows, table, append=bool(statuses))
            statuses.update(rows["status"])
            design.add(rows)
    drawing.save(partial(charts.chart, design.chart()), picture)
    output.complain("note", *design.omissions)
    counts = ", ".join(f"{number:,} {status}" for status, number in statuses.most_common())
    output.say(f"Wrote {out} ({counts}) and {picture}")
    if "not-converged" in statuses:
        raise typer.Exit(output.FAILED)


def _values(name: str, text: str) -> list[float]:
    flag = f"--vary {name}"
    if ":" not in text:
        return [arguments.finite(flag, word) for word in arguments.words(text)]
    if text.count(":") != 2:
        raise OptionError(f"{flag}: write {text!r} as FROM:TO:STEP")
    start, stop, step = (arguments.finite(flag, word) for word in text.split(":"))
    if not (step and 0 <= (stop - start) / step < MOST_STEPS):
        raise OptionError(
            f"{flag}: the step must lead from {start:g} to {stop:g} in under {MOST_STEPS:,} steps"
        )
    return [round(start + n * step, 12) for n in range(int((stop - start) / step + 1e-9) + 1)]
