"""The sketch that defines a wall's symbols and its three movements. Lengths are shares of H."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from . import style
from .panels import Panel, Plot, Series

BATTER, SLOPE, DELTA = 12.0, 12.0, 22.0
SOIL, WALL = "#f1e6cf", "#999999"
# Each movement's displacement at the top and at the foot.
MOVEMENTS = {"T": (1, 1), "RB": (1, 0), "RT": (0, 1)}
_THIN: dict[str, Any] = {"color": "k", "linewidth": 0.7, "linestyle": "--"}


def sketch() -> Plot:
    """Plot the wall with its symbols, and beside it the three movements."""
    panels = [_section(), *(_movement(name, *ends) for name, ends in MOVEMENTS.items())]

    def finish(figure: Figure, axes: list[Axes]) -> None:
        for ax in axes:
            ax.set(aspect="equal", ylim=(-0.15, 1.35))
            ax.set_axis_off()

    grid = {"width_ratios": (2.4, 0.85, 0.85, 0.85)}
    return Plot(panels, (style.PAGE_WIDTH / 4, 2.2), 4, grid, finish)


def _arrow(ax: Axes, start: Any, end: Any, heads: str = "->", width: float = 0.8) -> None:
    look = {"arrowstyle": heads, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=look)


def _angle(ax: Axes, corner: Any, radius: float, start: float, end: float, symbol: str) -> None:
    ax.add_patch(Arc(corner, 2 * radius, 2 * radius, theta1=start, theta2=end, linewidth=0.7))
    x, y = np.add(corner, (radius + 0.07) * _towards((start + end) / 2))
    ax.text(x, y, symbol, ha="center", va="center")


def _towards(angle: float) -> Any:
    return np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])


def _section() -> Panel:
    foot, far = np.tan(np.radians(BATTER)), 1.45
    surface = 1 + far * np.tan(np.radians(SLOPE))
    point = np.array([foot * 0.62, 0.38])
    normal = np.array([point, point + 0.62 * _towards(BATTER)])
    series = [
        Series("", [foot, 0, far], [0, 1, surface], {"color": "k", "linewidth": 1}, "outline"),
        Series("", [0, 0, 0.9], [0.25, 1, 1], _THIN, "outline"),
        Series("", normal[:, 0], normal[:, 1], _THIN, "outline"),
    ]

    def finish(ax: Axes) -> None:
        ax.fill([0, far, far, foot], [1, surface, 0, 0], color=SOIL)
        ax.fill([0, foot, -0.2, -0.2], [1, 0, 0, 1], color=WALL)
        _angle(ax, (0, 1), 0.7, 0, SLOPE, "β")
        _angle(ax, (0, 1), 0.62, 270, 270 + BATTER, "b")
        _arrow(ax, point + 0.62 * _towards(BATTER + DELTA), point, width=1.6)
        _angle(ax, point, 0.42, BATTER, BATTER + DELTA, "δ")
        _arrow(ax, (-0.42, 0), (-0.42, 1), "<->")
        _arrow(ax, (0.36, 0), (0.36, point[1]), "<->")
        _arrow(ax, (-0.29, 1), (-0.29, 0.68))
        places = {"H": (-0.5, 0.5), "z": (-0.29, 0.6), "h": (0.43, 0.19), "P": (0.71, 0.77)}
        for symbol, (x, y) in {**places, "soil: γ, φ, c": (1.05, 0.22)}.items():
            ax.text(x, y, symbol, ha="center", va="center")
        ax.set_xlim(-0.6, far)

    return Panel("", "", series, finish=finish)


def _movement(name: str, top: float, foot: float) -> Panel:
    reach, wall = 0.25, {"color": "#555555", "linewidth": 3}
    series = [
        Series("", [0, 0], [0, 1], _THIN, "outline"),
        Series("", [-reach * foot, -reach * top], [0, 1], wall, "outline"),
    ]

    def finish(ax: Axes) -> None:
        ax.fill([0, 0.35, 0.35, 0], [1, 1, 0, 0], color=SOIL)
        level, side = (1.06, 1.16) if top else (-0.06, 0.08)
        _arrow(ax, (0, level), (-reach, level))
        ax.text(-reach / 2, side, "S", ha="center", va="center")
        ax.text(0.17, 0.5, name, ha="center", va="center", weight="bold")
        ax.set_xlim(-0.35, 0.38)

    return Panel("", "", series, finish=finish)
