"""``earthbench add`` and ``check``."""

import re
import shlex
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal, cast, get_args

import typer

from .. import datasets
from ..datasets.errors import suggest
from ..datasets.model import QUANTITIES, Dataset, Obtained, Origin, Parameter
from ..datasets.stored.cases import read_case
from ..datasets.units import UNITS, unit_name
from ..reports.words import count
from ..solvers.method import OptionError
from . import arguments, output, preview, reading

_SPREAD = r"(?:\s*(?:±|\+-|\+/-)\s*([-+\d.eE]+))?"


def _option(metavar: str, text: str, *flags: str) -> typer.models.OptionInfo:
    return cast(typer.models.OptionInfo, typer.Option(*flags, metavar=metavar, help=text))


def add(
    context: typer.Context,
    into: Annotated[Path | None, _option("DIR", "Your folder of datasets.")] = None,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="POINTS", help="Text, a workbook or a WebPlotDigitizer project."),
    ] = None,
    case: Annotated[Path | None, _option("FILE", "The wall, as a case file.")] = None,
    setup: Annotated[
        str | None, _option("DATASET", "Take the wall from a dataset.", "--from")
    ] = None,
    name: Annotated[
        str | None, _option("ID", "The dataset. Default: that of --from.", "--id")
    ] = None,
    test: Annotated[str | None, _option("ID", "The test within the dataset.")] = None,
    citation: Annotated[str, _option("TEXT", "Where the measurements come from.")] = "",
    title: Annotated[str, _option("TEXT", "A new dataset's title.")] = "",
    columns: Annotated[
        str | None,
        _option(
            "A,B",
            "Left to right: depth, height, pressure, displacement, thrust, - and more; or by "
            "name, as pressure=Measured.",
        ),
    ] = None,
    units: Annotated[str | None, _option("A,B", "In the columns' order, as in m,kPa.")] = None,
    series: Annotated[str | None, _option("NAME", "Which curve or sheet.")] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option(help="Settles 1,234.")
    ] = None,
    encoding: Annotated[str | None, _option("NAME", "A legacy code page, such as cp1251.")] = None,
    observe: Annotated[
        list[str] | None,
        _option("KEY=VALUE", "A scalar, as in 'thrust=8.5+-0.3 kN/m'; repeatable."),
    ] = None,
    origin: Annotated[
        list[str] | None, _option("KEY=ORIGIN", "As in phi=measured+-1.5; repeatable.")
    ] = None,
    obtained: Annotated[Obtained | None, typer.Option(help="How the values were got.")] = None,
    uncertainty: Annotated[float | None, _option("SD", "Of every pressure, in its unit.")] = None,
    append: Annotated[bool, typer.Option("--append", help="Add to an existing dataset.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace what is there.")] = False,
    displacement: Annotated[
        str | None, _option("SIZE", "Of the wall, as '2 mm' or '0.1% H'; one for each series.")
    ] = None,
    limit: Annotated[
        str | None, _option("STAGE", "The limit state: a stage's name or displacement, or last.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the reading and stop.")] = False,
) -> None:
    """Add measurements: make the dataset DIR/ID, or extend it."""
    from ..datasets.importing.ask import Question

    points, sizes = None, arguments.words(displacement)
    if file:
        try:
            points = datasets.import_points(
                file,
                columns=arguments.words(columns),
                units=arguments.words(units),
                series=series,
                decimal=decimal,
                encoding=encoding,
                displacement=sizes,
                limit=limit,
            )
        except Question as asked:
            output.complain("error", *asked.faults)
            if asked.answer:
                output.hint(
                    "If this is the right reading, type:",
                    reading.command(context.obj, asked.answer),
                )
            raise typer.Exit(output.BAD_INPUT) from None
    wall = read_case(case) if case else None
    if dry_run and points and not (into and (setup or (name and (citation or append)))):
        reading.show(points, wall, uncertainty)
        return
    if into is None or (name is None and setup is None):
        raise OptionError(
            "--id: name the dataset" if into else "--into: name your folder of datasets"
        )
    addition = datasets.Addition(
        points=points,
        scalars=[_scalar(*item) for item in arguments.pairs("--observe", observe).items()],
        case=wall,
        setup=setup,
        test=test,
        citation=citation,
        title=title,
        obtained=obtained,
        uncertainty=uncertainty,
        parameters={k: _parameter(v) for k, v in arguments.pairs("--origin", origin).items()},
        displacement=displacement if observe else None,
        limit=None if file else limit,
    )
    name = datasets.load_dataset(setup).id if name is None and setup else name or ""
    finish = partial(preview.draw, points)
    dataset, added = datasets.add_to_dataset(
        into, name, addition, append=append, force=force, finish=finish, dry_run=dry_run
    )
    if points:
        reading.show(points, added.case, uncertainty)
    if dry_run:
        output.complain("warning", *(replace(n, file=Path(n.file).name) for n in dataset.notes))
        output.say("Nothing was written.")
        return
    output.complain("warning", *dataset.notes)
    output.say(f"Wrote the test {added.id} to {into / name}")
    output.say(f"Look at {into / name / preview.name(added)}")
    if added.basis == "unstated":
        output.say("It counts as a prediction once each parameter has an origin: see --origin.")
    output.say(f"Then run: report --datasets {shlex.quote(str(into))} --only {name}")


def _scalar(key: str, text: str) -> "datasets.Scalar":
    key = key.replace("-", "_")
    quantity = arguments.quantity(key)
    known = ["thrust", *(name for name in QUANTITIES if name != "pressure")]
    if key not in known:
        raise OptionError(f"--observe: {key!r} is unknown; {suggest(key, known)}")
    match = re.fullmatch(rf"([-+]?[\d.]+(?:[eE][-+]?\d+)?){_SPREAD}\s*([^\d,].*)?", text)
    if not match:
        raise OptionError(f"--observe: write {text!r} as VALUE, VALUE UNIT or VALUE+-SD UNIT")
    dimension = QUANTITIES[quantity].dimension
    try:
        unit = unit_name(match[3] or next(iter(UNITS[dimension])), dimension)
    except ValueError as error:
        raise OptionError(f"--observe {key}: {error}") from None
    spread = arguments.finite("--observe", match[2]) if match[2] else None
    return datasets.Scalar(quantity, arguments.finite("--observe", match[1]), unit, spread)


def _parameter(text: str) -> Parameter:
    match = re.fullmatch(rf"(\w+){_SPREAD}", text)
    if not match or match[1] not in get_args(Origin):
        raise OptionError(f"--origin: {text!r} is unknown; {suggest(text, get_args(Origin))}")
    spread = arguments.finite("--origin", match[2]) if match[2] else None
    return Parameter(cast(Origin, match[1]), spread)


def check(
    name: arguments.DatasetName,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 on a warning.")] = False,
) -> None:
    """Report every fault in a dataset, and whatever looks physically suspicious."""
    dataset = datasets.load_dataset(name)
    if dataset.fits:
        from ..validation.fitting.requested import fault_of

        # Only warnings, since the method may be a plug-in that the report will be given.
        faults = filter(None, (fault_of(dataset, request) for request in dataset.fits))
        dataset = replace(dataset, notes=(*dataset.notes, *faults))
    output.complain("warning", *dataset.notes)
    output.say(
        f"{dataset.id}: {_contents(dataset)}, no faults, {count(len(dataset.notes), 'warning')}"
    )
    if strict and dataset.notes:
        raise typer.Exit(output.FAILED)


def _contents(dataset: Dataset) -> str:
    values = sum(len(test.observations) for test in dataset.tests)
    return f"{count(len(dataset.tests), 'test')}, {count(values, 'observation')}"
