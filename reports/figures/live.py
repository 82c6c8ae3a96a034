"""A figure as a page holds it: the same drawing as SVG, with a switch for each labelled line."""

import hashlib
import re
from typing import Any, NamedTuple
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .. import labels
from . import numbers, style
from .margins import POINTS_AN_INCH

# Of more measured points than this, none is read out; the figure's CSV has them.
MOST_POINTS = 2000
_SERIES = re.compile(r"series-(\d+)-\d+")


class Switch(NamedTuple):
    """``dashes`` are lengths for SVG."""

    title: str
    on: bool
    outside: bool
    colour: str
    dashes: str


class Live(NamedTuple):
    """The line of ``switches[n]`` has the class ``sn`` in ``svg``, and ``panels`` is what the
    page's script reads values from."""

    svg: str
    switches: list[Switch]
    panels: list[dict[str, Any]]
    measured: bool


def series_of(figure: Figure) -> dict[str, list[Artist]]:
    """Return the artists of each label: its lines first, and then whatever has the label after an
    underscore.
    """
    found: dict[str, list[Artist]] = {}
    for line in (line for ax in figure.axes for line in ax.lines):
        label = str(line.get_label())
        if not label.startswith("_") and label != "measured":
            found.setdefault(label, []).append(line)
    for artist in (each for ax in figure.axes for each in (*ax.lines, *ax.collections)):
        label = str(artist.get_label())
        if label.startswith("_") and label[1:] in found:
            found[label[1:]].append(artist)
    return {label: found[label] for label in style.in_order(found)}


def on_page(
    figure: Figure, series: dict[str, list[Artist]], name: str, names: labels.Names
) -> tuple[Live, bytes]:
    """Draw a figure once, and return it both for its page and as an SVG file.

    On the page its switches take the place of its legend.
    """
    style.lay_out(figure)
    switches = [_switch(label, artists[0], names) for label, artists in series.items()]
    for number, artists in enumerate(series.values()):
        for index, artist in enumerate(artists):
            artist.set(visible=True, gid=f"series-{number}-{index}")
    width, height = POINTS_AN_INCH * figure.get_size_inches()
    for legend in figure.legends:
        legend.set_gid("legend")
        height -= POINTS_AN_INCH * legend.get_window_extent().y1 / figure.dpi
    panels = [found for ax in figure.axes if (found := _panel(figure, ax, list(series)))]
    with mpl.rc_context({"svg.fonttype": "none"}):
        svg = style.encode(figure, "svg")
    measured = any("measured" in ax.get_legend_handles_labels()[1] for ax in figure.axes)
    inline = _inline(svg, name, switches, f"0 0 {width:.2f} {height:.2f}")
    for number, switch in enumerate(switches):
        if not switch.on:
            svg = svg.replace(
                b'<g id="series-%d-' % number, b'<g display="none" id="series-%d-' % number
            )
    return Live(inline, switches, panels, measured), svg


def _switch(label: str, line: Artist, names: labels.Names) -> Switch:
    assert isinstance(line, Line2D)
    dash = style.line(label)["linestyle"] if line.is_dashed() else "-"
    dashes = "" if isinstance(dash, str) else " ".join(f"{2 * length:g}" for length in dash[1])
    return Switch(
        names.of(label),
        line.get_visible(),
        names.is_folded(label),
        to_hex(line.get_color()),
        dashes,
    )


def _rounded(values: Any) -> list[float | None]:
    return [float(f"{v:.5g}") if np.isfinite(v) else None for v in np.asarray(values, float)]


def _panel(figure: Figure, ax: Axes, names: list[str]) -> dict[str, Any] | None:
    lines = [
        {"series": names.index(each.series), "x": _rounded(each.x), "y": _rounded(each.y)}
        for each in numbers.lines(ax)
        if each.series in names
    ]
    continuous = any(
        str(line.get_label()).lstrip("_") in names and line.get_linestyle() != "None"
        for line in ax.lines
    )
    if not continuous or ax.get_xscale() != "linear" or ax.get_yscale() != "linear":
        return None
    points = [
        {"x": _rounded(each.x), "y": _rounded(each.y), "spread": _rounded(each.uncertainty)}
        for each in numbers.points(ax)
        if np.size(each.x) <= MOST_POINTS
    ]
    width, height = POINTS_AN_INCH * figure.get_size_inches()
    box = ax.get_position()
    return {
        "title": ax.get_title(),
        "along": "y" if ax.yaxis_inverted() else "x",
        "x": _axis(ax.get_xlabel(), ax.get_xlim(), (width * box.x0, width * box.x1)),
        "y": _axis(ax.get_ylabel(), ax.get_ylim(), (height * (1 - box.y0), height * (1 - box.y1))),
        "lines": lines,
        "points": points,
    }


def _axis(label: str, values: tuple[float, float], places: tuple[float, float]) -> dict[str, Any]:
    return {"label": label, "values": _rounded(values), "places": _rounded(places)}


def _inline(svg: bytes, name: str, switches: list[Switch], view: str) -> str:
    """Return an SVG without its legend, with ids of its own, and with classes to switch."""
    prefix = f"f{hashlib.sha256(name.encode()).hexdigest()[:8]}-"
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        given, element.attrib = element.attrib, {}
        for key, value in given.items():
            key = key.rpartition("}")[2]
            if key == "id" and (series := _SERIES.fullmatch(value)):
                off = "" if switches[int(series[1])].on else " off"
                element.set("class", f"s{series[1]}{off}")
            elif key == "id":
                element.set(key, prefix + value)
            elif key in ("href", "clip-path"):
                element.set(key, value.replace("#", f"#{prefix}", 1))
            else:
                element.set(key, value)
    for parent in list(root.iter()):
        drawn = (each for each in parent if each.tag not in ("metadata", "style"))
        parent[:] = [each for each in drawn if each.get("id") != f"{prefix}legend"]
    root.attrib = {"viewBox": view, "aria-hidden": "true"}
    return ElementTree.tostring(root, encoding="unicode")
