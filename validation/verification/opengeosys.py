"""The model's load curve beside that of OpenGeoSys, another finite-element code.

OpenGeoSys was given our mesh and our contact springs, so it checks the soil model, the elements and
the steps, but not those two. Its curve is stored in ``opengeosys.json``, which
``benchmarks/opengeosys.py --store`` writes.
"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...solvers.case import Case
from ...solvers.result import Array
from .check import Check
from .reference_wall import reference_case

if TYPE_CHECKING:
    from ...fem.elastoplastic.model import Model

STORED = Path(__file__).with_name("opengeosys.json")
GROUP = "The load curve against OpenGeoSys, kN/m"
ELEMENTS, STEPS, DISPLACEMENT, TOLERANCE = 900, 20, 0.06, 1e-3
DISPLACEMENTS = np.linspace(0, DISPLACEMENT, STEPS + 1)[1:]


def wall(**changes: Any) -> Case:
    return reference_case(30, 0, **changes)


def model_of(case: Case) -> "Model":
    from ...fem.elastoplastic.model import Model
    from ...fem.meshing.geometry import wall_geometry
    from ...fem.meshing.graded import regular_mesh

    model = Model(case, regular_mesh(wall_geometry(case), ELEMENTS))
    model.soften_contact()
    return model


def load_curve(model: "Model") -> Array:
    """Return the thrust after each of the equal steps."""
    from ...fem.elastoplastic.steps import AssociatedStepper

    stepper, state, thrusts = AssociatedStepper(model, TOLERANCE), model.initial, []
    for _ in range(STEPS):
        state = stepper(state, DISPLACEMENT / STEPS).state
        thrusts.append(model.resistance(state))
    return np.array(thrusts)


def stored() -> dict[str, Any]:
    """Return the run's ``source``, and its ``thrust`` in kN/m at each ``displacement`` in m."""
    return dict(json.loads(STORED.read_text(encoding="utf-8")))


def against_peer() -> list[Check]:
    """Check each step.

    Each code balances its forces to the tolerance, so they may differ by twice that.
    """
    rows = zip(
        DISPLACEMENTS, stored()["thrust"], load_curve(model_of(wall())).tolist(), strict=True
    )
    return [
        Check(GROUP, f"at {1000 * moved:.0f} mm", known, computed, 2 * TOLERANCE * known)
        for moved, known, computed in rows
    ]
