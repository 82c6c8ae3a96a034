"""``earthbench add``: its options, the storing, and what it shows of the reading."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, cast, get_args

import typer

from .. import datasets
from ..datasets.errors import Fault, InputError, suggest
from ..datasets.files.atomic import replacing
from ..datasets.formats.cases import read_case_with_notes
from ..datasets.model import Dataset, Observation, Obtained, Origin, Parameter, WallTest
from ..datasets.quantities import QUANTITIES, SINGLE_VALUES, THRUST
from ..datasets.units import UNITS, unit_name
from ..reports.words import count
from ..solvers.case import Case
from ..solvers.description import describe
from ..solvers.method import OptionError
from ..solvers.parameters import unit as unit_of
from ..validation.runs import registry
from . import arguments, output
from .arguments import Typed
from .output import with_flags

if TYPE_CHECKING:
    from ..datasets.additions.addition import Addition
    from ..datasets.importer.readings import Imported
    from ..datasets.importer.recipe import Recipe
    from ..datasets.importer.table_recipe import TableRecipe

# Of a longer file, half as many are shown from each end.
MOST_POINTS = 100

# The options that are about one test.
_NOT_OF_TABLES = (
    "setup", "test", "observe", "uncertainty", "displacement", "limit", "zero", "width", "stages",
    "offsets", "computed_by",
)  # fmt: skip
# The pure numbers that --observe takes, each with its quantity and the unit that it stands for.
_RATIOS = {"K": (THRUST.role, THRUST.load_unit), "h/H": ("height", "H")}

_SPREAD = r"(?:\s*(?:±|\+-|\+/-)\s*([-+\d.eE]+))?"


class _Destination(NamedTuple):
    into: Path | None
    name: str | None
    append: bool
    force: bool

    def named(self) -> tuple[Path, str]:
        """Return the folder of datasets and the id, which storing needs."""
        if self.into is None:
            raise OptionError("--into: name your folder of datasets")
        if self.name is None:
            raise OptionError("--id: name the dataset")
        return self.into, self.name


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
            "Left to right: depth, height, pressure, displacement, thrust@0.1m, - and more; "
            "or by name, as pressure=Measured or, in a table, phi=Angle.",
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
        _option("KEY=VALUE", "As in 'thrust=8.5+-0.3 kN/m', K=0.25 or h/H=0.4; repeatable."),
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
        str | None,
        _option("STAGE", "The limit state: a stage's name or displacement, last or peak."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the reading and stop.")] = False,
    zero: Annotated[
        bool | None,
        typer.Option("--zero/--no-zero", help="Count the displacement from where the log starts."),
    ] = None,
    width: Annotated[str | None, _option("SIZE", "Of the wall: turns a force into thrust.")] = None,
    stages: Annotated[str | None, _option("A,B", "Reduce a raw log, as to '0,0.5,1 mm'.")] = None,
    offsets: Annotated[
        str | None, _option("A,B", "Each cell's reading under no load, as in 0.3,-0.4 or P1=0.3.")
    ] = None,
    recipe: Annotated[Path | None, _option("FILE", "Read the file as this recipe says.")] = None,
    save_recipe: Annotated[
        Path | None, _option("FILE", "Write the recipe here too, to edit or to use again.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        _option("KEY=VALUE", "Change the case, as in movement=rotation-base; repeatable.", "--set"),
    ] = None,
    computed_by: Annotated[
        str | None, _option("NAME", "The program whose prediction this is; it is no measurement.")
    ] = None,
    table: Annotated[bool, typer.Option("--table", help="Each row of the file is a test.")] = False,
) -> None:
    """Add measurements: make the dataset DIR/ID, or extend it."""
    typed: Typed = context.obj
    wall, slips = read_case_with_notes(case) if case else (None, [])
    parameters = {k: _parameter(v) for k, v in arguments.pairs("--origin", origin).items()}
    values = {k: arguments.value(v) for k, v in arguments.pairs("--set", changes).items()}
    how_to_read: dict[str, Any] = {
        "columns": arguments.words(columns),
        "units": arguments.words(units),
        "series": series,
        "decimal": decimal,
        "encoding": encoding,
        "zero": zero,
        "width": width,
        "stages": arguments.words(stages),
        "offsets": arguments.words(offsets),
        "recipe": recipe,
    }
    _check_files(file, how_to_read, save_recipe, force)
    if table:
        _check_table_options(context, file)
        assert file is not None
        keywords = {key: value for key, value in how_to_read.items() if key not in _NOT_OF_TABLES}
        keywords |= {"case": wall, "changes": values, "parameters": parameters}
        keywords |= {"citation": citation, "title": title, "obtained": obtained}
        used = _add_table(typed, file, _Destination(into, name, append, force), dry_run, keywords)
        _say_units_of_origins(parameters)
        _save_recipe(used, save_recipe)
        return
    addition = datasets.Addition(
        scalars=[_scalar(*item) for item in arguments.pairs("--observe", observe).items()],
        case=wall,
        setup=setup,
        test=test,
        citation=citation,
        title=title,
        obtained=obtained,
        uncertainty=uncertainty,
        parameters=parameters,
        displacement=displacement if observe else None,
        limit=None if file else limit,
        changes=values,
        computed_by=computed_by,
    )
    if name is None and setup:
        name = datasets.load_dataset(setup).id
    destination = _Destination(into, name, append, force)
    if file:
        how_to_read |= {"displacement": arguments.words(displacement), "limit": limit}
        how_to_read |= {"case": _wall(destination, addition), "computed": computed_by is not None}
        addition = replace(addition, points=_import_or_ask(typed, file, how_to_read))
    if dry_run:
        _rehearse(destination, addition, slips)
    else:
        _store(typed, destination, addition, slips)
    if "K" in arguments.pairs("--observe", observe):
        output.say("K is taken as the horizontal thrust over γH²/2.")
    _say_units_of_origins(parameters)
    if addition.points and addition.points.recipe:
        _save_recipe(addition.points.recipe, save_recipe)


def _wall(to: _Destination, addition: "Addition") -> Case | None:
    """Return the wall that the points are for, if it is known. Storing says what is wrong."""
    from ..datasets.additions.addition import wall_of

    extended = to.into / to.name if to.into and to.name and to.append else None
    try:
        return wall_of(addition, extended)
    except InputError:
        return addition.case


def _say_units_of_origins(parameters: dict[str, Parameter]) -> None:
    """Say in what unit each uncertainty was taken, where a case file may be in another."""
    for name, parameter in parameters.items():
        if parameter.uncertainty and (unit := unit_of(name)) not in ("", "°"):
            spread = f"{parameter.uncertainty:g} {unit}"
            output.say(
                f"The uncertainty of {name} is taken as {spread}, whatever the case's units."
            )


def _save_recipe(recipe: "Recipe | TableRecipe", path: Path | None) -> None:
    if path:
        with replacing(path) as temporary:
            temporary.write_text(recipe.as_toml(), encoding="utf-8")
        output.say(f"Wrote the recipe to {path}")


def _check_table_options(context: typer.Context, file: Path | None) -> None:
    if file is None:
        raise OptionError("--table: give the file too")
    for option in context.command.params:
        if option.name in _NOT_OF_TABLES and context.params[option.name] not in (None, (), []):
            raise OptionError(f"{option.opts[0]} cannot go with --table, where each row is a test")


def _add_table(
    typed: Typed, file: Path, to: _Destination, dry_run: bool, keywords: dict[str, Any]
) -> "TableRecipe":
    """Store a table of tests, or only show what would be stored, and return its recipe."""
    if dry_run and not (to.into and to.name):
        keywords = keywords | {"citation": keywords["citation"] or "not yet given"}
    with tempfile.TemporaryDirectory() as empty:
        into, name = (to.into or Path(empty), to.name or "new") if dry_run else to.named()
        dataset, recipe = datasets.add_table(
            file, into, name, append=to.append, force=to.force, dry_run=dry_run, **keywords
        )
    tests = _show_table(dataset, recipe)
    if dry_run:
        output.say("Nothing was written to a dataset.")
        return recipe
    output.say(f"Wrote {count(len(tests), 'test')} to {into / name}")
    values: dict[str, set[str]] = {}
    for test in tests:
        for tag, value in test.tags.items():
            values.setdefault(tag, set()).add(value)
    dividing = [tag for tag in values if len(values[tag]) > 1]
    by = min(dividing, key=lambda tag: len(values[tag]), default="movement")
    report = typed.other("report", "--only", into / name, "--by", by, "--no-fits", "--no-fem")
    output.say(f"Then run: {report}")
    return recipe


def _show_table(dataset: Dataset, recipe: "TableRecipe") -> list[WallTest]:
    """Print each column's role and unit, and the new tests as they are stored; and return those."""
    from ..datasets.importer.recipe import from_ranges

    titles = {column.number: column.title for column in recipe.columns}
    roles = []
    for column in recipe.columns:
        about = column.name or column.state or (f"of {titles[column.of]}" if column.of else "")
        roles.append([column.title, column.role, column.unit, about])
    output.print_table(["column", "read as", "unit", ""], roles, "l")

    lines = from_ranges(recipe.lines)
    tests = list(dataset.tests[-len(lines) :])
    sources = count(len(set(map(dataset.source_of, tests))), "source")
    output.say(f"\nRead {count(len(tests), 'test')} from {sources}:")
    rows = []
    for line, test in zip(lines[:MOST_POINTS], tests, strict=False):
        measured = []
        for each in test.observations:
            quantity = QUANTITIES[each.quantity]
            spread = f" ± {each.uncertainty:.2g}" if each.uncertainty else ""
            measured.append(f"{quantity.label} {each.value:.4g}{spread} {quantity.unit}")
        name = f"{test.id} (excluded)" if test.excluded else test.id
        rows.append([str(line), name, describe(test.case), ", ".join(measured) or "nothing"])
    output.print_table(["line", "test", "wall", "measured"], rows, "rl")
    if len(tests) > MOST_POINTS:
        output.say(f"and {len(tests) - MOST_POINTS:,} more; show has them all")
    output.complain("warning", *dataset.notes)
    if recipe.made_up:
        output.say("The table says that it is made up, and so will every page of a report.")
    if any(test.basis == "unstated" for test in tests):
        output.say("A test counts as a prediction once each parameter has an origin: see --origin.")
    return tests


def _check_files(
    file: Path | None, how_to_read: dict[str, Any], save_recipe: Path | None, force: bool
) -> None:
    recipe = how_to_read["recipe"]
    given = [f"--{key}" for key, value in how_to_read.items() if value not in (None, [])]
    if save_recipe:
        given.append("--save-recipe")
    if file is None and given:
        raise OptionError(f"{given[0]}: give the file of points too")
    if recipe and not recipe.exists():
        raise OptionError(f"--recipe: there is no file {recipe}; --save-recipe writes one")
    if save_recipe and save_recipe.suffix != ".toml":
        raise OptionError(f"--save-recipe: {save_recipe} must end in .toml")
    if save_recipe and save_recipe.exists() and not force:
        raise OptionError(f"--save-recipe: {save_recipe} exists already; --force replaces it")


def _import_or_ask(typed: Typed, file: Path, keywords: dict[str, Any]) -> "Imported":
    """Read the file, or print its question with any command that would answer it."""
    from ..datasets.importer.proposal.questions import Question

    try:
        imported = datasets.import_points(file, **keywords)
    except InputError as error:
        output.complain("error", *error.faults)
        if not _suggest_table(typed, file, keywords["encoding"]):
            answer = error.answer if isinstance(error, Question) else None
            if answer:
                output.hint("If this is the right reading, type:", typed.answered(answer))
        raise typer.Exit(output.BAD_INPUT) from None
    if not all(column.role for column in imported.columns):
        _suggest_table(typed, file, keywords["encoding"])
    return imported


def _suggest_table(typed: Typed, file: Path, encoding: str | None) -> bool:
    """Suggest --table if the file seems to need it, and tell whether it does."""
    from ..datasets.importer.proposal.table_proposer import has_a_table

    if is_a_table := has_a_table(file, encoding):
        output.hint("If each row is a test, add --table:", typed.answered({"table": True}))
    return is_a_table


def _scalar(key: str, text: str) -> "datasets.Scalar":
    key, own_unit = _RATIOS.get(key, (key.replace("-", "_"), ""))
    quantity = arguments.quantity(key)
    known = [THRUST.role, *(each.name for each in SINGLE_VALUES), *_RATIOS]
    if key not in known:
        raise OptionError(f"--observe: {key!r} is unknown; {suggest(key, known)}")
    match = re.fullmatch(rf"([-+]?[\d.]+(?:[eE][-+]?\d+)?){_SPREAD}\s*([^\d,].*)?", text)
    if not match:
        raise OptionError(f"--observe: write {text!r} as VALUE, VALUE UNIT or VALUE+-SD UNIT")
    if own_unit and match[3]:
        raise OptionError(f"--observe: {' and '.join(_RATIOS)} are pure numbers, not {text!r}")
    dimension = QUANTITIES[quantity].dimension
    try:
        unit = unit_name(match[3] or own_unit or next(iter(UNITS[dimension])), dimension)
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


def _store(typed: Typed, to: _Destination, addition: "Addition", slips: list[Fault]) -> None:
    into, name = to.named()
    finish = partial(_draw_preview, addition.points)
    dataset, added = datasets.add_to_dataset(
        into, name, addition, append=to.append, force=to.force, finish=finish
    )
    _show(addition, added, dataset.notes, slips, is_appended=len(dataset.tests) > 1)
    output.say(f"Wrote the test {added.id} to {into / name}")
    output.say(f"Look at {into / name / _preview_name(added)}")
    output.say(f"Then run: {typed.other('report', '--datasets', into, '--only', name)}")


def _rehearse(to: _Destination, addition: "Addition", slips: list[Fault]) -> None:
    """Show all that storing would. If no dataset is named in full, a new one stands in for it."""
    into, name, append, force = to
    is_named = into and name and (addition.setup or addition.citation or append)
    if addition.points and not (is_named or addition.case or addition.setup):
        _show_reading(addition.points, None, addition.uncertainty)
        output.say("Nothing was checked against a wall, since there is no --case.")
        return
    with tempfile.TemporaryDirectory() as empty:
        if not is_named:
            into, addition = None, replace(addition, citation="not yet given")
        dataset, added = datasets.add_to_dataset(
            into or empty, name or "new", addition, append=append, force=force, dry_run=True
        )
    notes = [replace(note, file=Path(note.file).name) for note in dataset.notes]
    _show(addition, added, notes, slips, is_appended=len(dataset.tests) > 1)
    output.say("Nothing was written to a dataset.")


def _show(
    addition: "Addition",
    added: WallTest,
    notes: Sequence[Fault],
    slips: list[Fault],
    is_appended: bool,
) -> None:
    """Print what was read, and the warnings on the dataset and on the case file."""
    if addition.points:
        _show_reading(addition.points, added.case, addition.uncertainty)
    if addition.changes:
        output.say(f"The wall of {added.id}: {describe(added.case)}")
    if added.case.pivot is not None and any(each.displacement for each in added.observations):
        end = "top" if 2 * added.case.pivot >= added.case.wall.height else "foot"
        output.say(f"Each displacement is taken as that of the wall's {end}, which moves most.")
    causes = {note.cause for note in notes}
    output.complain("warning", *notes, *(slip for slip in slips if slip.cause not in causes))
    if added.basis == "unstated":
        names = ", ".join(k for k, each in added.parameters.items() if each.origin == "unstated")
        output.say(f"It counts as a prediction once --origin is given for {names}.")
        if is_appended and (addition.case or addition.changes):
            output.say(
                "A new test inherits no origin with --case, nor of a key that --set changes."
            )


def _show_reading(imported: "Imported", case: Case | None, uncertainty: float | None) -> None:
    """Print each column's role and unit, the points as they are stored, and what was left out."""
    output.print_table(
        ["column", "read as", "unit", ""],
        ([c.title, c.role or "left out", c.unit, with_flags(c.remark)] for c in imported.columns),
        "l",
    )
    try:
        found = imported.with_uncertainty(uncertainty).observations(case)
    except ValueError:
        output.say("\nThe points are relative to the wall: give --case to see them in m and kPa.")
    else:
        stages = {each.displacement for each in found}
        at = f" at {count(len(stages), 'stage')}" if stages != {None} else ""
        output.say(f"\nRead {count(len(found), 'point')}{at}:")
        _show_points(found)
    _show_stages(imported)
    if imported.limit:
        output.say(f"The limit state is the stage at {imported.limit}.")
    if imported.figure:
        output.say("No uncertainty is less than one pixel of the figure.")
    output.complain("warning", *imported.notes)


def _show_stages(imported: "Imported") -> None:
    """Print the rows of a log that each stage was made from, and their standard deviation."""
    from ..datasets.importer.recipe import as_ranges

    rows = []
    for record in imported.records:
        for stage in record.reduced:
            source = "move" if stage.held_at is None else f"hold at {stage.held_at:.4g}"
            where = [f"{stage.displacement:g} {record.displacement_unit}", source]
            lines = f"{as_ranges(stage.lines.tolist()):.24}"
            if not lines.endswith(str(stage.lines[-1])):
                lines = f"{stage.lines[0]} to {stage.lines[-1]}"
            spread = f"{stage.spread:.2g} {record.unit}"
            rows.append([record.title, *where, lines, str(len(stage.lines)), spread])
    if rows:
        output.say()
        header = ["column", "stage", "from a", "lines", "rows", "their spread"]
        output.print_table(header, rows[:MOST_POINTS], "llllrl")


def _show_points(found: list[Observation]) -> None:
    is_staged = any(each.displacement is not None for each in found)
    found = sorted(found, key=lambda each: (each.displacement is None, each.displacement or 0))

    def row(each: Observation) -> list[str]:
        cells = [str(each.line)]
        if is_staged:
            moved = each.displacement
            cells.append("limit" if moved is None else f"{1000 * moved:.6g}")
        for number in (each.depth, each.value, each.uncertainty):
            cells.append("" if number is None else f"{number:.6g}")
        quantity = QUANTITIES[each.quantity]
        return [*cells, f"{quantity.unit}, {quantity.label}"]

    stage = ["moved (mm)"] if is_staged else []
    header = ["line", *stage, "depth (m)", "value", "±", ""]
    rows = list(map(row, found[:MOST_POINTS]))
    if (hidden := len(found) - MOST_POINTS) > 0:
        gap = ["…"] * (len(header) - 1) + [f"{hidden:,} more; show --json has them all"]
        rows = [*rows[: MOST_POINTS // 2], gap, *map(row, found[-MOST_POINTS // 2 :])]
    output.print_table(header, rows, "r" * (len(header) - 1) + "l")


def _draw_preview(imported: "Imported | None", folder: Path, test: WallTest) -> None:
    from ..reports.figures import drawing, preview
    from ..validation.comparison.table import compare

    test = preview.thinned(test)
    bare = Dataset("", "", "", (replace(test, parameters={}),))
    found = compare(bare, registry.methods(numerical=False))
    limits, stages = found.results["", test.id], found.stages["", test.id]
    drawing.save(
        partial(preview.preview, test, limits, stages, imported), folder / _preview_name(test)
    )


def _preview_name(test: WallTest) -> str:
    return f"preview-{test.id}.png"
