"""``earthbench report``."""

from pathlib import Path
from typing import Annotated

import typer

from . import arguments, output


def report(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path(
        "build/report"
    ),
    datasets: arguments.Folders = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="DATASET", help="Just this one; repeatable.")
    ] = None,
    method: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Just this one; repeatable.")
    ] = None,
    no_fem: Annotated[bool, typer.Option("--no-fem", help="Skip the numerical methods.")] = False,
    jobs: arguments.Jobs = None,
    plugin: arguments.Plugins = None,
    no_cache: arguments.NoCache = False,
    verbose: arguments.Verbose = False,
) -> None:
    """Run every method on every test and write the report."""
    from ..reports import write_report

    arguments.load(plugin)
    with output.progress() as progress:
        runner = arguments.runner(jobs, progress, no_cache)
        written = write_report(
            out,
            datasets or (),
            fem=not no_fem,
            runner=runner,
            only=only or (),
            methods=method or (),
        )
    output.complain("failed", *written.failures)
    for folder, error in written.broken.items():
        output.complain("error", *error.faults, f"the dataset {folder} is left out of the report")
    output.complain("error", *written.faults)
    output.say(f"Wrote {written.index}")
    if written.broken or written.faults:
        raise typer.Exit(output.BAD_INPUT)
    if written.failures:
        raise typer.Exit(output.FAILED)
