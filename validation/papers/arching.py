"""The papers' main dispute: the shape of the pressure diagram on their two test walls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...datasets.catalogue import SHIPPED, load_dataset
from ...datasets.quantities import THRUST
from ...solvers.case import Case
from ...solvers.parameters import with_values
from ...solvers.result import Array, NotConverged, Profile, Result
from ..comparison.assumed_dilation import with_assumed_dilation
from ..runs.registry import get_method, solve
from ..runs.runner import Job, Runner, steps_of
from ..verification.support_factor import support_factor

WALLS = {"Tsagareli": "tsagareli-1965", "Fang and Ishibashi": "fang-ishibashi-1986"}
# The exact diagram is the support factor's control. On these walls Coulomb's is a multiple of it.
EXACT, STRAIGHT = "slip-line", "coulomb"
THEORIES = (EXACT, STRAIGHT, "wang", "handy", "paik-salgado", "cao", "liu", "dubrova")
# Each mesh is the one on which the next measures its error, so its loading serves twice.
ELEMENTS = (283, 630, 1400)
# The control dilates by this much less than φ, in degrees. It is as good as associated, but is
# solved as any soil with ψ < φ is.
NEARLY = 0.01
SUPPORT_ACCURACY = 0.02
# The middles of fifty slices of the wall. The foot itself is singular in the model and in theories.
SHARES = (np.arange(50) + 0.5) / 50
COLUMNS = (
    "wall", "factor", "method", "thrust_horizontal", "height_over_h", "difference", "band",
    "outside", "elements", "height_error_over_h", "support_lower", "support_upper",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class ArchingWall:
    """``models`` has the model at the assumed dilation on each mesh, and ``controls`` the same with
    ψ next to φ. ``supports`` has the bounds on each theory's support factor; NaN if they failed.
    ``measured_thrust`` is in kN/m, if the source gives one."""

    name: str
    case: Case
    models: list[Result]
    controls: list[Result]
    theories: dict[str, Result]
    supports: dict[str, tuple[float, float]]
    measured_thrust: float | None

    @property
    def failure(self) -> str:
        """Why the model or its control gave no answer on a mesh, if either gave none."""
        return next((each.reason for each in (*self.models, *self.controls) if each.reason), "")

    @property
    def arches(self) -> bool:
        """Whether the model's resultant lies above its control's by more than their errors."""
        model, control = self.models[-1], self.controls[-1]
        rise = (model.height or 0.0) - (control.height or 0.0)
        return rise > sum(float(each.details["height_error"] or 0.0) for each in (model, control))

    def change_of_phi(self, factor: float) -> float:
        """Return the change of φ, in degrees, that changes the exact thrust by this factor."""
        stronger = with_values(self.case, {"phi": self.case.layers[0].phi + 1})
        weak, strong = (solve(case, EXACT).thrust_horizontal for case in (self.case, stronger))
        return abs(math.log(factor) / math.log((weak or np.nan) / (strong or np.nan)))


def arching_walls(runner: Runner) -> list[ArchingWall]:
    """Solve each wall by the model and by the theories, and judge the theories' diagrams.

    Tsagareli's five walls are similar, so the first stands for them all.
    """
    tests = [load_dataset(SHIPPED / each).tests[0] for each in WALLS.values()]
    stated = [test.case for test in tests]
    assumed = [with_assumed_dilation(case) or case for case in stated]
    modelling, judging = steps_of(runner, 45, 55)
    solved = iter(_models(assumed, modelling))
    supports = _supports(stated, judging)
    walls = []
    for name, test, modelled, factors in zip(WALLS, tests, assumed, supports, strict=True):
        models = [next(solved) for _ in ELEMENTS]
        controls = [next(solved) for _ in ELEMENTS]
        theories = {theory: solve(test.case, theory) for theory in THEORIES}
        thrusts = (each.value for each in test.observations if each.quantity == THRUST.name)
        measured = next(thrusts, None)
        walls.append(ArchingWall(name, modelled, models, controls, theories, factors, measured))
    return walls


def _models(cases: Sequence[Case], runner: Runner) -> list[Result]:
    """Solve each case on every mesh, and then its control."""
    jobs = []
    for case in cases:
        for each in (case, with_values(case, {"dilation": case.layers[0].phi - NEARLY})):
            jobs += [Job(get_method("fem"), each, {"elements": n}, light=True) for n in ELEMENTS]
    return runner.solve("Looking for arching", jobs)


def _supports(cases: Sequence[Case], runner: Runner) -> list[dict[str, tuple[float, float]]]:
    """Bound the support factor of each theory's diagram on each wall."""
    bounded = [theory for theory in THEORIES if theory != STRAIGHT]
    tasks = [partial(_support, case, theory) for case in cases for theory in bounded]
    solved, found = runner.map("Judging the diagrams", tasks, cached=True), []
    for case in cases:
        factors = {theory: next(solved) for theory in bounded}
        exact, own = (solve(case, each).thrust_horizontal or np.nan for each in (EXACT, STRAIGHT))
        lower, upper = factors[EXACT]
        found.append({**factors, STRAIGHT: (lower * exact / own, upper * exact / own)})
    return found


def _support(case: Case, theory: str) -> tuple[float, float]:
    profile = solve(case, theory).profile
    assert profile is not None
    try:
        return support_factor(case, profile, accuracy=SUPPORT_ACCURACY)
    except NotConverged:
        return np.nan, np.nan


def arching_table(walls: Sequence[ArchingWall]) -> pd.DataFrame:
    """Return a row for each wall and each mesh of the model, of its control, or theory.

    The ``difference`` of each shape is from that of the model on its finest mesh.
    """
    rows = []
    for wall in walls:
        height, finest = wall.case.wall.height, wall.models[-1]
        solves = [("model", each) for each in wall.models]
        solves += [("control", each) for each in wall.controls]
        solves += [("theory", each) for each in wall.theories.values()]
        for factor, result in solves:
            if result.height is None:
                continue
            row: dict[str, object] = {"wall": wall.name, "factor": factor, "method": result.method}
            row |= {"thrust_horizontal": result.thrust_horizontal}
            row |= {"height_over_h": result.height / height}
            if finest.profile:
                row |= _compare_shapes(result, finest)
            if factor == "theory":
                row["support_lower"], row["support_upper"] = wall.supports[result.method]
            else:
                row["elements"] = result.details["elements"]
                row["height_error_over_h"] = float(result.details["height_error"] or 0.0) / height
            rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS)


def _compare_shapes(result: Result, base: Result) -> dict[str, float]:
    """Compare two profiles that are scaled to one thrust.

    Their ``difference``, and their ``band`` of error, are root mean squares over that of ``base``.
    ``outside`` is the share of the wall where the first exceeds the second.
    """
    (own, own_band), (other, other_band) = _shape(result), _shape(base)
    difference, band = np.abs(own - other), np.hypot(own_band, other_band)
    return {
        "difference": float(np.linalg.norm(difference) / np.linalg.norm(other)),
        "band": float(np.linalg.norm(band) / np.linalg.norm(other)),
        "outside": float(np.mean(difference > band)),
    }


def _shape(result: Result) -> tuple[Array, Array]:
    """Return the pressure and its error, over the mean pressure."""
    profile = result.profile
    assert profile is not None and result.thrust_horizontal
    depths, mean = profile.depth[-1] * SHARES, result.thrust_horizontal / profile.depth[-1]
    error = np.zeros_like(profile.depth) if profile.error is None else profile.error
    return profile.at(depths) / mean, Profile(profile.depth, error).at(depths) / mean
