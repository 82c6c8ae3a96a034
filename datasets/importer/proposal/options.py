"""The options that amend any recipe, however it was made: offsets, stages, the width, the limit."""

from pathlib import Path
from typing import Any

from ....solvers.case import Case
from ...units import factor, find_unit, unit_name
from ..recipe import PRESSURES, Block, Column, Recipe, Size, checked_width
from .headers import bare_number
from .questions import Stated, question
from .stages import size_in, stated_sizes
from .vocabulary import plain


def amended(path: Path, recipe: Recipe, stated: Stated, case: Case | None) -> Recipe:
    """Return the recipe with what the user states in place of its own."""
    changes: dict[str, Any] = {"decimal": stated.decimal, "zero": stated.zero}
    log = next(filter(None, (block.displacement for block in recipe.blocks)), None)
    if log is None and (stated.zero or stated.stages):
        raise question(path, "has no column of displacements, which `zero` and `stages` need")
    if log and stated.stages:
        changes["stages"] = _stages(path, stated.stages, log.unit, case)
    if stated.width:
        changes["width"] = _width(path, recipe, stated.width)
    if case and any(cell.position for block in recipe.blocks for cell in block.load_cells):
        changes["height"] = case.wall.height
    blocks = recipe.blocks
    if stated.offsets:
        blocks = tuple(_with_offsets(path, each, stated.offsets) for each in blocks)
    if recipe.zero and stated.zero is False:
        blocks = tuple(map(_without_its_zero, blocks))
    changes["blocks"] = blocks
    return recipe.model_copy(update={k: v for k, v in changes.items() if v is not None})


def with_stated_displacements(path: Path, recipe: Recipe, stated: Stated) -> Recipe:
    """Give each profile of an earlier recipe the displacement that the user states for it."""
    sizes = stated_sizes(path, stated)
    if not sizes:
        return recipe
    count = sum(len(block.measured) for block in recipe.blocks)
    if len(sizes) != count or any(block.displacement for block in recipe.blocks):
        raise question(path, "`displacement` needs one for each profile that the `recipe` reads")
    texts = (str(Size(value, unit_name(unit, "displacement"))) for value, unit in sizes)
    blocks = []
    for block in recipe.blocks:
        blocks.append(
            _with_key(block, "displacement", {each: next(texts) for each in block.measured})
        )
    return recipe.model_copy(update={"blocks": tuple(blocks)})


def _without_its_zero(block: Block) -> Block:
    """Forget the zero that was found in another log."""
    return _with_key(block, "offset", {block.displacement: 0.0}) if block.displacement else block


def _with_key(block: Block, key: str, values: dict[Column, Any]) -> Block:
    """Return the block with one key of some of its columns changed."""
    columns = (c.model_copy(update={key: values[c]}) if c in values else c for c in block.columns)
    return block.model_copy(update={"columns": tuple(columns)})


def _stages(
    path: Path, texts: tuple[str, ...], own_unit: str, case: Case | None
) -> tuple[str, ...]:
    """Write out the stages. A unit serves for the bare numbers before it, as in ``0,0.5,1 mm``."""
    found, unit = [], ""
    for text in reversed(texts):
        size = size_in(text)
        if size is None or text.startswith(("-", "−")) or not (size.unit or unit):
            raise question(path, f"`stages`: write {text!r} as in '0,0.5,1 mm' or '0,0.1% H'")
        unit = find_unit(size.unit) or unit
        if case and ("H" in unit) != ("H" in own_unit):
            ratio = factor(unit, "displacement", case) / factor(own_unit, "displacement", case)
            found.append(str(Size(size.value * ratio, own_unit)))
        else:
            found.append(str(Size(size.value, unit)))
    return tuple(reversed(found))


def _width(path: Path, recipe: Recipe, text: str) -> str:
    if not any(column.is_on_the_whole_wall for block in recipe.blocks for column in block.columns):
        raise question(path, "has no force in kN or N that is read, so `width` has no use")
    try:
        return checked_width(text)
    except ValueError as error:
        raise question(path, f"`width`: {error}") from None


def _with_offsets(path: Path, block: Block, entries: tuple[str, ...]) -> Block:
    """Take an offset for each column of readings or of pressures; or by name, as ``P1=0.3``."""
    names, _, texts = zip(*(entry.rpartition("=") for entry in entries), strict=True)
    numbers = list(map(bare_number, texts))
    if None in numbers:
        raise question(path, f"`offsets`: {texts[numbers.index(None)]!r} is not a number")
    pressures = [column for column in block.measured if column.role in PRESSURES]
    if all(names):
        columns = [_column_called(path, block, name) for name in names]
    else:
        columns = pressures if len(pressures) == len(numbers) else block.measured
    if len(columns) != len(numbers):
        titles = ", ".join(repr(column.title) for column in columns)
        raise question(path, f"`offsets` needs one for each of {titles}; or names, as in P1=0.3")
    return _with_key(block, "offset", dict(zip(columns, numbers, strict=True)))


def _column_called(path: Path, block: Block, name: str) -> Column:
    found = [c for c in block.measured if f"{plain(c.title)} ".startswith(f"{plain(name)} ")]
    found = found or [c for c in block.measured if plain(c.title).startswith(f"{plain(name)},")]
    if len(found) != 1:
        raise question(path, f"`offsets`: {name!r} does not name one column of readings")
    return found[0]
