"""The blocks that a report is made of. Every string is plain text: the renderers escape it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .labels import Label

if TYPE_CHECKING:
    from .figures.panels import Plot


@dataclass(frozen=True)
class Link:
    """A link to a file of the report, or to a heading's ``anchor`` on one of its pages."""

    text: str
    file: str
    anchor: str = ""


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Shaded:
    """A table cell with a background: ``good``, ``fair``, ``poor`` or ``bad``.

    Its ``meaning`` explains the colours, under the table.
    """

    text: str
    tone: str
    meaning: str = ""


Inline = str | Link | Strong | Shaded
# A label is a table's cell, which the finishing pass puts into words.
Line = Inline | Label | Sequence[Inline]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    """``style`` is empty, ``note`` (small print) or ``alert``."""

    text: Line
    style: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Line]


@dataclass(frozen=True)
class Table:
    """A table, whose ``notes`` travel with every export of it.

    ``align`` has an l or r for each column; its last letter serves for the rest. The first
    ``pinned`` rows stay on top when the reader sorts the others. ``name`` names its exported files,
    and ``source`` is the report's CSV file that has all its numbers. If it is ``inside_only``, its
    rows begin with methods' labels, and those outside their assumptions are left out. The finishing
    pass gives it its ``shading`` and ``number``.
    """

    header: Sequence[Line]
    rows: Sequence[Sequence[Line]]
    caption: str = ""
    align: str = "lr"
    pinned: int = 0
    notes: Sequence[str] = ()
    name: str = "table"
    source: str = ""
    inside_only: bool = False
    shading: str = ""
    number: int = 0

    @property
    def title(self) -> str:
        """Give its number and its caption."""
        return f"Table {self.number}. {self.caption}".strip() if self.number else self.caption

    @property
    def right(self) -> list[bool]:
        return [self.align[min(i, len(self.align) - 1)] == "r" for i in range(len(self.header))]


@dataclass(frozen=True)
class Figure:
    """``plot`` must be picklable. ``name`` is the path under ``figures/``, without a suffix.

    On a ``live`` figure the reader turns lines on and off and reads their values. The lines with
    the ``hidden`` labels are off at first, and in its files.
    """

    name: str
    plot: Callable[[], "Plot"]
    caption: str
    live: bool = False
    hidden: tuple[Label, ...] = ()


@dataclass(frozen=True)
class Details:
    """Blocks that are folded away until asked for."""

    summary: str
    blocks: Sequence["Block"]
    unfolded: bool = False


@dataclass(frozen=True)
class Equation:
    """``name`` is as for a figure."""

    name: str
    latex: str


Block = Equation | Heading | Paragraph | Bullets | Table | Figure | Details


@dataclass(frozen=True)
class Page:
    """A page is in the menu of every other if it has a ``menu_name``."""

    file: str
    title: str
    blocks: Sequence[Block]
    menu_name: str = ""


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield every block, those inside others included."""
    for block in blocks:
        yield block
        if isinstance(block, Details):
            yield from walk(block.blocks)


def plain(line: Line) -> str:
    """Return a line's text alone."""
    if isinstance(line, str | Label):
        return str(line)
    return line.text if isinstance(line, Link | Strong | Shaded) else "".join(map(plain, line))
