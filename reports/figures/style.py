"""One look for every figure, and one colour and line for each method throughout."""

import io
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from textwrap import fill
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.files.atomic import replacing
from ...validation.runs.registry import methods
from .. import labels
from . import fonts
from .margins import Margins

# No palette keeps twenty colours apart for every eye. These are Okabe and Ito's and Paul Tol's
# colour-blind-safe colours, and the dash and the marker differ too wherever two come close.
_SOLID, _DASH, _DOT, _MIXED = "-", (0, (5, 2)), (0, (1, 1.4)), (0, (6, 1.5, 1, 1.5))
_STYLES: dict[str, tuple[str, Any, str]] = {
    "at-rest": ("#777777", _DASH, "s"),
    "rankine": ("#0072B2", _SOLID, "o"),
    "coulomb": ("#D55E00", _SOLID, "s"),
    "twin-shear": ("#56B4E9", _DOT, "v"),
    "smp": ("#44AA99", _DOT, "^"),
    "lade-duncan": ("#999933", _DOT, "<"),
    "mises": ("#AA4499", _DOT, ">"),
    "ac-smp": ("#332288", _DOT, "d"),
    "wang": ("#DDAA33", _DASH, "p"),
    "handy": ("#CC79A7", _DASH, "h"),
    "paik-salgado": ("#6699CC", _DASH, "D"),
    "cao": ("#882255", _DASH, "X"),
    "liu": ("#009E73", _DASH, "P"),
    "dubrova": ("#994455", _DASH, "^"),
    "janssen": ("#666633", _DASH, "v"),
    "trial-wedge": ("#E69F00", _MIXED, "^"),
    "mononobe-okabe": ("#CC6677", _MIXED, "v"),
    "log-spiral": ("#117733", _MIXED, "<"),
    "lancellotta": ("#88CCEE", _MIXED, ">"),
    "eurocode-7": ("#661100", _MIXED, "p"),
    "mylonakis": ("#225555", _MIXED, "h"),
    "slip-line": ("#004488", _MIXED, "*"),
    "mobilised": ("#EE7733", _SOLID, "v"),
    "hyperbolic": ("#009988", _SOLID, "^"),
    "fem": ("#000000", _SOLID, "D"),
    "static-bound": ("#555555", _DASH, "1"),
    "kinematic-bound": ("#999999", _MIXED, "2"),
}
_OTHERS = ("#EE3377", "#33BBEE", "#EE7733", "#009988", "#CC3311", "#997700")
_SERIES = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
# A journal's page is this wide, in inches, across both its columns.
PAGE_WIDTH = 7.2
# A legend's row is this high, and an entry this wide with its line and each letter, in inches.
ROW_HEIGHT, HANDLE_WIDTH, LETTER_WIDTH = 0.19, 0.6, 0.064
# An axis of a plain panel is divided into at most so many parts.
MOST_DIVISIONS = 6
# Lines that are no method's take these in turn.
SHAPES = "osD^vPX<>ph*"
MEASURED: dict[str, Any] = {"ls": "", "marker": "o", "ms": 6, "mfc": "w", "mec": "k", "mew": 1.4}


def line(method: str) -> dict[str, Any]:
    """Keyword arguments for a method's line."""
    colour, dash, shape = _style(method)
    # A few markers tell the lines apart in greyscale. Each method's start at a place of its own.
    start = zlib.crc32(method.encode()) % 10 / 50
    markers = {"marker": shape, "markersize": 4, "markevery": (start, 0.2)}
    return {"color": colour, "linestyle": dash, "label": method, "linewidth": 1.4, **markers}


def marker(method: str) -> dict[str, Any]:
    """Keyword arguments for a method's points."""
    colour, _, shape = _style(method)
    return {"color": colour, "marker": shape, "linestyle": "", "label": method, "markersize": 6}


def dotted_line(method: str) -> dict[str, Any]:
    """Keyword arguments for a line through a few computed points."""
    return {**line(method), "markevery": None}


def in_turn(number: int) -> dict[str, Any]:
    """Return the colour and the marker of one of several series that are not methods."""
    return {"color": _SERIES[number % len(_SERIES)], "marker": SHAPES[number % len(SHAPES)]}


def _style(method: str) -> tuple[str, Any, str]:
    if method.startswith("fem, "):  # the model with something assumed
        return "#7B3F00", _SOLID, "d"
    method = labels.members(method)[0]
    other = _OTHERS[zlib.crc32(method.encode()) % len(_OTHERS)]
    return _STYLES.get(method, (other, (0, (8, 1.5, 1, 1.5, 1, 1.5)), "8"))


def panels(
    count: int,
    columns: int = 4,
    size: tuple[float, float] = (2.4, 3.2),
    is_plain: bool = True,
    **shared: Any,
) -> tuple[Figure, list[Axes]]:
    """Make a figure of so many panels, each of about this size in inches, no wider than a page.

    One that ``is_plain`` has no colour bar or picture, and is quicker to draw.
    """
    columns = min(columns, max(int(1.35 * PAGE_WIDTH / size[0]), 1))
    rows = -(-count // columns)
    columns = -(-count // rows)
    width = min(size[0] * columns, PAGE_WIDTH)
    figure = Figure(
        figsize=(width, size[1] * rows + 0.3), layout=Margins() if is_plain else "constrained"
    )
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for spare in axes[count:]:
        spare.remove()
    for ax in axes if is_plain else ():
        ax.locator_params(nbins=MOST_DIVISIONS)
    return figure, axes[:count]


def in_order(names: Iterable[str]) -> list[str]:
    """Sort labels with the methods in their usual order, and anything else last."""
    order = {name: place for place, name in enumerate(_STYLES)}
    return sorted(names, key=lambda name: order.get(labels.members(name)[0], len(order)))


def legend(figure: Figure, axes: Iterable[Axes]) -> None:
    """Put one legend of whatever is visible under the panels, and make room for it."""
    handles: dict[str, Any] = {}
    for each in axes:
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True):
            if not isinstance(handle, Artist) or handle.get_visible():
                handles[label] = handle
    width, height = figure.get_size_inches()
    if figure.legends:
        height -= _legend_heights.pop(figure)
        figure.legends.clear()
    if not handles:
        return
    order = in_order(handles)
    texts = [readable(shown(label), "(no font for this name)") for label in order]
    widest = HANDLE_WIDTH + LETTER_WIDTH * max(map(len, "\n".join(texts).splitlines()))
    columns = int(np.clip(width // widest, 1, len(texts)))
    lines = sum(text.count("\n") + 1 for text in texts)
    _legend_heights[figure] = ROW_HEIGHT * -(-lines // columns) + 0.1
    figure.set_size_inches(width, height + _legend_heights[figure])
    entries = [handles[label] for label in order]
    figure.legend(entries, texts, loc="outside lower center", ncols=columns, handlelength=2.8)


_legend_heights: WeakKeyDictionary[Figure, float] = WeakKeyDictionary()
# The display names of the figure that is being drawn, and the labels that it has shown.
_naming: ContextVar[tuple[labels.Names, dict[str, None]]] = ContextVar("naming")


def shown(label: str, width: int = 44) -> str:
    """Return a label's display name, in lines of at most so many letters."""
    names, seen = _naming.get((labels.Names(), {}))
    seen[label] = None
    return fill(names.of(label), width, break_on_hyphens=False)


@cache
def _settings() -> dict[Any, Any]:
    return {
        "font.family": fonts.families(),
        "font.sans-serif": [fonts.USUAL],
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.titley": 1.0,  # saves a search for its place
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "legend.fontsize": 8.5,
        "legend.columnspacing": 1.2,
        "text.parse_math": False,  # a dollar sign in a user's text is a dollar sign
        "savefig.dpi": 150,
        "svg.hashsalt": "earthbench",
        "pdf.fonttype": 42,
    }


def readable(text: str, otherwise: str) -> str:
    """Return the text if the installed fonts can draw it, or else the other text."""
    return text if fonts.can_draw(text) else otherwise


@contextmanager
def styled(names: labels.Names | None = None) -> Iterator[Collection[str]]:
    """Draw with our settings and these display names, and yield the labels that get shown."""
    seen: dict[str, None] = {}
    token = _naming.set((names or labels.Names(), seen))
    try:
        with mpl.rc_context():
            mpl.rcdefaults()
            mpl.rcParams.update(_settings())
            yield seen
    finally:
        _naming.reset(token)


def encode(figure: Figure, form: str) -> bytes:
    """Return a figure's file without a date, so that the same figure is the same file."""
    lay_out(figure)
    buffer, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(buffer, format=form, metadata=undated.get(form))
    return buffer.getvalue()


def lay_out(figure: Figure) -> None:
    """Place a figure's panels once, since each format would do that again."""
    engine = figure.get_layout_engine()
    if engine is None:
        return
    engine.execute(figure)
    figure.set_layout_engine(None)


def save(draw: Callable[[], Figure], path: Path) -> None:
    """Write a figure whole, in the format that its suffix names."""
    with styled(labels.Names.of_methods(methods())):
        content = encode(draw(), path.suffix[1:].lower())
    with replacing(path) as temporary:
        temporary.write_bytes(content)
