"""One look for every figure, and one colour and line for each method throughout."""

import io
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.files.atomic import replacing
from .. import labels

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
_CJK_FONTS = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "SimHei", "PingFang SC",
    "WenQuanYi Micro Hei", "Arial Unicode MS",
)  # fmt: skip
LEGEND_WIDTH = 1.9
MEASURED: dict[str, Any] = {"ls": "", "marker": "o", "ms": 6, "mfc": "w", "mec": "k", "mew": 1.4}


def line(method: str) -> dict[str, Any]:
    """Keyword arguments for a method's line."""
    colour, dash, _ = _style(method)
    return {"color": colour, "linestyle": dash, "label": method, "linewidth": 1.5}


def marker(method: str) -> dict[str, Any]:
    """Keyword arguments for a method's points."""
    colour, _, shape = _style(method)
    return {"color": colour, "marker": shape, "linestyle": "", "label": method, "markersize": 6}


def dotted_line(method: str) -> dict[str, Any]:
    """Keyword arguments for a line through a few computed points."""
    return {**marker(method), **line(method), "markersize": 4}


def _style(method: str) -> tuple[str, Any, str]:
    if method.startswith("fem, "):  # the model with something assumed
        return "#7B3F00", _SOLID, "d"
    method = labels.members(method)[0]
    other = _OTHERS[zlib.crc32(method.encode()) % len(_OTHERS)]
    return _STYLES.get(method, (other, (0, (8, 1.5, 1, 1.5, 1, 1.5)), "8"))


def panels(
    count: int, columns: int = 4, size: tuple[float, float] = (2.4, 3.2), **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of so many panels, each of about this size in inches, with room for a legend."""
    rows = -(-count // columns)
    columns = -(-count // rows)
    figure = Figure(
        figsize=(size[0] * columns + LEGEND_WIDTH, size[1] * rows + 0.3), layout="constrained"
    )
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def in_order(names: Iterable[str]) -> list[str]:
    """Labels with the methods in their usual order, and anything else last."""
    order = {name: place for place, name in enumerate(_STYLES)}
    return sorted(names, key=lambda name: order.get(labels.members(name)[0], len(order)))


def legend(figure: Figure, axes: Iterable[Axes]) -> None:
    """One legend to the right of all the panels, of whatever is visible."""
    handles: dict[str, Any] = {}
    for each in axes:
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True):
            if not isinstance(handle, Artist) or handle.get_visible():
                handles[label] = handle
    if names := in_order(handles):
        figure.legend(
            [handles[name] for name in names],
            [labels.wrapped(name) for name in names],
            loc="outside right upper",
            handlelength=2.8,
        )


@cache
def _settings() -> dict[Any, Any]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "font.family": ["DejaVu Sans", *[name for name in _CJK_FONTS if name in installed][:1]],
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "text.parse_math": False,  # a dollar sign in a user's text is a dollar sign
        "savefig.dpi": 150,
        "svg.hashsalt": "earthbench",
        "pdf.fonttype": 42,
    }


def readable(text: str, otherwise: str) -> str:
    """The text if the installed fonts can draw it, so that a label is never a row of boxes."""
    fonts = [font_manager.get_font(font_manager.findfont(f)) for f in _settings()["font.family"]]
    drawn = all(any(font.get_char_index(ord(c)) for font in fonts) for c in text if c != "\n")
    return text if drawn else otherwise


@contextmanager
def styled() -> Iterator[None]:
    """Our settings, whatever the user's are."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_settings())
        yield


def encode(figure: Figure, form: str, **options: Any) -> bytes:
    """Without a date, so that the same figure is the same file."""
    buffer, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(buffer, format=form, metadata=undated.get(form), **options)
    figure.set_layout_engine(None)  # another format needs no second layout
    return buffer.getvalue()


def save(draw: Callable[[], Figure], path: Path) -> None:
    """Write a figure whole, in the format that its suffix names."""
    with styled():
        content = encode(draw(), path.suffix[1:].lower())
    with replacing(path) as temporary:
        temporary.write_bytes(content)
