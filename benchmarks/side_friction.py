"""The side factor of the plane wedge, against a limit analysis that uses no wedge.

python benchmarks/side_friction.py [ELEMENTS]

Each cell gives the two factors, the wedge's first, and by how much that differs from the other.
A dagger marks a case of which ``solve`` warns that the factor is not checked.
"""

import math
import sys
from itertools import product
from typing import Any

import common
from cross_checks.side_friction import side_factor

from earthbench.solvers.side_friction import side_factors, unchecked
from earthbench.solvers.uniform import uniform_case

SIDE_DELTA = 10.0
# Values of (H/B) tan δs.
FRICTIONS = (0.09, 0.179, 0.36)
OTHER_WALLS: dict[str, dict[str, Any]] = {
    "a surcharge of γH/2": {"surcharge": 8},
    "water at half height": {"water_depth": 0.5, "saturated_unit_weight": 20},
    "a rigid floor": {"box": {"floor": True}},
    "rotation about the base": {"movement": "rotation-base"},
    "rotation about the top": {"movement": "rotation-top"},
    "a slope of 10°": {"slope": 10},
    "a batter of 10°": {"batter": 10},
    "kh = 0.15": {"kh": 0.15},
}


def cell(state: Any, friction: float, elements: int, **keys: Any) -> str:
    """Compare the two on a wall 1 m high."""
    width = math.tan(math.radians(SIDE_DELTA)) / friction
    box = {**keys.pop("box", {}), "width": width, "side_delta": SIDE_DELTA}
    case = uniform_case(state, height=1, unit_weight=16, box=box, **keys)
    wedge, control = side_factors(case)[0], side_factor(case, elements)
    return f"{wedge:.3f}, {control:.3f}: {wedge / control - 1:+.1%}{' †' * bool(unchecked(case))}"


def main(elements: int = 200) -> None:
    common.header("state", "φ", "δ/φ", *(f"(H/B) tan δs = {each}" for each in FRICTIONS))
    for state, phi, share in product(("active", "passive"), (30, 36, 42), (0, 1 / 3, 2 / 3, 1)):
        cells = [cell(state, each, elements, phi=phi, delta=share * phi) for each in FRICTIONS]
        common.row([state, phi, f"{share:.2f}", *cells])
    common.header("state", "φ = 36°, δ = 18°, with", *(f"at {each}" for each in FRICTIONS[:2]))
    for state, (name, keys) in product(("active", "passive"), OTHER_WALLS.items()):
        cells = [cell(state, each, elements, phi=36, delta=18, **keys) for each in FRICTIONS[:2]]
        common.row([state, name, *cells])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
