"""One look for every figure, and one colour and line for each method throughout."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from textwrap import fill
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from .. import labels
from ..labels import Label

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
# Lines that are no method's take these in turn.
SHAPES = "osD^vPX<>ph*"
MEASURED: dict[str, Any] = {"marker": "o", "ms": 6, "mfc": "w", "mec": "k", "mew": 1.4}
CROWDED: dict[str, Any] = {"color": "k", "marker": ".", "ms": 1.5, "rasterized": True}
ZERO: dict[str, Any] = {"color": "k", "linewidth": 1}
FONT = "DejaVu Sans"
_CHINESE = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "SimHei", "PingFang SC",
    "WenQuanYi Micro Hei", "Arial Unicode MS",
)  # fmt: skip


def line(method: Label | str) -> dict[str, Any]:
    """Keyword arguments for a method's line."""
    colour, dash, shape = _style(method)
    # A few markers tell the lines apart in greyscale. Each method's start at a place of its own.
    start = zlib.crc32(str(method).encode()) % 10 / 50
    markers = {"marker": shape, "markersize": 4, "markevery": (start, 0.2)}
    return {"color": colour, "linestyle": dash, "linewidth": 1.4, **markers}


def marker(method: Label | str) -> dict[str, Any]:
    """Keyword arguments for a method's points."""
    colour, _, shape = _style(method)
    return {"color": colour, "marker": shape, "markersize": 6}


def dotted_line(method: Label | str) -> dict[str, Any]:
    """Keyword arguments for a line through a few computed points."""
    return {**line(method), "markevery": None}


def in_turn(number: int) -> dict[str, Any]:
    """Return the colour and the marker of one of several series that are not methods."""
    return {"color": _SERIES[number % len(_SERIES)], "marker": SHAPES[number % len(SHAPES)]}


def _style(method: Label | str) -> tuple[str, Any, str]:
    name = Label.of(method).first
    if name != "fem" and labels.unqualified(name) == "fem":  # the model with something assumed
        return "#7B3F00", _SOLID, "d"
    other = _OTHERS[zlib.crc32(name.encode()) % len(_OTHERS)]
    return _STYLES.get(name, (other, (0, (8, 1.5, 1, 1.5, 1, 1.5)), "8"))


def place(name: Label | str) -> int:
    """Return a key that sorts the methods in their usual order, and anything else last."""
    if isinstance(name, Label) and name.first in _STYLES:
        return list(_STYLES).index(name.first)
    return len(_STYLES)


def shown(name: Label | str, width: int = 44) -> str:
    """Return a label's display name, or any other text, in lines of at most so many letters."""
    text = labels.shown(name) if isinstance(name, Label) else name
    return fill(text, width, break_on_hyphens=False)


def named_rows(names: list[str]) -> dict[str, Any]:
    """Return the settings of a panel that has a row for each of these names, from the top."""
    return {"yticks": range(len(names)), "yticklabels": names, "ylim": (len(names) - 0.4, -0.6)}


def number_plainly(axis: Axis, steps: tuple[float, ...]) -> None:
    """Number a logarithmic axis at these steps of each decade, without powers of ten."""
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


@cache
def _fonts() -> list[str]:
    """List the fonts to use. A letter that one lacks is taken from the next."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    chinese = [name for name in _CHINESE if name in installed]
    return [FONT, *chinese[:1]]


def readable(text: str, otherwise: str) -> str:
    """Return the text if the installed fonts have its every letter, or else the other text."""
    fonts = [font_manager.get_font(font_manager.findfont(name)) for name in _fonts()]
    letters = set(text) - {"\n"}
    can_draw = all(any(font.get_char_index(ord(each)) for font in fonts) for each in letters)
    return text if can_draw else otherwise


def _settings() -> dict[Any, Any]:
    return {
        "font.family": [*_fonts(), "sans-serif"],
        "font.sans-serif": [FONT],
        "font.size": 9,
        "axes.titlesize": 9.5,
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


@contextmanager
def styled(names: labels.Names) -> Iterator[None]:
    """Draw with our settings and these display names."""
    with labels.naming(names), mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_settings())
        yield
