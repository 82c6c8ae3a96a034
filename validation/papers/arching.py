"""The papers' main dispute: the shape of the profile on their two test walls, by the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...datasets.catalogue import SHIPPED, load_dataset
from ...solvers.case import Case
from ...solvers.common.diagram import area
from ...solvers.method import OptionValue
from ...solvers.parameters import with_values
from ...solvers.result import Array, Profile, Result
from ..comparing.assumed_dilation import with_assumed_dilation
from ..running.registry import get_method, solve
from ..running.runner import Job, Runner

WALLS = {"Tsagareli": "tsagareli-1965", "Fang and Ishibashi": "fang-ishibashi-1986"}
# The straight line of coulomb is the profile that does not arch.
THEORIES = ("coulomb", "wang", "handy", "paik-salgado", "cao", "liu", "dubrova")
DISPLACEMENTS = (1e-4, 3e-4, 1e-3)
# The mesh is not refined, since every profile is judged with its own band.
ELEMENTS = 900
THINNER_BANDS = (0.03, 0.0)
# The middles of fifty slices of the wall. The foot itself is singular in the model and in theories.
SHARES = (np.arange(50) + 0.5) / 50


@dataclass(frozen=True, eq=False)
class ArchingWall:
    """``base`` is the model at the assumed dilation. ``factors`` has, for each thing that is
    varied, the results by label, ``base`` among them."""

    name: str
    case: Case
    base: Result
    factors: dict[str, dict[str, Result]]
    theories: list[Result]


def _shape(result: Result) -> tuple[Array, Array]:
    """The pressure and its error, over the mean pressure."""
    profile = result.profile
    assert profile is not None
    height = profile.depth[-1]
    mean = (result.thrust_horizontal or area(profile.depth, profile.pressure)) / height
    error = np.zeros_like(profile.depth) if profile.error is None else profile.error
    return profile.at(height * SHARES) / mean, Profile(profile.depth, error).at(
        height * SHARES
    ) / mean


def compare_shapes(result: Result, base: Result) -> tuple[float, float, float]:
    """Between two profiles scaled to one thrust, as root mean squares over that of ``base``: their
    difference, and their bands in quadrature. Then the share of the wall where the first is
    more."""
    (own, own_band), (other, other_band) = _shape(result), _shape(base)
    difference, band = np.abs(own - other), np.hypot(own_band, other_band)
    rms, size = np.linalg.norm([difference, band], axis=1), np.linalg.norm(other)
    return float(rms[0] / size), float(rms[1] / size), float(np.mean(difference > band))


def _variants(case: Case) -> dict[str, dict[str, tuple[Case, dict[str, OptionValue]]]]:
    """The first of each factor is the base itself, whose label says how it stands in that one."""
    soil, height = case.layers[0], case.wall.height
    floored = case.model_copy(update={"box": case.box.model_copy(update={"floor": True})})
    averaging = get_method("fem").settings({})["averaging"]
    walls = {
        "displacement": {
            "the plateau": case,
            **{
                f"S/H = {s:.2%}": with_values(case, {"displacement": s * height})
                for s in DISPLACEMENTS
            },
        },
        "dilation": {
            f"ψ = {soil.dilation:g}°": case,
            f"ψ = {soil.phi / 2:g}°": with_values(case, {"dilation": soil.phi / 2}),
            "ψ = φ": with_values(case, {"dilation": None}),
        },
        "floor": {"no floor": case, "a rigid floor": floored},
        "movement": {
            name: with_values(case, {"movement": name})
            for name in ("translation", "rotation-base", "rotation-top")
        },
    }
    return {
        **{f: {label: (wall, {}) for label, wall in each.items()} for f, each in walls.items()},
        "averaging": {
            f"averaging = {averaging}": (case, {}),
            **{f"averaging = {each:g}": (case, {"averaging": each}) for each in THINNER_BANDS},
        },
    }


def arching_study(runner: Runner) -> list[ArchingWall]:
    """Tsagareli's five walls are similar, so the first stands for them all."""
    stated = {name: load_dataset(SHIPPED / each).tests[0].case for name, each in WALLS.items()}
    cases = {name: with_assumed_dilation(case) or case for name, case in stated.items()}
    variants = {name: _variants(case) for name, case in cases.items()}
    jobs: list[Job] = []
    for wanted in (w for wall in variants.values() for f in wall.values() for w in f.values()):
        if (job := _job(*wanted)) not in jobs:
            jobs.append(job)
    solved = runner.solve("Looking for arching", jobs)

    def result(label: str, wanted: tuple[Case, dict[str, OptionValue]]) -> Result:
        return replace(solved[jobs.index(_job(*wanted))], method=label)

    return [
        ArchingWall(
            name,
            case,
            result("fem", (case, {})),
            {
                factor: {label: result(label, wanted) for label, wanted in each.items()}
                for factor, each in variants[name].items()
            },
            [solve(stated[name], theory) for theory in THEORIES],
        )
        for name, case in cases.items()
    ]


def _job(case: Case, options: dict[str, OptionValue]) -> Job:
    return Job(get_method("fem"), case, {"elements": ELEMENTS, **options}, light=True)


def arching_table(walls: Sequence[ArchingWall]) -> pd.DataFrame:
    """A row for each wall and each variant of the model or theory."""
    columns = ["wall", "factor", "method", "thrust_horizontal", "height_over_h"]
    rows = [
        (
            wall.name,
            factor,
            result.method,
            result.thrust_horizontal,
            result.height and result.height / wall.case.wall.height,
            *compare_shapes(result, wall.base),
        )
        for wall in walls
        for factor, results in (
            *((f, each.values()) for f, each in wall.factors.items()),
            ("theory", wall.theories),
        )
        for result in results
        if result.profile and wall.base.profile
    ]
    return pd.DataFrame(rows, columns=[*columns, "difference", "band", "outside"])
