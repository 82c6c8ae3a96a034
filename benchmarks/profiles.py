"""How well fem's profiles and its states at a displacement stand up to finer meshes and steps.

python benchmarks/profiles.py [associated | rough | unseen | displacement | increment | control
| narrow]...
"""

import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from typing import Any

import common
import numpy as np

from earthbench.fem.elastoplastic import loading
from earthbench.fem.methods import working_in
from earthbench.fem.workspace import Workspace
from earthbench.solvers import Case, Result, uniform_case
from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.parameters import with_values
from earthbench.validation import get_method, solve

SHARES = np.linspace(0, 1, 201)
MODEL_WALL: dict[str, Any] = {"height": 1.015, "unit_weight": 15.4, "phi": 34, "delta": 23.75}
WALLS: dict[str, dict[str, Any]] = {
    "translating": {},
    "rotating about the top": {"movement": "rotation-top"},
    "rotating about the base": {"movement": "rotation-base"},
    "δ = φ = 32°, on a floor": {"phi": 32, "delta": 32, "box": {"floor": True}},
    "smooth, φ = 30°": {"phi": 30, "delta": 0},
    "passive, δ = 15°": {"state": "passive", "delta": 15},
    "φ = 42°, slope 12°, batter 8°": {"phi": 42, "slope": 12, "batter": 8},
    "c = 1, q = 5, water": {"cohesion": 1, "surcharge": 5, "water_depth": 0.6},
}
MOVEMENTS = ("translation", "rotation-base", "rotation-top")
NARROW: dict[str, dict[str, Any]] = {
    f"0.1H wide, {movement}": {"movement": movement, "box": {"length": 0.1, "floor": True}}
    for movement in MOVEMENTS
}
# Displacements over H; ten times these in the passive state.
STAGES = (2e-5, 7e-5, 1.5e-4, 3e-4, 1e-3, 2e-3)


def unseen_walls() -> dict[str, dict[str, Any]]:
    """Seeded walls on which nothing was tuned."""
    random, found = np.random.default_rng(12), {}
    for state in ["active"] * 6 + ["passive"] * 2:
        phi, movement = int(random.integers(30, 43)), str(random.choice(MOVEMENTS))
        delta, height = int(phi * random.uniform(0.3, 0.8)), round(random.uniform(0.5, 6), 1)
        values = {"phi": phi, "delta": delta, "height": height, "dilation": phi - 30}
        name = f"{state}, {movement}, H = {height}, φ = {phi}°, δ = {delta}°"
        found[name] = {"state": state, "movement": movement, **values}
    return found


def wall(name: str, **more: Any) -> Case:
    return uniform_case(**{**MODEL_WALL, **more, **(WALLS | NARROW | unseen_walls())[name]})


def change(case: Case, result: Result, finer: Result) -> tuple[float, float, float]:
    """Over the profile's RMS: the RMS change, and the mean band; and the share that it covers."""
    depths = SHARES * case.wall.height
    own, other = (each.to_dict(depths)["profile"] for each in (result, finer))
    moved, band = np.subtract(own["pressure"], other["pressure"]), np.array(own["error"])
    size = np.sqrt(np.mean(np.square(other["pressure"])))
    return np.sqrt(np.mean(moved**2)) / size, band.mean() / size, np.mean(np.abs(moved) <= band)


def limit_state(dilation: float | None, name: str) -> list[object]:
    case = wall(name, dilation=dilation)
    result, seconds = common.timed(partial(solve, case, "fem"))
    finer = solve(
        case, "fem", elements=(3 if dilation else 4) * int(result.details["elements"] or 0)
    )
    thrust = (result.thrust_horizontal or 0) / (finer.thrust_horizontal or 1) - 1
    rms, band, covered = change(case, result, finer)
    return [
        name,
        f"{thrust:+.1%} (stated {result.details['mesh_error']:.1%})",
        f"{rms:.1%}",
        f"{band:.1%}",
        f"{covered:.0%}",
        f"{seconds:.1f} s",
    ]


def stages(name: str) -> list[object]:
    scale = 1.015 * (10 if WALLS[name].get("state") == "passive" else 1)
    cases = [
        wall(name, displacement=scale * stage, stiffness_exponent=0.5, young_modulus=4e4)
        for stage in STAGES
    ]
    fem = working_in(Workspace(), get_method("fem"))
    results, seconds = common.timed(lambda: [fem.solve(case) for case in cases])
    finer = [fem.solve(case, elements=2700, growth=1.12) for case in cases]
    errors = [
        abs((own.thrust_horizontal or 0) / (other.thrust_horizontal or 1) - 1)
        for own, other in zip(results, finer, strict=True)
    ]
    rms, band, covered = np.mean(list(map(change, cases, results, finer)), axis=0)
    return [
        name,
        f"{max(errors):.1%}",
        f"{rms:.1%}",
        f"{band:.1%}",
        f"{covered:.0%}",
        f"{seconds:.1f} s",
    ]


def increments(name: str) -> list[object]:
    """The change in thrust when the wall moves ten times as slowly."""
    case, usual, thrusts = wall(name, dilation=4.0), loading.INCREMENT, []
    for loading.INCREMENT in (usual / 10, usual):
        thrusts.append(solve(case, "fem", elements=600).thrust_horizontal or np.nan)
    return [name, f"{thrusts[0] / thrusts[1] - 1:+.1%}"]


def control(name: str) -> list[object]:
    """With ψ next to φ: the load against the associated one, and the error that is stated."""
    associated = wall(name)
    nearly = wall(name, dilation=associated.layers[0].phi - 0.01)
    result, seconds = common.timed(partial(solve, nearly, "fem"))
    exact = working_load(associated, solve(associated, "fem")) or np.nan
    error = (working_load(nearly, result) or np.nan) / exact - 1
    return [name, f"{error:+.1%}", f"stated {result.details['mesh_error']:.1%}", f"{seconds:.1f} s"]


def narrow(wall_and_width: tuple[str, str, float]) -> list[object]:
    """The control short of the limit: the largest error over the stages, and the least stated."""
    state, movement, width = wall_and_width
    box = {"length": width, "floor": state == "active"}
    values = {"state": state, "movement": movement, "phi": 38, "delta": 30, "box": box}
    fem = working_in(Workspace(), get_method("fem"))
    name = f"{state}, {movement}, {width:g}H wide"
    errors, stated = [], []
    for stage in STAGES[:4]:
        moved = stage * (10 if state == "passive" else 1)
        associated = uniform_case(**{**MODEL_WALL, **values}, displacement=moved)
        nearly = with_values(associated, {"dilation": 37.99})
        result = fem.solve(nearly)
        if result.reason:
            return [name, result.reason]
        known = working_load(associated, fem.solve(associated)) or np.nan
        errors.append((working_load(nearly, result) or np.nan) / known - 1)
        stated.append(result.details["mesh_error"] or np.nan)
    return [name, ", ".join(f"{error:+.1%}" for error in errors), f"stated {min(stated):.1%}"]


def main(parts: list[str]) -> None:
    work = {
        "associated": partial(limit_state, None),
        "rough": partial(limit_state, 4.0),
        "unseen": partial(limit_state, 4.0),
        "displacement": stages,
        "increment": increments,
        "control": control,
        "narrow": narrow,
    }
    rows: dict[str, Iterable[Any]] = {"unseen": unseen_walls(), "control": [*WALLS, *NARROW]}
    rows["narrow"] = product(("active", "passive"), MOVEMENTS, (0.1, 0.2))
    with ProcessPoolExecutor(2, get_context("spawn"), initializer=warm_up) as pool:
        for part in parts or work:
            common.header(part, "thrust", "profile, RMS", "band", "depths covered", "time")
            for row in pool.map(work[part], rows.get(part, WALLS)):
                common.row(row)


def warm_up() -> None:
    solve(wall("translating", dilation=20), "fem", elements=200)


if __name__ == "__main__":
    main(sys.argv[1:])
