"""A figure as a page holds it: the same drawing as SVG, with a switch for each labelled line."""

import hashlib
from collections.abc import Collection
from typing import Any, NamedTuple
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from ..labels import Label, Names
from .drawing import Drawing, encode
from .panels import MEASURED, Panel, Plot, Series

# Of more measured points than this, none is read out; the figure's CSV has them.
MOST_POINTS = 2000
POINTS_AN_INCH = 72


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


def switched(plot: Plot) -> list[Label | str]:
    """List the names that get a switch: all in the legend but the measurements."""
    return [name for name in plot.keys if name != MEASURED]


def on_page(
    plot: Plot, drawing: Drawing, file: str, hidden: Collection[Label], names: Names
) -> tuple[Live, bytes]:
    """Return a figure both for its page and as an SVG file.

    On the page its switches take the place of its legend, and its ids come from ``file``.
    """
    figure, order = drawing.figure, switched(plot)
    switches = [_switch(plot.keys[name], name not in hidden, names) for name in order]
    classes, off = {}, []
    for index, (series, artist) in enumerate(drawing.artists.items()):
        if series.name in order:
            identity = f"series-{index}"
            artist.set(visible=True, gid=identity)
            classes[identity] = f"s{order.index(series.name)}"
            if series.name in hidden:
                classes[identity] += " off"
                off.append(identity)
    size = POINTS_AN_INCH * figure.get_size_inches()
    width, height = size
    for legend in figure.legends:
        legend.set_gid("legend")
        height -= POINTS_AN_INCH * legend.get_window_extent().y1 / figure.dpi
    panels = [
        _readings(panel, ax, order, size)
        for panel, ax in zip(plot.panels, drawing.axes, strict=True)
        if _can_be_read(panel, order)
    ]
    with mpl.rc_context({"svg.fonttype": "none"}):
        svg = encode(figure, "svg").decode()
    inline = _inline(svg, file, classes, f"0 0 {width:.2f} {height:.2f}")
    for identity in off:
        svg = svg.replace(f'<g id="{identity}"', f'<g display="none" id="{identity}"')
    return Live(inline, switches, panels, MEASURED in plot.keys), svg.encode()


def _switch(series: Series, is_on: bool, names: Names) -> Switch:
    name, look = series.name, series.look or {}
    dash = look.get("linestyle", "-")
    dashes = "" if isinstance(dash, str) else " ".join(f"{2 * length:g}" for length in dash[1])
    if isinstance(name, Label):
        return Switch(names.of(name), is_on, names.is_folded(name), to_hex(look["color"]), dashes)
    return Switch(name, is_on, False, to_hex(look["color"]), dashes)


def _rounded(values: Any) -> list[float | None]:
    return [float(f"{v:.5g}") if np.isfinite(v) else None for v in np.asarray(values, float)]


def _can_be_read(panel: Panel, order: list[Label | str]) -> bool:
    """Tell whether a panel has a line to interpolate along, on axes that are linear."""
    has_a_line = any(each.name in order and each.drawn_as != "points" for each in panel.series)
    return has_a_line and {panel.x_scale, panel.y_scale} <= {"linear", "downwards"}


def _readings(panel: Panel, ax: Axes, order: list[Label | str], size: Any) -> dict[str, Any]:
    """Return a panel's numbers, and its place in a figure of this size in points."""
    lines = [
        {"series": order.index(each.name), "x": _rounded(each.x), "y": _rounded(each.y)}
        for each in panel.series
        if each.name in order and each.drawn_as in ("line", "points")
    ]
    points = [
        {"x": _rounded(each.x), "y": _rounded(each.y), "spread": _rounded(each.uncertainty)}
        for each in panel.series
        if each.name == MEASURED and each.uncertainty is not None and np.size(each.x) <= MOST_POINTS
    ]
    (width, height), box = size, ax.get_position()
    return {
        "title": panel.title,
        "along": "y" if panel.y_scale == "downwards" else "x",
        "x": _axis(panel.x_axis, ax.get_xlim(), (width * box.x0, width * box.x1)),
        "y": _axis(panel.y_axis, ax.get_ylim(), (height * (1 - box.y0), height * (1 - box.y1))),
        "lines": lines,
        "points": points,
    }


def _axis(label: str, values: tuple[float, float], places: tuple[float, float]) -> dict[str, Any]:
    return {"label": label, "values": _rounded(values), "places": _rounded(places)}


def _inline(svg: str, name: str, classes: dict[str, str], view: str) -> str:
    """Return an SVG without its legend, with ids of its own, and with classes to switch."""
    prefix = f"f{hashlib.sha256(name.encode()).hexdigest()[:8]}-"
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        given, element.attrib = element.attrib, {}
        for key, value in given.items():
            key = key.rpartition("}")[2]
            if key == "id" and value in classes:
                element.set("class", classes[value])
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
