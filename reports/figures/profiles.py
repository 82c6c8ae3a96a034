"""Pressure against depth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.model import Observation
from ...solvers.result import Array, Profile, Result
from .. import labels
from . import style
from .numbers import Drawn, keep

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


def profiles(walls: Sequence[Panel], one_scale: bool = False) -> Figure:
    """Draw a panel for each wall, depth downwards."""
    figure, axes = _panels([wall.title for wall in walls])
    for ax, wall in zip(axes, walls, strict=True):
        draw_profiles(ax, wall)
    if one_scale:
        limits = np.array([ax.get_xlim() for ax in axes])
        for ax in axes:
            ax.set_xlim(limits.min(), limits.max())
    style.legend(figure, axes)
    return figure


def with_residuals(wall: Panel, errors: Mapping[str, Array]) -> Figure:
    """Draw one wall's profiles, beside each method's rows of depth and error."""
    figure, (left, right) = style.panels(2, size=(3.1, 3.4), width_ratios=(4, 3))
    draw_profiles(left, wall)
    right.axvline(0, color="k", linewidth=1)
    for method, rows in errors.items():
        depth, error = rows[np.argsort(rows[:, 0], kind="stable")].T
        if len(depth) > CROWD:
            depth, error = (
                np.array([part.mean() for part in np.array_split(each, CROWD)])
                for each in (depth, error)
            )
        look = style.line(method) if len(depth) > 30 else style.dotted_line(method)
        look["label"] = f"_{method}"
        right.plot(error, depth, **look)
    # Methods outside their assumptions may run off the panel, rather than squeeze the rest.
    inside = [rows[:, 1] for method, rows in errors.items() if not labels.is_outside(method)]
    if inside and (reach := 1.1 * np.abs(np.concatenate(inside)).max()):
        right.set_xlim(-reach, reach)
    _depth_axis(right, wall.height, wall.points[:, 0])
    right.set_xlabel("predicted − measured (kPa)")
    style.legend(figure, [left])
    return figure


def _panels(titles: list[str]) -> tuple[Figure, list[Axes]]:
    size = {1: (3.8, 3.6), 2: (3.0, 3.2)}.get(len(titles), (2.4, 2.8))
    figure, axes = style.panels(len(titles), 3, size)
    for number, (ax, title) in enumerate(zip(axes, titles, strict=True), start=1):
        ax.set_title(style.readable(title, f"panel {number}"))
    return figure, axes


def draw_profiles(ax: Axes, wall: Panel) -> None:
    depth, pressure, spread = wall.points.T
    shown = [pressure.min(initial=0.0), pressure.max(initial=0.0)]
    for method, profile in wall.profiles.items():
        finite = np.isfinite(profile.pressure)
        ax.plot(profile.pressure[finite], profile.depth[finite], **style.line(method))
        draw_band(ax, profile, style.line(method)["color"], method)
        # A spike at the foot runs off the panel rather than squeezing every other curve.
        body = profile.at(profile.depth.clip(max=max(0.95 * wall.height, profile.depth[0])))
        reach = body.max()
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
    ax: Axes, profile: Profile, colour: str, label: str, over: tuple[float, float] = (1.0, 1.0)
) -> None:
    """Shade a profile's error, if it has one. ``over`` divides its pressures and its depths."""
    if profile.error is not None:
        low, high = ((profile.pressure + way * profile.error) / over[0] for way in (-1, 1))
        depth = profile.depth / over[1]
        ax.fill_betweenx(depth, low, high, color=colour, alpha=0.15, lw=0, label=f"_{label}")
        keep(ax, Drawn(f"{label}, band", (low + high) / 2, depth, np.nan, (high - low) / 2, "band"))


def _depth_axis(ax: Axes, height: float, depth: Array) -> None:
    ax.axhline(height, color="#888888", linewidth=0.8)
    ax.set_ylim(1.03 * depth.max(initial=height), depth.min(initial=0.0) - 0.01 * height)
    ax.set_ylabel("depth (m)")
