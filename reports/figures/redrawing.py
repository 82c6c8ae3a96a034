"""A panel of a report's figure, drawn again from its numbers."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from ...solvers.method import OptionError
from . import style
from .numbers import COLUMNS


def read_panel(path: Path, panel: int) -> pd.DataFrame:
    """Return one panel's rows, or raise ``OptionError``."""
    texts = dict.fromkeys(("panel", "series", "x_axis", "y_axis"), str)
    table = pd.read_csv(path, converters=texts)
    if not set(COLUMNS) <= set(table.columns):
        raise OptionError(f"`numbers`: {path} is not the CSV file of a figure of this release")
    numbers = table["panel"].str.partition(" ")[0] if len(table) else table["panel"]
    if str(panel) not in set(numbers):
        raise OptionError(f"`panel`: {path} has the panels {', '.join(numbers.unique())}")
    return table[numbers == str(panel)]


def redraw(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw each series of a panel, and give the axes the labels and scales that they had."""
    for (series, drawn_as), own in rows.groupby(["series", "drawn_as"], sort=False):
        _draw_series(ax, str(series), str(drawn_as), own)
    first = rows.iloc[0]
    ax.set(xlabel=first["x_axis"], ylabel=first["y_axis"], xscale=first["x_scale"])
    if first["y_scale"] != "downwards":
        ax.set_yscale(first["y_scale"])
    elif not ax.yaxis_inverted():
        ax.invert_yaxis()


def _draw_series(ax: Axes, series: str, drawn_as: str, rows: pd.DataFrame) -> None:
    x, y, spread = rows["x"], rows["y"], rows["uncertainty"]
    if rows["value"].notna().any():
        ax.figure.colorbar(ax.scatter(x, y, c=rows["value"], marker="s"), ax=ax, label=series)
    elif drawn_as == "band":
        ax.fill_betweenx(y, x - spread, x + spread, color="#888888", alpha=0.2, linewidth=0)
    elif drawn_as == "outline":
        ax.plot(x, y, color="#555555", linewidth=0.6)
    elif drawn_as == "line":
        ax.plot(x, y, **style.line(series))
    else:
        look = {**style.MEASURED, "label": series} if series == "measured" else style.marker(series)
        bars = "xerr" if rows["y_scale"].iloc[0] == "downwards" else "yerr"
        if spread.notna().any():
            look[bars] = spread.fillna(0.0)
        ax.errorbar(x, y, **look)
