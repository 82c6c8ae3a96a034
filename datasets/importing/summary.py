"""Reading a file by its recipe, and saying what was read, what was not, and where the limit is."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..errors import Fault
from ..files.delimited import Sheet
from .cutting.figure import Figure
from .cutting.source import Source
from .cutting.wpd import Digitised
from .imported import Imported, ReadColumn, ReadCurve, ReadProfile, as_fields
from .proposing.ask import question
from .proposing.proposer import Proposal
from .proposing.stages import size_in
from .reader import Reader
from .recipe import LEFT_OUT, Block, Column, Recipe, as_ranges, from_ranges

# A log with more stages than this draws a note on how to thin it.
MANY_STAGES = 100


def summary(source: Source, recipe: Recipe, proposal: Proposal) -> Imported:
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
        notes.append(Fault(path, f"{cause} `stages={_suggested(stages)!r}`"))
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
        for column in block.columns:
            key = block.sheet_number, column.number, column.header
            if column.role != LEFT_OUT or key not in found:
                found[key] = _shown(column)
    return list(found.values())


def _shown(column: Column) -> ReadColumn:
    if column.role == LEFT_OUT:
        return ReadColumn(column.title, "", "", column.note)
    unit = column.unit if column.scale == 1 else f"{column.scale:g} {column.unit}"
    remarks = []
    if column.position:
        remarks.append(
            f"at {'an' if column.axis == 'elevation' else 'a'} {column.axis} of {column.position}"
        )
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
            yield from _of_a_sheet(source.path, sheet, filled, blocks, proposal)
        elif filled and not isinstance(sheet, Digitised):
            yield Fault(source.path, f"the sheet {sheet.name!r} is not read")


def _of_a_sheet(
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
        yield Fault(
            path, f"lines not read as points: {as_ranges(sorted(unread))}", field=sheet.name
        )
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
    parts: list[ReadProfile | ReadCurve] = [*reader.profiles, *reader.curves]
    for each in parts:
        for row in each.rows:
            if row.displacement is not None:
                lines[row.displacement, each.displacement_unit or ""] = row.line
    return sorted(lines, key=lines.__getitem__)


def _suggested(stages: list[tuple[float, str]]) -> str:
    furthest, unit = stages[-1]
    sizes = [f"{share * furthest:.2g}" for share in (0, 0.05, 0.1, 0.25, 0.5)]
    return f"{','.join(sizes)},{furthest:.3g} {unit}"


def _limit(path: Path, recipe: Recipe, stages: list[tuple[float, str]]) -> str | None:
    """Return the displacement of the limit stage as text, if the recipe names one."""
    if recipe.limit is None:
        return None
    size = size_in(recipe.limit)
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
    return "{!r} {}".format(*named[0])


def _is_in_order(recipe: Recipe) -> bool:
    return all(block.first_loading for block in recipe.blocks)
