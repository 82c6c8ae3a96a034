"""From a digitiser's export, a lab sheet or a log to measurements: cut, propose, and read."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...solvers.arguments import listed
from ...solvers.case import Case
from ..errors import Fault, InputError
from ..files.delimited import Sheet
from ..files.numbers import Decimal
from ..units import ratio_of_units
from . import logs
from .digitiser import Digitised, Figure
from .proposal import options, reuse
from .proposal.proposer import Proposal, propose, tables_in_file
from .proposal.questions import Question, Stated, question
from .proposal.stages import size_in
from .proposal.zeros import zeroed
from .reader import Reader
from .readings import Imported, ReadColumn, as_fields
from .recipe import LEFT_OUT, Block, Column, Recipe, Size, as_ranges, from_ranges, read_recipe
from .source import Source, cut

# A log with more stages than this draws a note on how to thin it.
MANY_STAGES = 100

# An answer to one question may raise the next, up to so many.
MOST_QUESTIONS = 5


def import_points(
    file: str | PathLike[str],
    *,
    columns: Sequence[str] = (),
    units: Sequence[str] = (),
    series: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    displacement: Sequence[str] = (),
    limit: str | None = None,
    zero: bool | None = None,
    width: str | None = None,
    stages: Sequence[str] = (),
    offsets: Sequence[str] = (),
    recipe: str | PathLike[str] | None = None,
    case: Case | None = None,
    computed: bool = False,
) -> Imported:
    """Read a pressure profile or a test log from a digitiser's export, a lab sheet or a logger.

    What is stated here wins over the file's header, with a note.

    Parameters
    ----------
    file : str or path-like
        Delimited text, a workbook (xlsx, xls or ods) or a WebPlotDigitizer project.
    columns : sequence of str, optional
        From left to right: 'depth', 'height' (above the foot), 'elevation' (negative below the
        top), 'pressure', 'coefficient' (pressure over γz), 'uncertainty', 'displacement', 'thrust',
        'moment', 'resultant' (its height), 'stage', 'series', 'pressure@0.2m' for a cell at that
        depth, 'pressure@height 0.2m' for one so far above the foot, or '-' to skip one. Or by name,
        as 'pressure=Measured'. By default the header says. Several thrusts are load cells, and are
        summed; with depths, as 'thrust@0.1m', they give the moment too.
    units : sequence of str, optional
        In the same order, such as 'm' and 'kPa'; or by role or name, with a factor if need be, as
        'pressure=-1 kPa'. By default the header says.
    series : str, optional
        The name or number of the curve or sheet, if there are several.
    decimal : {'point', 'comma'}, optional
        The decimal mark, where the numbers leave it in doubt.
    encoding : str, optional
        A legacy code page, such as 'cp1251'.
    displacement : str or sequence of str, optional
        Of the wall, such as '2 mm' or '0.1% H': one for each series. A unit alone is that of the
        file's own displacements.
    limit : str, optional
        The stage that is the limit state: its name, its displacement, 'last', or 'peak' for where
        the load is most extreme, which is added to any `stages`.
    zero : bool, optional
        Whether to count the displacement from where the log starts, in the direction of travel. By
        default it is taken as written, with a note or a question if it does not start near zero.
    width : str, optional
        Of the wall, such as '0.5 m'. It turns a load cell's force into thrust.
    stages : sequence of str, optional
        The displacements to which a raw log is reduced, such as '0', '0.5' and '1 mm'.
    offsets : sequence of str, optional
        What each column of readings shows under no load, in its own unit: from left to right, or
        by name, as 'P1=0.31'.
    recipe : str or path-like, optional
        A recipe that was made for this file, or for another that has the same columns.
    case : Case, optional
        The wall. It is needed for the moment of load cells, and if only one of `stages` and the log
        is relative to its height.
    computed : bool, default False
        Whether the file holds another program's results, so that a column named after one is read,
        and stages in any order are kept.

    Returns
    -------
    Imported
        Its ``points`` are in the file's own ``length_unit`` and ``pressure_unit``, its ``curves``
        hold any other quantity, and its ``notes`` say what was inferred or passed over. Its
        ``recipe.as_toml()`` says how the points were made.

    Raises
    ------
    InputError
        If the file is faulty or ambiguous; the message names the argument that would settle it.
    """
    earlier = None if recipe is None else read_recipe(Path(recipe))
    if earlier and not encoding:
        encoding = earlier.encoding
    source = cut(Path(file), encoding)
    stated = Stated(
        listed(columns),
        listed(units),
        listed(displacement),
        listed(stages),
        listed(offsets),
        series,
        decimal,
        limit,
        zero,
        width,
        computed,
    )
    attempt = _Attempt(source, encoding, earlier, case)
    try:
        return attempt.read(stated)
    except Question as first:
        raise Question(
            *first.faults, answer=attempt.complete_answer(stated, first.answer)
        ) from None


class _Attempt:
    """One file, to be read under one set of options after another."""

    def __init__(
        self, source: Source, encoding: str | None, earlier: Recipe | None, case: Case | None
    ) -> None:
        self._source, self._earlier, self._case = source, earlier, case
        self._about = {
            "file_sha256": hashlib.sha256(source.content).hexdigest(),
            "encoding": encoding,
        }

    def read(self, stated: Stated) -> Imported:
        """Propose a recipe, or amend the earlier one, and read the file by it."""
        source, earlier, path = self._source, self._earlier, self._source.path
        if earlier and (stated.columns or stated.units):
            raise question(path, "the `recipe` gives the columns and their units; edit it instead")
        tables = list(tables_in_file(source, stated))
        is_same_file = earlier is not None and earlier.file_sha256 == self._about["file_sha256"]
        is_its_own = is_same_file and stated.series is None and stated.zero is None
        if earlier is None:
            proposal = propose(source, tables, stated)
        elif is_its_own:
            proposal = reuse.unchanged(source, tables, earlier, stated)
        else:
            proposal = reuse.fitted(source, tables, earlier, stated)

        recipe = Recipe(blocks=proposal.blocks) if earlier is None else earlier
        recipe = recipe.model_copy(
            update={**self._about, "blocks": proposal.blocks, "limit": proposal.limit}
        )
        if earlier:
            recipe = options.with_stated_displacements(path, recipe, stated)
        recipe = options.amended(path, recipe, stated, self._case)
        if stated.computed and recipe.limit and not stated.limit:
            cause = f"the `recipe` has the limit {recipe.limit!r}, which names a measured stage"
            raise question(path, f"{cause}; for computed results, delete that line from it")
        if any(block.displacement for block in recipe.blocks) and (stated.stages or not is_its_own):
            recipe = recipe.model_copy(update={"reduction": 2})
        if not is_its_own:  # otherwise, as it was edited, so it stands
            recipe, proposal = zeroed(source, recipe, proposal, stated.computed)
        if not (is_its_own and recipe.peak and recipe.limit == "peak"):
            recipe, proposal = _with_peak(source, recipe, proposal)
        return _read_with_notes(source, recipe, proposal)

    def complete_answer(self, stated: Stated, answer: dict[str, Any]) -> dict[str, Any]:
        """Return an answer with those of the questions that follow, if the file is then read."""
        for _ in range(MOST_QUESTIONS if answer else 0):
            try:
                self.read(replace(stated, **answer))
            except Question as following:
                if answer | following.answer == answer:
                    break
                answer = answer | following.answer
            except InputError:
                break
            else:
                return answer
        return {}


def _with_peak(source: Source, recipe: Recipe, proposal: Proposal) -> tuple[Recipe, Proposal]:
    """Find the peak of the thrust or else of the pressures, if that is to be the limit."""
    recipe = recipe.model_copy(update={"peak": None})
    if recipe.limit != "peak":
        return recipe, proposal
    reader = Reader(source, recipe.model_copy(update={"stages": ()}))
    thrusts = [each for each in reader.curves if each.quantity == "thrust_horizontal"]
    loads = thrusts or reader.profiles or [c for c in reader.curves if c.quantity == "moment"]
    units = {each.displacement_unit for each in loads}
    if len(units) != 1 or None in units:
        raise question(source.path, "`limit='peak'` needs a load against displacements in one unit")
    unit, curves = units.pop() or "", []
    for table in (each.table for each in loads):
        positions = np.nan_to_num(table.position)
        for own in (table[positions == position] for position in np.unique(positions)):
            curves.append((own.displacement, own.value))
    try:
        size, is_at_the_end = logs.peak(curves)
        stages = [Size.parse(text, "displacement") for text in recipe.stages]
        sizes = [stage.value * ratio_of_units(stage.unit, unit) for stage in stages]
    except ValueError as error:
        raise question(source.path, f"`limit='peak'`: {error}") from None
    size = next((each for each in sizes if abs(each - size) <= logs.NEAR * each), size)
    if is_at_the_end:
        cause = "the load is most extreme where the log ends, so it may not have reached its peak"
        proposal = proposal._replace(notes=[*proposal.notes, Fault(source.path, cause)])
    return recipe.model_copy(update={"peak": str(Size(size, unit))}), proposal


def _read_with_notes(source: Source, recipe: Recipe, proposal: Proposal) -> Imported:
    """Read the file, and gather every note on it."""
    path, reader = source.path, Reader(source, recipe)
    notes = [*source.notes, *proposal.notes]
    for table in proposal.tables:
        notes += [*table.sheet.notes, *table.notes]
    notes += _lines_not_read(source, recipe, proposal)
    columns = _columns(recipe)
    unread = ", ".join(repr(column.title) for column in columns if not column.role)
    if unread:
        notes.append(Fault(path, f"columns not read: {unread}"))
    stages = _stages(reader)
    if len(stages) > MANY_STAGES:
        cause = f"has {len(stages):,} stages, which makes a slow report; thin it, as with"
        notes.append(Fault(path, f"{cause} `stages={_suggested_stages(stages)!r}`"))
    return Imported(
        **as_fields(reader.profiles),
        curves=reader.curves,
        columns=columns,
        limit=_limit(path, recipe, stages),
        digitised=bool(proposal.tables) and all(table.is_digitised for table in proposal.tables),
        figure=_figure(source, recipe),
        path=path,
        content=source.content,
        notes=tuple(dict.fromkeys([*notes, *reader.notes])),
        recipe=recipe,
        records=reader.records,
    )


def _columns(recipe: Recipe) -> list[ReadColumn]:
    """List each column once, as it is read in any block that reads it."""
    found: dict[tuple[int, int, str], ReadColumn] = {}
    for block in recipe.blocks:
        cells = block.load_cells if recipe.reduction > 1 else []
        for column in block.columns:
            key = block.sheet_number, column.number, column.header
            if column.role != LEFT_OUT or key not in found:
                found[key] = _read_column(column, column in cells and len(cells) > 1)
    return list(found.values())


def _read_column(column: Column, is_summed: bool) -> ReadColumn:
    if column.role == LEFT_OUT:
        return ReadColumn(column.title, "", "", column.note)
    unit = column.unit if column.scale == 1 else f"{column.scale:g} {column.unit}"
    remarks = ["summed"] if is_summed else []
    if column.position:
        article = "an" if column.axis == "elevation" else "a"
        remarks.append(f"at {article} {column.axis} of {column.position}")
    if column.displacement:
        remarks.append(f"at {column.displacement}")
    if column.offset:
        remarks.append(f"less an offset of {column.offset:g}")
    return ReadColumn(column.title, column.role, unit, ", ".join(remarks))


def _lines_not_read(source: Source, recipe: Recipe, proposal: Proposal) -> Iterator[Fault]:
    """Yield a note of the sheets and lines that were not read, and of hidden rows that were."""
    for number, sheet in enumerate(source.sheets, start=1):
        filled = {row.line for row in sheet.rows if row.cells}
        blocks = [block for block in recipe.blocks if block.sheet_number == number]
        if blocks:
            yield from _lines_not_read_in(source.path, sheet, filled, blocks, proposal)
        elif filled and not isinstance(sheet, Digitised):
            yield Fault(source.path, f"the sheet {sheet.name!r} is not read")


def _lines_not_read_in(
    path: Path, sheet: Sheet, filled: set[int], blocks: list[Block], proposal: Proposal
) -> Iterator[Fault]:
    read: set[int] = set()
    for block in blocks:
        if not block.across:
            read.update(from_ranges(block.lines))
    unread = filled - read - {note.line for note in proposal.notes}
    for table in proposal.tables:
        if table.sheet is sheet:
            unread -= set(table.header_lines)
    if unread:
        cause = f"lines not read as points: {as_ranges(sorted(unread))}"
        yield Fault(path, cause, field=sheet.name)
    if hidden := sorted(read & sheet.hidden):
        yield Fault(path, f"hidden rows, which are read: {as_ranges(hidden)}", field=sheet.name)


def _figure(source: Source, recipe: Recipe) -> Figure | None:
    block, *others = recipe.blocks
    sheet = source.sheets[block.sheet_number - 1]
    if others or not isinstance(sheet, Digitised) or not sheet.figure:
        return None
    first = block.measured[0]
    return replace(sheet.figure, pressure_axis=first.number - 1) if first.position_column else None


def _stages(reader: Reader) -> list[tuple[float, str]]:
    """Return each displacement and its unit, in the order in which they were last recorded."""
    lines = {}
    for each in (*reader.profiles, *reader.curves):
        if unit := each.displacement_unit:
            for moved, line in each.table[["displacement", "line"]].tolist():
                lines[moved, unit] = line
    return sorted(lines, key=lines.__getitem__)


def _suggested_stages(stages: list[tuple[float, str]]) -> str:
    furthest, unit = stages[-1]
    sizes = [f"{share * furthest:.2g}" for share in (0, 0.05, 0.1, 0.25, 0.5)]
    return f"{','.join(sizes)},{furthest:.3g} {unit}"


def _limit(path: Path, recipe: Recipe, stages: list[tuple[float, str]]) -> str | None:
    """Return the displacement of the limit stage as text, if the recipe names one."""
    if recipe.limit is None:
        return None
    size = size_in(recipe.peak or recipe.limit)
    if size and size.unit:
        return f"{size.value!r} {size.unit}"
    named = [stage for stage in stages if size and stage[0] == size.value]
    if recipe.limit == "last" and len({unit for _, unit in stages}) == 1:
        # In a noisy log, the furthest displacement is only the largest error.
        named = [stages[-1] if len(stages) > MANY_STAGES and _is_in_order(recipe) else max(stages)]
    if len(named) != 1:
        known = ", ".join(f"{moved:g} {unit}" for moved, unit in stages[:30])
        cause = f"`limit`: {recipe.limit!r} names no stage; they are: {known or 'none'}"
        raise question(path, cause)
    moved, unit = named[0]
    return f"{moved!r} {unit}"


def _is_in_order(recipe: Recipe) -> bool:
    return all(block.first_loading for block in recipe.blocks)
