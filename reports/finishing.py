"""The last pass over a report's pages: footnotes, and the numbers of figures and tables."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from string import ascii_lowercase

from . import words
from .document import Block, Details, Figure, Line, Page, Shaded, Table
from .labels import OUTSIDE_NOTE, Daggered, Label, Names

# Readers expect this theory in every table, though few real walls are as smooth as it assumes.
FAMILIAR = "rankine"


def finished(pages: Sequence[Page], names: Names) -> list[Page]:
    """Return the pages as they are shown, with figures and tables numbered through the report."""
    finisher = _Finisher(names)
    return [replace(page, blocks=finisher.blocks(page.blocks)) for page in pages]


class _Finisher:
    def __init__(self, names: Names) -> None:
        self._names = names
        self._figures, self._tables = count(1), count(1)

    def blocks(self, blocks: Sequence[Block]) -> list[Block]:
        """Finish each block, in the order of reading."""
        return [self._block(block) for block in blocks]

    def _inside(self, table: Table) -> Table:
        """Leave out the methods that are outside their assumptions, unless no other is there."""
        top, rest = table.rows[: table.pinned], table.rows[table.pinned :]
        outside = {Label.of(row[0]) for row in rest}
        outside = {
            each for each in outside if self._names.is_folded(each) and each.first != FAMILIAR
        }
        kept = [row for row in rest if Label.of(row[0]) not in outside]
        if not (outside and kept):
            return table
        count = words.count(len({name for each in outside for name in each.members}), "method")
        note = f"Left out, as outside their assumptions on all these tests: {count}."
        return replace(table, rows=[*top, *kept], notes=[*table.notes, note])

    def _block(self, block: Block) -> Block:
        match block:
            case Details():
                return replace(block, blocks=self.blocks(block.blocks))
            case Table():
                return self._table(self._inside(block) if block.inside_only else block)
            case Figure():
                return replace(
                    block,
                    caption=f"Figure {next(self._figures)}. {block.caption}",
                    hidden=tuple(each for each in block.hidden if not self._names.is_named(each)),
                )
        return block

    def _table(self, table: Table) -> Table:
        """Give each group of methods that coincide a letter, and explain every mark in a note."""
        letters: dict[str, str] = {}

        def in_words(cell: Line) -> Line:
            if not isinstance(cell, Label):
                return cell
            name, note = self._names.of(cell), self._names.note(cell)
            if not note:
                return name
            letter = letters.setdefault(note, ascii_lowercase[len(letters) % 26])
            return f"{name} [{letter}]"

        rows = [[in_words(cell) for cell in row] for row in table.rows]
        cells = [cell for row in table.rows for cell in row]
        notes = [f"[{letter}] {note}" for note, letter in letters.items()]
        if any(map(_has_dagger, cells)):
            notes.append(OUTSIDE_NOTE)
        shading = (each.meaning for each in cells if isinstance(each, Shaded) and each.meaning)
        return replace(
            table,
            rows=rows,
            notes=[*notes, *table.notes],
            shading=next(shading, ""),
            number=next(self._tables),
        )


def _has_dagger(cell: Line) -> bool:
    if isinstance(cell, Label):
        return cell.is_outside
    return isinstance(cell.text if isinstance(cell, Shaded) else cell, Daggered)
