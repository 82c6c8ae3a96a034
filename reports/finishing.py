"""The last pass over a report's pages: folds, footnotes, and the numbers of figures and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from string import ascii_lowercase

from .document import Block, Details, Figure, Line, Page, Shaded, Table
from .labels import OUTSIDE_NOTE, Daggered, Label, Names
from .words import MISSING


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
        folded = (part for block in blocks for part in self._folded(block))
        return [self._block(block) for block in folded]

    def _folded(self, table: Block) -> Iterator[Block]:
        """Move a table's methods that are outside their assumptions into a fold under it."""
        if not (isinstance(table, Table) and table.folds):
            yield table
            return
        top, rest = table.rows[: table.pinned], table.rows[table.pinned :]
        outside = [row for row in rest if self._names.is_folded(Label.of(row[0]))]
        inside = [row for row in rest if not self._names.is_folded(Label.of(row[0]))]
        if inside or not outside:
            yield replace(table, rows=[*top, *inside])
        if outside:
            methods = len({name for row in outside for name in Label.of(row[0]).members})
            summary = f"{methods} methods outside their assumptions"
            caption = f"{table.caption} (methods outside their assumptions)"
            yield Details(
                summary if methods > 1 else "One method outside its assumptions",
                [replace(table, rows=[*top, *outside], caption=caption, folds=False)],
                unfolded=not inside,
            )

    def _block(self, block: Block) -> Block:
        match block:
            case Details():
                return replace(block, blocks=self.blocks(block.blocks))
            case Table():
                return self._table(block)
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
        if MISSING in cells:
            notes.append(f"A dash ({MISSING}) means that there is no value.")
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
