"""The wall and its ground, to scale: with its loads and slip planes, or with its slip lines."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ...solvers.case import Case
from ...solvers.common.preconditions import sign
from ...solvers.common.surface import breaks, rise_at
from ...solvers.plasticity.slip_line import SlipLines
from ...solvers.result import Array, Result
from ..labels import Label
from . import style
from .panels import Panel, Plot, Series
from .profiles import DEPTH, Pressures, by_label, profile_panel

SOILS = ("#efe3c8", "#ddc9a0", "#e6d9c0", "#cdb98f")
WATER, LOAD, RIGID = "#0072B2", "#b03a2e", "#444444"
# In wall heights: the least and the most ground that is drawn, and the length of an arrow.
NARROWEST, WIDEST, ARROW = 1.3, 4.0, 0.14


def wall_and_pressures(case: Case, results: Sequence[Result]) -> Plot:
    """Plot the section, with each method's slip plane, beside the pressures at the same depths.

    A wrong sign or unit is then seen at once.
    """
    height, foot = case.wall.height, case.wall.height * math.tan(math.radians(case.wall.batter))
    planes = {
        Label.of(result.method): _slip_plane(case, result.slip_angle)
        for result in results
        if result.slip_angle is not None
    }
    marks = [*breaks(case)[:, 0], *(x[-1] for x, _ in planes.values())]
    marks += [
        *(s.start + s.width for s in case.ground.strips),
        *(n.start for n in case.ground.lines),
    ]
    far = min(max(max(marks) + 0.15 * height, foot + NARROWEST * height), foot + WIDEST * height)
    if case.box.length is not None and case.box.length <= WIDEST * height:
        far = foot + case.box.length
    x = np.unique(np.r_[np.linspace(0, far, 40), breaks(case)[:, 0].clip(0, far)])
    ground = -rise_at(case, x)
    bottom = height if case.box.floor else max(1.15 * height, ground.max())
    across = min(foot, 0) - 0.35 * height, far + 0.03 * height
    down = bottom + 0.05 * height, min(ground.min(), 0.0) - 2 * ARROW * height
    # The section's box has the ground's own proportions, so both panels are equally high.
    shape = (across[1] - across[0]) / (down[0] - down[1])
    inches = min(4.4, 7.5 / shape)
    series = [
        Series(method, *plane, {**style.line(method), "linewidth": 1})
        for method, plane in planes.items()
    ]

    def finish(ax: Axes) -> None:
        _soil(ax, case, x, ground, bottom)
        _loads(ax, case, far)
        _wall(ax, case, foot)
        if case.box.floor:
            ax.plot([foot, far], [height, height], color=RIGID, linewidth=4)
        if case.box.length is not None and far == foot + case.box.length:
            ax.plot([far, far], [min(ground[-1], 0.0), bottom], color=RIGID, linewidth=4)
        ax.set(xlim=across, ylim=down, aspect="equal")
        ax.grid(False)

    title = f"{case.state}, {case.wall.movement}"
    if case.gravity != 1:
        title += f", at {case.gravity:g} g"
    if case.box.side_delta:
        title += ", with side friction"
    left = Panel("distance (m)", DEPTH, series, title, y_scale="downwards", finish=finish)
    right = profile_panel(Pressures.of("", height, by_label(results)))
    right = replace(right, settings={**right.settings, "ylim": down, "box_aspect": inches / 4})
    size = ((inches * shape + 7) / 2, max(inches + 0.6, 4.1))
    return Plot([left, right], size, 2, {"width_ratios": (inches * shape, 4)}, widest=2 * size[0])


def _slip_plane(case: Case, angle: float) -> tuple[Array, Array]:
    """Return a slip plane from the foot until it leaves the ground.

    A curved surface is drawn as its chord.
    """
    height, along = case.wall.height, np.linspace(0, 1.5 * WIDEST * case.wall.height, 1200)
    x = height * math.tan(math.radians(case.wall.batter)) + along * math.cos(math.radians(angle))
    depth = height - along * math.sin(math.radians(angle))
    above = np.flatnonzero((depth < -rise_at(case, x)) & (x > 0))
    ends = [0, above[0] if above.size else -1]
    return x[ends], depth[ends]


def _soil(ax: Axes, case: Case, x: Array, ground: Array, bottom: float) -> None:
    height, foot = case.wall.height, case.wall.height * math.tan(math.radians(case.wall.batter))
    (outline,) = ax.fill(
        np.r_[x, x[-1], foot, foot], np.r_[ground, bottom, bottom, height], fill=False, linewidth=0
    )
    top, middle = min(ground.min(), 0.0), (max(foot, 0.0) + x[-1]) / 2
    lower = 0.0
    for index, layer in enumerate(case.layers):
        lower = lower + (layer.thickness or 0.0) if index < len(case.layers) - 1 else bottom
        if top >= bottom:
            break
        band = ax.axhspan(top, lower, color=SOILS[index % len(SOILS)], linewidth=0, zorder=0)
        band.set_clip_path(outline)
        text = f"γ = {layer.unit_weight:.4g} kN/m³, φ = {layer.phi:.4g}°"
        if layer.cohesion:
            text += f", c = {layer.cohesion:.4g} kPa"
        seen = max(top, float(-rise_at(case, middle))), min(lower, bottom)
        ax.text(middle, 0.25 * seen[0] + 0.75 * seen[1], text, ha="center", va="center", fontsize=8)
        top = lower
    ax.plot(x, ground, color=RIGID, linewidth=1)
    if case.water_depth < bottom:
        ax.hlines(case.water_depth, foot * case.water_depth / height, x[-1], WATER, linewidth=1)
        ax.annotate("▽", (0.95 * x[-1], case.water_depth), color=WATER, ha="center", va="bottom")


def _arrow(ax: Axes, tail: tuple[float, float], tip: tuple[float, float], colour: str) -> None:
    ax.annotate("", tip, tail, arrowprops={"arrowstyle": "->", "color": colour, "shrinkB": 0})


def _loads(ax: Axes, case: Case, far: float) -> None:
    ground, size = case.ground, ARROW * case.wall.height
    loads = [(s.start, s.start + s.width, f"{s.pressure:.4g} kPa", 1.0) for s in ground.strips]
    loads += [(line.start, line.start, f"{line.load:.4g} kN/m", 1.5) for line in ground.lines]
    if ground.surcharge:
        loads.append((0.0, far, f"{ground.surcharge:.4g} kPa", 0.4))
    for start, end, text, length in (load for load in loads if load[0] <= far):
        x = np.linspace(start, min(end, far), 1 + math.ceil((min(end, far) - start) / size))
        depth = -rise_at(case, x)
        for each in zip(x.tolist(), depth.tolist(), strict=True):
            _arrow(ax, (each[0], each[1] - length * size), each, LOAD)
        ax.plot(x, depth - length * size, color=LOAD, linewidth=0.8)
        ax.text(x[-1], depth[-2:].min() - length * size, text, color=LOAD, ha="right", va="bottom")
    if case.seismic.kh or case.seismic.kv:
        way = "" if case.state == "at-rest" else {1: " ←", -1: " →"}[sign(case.state)]
        text = f"kh = {case.seismic.kh:g}{way}, kv = {case.seismic.kv:g}"
        ax.text(0.02, 0.98, text, color=LOAD, va="top", transform=ax.transAxes)


def _wall(ax: Axes, case: Case, foot: float) -> None:
    height = case.wall.height
    ax.plot([0, foot], [0, height], "k", linewidth=4, solid_capstyle="butt")
    if case.state == "at-rest":
        return
    depths = np.array([0.1, 0.5, 0.9]) * height
    moves = np.ones(3) if case.pivot is None else np.abs(depths - case.pivot)
    for depth, move in zip(depths.tolist(), (moves / moves.max()).tolist(), strict=True):
        near = (foot * depth / height - 0.04 * height, depth)
        away = (near[0] - 1.8 * ARROW * height * move, depth)
        _arrow(ax, *((near, away) if case.state == "active" else (away, near)), "k")


def nets(walls: Mapping[str, tuple[Case, SlipLines]]) -> Plot:
    """Plot each wall's characteristics, to one scale."""
    widths = [
        max(max(line[:, 0].max() for line in net.lines) / case.wall.height, 0.5) + 0.2
        for case, net in walls.values()
    ]
    panels = [_net(title, case, net) for title, (case, net) in walls.items()]
    width = min(2.6 * sum(widths) + 1, style.PAGE_WIDTH) / len(panels)
    return Plot(panels, (width, 2.3), len(panels), {"width_ratios": widths})


def _net(title: str, case: Case, net: SlipLines) -> Panel:
    height, reach = case.wall.height, max(line[:, 0].max() for line in net.lines)
    foot = height * np.tan(np.radians(case.wall.batter))
    rise = reach * np.tan(np.radians(case.ground.slope))
    series = [
        Series("", [0, foot], [0, height], {"color": "k", "linewidth": 4, "zorder": 3}, "outline"),
        Series("", [0, reach], [0, -rise], {"color": "k", "linewidth": 1, "zorder": 3}, "outline"),
    ]
    look = {"color": style.line("slip-line")["color"], "linewidth": 0.6}
    for number, line in enumerate(net.lines, start=1):
        name = f"line {number}"
        series.append(Series(name, line[:, 0], line[:, 1], look, "outline", in_legend=False))

    def finish(ax: Axes) -> None:
        ax.set_aspect("equal")
        ax.grid(False)

    return Panel("distance (m)", DEPTH, series, title, y_scale="downwards", finish=finish)
