"""A report's figure or equation as its files, and its form on the page."""

from collections.abc import Sequence
from typing import NamedTuple

import matplotlib.figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from .csv import csv_bytes
from .document import Figure
from .figures.drawing import draw, encode
from .figures.live import Live, on_page, switched
from .figures.panels import Plot, numbers
from .figures.style import styled
from .labels import OUTSIDE_NOTE, Label, Names

PIXELS_AN_INCH = 112
# The formats in which a figure may be saved besides SVG.
FORMATS = ("pdf", "png")


class Picture(NamedTuple):
    """The width at which a page shows it, in pixels, its content by suffix, and its footnotes."""

    width: int
    files: dict[str, bytes]
    live: Live | None = None
    notes: tuple[str, ...] = ()

    @property
    def shown_as(self) -> str:
        """The suffix of the file that a page shows, unless it holds the figure itself."""
        return "png" if "png" in self.files else "svg"


def picture(block: Figure, names: Names, formats: Sequence[str]) -> Picture:
    """Draw a page's figure with these display names, as SVG and in these formats."""
    with styled(names):
        plot = block.plot()
        drawing = draw(plot, block.hidden)
        files, live = {form: encode(drawing.figure, form) for form in formats}, None
        if block.live and switched(plot):
            live, files["svg"] = on_page(plot, drawing, block.name, block.hidden, names)
        else:
            files["svg"] = encode(drawing.figure, "svg")
    files["csv"] = csv_bytes(numbers(plot))
    width = round(PIXELS_AN_INCH * drawing.figure.get_figwidth())
    return Picture(width, files, live, _footnotes(plot, names))


def _footnotes(plot: Plot, names: Names) -> tuple[str, ...]:
    labels = [name for name in (*plot.labels, *plot.keys) if isinstance(name, Label)]
    notes = [names.note(label) for label in labels]
    if any(label.is_outside for label in labels):
        notes.append(OUTSIDE_NOTE)
    return tuple(filter(None, dict.fromkeys(notes)))


def typeset(latex: str) -> Picture:
    """Return an equation as SVG, so that a page needs no script and no font.

    The picture is empty if mathtext cannot read the equation.
    """
    with styled(Names()):
        font, text = FontProperties(size=13, math_fontfamily="cm"), f"${latex}$"
        try:
            width, height, depth, _, _ = MathTextParser("path").parse(text, dpi=72, prop=font)
        except ValueError:
            return Picture(0, {})
        figure = matplotlib.figure.Figure(figsize=((width + 4) / 72, (height + 4) / 72))
        figure.text(0, (depth + 2) / (height + 4), text, fontproperties=font, parse_math=True)
        return Picture(round(96 * figure.get_figwidth()), {"svg": encode(figure, "svg")})
