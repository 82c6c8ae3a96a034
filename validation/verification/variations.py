"""How far each theory lies from the exact thrust as one thing about the wall varies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from ...solvers.case import Case, LimitState
from ...solvers.keys import Feature
from ...solvers.method import Method
from ..comparison.predictions import follows_the_wall
from ..runs.registry import get_method, solve
from ..runs.runner import Job, Runner
from .exact_solution import NEGLIGIBLE
from .reference_wall import HEIGHT, reference_case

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


class Judge(NamedTuple):
    """What gives a wall's ``exact`` thrust in kN/m, and the share ``within`` which it does so."""

    name: str = ""
    exact: float | None = None
    within: float | None = None

    def verdict(self, state: LimitState, thrust: float | None) -> tuple[float | None, bool]:
        """Return a thrust's relative error, and whether it is certainly on the unsafe side."""
        if not self.exact or thrust is None:
            return None, False
        error = thrust / self.exact - 1
        optimism = error if state == "passive" else -error
        return error, bool(self.within and optimism > self.within)


def against_variations(theories: Sequence[Method], numerical: bool, runner: Runner) -> pd.DataFrame:
    """Return a row for each wall and theory.

    The ``judge`` is slip-line where that is exact, and else the middle of the bounds, which is
    ``within`` a share of the exact thrust. A wall that needs the bounds has no judge unless
    ``numerical``.
    """
    walls = []
    for variation in VARIATIONS:
        for state, x in product(variation.states, variation.values):
            walls.append((variation, state, x, variation.case(state, x)))
    judges = _judges([case for *_, case in walls], numerical, runner)

    rows = []
    for variation, state, x, case in walls:
        judge = judges.get(case, Judge())
        for method in theories:
            if not _is_judged(method, variation, state):
                continue
            result = method.solve(case)
            thrust = result.thrust_horizontal
            error, is_unsafe = judge.verdict(state, thrust)
            wall = (variation.name, state, x, method.name)
            rows.append((*wall, *judge, thrust, error, is_unsafe, result.reason or ""))
    numbers = dict.fromkeys(("x", "exact", "within", "thrust_horizontal", "error"), float)
    return pd.DataFrame(rows, columns=COLUMNS).astype(numbers)


def _judges(cases: Sequence[Case], numerical: bool, runner: Runner) -> dict[Case, Judge]:
    """Return the judge of each wall that has one."""
    judges, to_bound = {}, []
    for case in dict.fromkeys(cases):
        field = solve(case, "slip-line")
        if field.thrust_horizontal and not field.warnings:
            judges[case] = Judge("slip-line", field.thrust_horizontal, NEGLIGIBLE)
        elif numerical:
            to_bound.append(case)
    jobs = [Job(get_method(name), case) for case in to_bound for name in BOUNDS]
    thrusts = [bound.thrust_horizontal for bound in runner.solve("Bounding other walls", jobs)]
    for case, static, kinematic in zip(to_bound, thrusts[::2], thrusts[1::2], strict=True):
        if static and kinematic:
            middle = (static + kinematic) / 2
            judges[case] = Judge("bounds", middle, abs(static - kinematic) / (2 * middle))
    return judges


def _is_judged(method: Method, variation: Variation, state: LimitState) -> bool:
    """Tell whether a theory of this limit state claims to model what varies."""
    claims = variation.feature in method.domain.covers or method.name == YARDSTICK
    return claims and state in method.domain.states and not follows_the_wall(method)
