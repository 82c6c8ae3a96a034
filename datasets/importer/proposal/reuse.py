"""Fitting a recipe to another file: the columns must agree, and the rows are found afresh."""

from dataclasses import replace
from pathlib import Path

from ...errors import Fault, InputError
from ..recipe import LEFT_OUT, Block, Recipe, from_ranges
from ..source import Source
from .columns import Candidate, columns_of
from .layouts import aligned
from .proposer import Proposal, place_of
from .questions import Stated
from .series import Series, readings_in
from .stages import WHOLE, picked, series_question
from .tables import Table
from .vocabulary import plain


def unchanged(source: Source, tables: list[Table], recipe: Recipe, stated: Stated) -> Proposal:
    """Return the blocks of a recipe that was made for this very file, with their tables."""
    own = []
    for block in recipe.blocks:
        sheets = source.sheets[block.sheet_number - 1 : block.sheet_number]
        first = from_ranges(block.lines)[0]
        for table in tables:
            if table.sheet in sheets and table.rows[0].line <= first <= table.rows[-1].line:
                own.append(table)
    return Proposal(recipe.blocks, own, stated.limit or recipe.limit, [])


def fitted(source: Source, tables: list[Table], recipe: Recipe, stated: Stated) -> Proposal:
    """Return the recipe's blocks, each on the rows of this file that answer to it."""
    path, blocks, own, notes = source.path, [], [], []
    tables = [aligned(path, table, _roles(recipe.blocks[0])) for table in tables]
    for block in recipe.blocks:
        found = _candidates(path, tables, block, is_whole=stated.series == WHOLE)
        wanted = None if stated.series == WHOLE else stated.series
        series = _matching_series(path, block, found, wanted, is_alone=len(recipe.blocks) == 1)
        blocks.append(block.model_copy(update=place_of(source, series)))
        own.append(series.table)
        notes += series.notes
    return Proposal(tuple(blocks), own, stated.limit or recipe.limit, notes)


def _roles(block: Block) -> tuple[str, ...]:
    """Return what ``columns`` would have said, had the user named every column."""
    return tuple("-" if column.role == LEFT_OUT else column.role for column in block.columns)


def _candidates(path: Path, tables: list[Table], block: Block, is_whole: bool) -> list[Series]:
    """Return each group of rows that has the block's columns, or refuse the file."""
    found = []
    for table in tables:
        if _difference(block, table):
            continue
        columns = _with_roles(block, table)
        groups, notes = readings_in(path, table, columns, is_whole)
        for group in groups:
            names = table.sheet.name, *group.names
            found.append(Series(table, group, names, columns, notes=notes))
    if not found:
        cause = _difference(block, tables[0]) if tables else ""
        raise InputError(Fault(path, f"does not fit the `recipe`: {cause or 'it has no readings'}"))
    return found


def _difference(block: Block, table: Table) -> str:
    """Say how a table's columns differ from a block's."""
    expected = {column.number: column.header for column in block.columns}
    actual = {column.index + 1: column.heading.title for column in columns_of(table)}
    for number in sorted(expected.keys() | actual.keys()):
        if number not in actual:
            return f"it has no column {number}, {expected[number]!r}"
        if number not in expected:
            return f"the recipe has nothing on its column {number}, {actual[number]!r}"
        if plain(actual[number]) != plain(expected[number]):
            return f"its column {number} is {actual[number]!r}, not {expected[number]!r}"
    return "" if table.across == block.across else "it runs the other way"


def _with_roles(block: Block, table: Table) -> list[Candidate]:
    found = []
    for column in columns_of(table):
        own = block.column(column.index + 1)
        found.append(replace(column, role=own.role if own and own.role != LEFT_OUT else ""))
    return found


def _matching_series(
    path: Path, block: Block, found: list[Series], wanted: str | None, is_alone: bool
) -> Series:
    """Return the series that the user names or, if the recipe has several, the block's namesake."""
    stages = picked(path, found, wanted)
    if not is_alone:
        namesakes = [each for each in stages if each.series.group.name == block.series]
        on_its_sheet = [each for each in namesakes if each.series.table.sheet.name == block.sheet]
        stages = on_its_sheet or namesakes
        if not stages:
            raise InputError(Fault(path, f"does not fit the `recipe`: it lacks {block.series!r}"))
    if len(stages) > 1:
        raise series_question(path, stages, "holds several series that fit the `recipe`")
    return stages[0].series
