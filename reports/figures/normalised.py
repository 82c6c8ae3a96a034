"""The figures that compare a dataset's tests: pressure over γH, and K and h/H against S/H."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.model import WallTest
from ...datasets.resultant import resultant
from ...solvers.common.geostatic import soil_weight
from ...solvers.common.k0 import stress_at_rest
from ...solvers.result import Array
from ...validation.runs.registry import solve
from . import style
from .panels import CROWD, Panel, Plot, Series, rule

MOVEMENTS = {"translation": "T", "rotation-base": "RB", "rotation-top": "RT", "rotation": "R"}
MOST_STAGES = 6
_LOOKS = {"T": ("o", "-"), "RB": ("s", "--"), "RT": ("^", ":"), "R": ("D", "-.")}


@dataclass(frozen=True, eq=False)
class Normalised:
    """One test without its units.

    ``profiles`` has rows of σh/γH and z/H for each stage, ``guides`` the same for the lines of K0
    and of Ka or Kp, and ``curve`` rows of S/H in per cent, K and h/H.
    """

    title: str
    movement: str
    is_passive: bool
    profiles: dict[str, Array]
    guides: dict[str, Array]
    curve: Array

    @classmethod
    def of(cls, test: WallTest) -> "Normalised":
        """Divide a test's measurements by its wall's height and its soil's weight."""
        movement = MOVEMENTS[test.case.wall.movement]
        stages = test.stages
        curve = [_point(stage, moved) for moved, stage in stages.items() if moved is not None]
        rows = np.array(curve, dtype=float).reshape(-1, 3)
        title = test.id if test.id.endswith(movement) else f"{test.id} ({movement})"
        is_passive = test.case.state == "passive"
        return cls(title, movement, is_passive, _profiles(test), _guides(test), rows)


def _profiles(test: WallTest) -> dict[str, Array]:
    """Return evenly chosen stages, and always the limit."""
    height, weight = test.case.wall.height, soil_weight(test.case)
    stages = {moved: stage.points for moved, stage in test.stages.items() if stage.points}
    evenly = np.linspace(0, len(stages) - 1, min(MOST_STAGES, len(stages))).round()
    found = {}
    for index, (moved, points) in enumerate(stages.items()):
        if index in evenly or moved == test.limit:
            label = "the limit state" if moved is None else f"S/H = {100 * moved / height:.3g}%"
            rows = np.array([(each.value, each.depth) for each in points], dtype=float)
            found[label] = rows[np.argsort(rows[:, 1], kind="stable")] / (weight, height)
    return found


def _guides(test: WallTest) -> dict[str, Array]:
    """Return the straight line of K0 in the top layer, and Coulomb's diagram if he has one."""
    case = test.case
    guides = {"K0": np.array([(0.0, 0.0), (stress_at_rest(case.layers[0]), 1.0)])}
    profile = solve(case, "coulomb").profile
    if profile:
        symbol = "Ka" if case.state == "active" else "Kp"
        rows = np.column_stack([profile.pressure, profile.depth])
        guides[f"{symbol} by Coulomb"] = rows / (soil_weight(case), case.wall.height)
    return guides


def _point(stage: WallTest, moved: float) -> tuple[float, float, float]:
    """Return S/H, K and h/H, as measured or else from the measured pressures."""
    height, weight = stage.case.wall.height, soil_weight(stage.case)
    measured = {each.quantity: each.value for each in stage.observations}
    thrust, arm = measured.get("thrust_horizontal"), measured.get("height")
    if arm is None and thrust and "moment" in measured:
        arm = measured["moment"] / thrust
    if area := resultant(stage):
        thrust = area.thrust if thrust is None else thrust
        arm = area.height if arm is None else arm
    thrust, arm = np.array([thrust, arm], dtype=float)
    return 100 * moved / height, thrust / (weight * height / 2), arm / height


def pressures(tests: Sequence[Normalised]) -> Plot:
    """Plot a panel for each test, with all its stages on one pair of axes."""
    stages = list(dict.fromkeys(label for test in tests for label in test.profiles))
    is_shared = len(stages) <= 2 * MOST_STAGES
    panels = []
    for number, test in enumerate(tests, start=1):
        series = _guides_and_stages(test, stages if is_shared else list(test.profiles))
        title = style.readable(test.title, f"test {number}")
        panels.append(Panel("σh/γH", "z/H", series, title, y_scale="downwards"))

    def finish(figure: Figure, axes: list[Axes]) -> None:
        axes[0].set_ylim(max(*axes[0].get_ylim(), 1.0), 0)
        for ax in axes:
            ax.tick_params(labelbottom=True)
            if not is_shared:
                ax.legend(fontsize=6.5)

    size = (3.6, 3.4) if len(tests) == 1 else (2.4, 2.5)
    return Plot(panels, size, 3, {"sharex": True, "sharey": True}, finish, has_legend=is_shared)


def _guides_and_stages(test: Normalised, stages: list[str]) -> list[Series]:
    series = []
    for (name, rows), dashes in zip(test.guides.items(), ("--", "-"), strict=False):
        look = {"color": "#888888", "linestyle": dashes, "linewidth": 1}
        series.append(Series(name, rows[:, 0], rows[:, 1], look))
    for name, rows in test.profiles.items():
        look, drawn_as = {**style.in_turn(stages.index(name)), "ms": 3.5, "linewidth": 0.8}, "line"
        if len(rows) > CROWD:
            look, drawn_as = {**look, "ms": 1, "rasterized": True}, "points"
        series.append(Series(name, rows[:, 0], rows[:, 1], look, drawn_as))
    return series


def mobilisation(tests: Sequence[Normalised]) -> Plot:
    """Plot K and h/H against S/H, with a marker and a dash for each movement."""
    axis = "wall displacement, S/H (%)"
    panels = [Panel(axis, "K, the horizontal thrust over γH²/2", _curves(tests, 1))]
    if any(np.isfinite(test.curve[:, 2]).any() for test in tests):
        third = rule({"color": "#888888", "linewidth": 0.8}, y=1 / 3, name="h/H = 1/3")
        panels.append(Panel(axis, "height of the resultant, h/H", [*_curves(tests, 2), third]))
    return Plot(panels, (3.6, 2.8))


def _curves(tests: Sequence[Normalised], column: int) -> list[Series]:
    series = []
    for number, test in enumerate(tests):
        rows = test.curve[np.isfinite(test.curve[:, column])]
        marker, dashes = _LOOKS[test.movement]
        look = {**style.in_turn(number), "marker": marker, "linestyle": dashes, "ms": 4}
        look |= {"linewidth": 1, "markevery": max(len(rows) // 20, 1)}
        if sum(each.movement == test.movement for each in tests[:number]) % 2:
            look["mfc"] = "w"
        series.append(Series(test.title, rows[:, 0], rows[:, column], look))
    return series
