"""A report's figure, drawn once: its files, its numbers, and its form on the page."""

from collections.abc import Callable
from typing import NamedTuple

from matplotlib.figure import Figure

from ..csv import csv_bytes
from . import style
from .live import Live, on_page, series_of
from .numbers import numbers

FORMS = ("png", "svg", "pdf")


class Picture(NamedTuple):
    """The width at which a page should show it, in pixels, and its content by suffix."""

    width: int
    files: dict[str, bytes]
    live: Live | None = None


def picture(draw: Callable[[], Figure], name: str, live: bool, hidden: tuple[str, ...]) -> Picture:
    """The arguments are those of a page's ``Figure``."""
    with style.styled():
        figure = draw()
        table = csv_bytes(numbers(figure))
        series = series_of(figure) if live else {}
        for artist in (each for label in hidden for each in series.get(label, ())):
            artist.set_visible(False)
        if hidden:
            figure.legends.clear()
            style.legend(figure, figure.axes)
        files = {form: style.encode(figure, form) for form in FORMS}
        shown = on_page(figure, series, name) if series else None
    width = shown.width if shown else round(100 * figure.get_figwidth())
    return Picture(width, {**files, "csv": table}, shown)
