"""Whether a box that is said to have no bearing on a wall really has none, by the two bounds."""

from typing import NamedTuple

import numpy as np

from earthbench.fem.methods import working_in
from earthbench.fem.workspace import Workspace
from earthbench.solvers.case import Box, Case
from earthbench.solvers.common import reach
from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.uniform import uniform_case
from earthbench.validation.runs.registry import get_method

ELEMENTS = 500


class Effect(NamedTuple):
    """Whether the rule says that the box ``bears``, and its effect as a share of the load."""

    bears: bool
    least: float
    likely: float


def boxed_wall(seed: int) -> Case:
    """Draw a wall whose box ends near the edge of its mechanism. Odd seeds are passive."""
    random, state = np.random.default_rng(seed), "passive" if seed % 2 else "active"
    phi = random.uniform(22, 42)
    delta = phi * random.uniform(0, 0.9)
    length = random.uniform(0.3, 1.3) if state == "active" else random.uniform(1.5, 6)
    box = {"length": length, "floor": bool(random.random() < 0.5), "delta": delta * random.random()}
    others = {
        "batter": random.uniform(-12, 15),
        "slope": phi * random.uniform(-0.4, 0.4),
        "cohesion": random.uniform(0, 1.5),
        "surcharge": random.uniform(0, 8),
        "kh": random.uniform(0, 0.12),
        "movement": str(random.choice(["rotation-base", "rotation-top"])),
    }
    chosen = {name: value for name, value in others.items() if random.random() < 0.3}
    return uniform_case(state, height=1, unit_weight=16, phi=phi, delta=delta, box=box, **chosen)  # type: ignore[arg-type]


def effect_of_the_box(case: Case) -> Effect | None:
    """Bound the load with the box and without it; return ``None`` if a bound is not found."""
    endless = case.model_copy(update={"box": Box()})
    brackets = []
    for each in (case, endless):
        shared = Workspace()
        bounds = (
            working_in(shared, get_method(f"{side}-bound")) for side in ("static", "kinematic")
        )
        loads = [working_load(each, bound.solve(each, elements=ELEMENTS)) for bound in bounds]
        if not all(loads):
            return None
        brackets.append(np.sort(np.array(loads, dtype=float)))
    boxed, free = brackets
    gap = max(boxed[0] - free[1], free[0] - boxed[1], 0.0)
    present = frozenset([reach.FACE, *[reach.FLOOR] * case.box.floor])
    bears = reach.without(case, present).box != Box()
    return Effect(bears, gap / free.mean(), abs(boxed.mean() / free.mean() - 1))
