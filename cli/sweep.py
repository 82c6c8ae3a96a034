"""``earthbench sweep``."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum, auto
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..datasets.files.atomic import replacing
from ..solvers.method import OptionError
from ..validation.runs.registry import chosen_methods
from ..validation.runs.runner import silent
from . import arguments, output

MOST_STEPS = 1_000_000


class Charted(StrEnum):
    """What a chart can show."""

    thrust_horizontal = auto()
    moment = auto()
    height = auto()
    slip_angle = auto()
    coefficient = auto()
    height_over_h = auto()
    profile = auto()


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
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The chart; each of several adds its name. Default: a PNG beside --out.",
        ),
    ] = None,
    chart: Annotated[
        list[Charted] | None,
        typer.Option(metavar="WHAT", help=f"{', '.join(Charted)}; repeatable. Default: the first."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    jobs: arguments.Jobs = None,
    plugin: arguments.Plugins = None,
    no_cache: arguments.NoCache = False,
    verbose: arguments.Verbose = False,
) -> None:
    """Run methods over a grid of parameters, into a CSV file and design charts."""
    from ..reports.csv import write_csv
    from ..reports.figures import charts, drawing, profiles
    from ..validation.charts import DesignCharts, profiles_of
    from ..validation.sweeps import ParameterGrid, run_grid

    arguments.load(plugin)
    axes = {name: _values(name, text) for name, text in arguments.pairs("--vary", vary).items()}
    options = arguments.pairs("--option", option)
    grid = ParameterGrid(
        arguments.case(file), axes, chosen_methods(method), options, arguments.share(tie)
    )
    if out.is_dir() or out.suffix.lower() in (*arguments.PICTURES, ".toml"):
        raise OptionError(f"--out: {out} must be a CSV file")
    pictures = _pictures(
        plot or out.with_suffix(".png"), [*map(str, chart or [Charted.thrust_horizontal])]
    )
    statuses, design = Counter[str](), DesignCharts(axes)
    with output.progress() as progress, replacing(out) as table:
        runner = arguments.runner(jobs, progress, no_cache)
        for rows in run_grid(grid, runner, scheduler):
            write_csv(rows, table, append=bool(statuses))
            statuses.update(rows["status"])
            design.add(rows)
    notes = []
    for name, picture in pictures.items():
        if name == "profile":
            results, omissions = profiles_of(grid, replace(runner, progress=silent))
            drawing.save(partial(profiles.side_by_side, results), picture)
        else:
            omissions = design.omissions
            drawing.save(partial(charts.chart, design.chart(name)), picture)
        notes += omissions
    output.complain("note", *dict.fromkeys(notes))
    counts = ", ".join(f"{number:,} {status}" for status, number in statuses.most_common())
    output.say(f"Wrote {out} ({counts}) and {', '.join(map(str, pictures.values()))}")
    if "not-converged" in statuses:
        raise typer.Exit(output.FAILED)


def _pictures(path: Path, charts: Sequence[str]) -> dict[str, Path]:
    """Return the file of each chart. Each of several adds its name to the path."""
    arguments.check_picture("--plot", path)
    if len(set(charts)) == 1:
        return {charts[0]: path}
    return {name: path.with_stem(f"{path.stem}-{name}") for name in charts}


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
