"""A report's figure, drawn once: its files, its numbers, and its form on the page."""

from collections.abc import Sequence
from typing import NamedTuple

from ..csv import csv_bytes
from ..document import Figure
from ..labels import OUTSIDE_NOTE, Names, is_outside
from . import style
from .live import Live, on_page, series_of
from .numbers import numbers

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
    with style.styled(names) as labels_shown:
        figure = block.draw()
        table = csv_bytes(numbers(figure))
        series = series_of(figure) if block.live else {}
        for label in block.hidden:
            for artist in series.get(label, ()):
                artist.set_visible(False)
        if block.hidden:
            style.legend(figure, figure.axes)
        files, live = {form: style.encode(figure, form) for form in formats}, None
        if series:
            live, files["svg"] = on_page(figure, series, block.name, names)
        else:
            files["svg"] = style.encode(figure, "svg")
    notes = list(names.notes(labels_shown))
    if any(map(is_outside, labels_shown)):
        notes.append(OUTSIDE_NOTE)
    width = round(PIXELS_AN_INCH * figure.get_figwidth())
    return Picture(width, {**files, "csv": table}, live, tuple(notes))
