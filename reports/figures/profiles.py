"""Pressure against depth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes

from ...datasets.model import Observation, WallTest
from ...solvers.result import Array, Profile, Result
from ..labels import Label
from . import style
from .charts import Dated
from .panels import CROWD, Panel, Plot, Series, measurements, rule

PANELS = 8
PRESSURE, DEPTH = "horizontal pressure (kPa)", "depth (m)"
_FOOT = {"color": "#888888", "linewidth": 0.8}


@dataclass(frozen=True, eq=False)
class Pressures:
    """One wall: its profiles by method, and rows of measured depth, pressure and uncertainty."""

    title: str
    height: float
    profiles: dict[Label, Profile]
    points: Array

    @classmethod
    def of(
        cls,
        title: str,
        height: float,
        results: Mapping[Label, Result],
        points: Sequence[Observation] = (),
    ) -> "Pressures":
        """Take the profile of each result that has one."""
        profiles = {label: result.profile for label, result in results.items() if result.profile}
        rows = [(point.depth, point.value, point.uncertainty) for point in points]
        return cls(title, height, profiles, np.array(rows, dtype=float).reshape(-1, 3))

    @property
    def pressures_shown(self) -> tuple[float, float]:
        """The ends of its axis. A spike at the foot runs off it, rather than squeeze the rest."""
        shown = [0.0, *self.points[:, 1]]
        for profile in self.profiles.values():
            body = profile.at(profile.depth.clip(max=max(0.95 * self.height, profile.depth[0])))
            shown += [body.min(), min(profile.pressure.max(), 1.3 * body.max())]
        return 1.05 * min(shown), 1.05 * max(shown) or 1.0

    @property
    def depths_shown(self) -> tuple[float, float]:
        """The ends of its axis, the deeper first."""
        depth = self.points[:, 0]
        return 1.03 * depth.max(initial=self.height), depth.min(initial=0.0) - 0.01 * self.height


def by_label(results: Iterable[Result]) -> dict[Label, Result]:
    """Give each result the label of its own method."""
    return {Label.of(result.method): result for result in results}


def at_stages(
    test: WallTest, dated: Dated, limits: Mapping[Label, Result], most: int
) -> list[Pressures]:
    """Return evenly chosen stages that have pressures, and always the limit with every theory's."""
    stages = {moved: stage for moved, stage in test.stages.items() if stage.points}
    evenly = np.linspace(0, len(stages) - 1, min(most, len(stages))).round().astype(int)
    walls = []
    for index, (moved, stage) in enumerate(stages.items()):
        at_limit = moved in (None, test.limit)
        if index not in evenly and not at_limit:
            continue
        results, title = dict(limits) if at_limit else {}, "the limit"
        if moved is not None:
            results |= {label: each[moved] for label, each in dated.items() if moved in each}
            title = f"{1000 * moved:.4g} mm" + (", the limit" if at_limit else "")
        walls.append(Pressures.of(title, test.case.wall.height, results, stage.points))
    return walls


def profiles(walls: Sequence[Pressures], one_scale: bool = False) -> Plot:
    """Plot a panel for each wall, depth downwards."""
    ends = np.array([wall.pressures_shown for wall in walls])
    panels = []
    for number, wall in enumerate(walls, start=1):
        panel = profile_panel(wall)
        shared = {"xlim": (ends.min(), ends.max())} if one_scale else {}
        title = style.readable(wall.title, f"panel {number}")
        panels.append(replace(panel, title=title, settings={**panel.settings, **shared}))
    size = {1: (3.8, 3.6), 2: (3.0, 3.2)}.get(len(walls), (2.4, 2.8))
    return Plot(panels, size, 3)


def side_by_side(results: Mapping[str, Sequence[Result]]) -> Plot:
    """Plot a panel of some results under each title, all on one scale."""
    walls = []
    for title, own in results.items():
        height = max((each.profile.depth[-1] for each in own if each.profile), default=1.0)
        walls.append(Pressures.of(title, height, by_label(own)))
    return profiles(walls, one_scale=True)


def profile_panel(wall: Pressures) -> Panel:
    """Return the panel of one wall's profiles and measured points."""
    series = []
    for method, profile in wall.profiles.items():
        finite = np.isfinite(profile.pressure)
        pressure, depth = profile.pressure[finite], profile.depth[finite]
        series.append(Series(method, pressure, depth, style.line(method)))
    if len(wall.points):
        depth, pressure, spread = wall.points.T
        series.append(measurements(pressure, depth, spread))
    for method, profile in wall.profiles.items():
        series += _band(method, profile)
    series.append(rule(_FOOT, y=wall.height))
    settings = {"xlim": wall.pressures_shown, "ylim": wall.depths_shown}
    finish = None if wall.profiles else _say_that_no_method_applies
    title = style.readable(wall.title, "")
    return Panel(PRESSURE, DEPTH, series, title, "linear", "downwards", settings, finish)


def _say_that_no_method_applies(ax: Axes) -> None:
    ax.text(0.5, 0.5, "no method applies", ha="center", transform=ax.transAxes)


def _band(
    method: Label, profile: Profile, weight: float = 1.0, height: float = 1.0
) -> list[Series]:
    """Shade a profile's error, if it has one, with pressure over ``weight`` and depth likewise."""
    if profile.error is None:
        return []
    look = {"color": style.line(method)["color"], "alpha": 0.15}
    x, y, error = profile.pressure / weight, profile.depth / height, profile.error / weight
    return [Series(method, x, y, look, "band", uncertainty=error, in_legend=False)]


def with_residuals(wall: Pressures, errors: Mapping[Label, Array]) -> Plot:
    """Plot one wall's profiles, beside each method's rows of depth and error."""
    series = [rule(style.ZERO, x=0)]
    for method, rows in errors.items():
        depth, error = rows[np.argsort(rows[:, 0], kind="stable")].T
        if len(depth) > CROWD:
            depth, error = (
                np.array([part.mean() for part in np.array_split(each, CROWD)])
                for each in (depth, error)
            )
        look = style.line(method) if len(depth) > 30 else style.dotted_line(method)
        series.append(Series(method, error, depth, look, in_legend=False))
    series.append(rule(_FOOT, y=wall.height))
    settings = {"ylim": wall.depths_shown}
    # Methods outside their assumptions may run off the panel, rather than squeeze the rest.
    inside = [rows[:, 1] for method, rows in errors.items() if not method.is_outside]
    if inside and (reach := 1.1 * np.abs(np.concatenate(inside)).max()):
        settings["xlim"] = (-reach, reach)
    axis = "predicted − measured (kPa)"
    residuals = Panel(axis, DEPTH, series, y_scale="downwards", settings=settings)
    return Plot([profile_panel(wall), residuals], (3.1, 3.4), grid={"width_ratios": (4, 3)})


def diagrams(results: Sequence[Result], weight: float) -> Plot:
    """Plot each pressure over γH, which is ``weight``, against depth over H."""
    series, largest = [], 0.0
    for result in results:
        if profile := result.profile:
            method, height = Label.of(result.method), profile.depth[-1]
            pressure, depth = profile.pressure / weight, profile.depth / height
            series.append(Series(method, pressure, depth, style.line(method)))
            series += _band(method, profile, weight, height)
            largest = max(largest, pressure[profile.depth < 0.97 * height].max())
    settings = {"xlim": (0, 1.25 * largest), "ylim": (1, 0)}
    panel = Panel("σh/γH", "z/H", series, y_scale="downwards", settings=settings)
    return Plot([panel], (4.0, 3.6))
