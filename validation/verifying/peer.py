"""The model's load curve beside that of OpenGeoSys, another finite-element code.

OpenGeoSys was given our mesh and our contact springs, so it checks the soil model, the elements and
the steps, but not those two. Its curve is stored in ``opengeosys.json``, which
``benchmarks/opengeosys.py --store`` writes.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...solvers.case import Case
from ...solvers.result import Array
from .check import Check
from .reference import reference_case

if TYPE_CHECKING:
    from ...fem.elastoplastic.model import Model

STORED = Path(__file__).with_name("opengeosys.json")
GROUP = "The load curve against OpenGeoSys, kN/m"
ELEMENTS, STEPS, DISPLACEMENT, TOLERANCE = 900, 20, 0.06, 1e-3
CHECKED_STEPS = (1, 2, 3, 5, 10, 20)


@dataclass(frozen=True, eq=False)
class Peer:
    """Thrusts in kN/m at each ``displacement`` in m, and what ``source`` computed ``theirs``."""

    source: str
    displacement: Array
    ours: Array
    theirs: Array

    @property
    def checks(self) -> list[Check]:
        """Each code balances its forces to the tolerance, so they may differ by twice that."""
        rows = (np.c_[self.displacement, self.theirs, self.ours][n - 1] for n in CHECKED_STEPS)
        return [
            Check(GROUP, f"at {1000 * moved:g} mm", known, computed, 2 * TOLERANCE * known)
            for moved, known, computed in (row.tolist() for row in rows)
        ]


def wall(**changes: Any) -> Case:
    return reference_case(30, 0, **changes)


def model_of(case: Case) -> "Model":
    from ...fem.elastoplastic.model import Model
    from ...fem.meshing.geometry import wall_geometry
    from ...fem.meshing.graded import regular_mesh

    return Model(case, regular_mesh(wall_geometry(case), ELEMENTS))


def load_curve(model: "Model") -> Array:
    """The thrust after each of the equal steps."""
    from ...fem.elastoplastic.steps import AssociatedStepper

    stepper, state, thrusts = AssociatedStepper(model, TOLERANCE), model.initial, []
    for _ in range(STEPS):
        state = stepper(state, DISPLACEMENT / STEPS).state
        thrusts.append(model.resistance(state))
    return np.array(thrusts)


def against_peer() -> Peer:
    stored = json.loads(STORED.read_text(encoding="utf-8"))
    displacement, theirs = (np.array(stored[key]) for key in ("displacement", "thrust"))
    return Peer(stored["source"], displacement, load_curve(model_of(wall())), theirs)
