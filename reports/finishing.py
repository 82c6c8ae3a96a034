"""The last pass over a report's pages: display names, folds, footnotes and numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from string import ascii_lowercase

from . import labels
from .document import (
    Block,
    Bullets,
    Details,
    Figure,
    Heading,
    Line,
    Page,
    Paragraph,
    Shaded,
    Table,
    plain,
)
from .labels import Names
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
        outside = [row for row in rest if self._names.is_folded(plain(row[0]))]
        inside = [row for row in rest if not self._names.is_folded(plain(row[0]))]

        def part(rows: Sequence[Sequence[Line]], caption: str) -> Table:
            named = [[labels.shown(plain(row[0])), *row[1:]] for row in rows]
            return replace(table, rows=[*top, *named], caption=caption, folds=False)

        if inside or not outside:
            yield part(inside, table.caption)
        if outside:
            methods = sum(len(labels.members(plain(row[0]))) for row in outside)
            summary = f"{methods} methods outside their assumptions"
            yield Details(
                summary if methods > 1 else "One method outside its assumptions",
                [part(outside, f"{table.caption} (methods outside their assumptions)")],
                unfolded=not inside,
            )

    def _block(self, block: Block) -> Block:
        match block:
            case Heading():
                return replace(block, text=self._names.in_text(block.text))
            case Paragraph():
                return replace(block, text=self._line(block.text))
            case Bullets():
                return Bullets([self._line(item) for item in block.items])
            case Details():
                summary = self._names.in_text(block.summary)
                return replace(block, summary=summary, blocks=self.blocks(block.blocks))
            case Table():
                return self._table(block)
            case Figure():
                return replace(
                    block,
                    caption=f"Figure {next(self._figures)}. {self._names.in_text(block.caption)}",
                    hidden=tuple(each for each in block.hidden if not self._names.is_named(each)),
                )
        return block

    def _line(self, line: Line) -> Line:
        if isinstance(line, str):
            return self._names.in_text(line)
        if isinstance(line, Sequence):
            return [self._line(part) for part in line]  # type: ignore[misc]
        return replace(line, text=self._names.in_text(line.text))

    def _table(self, table: Table) -> Table:
        """Give each group of methods that coincide a letter, and explain every mark in a note."""
        letters: dict[str, str] = {}

        def cell(line: Line) -> Line:
            label = labels.IN_TEXT.fullmatch(line) if isinstance(line, str) else None
            note = self._names.note(label[1]) if label else ""
            if not note:
                return self._line(line)
            letter = letters.setdefault(note, ascii_lowercase[len(letters) % 26])
            return f"{self._line(line)} [{letter}]"

        header = [cell(each) for each in table.header]
        rows = [[cell(each) for each in row] for row in table.rows]
        cells = [each for row in rows for each in row]
        notes = [f"[{letter}] {note}" for note, letter in letters.items()]
        if any(labels.WARNED in plain(each) for each in cells):
            notes.append(labels.OUTSIDE_NOTE)
        if MISSING in cells:
            notes.append(f"A dash ({MISSING}) means that there is no value.")
        notes += map(self._names.in_text, table.notes)
        shading = (each.meaning for each in cells if isinstance(each, Shaded) and each.meaning)
        return replace(
            table,
            header=header,
            rows=rows,
            caption=self._names.in_text(table.caption),
            notes=notes,
            shading=next(shading, ""),
            number=next(self._tables),
        )
