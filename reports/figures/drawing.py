"""Drawing a plot with matplotlib, and saving it."""

import io
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.files.atomic import replacing
from ...validation.runs.registry import methods
from ..labels import Label, Names
from . import style
from .panels import Panel, Plot, Series

# A legend's row is this high, and an entry this wide with its line and each letter, in inches.
ROW_HEIGHT, HANDLE_WIDTH, LETTER_WIDTH = 0.19, 0.6, 0.064


class Drawing(NamedTuple):
    """A plot that has been laid out: the axes of each panel, and the artist of each series."""

    figure: Figure
    axes: list[Axes]
    artists: dict[Series, Artist]


def draw(plot: Plot, hidden: Collection[Label] = ()) -> Drawing:
    """Draw a plot above its legend. The series of the ``hidden`` labels are made invisible."""
    figure, axes = _grid(plot)
    artists: dict[Series, Artist] = {}
    for ax, panel in zip(axes, plot.panels, strict=True):
        artists |= draw_panel(ax, panel)
    for series, artist in artists.items():
        if series.name in hidden:
            artist.set_visible(False)
    if plot.finish:
        plot.finish(figure, axes)
    if plot.has_legend:
        _legend(figure, axes, plot, hidden)
    # The panels are placed once, since each format would do that again.
    layout = figure.get_layout_engine()
    assert layout is not None
    layout.execute(figure)
    figure.set_layout_engine(None)
    return Drawing(figure, axes, artists)


def _grid(plot: Plot) -> tuple[Figure, list[Axes]]:
    count, (width, height) = len(plot.panels), plot.size
    columns = min(plot.columns, max(int(1.35 * plot.widest / width), 1))
    rows = -(-count // columns)
    columns = -(-count // rows)
    size = min(width * columns, plot.widest), height * rows + 0.3
    figure = Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **plot.grid).ravel())
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def draw_panel(ax: Axes, panel: Panel) -> dict[Series, Artist]:
    """Draw a panel on these axes, and return the artist of each series."""
    is_downwards = panel.y_scale == "downwards"
    artists = {
        each: _draw_series(ax, each, is_downwards) for each in panel.series if each.look is not None
    }
    settings = {"xlabel": panel.x_axis, "ylabel": panel.y_axis}
    if panel.title:
        settings["title"] = panel.title
    if panel.x_scale != "linear":
        settings["xscale"] = panel.x_scale
    if panel.y_scale not in ("linear", "downwards"):
        settings["yscale"] = panel.y_scale
    ax.set(**{**settings, **panel.settings})
    if is_downwards and not ax.yaxis_inverted():
        ax.invert_yaxis()
    if panel.finish:
        panel.finish(ax)
    return artists


def _draw_series(ax: Axes, series: Series, is_downwards: bool) -> Any:
    x, y = np.asarray(series.x, float), np.asarray(series.y, float)
    spread = np.asarray(series.uncertainty, float)
    look = {**(series.look or {}), "label": str(series.name) if series.in_legend else ""}
    if series.drawn_as == "rule":
        return ax.axvline(x[0], **look) if len(x) else ax.axhline(y[0], **look)
    if series.drawn_as == "band":
        return ax.fill_betweenx(y, x - spread, x + spread, linewidth=0, **look)
    if series.drawn_as == "colours":
        points = ax.scatter(x, y, c=series.value, **look)
        ax.figure.colorbar(points, ax=ax, label=str(series.name))
        return points
    if series.drawn_as == "points":
        look.setdefault("linestyle", "")
    if series.uncertainty is None:
        return ax.plot(x, y, **look)[0]
    if not np.isnan(spread).all():
        look["xerr" if is_downwards else "yerr"] = np.nan_to_num(spread)
    return ax.errorbar(x, y, **look).lines[0]


def legend_entries(axes: list[Axes], names: Collection[Label | str]) -> dict[Label | str, Any]:
    """Return the handle of each thing on these axes that has a name, which may be among these."""
    by_text = {str(name): name for name in names}
    entries = {}
    for ax in axes:
        for handle, text in zip(*ax.get_legend_handles_labels(), strict=True):
            entries[by_text.get(text, text)] = handle
    return entries


def _legend(figure: Figure, axes: list[Axes], plot: Plot, hidden: Collection[Label]) -> None:
    """Put one legend under the panels, and make room for it."""
    entries = legend_entries(axes, plot.keys)
    order = sorted((name for name in entries if name not in hidden), key=style.place)
    if not order:
        return
    texts = [style.readable(style.shown(name), "(no font for this name)") for name in order]
    width, height = figure.get_size_inches()
    widest = HANDLE_WIDTH + LETTER_WIDTH * max(map(len, "\n".join(texts).splitlines()))
    columns = int(np.clip(width // widest, 1, len(texts)))
    lines = sum(text.count("\n") + 1 for text in texts)
    figure.set_size_inches(width, height + ROW_HEIGHT * -(-lines // columns) + 0.1)
    handles = [entries[name] for name in order]
    figure.legend(handles, texts, loc="outside lower center", ncols=columns, handlelength=2.8)


def encode(figure: Figure, form: str) -> bytes:
    """Return a figure's file without a date, so that the same figure is the same file."""
    buffer, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(buffer, format=form, metadata=undated.get(form))
    return buffer.getvalue()


def save(plot: Callable[[], Plot], path: Path) -> None:
    """Write a figure whole, in the format that its suffix names."""
    with style.styled(Names.of_methods(methods())):
        content = encode(draw(plot()).figure, path.suffix[1:].lower())
    with replacing(path) as temporary:
        temporary.write_bytes(content)
