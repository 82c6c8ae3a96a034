"""Pressure against depth, and each method's error on a dataset."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.model import QUANTITIES, Observation
from ...solvers.result import Array, Profile, Result
from . import style

CROWD = 200
PANELS = 8


@dataclass(frozen=True, eq=False)
class Panel:
    """One wall: its profiles by method, and rows of measured depth, pressure and uncertainty."""

    title: str
    height: float
    profiles: dict[str, Profile]
    points: Array

    @classmethod
    def of(
        cls,
        title: str,
        height: float,
        results: Iterable[Result],
        points: Sequence[Observation] = (),
    ) -> "Panel":
        profiles = {result.method: result.profile for result in results if result.profile}
        rows = [(point.depth, point.value, point.uncertainty) for point in points]
        return cls(title, height, profiles, np.array(rows, dtype=float).reshape(-1, 3))


def profiles(walls: Sequence[Panel]) -> Figure:
    """A panel for each wall, depth downwards."""
    figure, axes = _panels([wall.title for wall in walls])
    for ax, wall in zip(axes, walls, strict=True):
        draw_profiles(ax, wall)
    style.legend(figure, axes)
    return figure


def residuals(walls: Mapping[str, tuple[float, pd.DataFrame]]) -> Figure:
    """A panel for each wall, given by its height and its rows of method, depth and error."""
    figure, axes = _panels(list(walls))
    for ax, (height, rows) in zip(axes, walls.values(), strict=True):
        ax.axvline(0, color="k", linewidth=1)
        for method, own in rows.sort_values("depth", kind="stable").groupby("method", sort=False):
            look = style.dotted_line(str(method))
            if len(own) > CROWD:
                look |= {"linestyle": "", "marker": ".", "markersize": 2, "rasterized": True}
            ax.plot(own["error"], own["depth"], **look)
        _depth_axis(ax, height, rows["depth"].to_numpy())
        ax.set_xlabel("residual (kPa)")
    style.legend(figure, axes)
    return figure


def _panels(titles: list[str]) -> tuple[Figure, list[Axes]]:
    figure, axes = style.panels(len(titles), size=(2.3, 3.3) if len(titles) > 2 else (4.2, 4.0))
    for number, (ax, title) in enumerate(zip(axes, titles, strict=True), start=1):
        ax.set_title(style.readable(title, f"test {number}"))
    return figure, axes


def draw_profiles(ax: Axes, wall: Panel) -> None:
    depth, pressure, spread = wall.points.T
    shown = [pressure.min(initial=0.0), pressure.max(initial=0.0)]
    for method, profile in wall.profiles.items():
        finite = np.isfinite(profile.pressure)
        ax.plot(profile.pressure[finite], profile.depth[finite], **style.line(method))
        draw_band(ax, profile, style.line(method)["color"])
        # A spike at the foot runs off the panel rather than squeezing every other curve.
        body = profile.pressure[profile.depth <= 0.95 * wall.height]
        reach = max(body.max(), profile.at(0.95 * wall.height)[0])
        shown += [body.min(), min(profile.pressure.max(), 1.3 * reach)]
    if len(depth) > CROWD:
        ax.plot(pressure, depth, "k.", ms=1.5, label="measured", rasterized=True)
    elif len(depth):
        error = None if np.isnan(spread).all() else np.nan_to_num(spread)
        ax.errorbar(
            pressure, depth, xerr=error, ecolor="k", label="measured", zorder=5, **style.MEASURED
        )
    if not wall.profiles:
        ax.text(0.5, 0.5, "no method applies", ha="center", transform=ax.transAxes)
    ax.set_xlim(1.05 * min(shown), 1.05 * max(shown) or 1.0)
    _depth_axis(ax, wall.height, depth)
    ax.set_xlabel("horizontal pressure (kPa)")


def draw_band(
    ax: Axes, profile: Profile, colour: str, over: tuple[float, float] = (1.0, 1.0)
) -> None:
    """Shade a profile's error, if it has one. ``over`` divides its pressures and its depths."""
    if profile.error is not None:
        low, high = ((profile.pressure + way * profile.error) / over[0] for way in (-1, 1))
        ax.fill_betweenx(profile.depth / over[1], low, high, color=colour, alpha=0.15, linewidth=0)


def _depth_axis(ax: Axes, height: float, depth: Array) -> None:
    ax.axhline(height, color="#888888", linewidth=0.8)
    ax.set_ylim(1.03 * depth.max(initial=height), depth.min(initial=0.0) - 0.01 * height)
    ax.set_ylabel("depth (m)")


def errors(rows: pd.DataFrame, order: Sequence[str]) -> Figure:
    """For each quantity, every method's relative error, with a point for each test."""
    groups, present = list(rows.groupby("quantity", sort=False)), set(rows["method"])
    methods = [method for method in order if method in present]
    figure, axes = style.panels(len(groups), 3, (3.4, 0.7 + 0.19 * len(methods)), sharey=True)
    for ax, (quantity, group) in zip(axes, groups, strict=True):
        ax.axvline(0, color="k", linewidth=1)
        for method, own in group.groupby("method", sort=False):
            level = np.full(len(own), methods.index(str(method)))
            ax.plot(100 * own["relative_error"], level, alpha=0.85, **style.marker(str(method)))
        ax.set_xlabel(f"error in {QUANTITIES[str(quantity)].label} (%)")
        ax.set_yticks(range(len(methods)), methods)
        ax.set_ylim(len(methods) - 0.4, -0.6)
    return figure
