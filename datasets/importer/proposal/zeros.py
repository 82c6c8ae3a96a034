"""What the numbers themselves settle: marks for no reading, and a log's zero and direction."""

import numpy as np

from ....solvers.result import Array
from ...errors import Fault, InputError
from ...files.numbers import MARKS
from ..logs import Log
from ..reader import Channels
from ..recipe import DIMENSIONS, PRESSURES, Block, Column, Recipe
from ..source import Source
from .proposer import Proposal
from .questions import question

# A log starts at zero if it starts within this share of its travel.
NEAR_ZERO = 0.005


def zeroed(
    source: Source, recipe: Recipe, proposal: Proposal, is_computed: bool
) -> tuple[Recipe, Proposal]:
    """Complete a recipe from the file's numbers, and add the notes on that to its proposal."""
    zeroing = _Zeroing(source, recipe)
    is_recorded = not (is_computed or any(table.is_digitised for table in proposal.tables))
    blocks = tuple(zeroing.completed(block, is_recorded) for block in recipe.blocks)
    notes = [*proposal.notes, *zeroing.notes]
    return recipe.model_copy(update={"blocks": blocks}), proposal._replace(notes=notes)


class _Zeroing:
    """Completes the blocks of a recipe from their numbers, and gathers ``notes`` on them."""

    def __init__(self, source: Source, recipe: Recipe) -> None:
        self._source, self._recipe = source, recipe
        self.notes: list[Fault] = []

    def completed(self, block: Block, is_recorded: bool) -> Block:
        """Return the block with its marks and its zero. Only a record has a first loading."""
        channels = Channels(self._source, block, self._recipe.decimal)
        columns = []
        for column in block.columns:
            if column.role in DIMENSIONS:
                column = self._with_marks(column, channels)
            if column.role == "displacement" and not channels.faults:
                column, is_in_order = self._with_zero(column, channels)
                block = block.model_copy(update={"first_loading": is_recorded and is_in_order})
            columns.append(column)
        if channels.faults:
            raise InputError(*channels.faults)
        return block.model_copy(update={"columns": tuple(columns)})

    def _note(self, column: Column, cause: str) -> None:
        self.notes.append(Fault(self._source.path, f"{column.title!r} {cause}"))

    def _with_marks(self, column: Column, channels: Channels) -> Column:
        """Take a logger's number for a mark if it is far beyond the column's other readings."""
        readings = channels.readings(column)
        others = readings[np.isfinite(readings) & ~np.isin(readings, MARKS)]
        low, high = 2 * others.min(initial=0.0), 2 * others.max(initial=0.0)
        marks = [mark for mark in MARKS if mark in readings and not low <= mark <= high]
        for mark in marks:
            self._note(column, f"holds {mark:.12g}, which is taken as a mark for no reading")
        if column.role in PRESSURES and column.scale > 0 and low < 0 == high:
            flipped = [f"{column.role}=-1 {column.unit}"]
            self._note(column, f"is negative. If that is compression, give `units={flipped}`")
        return column.model_copy(update={"no_reading": tuple(sorted({*column.no_reading, *marks}))})

    def _with_zero(self, column: Column, channels: Channels) -> tuple[Column, bool]:
        """Return the column counted in the direction of travel, and whether it runs forwards."""
        readings = channels.readings(column)
        readings = readings[np.isfinite(readings) & ~np.isin(readings, column.no_reading)]
        if not len(readings):
            return column, False
        log = Log(readings)
        offset, way = (
            column.offset,
            log.direction(readings[0] if self._recipe.zero else column.offset),
        )
        if self._recipe.zero:
            offset = float(f"{way * Log(way * readings).start:.9g}") + 0.0
            sense = "up" if way > 0 else "down"
            self._note(column, f"is counted {sense} from {offset:g}, where the log starts")
            step = np.abs(np.diff(readings[~log.is_spike][:6])).max(initial=0.0)
            if step > 0.2 * log.travel and log.is_a_jump(step):
                self._note(column, f"jumps by {step:.3g} at once, so that may not be its zero")
        elif way < 0:
            self._note(column, "is negative; its size is taken")
        column = column.model_copy(update={"offset": offset, "scale": way * abs(column.scale)})
        return column, self._runs_forwards(column, way * (readings - offset))

    def _runs_forwards(self, column: Column, moved: Array) -> bool:
        """Remark on a log that does not start near zero, or ask if it cannot be taken as it is."""
        log = Log(moved)
        first, least, travel = log.start, moved[~log.is_spike].min(), log.travel
        near = max(log.tolerance, NEAR_ZERO * travel)
        if not travel or abs(first) <= near:
            return True
        runs_backwards = bool(first > least + near)
        zero = "If the wall had not moved at the first row, `zero` counts from there"
        if least < -near:
            cause = f"{column.title!r} has both signs, but a test moves one way from 0. {zero}"
            raise question(self._source.path, cause, **({} if 0 in moved else {"zero": True}))
        if self._recipe.zero is None:
            how = "runs backwards" if runs_backwards else "runs"
            cause = f"{how} from {first:g}, not from 0. {zero}; `zero=False` takes it as it is"
            if runs_backwards and least > travel:
                raise question(self._source.path, f"{column.title!r} {cause}", zero=True)
            self._note(column, cause)
        return not runs_backwards
