"""How far each theory lies from the exact thrust as one thing about the wall varies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...solvers.case import Case, LimitState
from ...solvers.keys import Feature
from ...solvers.method import Method
from ..comparing.predict import follows_the_wall
from ..running.registry import get_method, solve
from ..running.runner import Job, Runner
from .exact import NEGLIGIBLE
from .reference import HEIGHT, reference_case

PHI, DELTA = 30, 20
STRIP = {"width": HEIGHT / 3, "pressure": 30}
BOUNDS = ("static-bound", "kinematic-bound")
COLUMNS = (
    "variation", "state", "x", "method", "judge", "exact", "within", "thrust_horizontal", "error",
    "unsafe", "reason",
)  # fmt: skip


@dataclass(frozen=True)
class Variation:
    """``changes`` gives the keys of the reference wall for each of the ``values``. The theories
    that are judged are those that claim to model the ``feature``."""

    name: str
    title: str
    axis: str
    feature: Feature
    values: tuple[float, ...]
    changes: Callable[[float], dict[str, Any]]
    states: tuple[LimitState, ...] = ("active", "passive")
    wall: str = f"δ = {DELTA}°"

    def case(self, state: LimitState, value: float) -> Case:
        return reference_case(**{"phi": PHI, "delta": DELTA, "state": state, **self.changes(value)})


VARIATIONS = (
    Variation(
        "slope", "Slope", "slope (°)", "slope", (-20, -10, 0, 10, 20), lambda x: {"slope": x}
    ),
    Variation(
        "batter", "Batter", "batter (°)", "batter", (-15, -7.5, 0, 10, 20), lambda x: {"batter": x}
    ),
    Variation(
        "earthquake", "Earthquake", "kh", "seismic load", (0, 0.1, 0.2, 0.3), lambda x: {"kh": x}
    ),
    Variation(
        "strip",
        "A strip's distance",
        "distance to the strip, over H",
        "strip loads",
        (0, 0.25, 0.5, 0.7, 1),
        lambda x: {"delta": 0, "strips": [{"start": x * HEIGHT, **STRIP}]},
        ("active",),
        f"a smooth wall and {STRIP['pressure']:g} kPa on a strip {STRIP['width']:g} m wide",
    ),
    Variation(
        "width",
        "The fill's width",
        "width of the fill, over H",
        "a fixed face",
        (0.1, 0.2, 0.4, 0.7),
        lambda x: {"box": {"length": x * HEIGHT, "floor": True}},
        ("active",),
        f"δ = {DELTA}° on both faces and a rigid floor",
    ),
)

# Coulomb's wedge is shown on every wall, whether or not it models what varies.
YARDSTICK = "trial-wedge"


def against_variations(theories: Sequence[Method], numerical: bool, runner: Runner) -> pd.DataFrame:
    """Return a row for each wall and theory.

    The ``judge`` is slip-line where that is exact, and else the middle of the bounds, which is
    ``within`` a share of the exact thrust. A wall that needs the bounds has no judge unless
    ``numerical``.
    """
    walls = [(v, s, x, v.case(s, x)) for v in VARIATIONS for s in v.states for x in v.values]
    fields = {case: solve(case, "slip-line") for *_, case in walls}
    judges = {
        case: ("slip-line", field.thrust_horizontal, NEGLIGIBLE)
        for case, field in fields.items()
        if field.thrust_horizontal and not field.warnings
    }
    others = [case for case in fields if case not in judges] if numerical else []
    jobs = [Job(get_method(name), case) for case in others for name in BOUNDS]
    bounds = runner.solve("Bounding other walls", jobs)
    for case, static, kinematic in zip(others, bounds[::2], bounds[1::2], strict=True):
        if (one := static.thrust_horizontal) and (other := kinematic.thrust_horizontal):
            judges[case] = ("bounds", (one + other) / 2, abs(one - other) / (one + other))

    rows = []
    for variation, state, x, case in walls:
        judge, exact, within = judges.get(case, ("", None, None))
        for method in theories:
            claims = variation.feature in method.domain.covers or method.name == YARDSTICK
            if claims and state in method.domain.states and not follows_the_wall(method):
                result = method.solve(case)
                thrust = result.thrust_horizontal
                error = thrust / exact - 1 if exact and thrust is not None else None
                unsafe = error and within and (error if state == "passive" else -error) > within
                wall = (variation.name, state, x, method.name, judge, exact, within)
                rows.append((*wall, thrust, error, bool(unsafe), result.reason or ""))
    numbers = dict.fromkeys(("x", "exact", "within", "thrust_horizontal", "error"), float)
    return pd.DataFrame(rows, columns=COLUMNS).astype(numbers)
