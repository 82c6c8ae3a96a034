"""``earthbench report``."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from ..solvers.method import OptionError
from . import arguments, output


def report(
    study: Annotated[
        Path | None, typer.Argument(metavar="[STUDY]", help="A study file; flags override it.")
    ] = None,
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
    no_fits: Annotated[
        bool, typer.Option("--no-fits", help="Skip the fits that are not asked for by name.")
    ] = False,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="TAG", help="Sub-groups by a tag, or by movement; repeatable."),
    ] = None,
    jobs: arguments.Jobs = None,
    plugin: arguments.Plugins = None,
    option: Annotated[
        list[str] | None,
        typer.Option(metavar="METHOD.KEY=VALUE", help="As under a study's options; repeatable."),
    ] = None,
    all_formats: Annotated[
        bool, typer.Option("--all-formats", help="PDF and PNG of every figure, however many.")
    ] = False,
    no_cache: arguments.NoCache = False,
    verbose: arguments.Verbose = False,
) -> None:
    """Run every method on every test and write the report."""
    from ..reports import write_report
    from ..validation.studies.study_file import StudyFile, read_study

    arguments.load(plugin)
    asked = read_study(study) if study else StudyFile()
    with output.progress() as progress:
        runner = arguments.runner(jobs, progress, no_cache)
        written = write_report(
            out,
            [*asked.datasets, *(datasets or ())],
            fem=asked.fem and not no_fem,
            runner=runner,
            only=only or asked.only,
            methods=method or asked.methods,
            options=_options(asked.options, option, method),
            all_formats=all_formats,
            by=by or asked.by,
            fits=asked.fits and not no_fits,
        )
    output.complain("warning", *written.warnings)
    output.complain("failed", *written.failures)
    for folder, error in written.broken.items():
        output.complain("error", *error.faults, f"the dataset {folder} is left out of the report")
    output.complain("error", *written.faults)
    output.say(f"Wrote {written.index}")
    if written.broken or written.faults:
        raise typer.Exit(output.BAD_INPUT)
    if written.failures:
        raise typer.Exit(output.FAILED)


def _options(
    of_the_study: Mapping[str, Mapping[str, Any]],
    flags: list[str] | None,
    methods: list[str] | None,
) -> dict[str, dict[str, Any]]:
    """Lay the flags over a study's options, less those of methods that --method leaves out."""
    found = {name: dict(own) for name, own in of_the_study.items() if name in (methods or [name])}
    for name, text in arguments.pairs("--option", flags).items():
        method, dot, key = name.partition(".")
        if not (method and dot and key):
            raise OptionError(f"--option takes METHOD.KEY=VALUE, not {f'{name}={text}'!r}")
        found.setdefault(method, {})[key] = arguments.value(text)
    return found
