"""The smooth active wall in earthbench and in KratosGeoMechanicsApplication, side by side.

Both get the same mesh, soil, initial stresses, steps and force tolerance. Kratos's residual is
recomputed from its Gauss-point stresses, so both are judged by one measure. Kratos is tried with
each of its strategies, and stopped at its first unconverged step.
Needs the `benchmark` extra.
"""

import multiprocessing
import time
from dataclasses import dataclass
from typing import Any

import common
import KratosMultiphysics as km
import KratosMultiphysics.GeoMechanicsApplication as geo
import KratosMultiphysics.LinearSolversApplication
import numpy as np
from KratosMultiphysics.python_linear_solver_factory import ConstructSolver

from earthbench.fem.elastoplastic.loading import yield_displacement
from earthbench.fem.elastoplastic.model import Model, StressState, is_associated
from earthbench.fem.elastoplastic.relaxation import RelaxingStepper
from earthbench.fem.elastoplastic.steps import AssociatedStepper
from earthbench.fem.meshing.geometry import wall_geometry
from earthbench.fem.meshing.graded import regular_mesh
from earthbench.fem.meshing.mesh import Mesh
from earthbench.solvers import Case, uniform_case

STEPS, DISPLACEMENT, TOLERANCE, THRUST = 20, 0.06, 1e-3, 108.0
MAX_ITERATIONS, TIME_LIMIT = 1000, 180.0
STRATEGIES = ("newton", "line search", "broyden 30", "lbfgs 30", "lbfgs 100")


@dataclass
class Run:
    thrust: float
    converged: int
    steps: int
    seconds: float


def ours(case: Case, mesh: Mesh) -> Run:
    start, model = time.perf_counter(), Model(case, mesh)
    stepper = (
        AssociatedStepper(model, TOLERANCE)
        if is_associated(case)
        else RelaxingStepper(model, TOLERANCE, yield_displacement(model) / 40)
    )
    state, converged = model.initial, 0
    for _ in range(STEPS):
        step = stepper(state, DISPLACEMENT / STEPS)
        state, converged = step.state, converged + (step.residual <= TOLERANCE)
    return Run(model.resistance(state), converged, STEPS, time.perf_counter() - start)


def build(kratos: Any, model: Model) -> Any:
    part, mesh, soil = kratos.CreateModelPart("soil", 2), model.mesh, model.case.layers[0]
    part.ProcessInfo[km.DOMAIN_SIZE] = 2
    for variable in (
        km.DISPLACEMENT, km.REACTION, km.VELOCITY, km.ACCELERATION, km.VOLUME_ACCELERATION,
        km.WATER_PRESSURE, km.REACTION_WATER_PRESSURE, geo.DT_WATER_PRESSURE,
        geo.TOTAL_DISPLACEMENT, geo.INCREMENTAL_DISPLACEMENT, geo.HYDRAULIC_DISCHARGE,
    ):  # fmt: skip
        part.AddNodalSolutionStepVariable(variable)
    properties = part.CreateNewProperties(1)
    for name, value in {
        "YOUNG_MODULUS": soil.young_modulus, "POISSON_RATIO": soil.poisson, "POROSITY": 0.0,
        "DENSITY_SOLID": soil.unit_weight, "DENSITY_WATER": 0.0, "BIOT_COEFFICIENT": 1.0,
        "BULK_MODULUS_SOLID": 1e12, "BULK_MODULUS_FLUID": 1e-30, "DYNAMIC_VISCOSITY": 1e-3,
        "PERMEABILITY_XX": 1e-12, "PERMEABILITY_YY": 1e-12, "PERMEABILITY_XY": 0.0,
        "GEO_COHESION": 0.0, "GEO_TENSILE_STRENGTH": 0.0, "GEO_FRICTION_ANGLE": soil.phi,
        "GEO_DILATANCY_ANGLE": soil.dilation, "GEO_DRAINAGE_TYPE": "CONSTANT_PW_FIELD",
    }.items():  # fmt: skip
        properties.SetValue(km.KratosGlobals.GetVariable(name), value)
    law = km.KratosGlobals.GetConstitutiveLaw("GeoMohrCoulombLawPlaneStrain")
    properties.SetValue(km.CONSTITUTIVE_LAW, law.Clone())

    held = ~model.free.reshape(-1, 2)
    held[model.contact_nodes, 0] = True
    for number, ((x, y), fixed) in enumerate(zip(mesh.nodes, held, strict=True), start=1):
        node = part.CreateNewNode(number, x, y, 0.0)
        node.SetSolutionStepValue(km.VOLUME_ACCELERATION, [0.0, -1.0, 0.0])
        for dof, reaction, fix in (
            (km.DISPLACEMENT_X, km.REACTION_X, fixed[0]),
            (km.DISPLACEMENT_Y, km.REACTION_Y, fixed[1]),
            (km.DISPLACEMENT_Z, km.REACTION_Z, True),
            (km.WATER_PRESSURE, km.REACTION_WATER_PRESSURE, True),
        ):
            node.AddDof(dof, reaction)
            if fix:
                node.Fix(dof)
    for number, nodes in enumerate((mesh.triangles + 1).tolist(), start=1):
        part.CreateNewElement("SmallStrainUPwDiffOrderElement2D6N", number, nodes, properties)
    return part


def make_strategy(part: Any, name: str, dofs: int) -> Any:
    linear = ConstructSolver(km.Parameters('{"solver_type": "sparse_lu"}'))
    builder, scheme = km.ResidualBasedEliminationBuilderAndSolver(linear), geo.GeoStaticScheme()
    criterion = km.ResidualCriteria(0.0, 0.9 * TOLERANCE * THRUST / dofs)
    criterion.SetEchoLevel(0)
    flags = (MAX_ITERATIONS, False, False, False)
    if name == "line search":
        settings = km.Parameters(f'{{"max_iteration": {MAX_ITERATIONS}, "echo_level": 0}}')
        return km.LineSearchStrategy(part, scheme, linear, criterion, settings)
    if name == "newton":
        settings = km.Parameters("{}")
        return geo.GeoMechanicsNewtonRaphsonStrategy(
            part, scheme, criterion, builder, settings, *flags
        )
    kind, rank = name.split()
    settings = km.Parameters(
        f'{{"quasi_newton_type": "{kind}", "quasi_newton_restart_interval": 200,'
        f'"quasi_newton_max_rank": {rank}}}'
    )
    return geo.GeoMechanicsQuasiNewtonStrategy(part, scheme, criterion, builder, settings, *flags)


def theirs(case: Case, mesh: Mesh, name: str) -> Run:
    model, kratos = Model(case, mesh), km.Model()
    part, wall = build(kratos, model), np.unique(model.contact_nodes)
    strategy = make_strategy(part, name, int(model.free.sum()) - len(wall))
    strategy.SetEchoLevel(0)
    strategy.Initialize()
    initial = model.initial.stress[:, [0, 1, 3, 2]].reshape(-1, 3, 4).tolist()
    for element, stresses in zip(part.Elements, initial, strict=True):
        vectors = [km.Vector(stress) for stress in stresses]
        element.SetValuesOnIntegrationPoints(km.CAUCHY_STRESS_VECTOR, vectors, 4, part.ProcessInfo)
    run, nodal, moved = Run(np.nan, 0, 0, 0.0), km.VariableUtils(), np.zeros(model.free.size)
    model.system.factorise(model.elastic_stiffness())
    change = model.system.solve(model.elastic_push())
    change *= -DISPLACEMENT / STEPS / change[2 * wall].mean()
    while run.converged == run.steps < STEPS:
        run.steps += 1
        part.CloneTimeStep(run.steps)
        part.ProcessInfo[km.STEP] = run.steps
        # Its own predictor moves the wall alone; give it the last step's movement instead.
        guess = moved + change
        guess[2 * wall] = -DISPLACEMENT * run.steps / STEPS
        nodal.SetSolutionStepValuesVector(part.Nodes, km.DISPLACEMENT, km.Vector(guess.tolist()), 0)
        start = time.perf_counter()
        strategy.InitializeSolutionStep()
        strategy.Predict()
        strategy.SolveSolutionStep()
        strategy.FinalizeSolutionStep()
        run.seconds += time.perf_counter() - start
        reached = np.array(nodal.GetSolutionStepValuesVector(part.Nodes, km.DISPLACEMENT, 0, 2))
        moved, change = reached, reached - moved
        points = (
            e.CalculateOnIntegrationPoints(km.CAUCHY_STRESS_VECTOR, part.ProcessInfo)
            for e in part.Elements
        )
        stress = np.array([list(vector) for each in points for vector in each])[:, [0, 1, 3, 2]]
        force = model.out_of_balance(StressState(stress, 0 * model.initial.traction))
        run.thrust, force[2 * wall] = abs(force[2 * wall].sum()), 0.0
        run.converged += bool(np.linalg.norm(force) <= TOLERANCE * run.thrust)
    return run


def within_limit(case: Case, mesh: Mesh, name: str) -> Run:
    """In a process of its own, since a diverging run may raise or never return."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        start = time.perf_counter()
        try:
            return pool.apply_async(theirs, (case, mesh, name)).get(TIME_LIMIT)
        except (multiprocessing.TimeoutError, RuntimeError):
            return Run(np.nan, 0, 0, time.perf_counter() - start)


def main() -> None:
    km.Logger.GetDefaultOutput().SetSeverity(km.Logger.Severity.WARNING)
    common.header("ψ", "solver", "thrust (kN/m)", "steps converged", "time (s)", "ratio")
    for dilation in (30.0, 0.0):
        case = uniform_case(height=6, unit_weight=18, phi=30, dilation=dilation)
        mesh = regular_mesh(wall_geometry(case), 900)
        ours(case, mesh)
        base = ours(case, mesh)
        for name in ("earthbench", *STRATEGIES):
            run = base if name == "earthbench" else within_limit(case, mesh, name)
            whole = run.converged == STEPS
            common.row(
                [
                    f"{dilation:g}°",
                    name if run is base else f"Kratos, {name}",
                    f"{run.thrust:.1f}" if whole else "none",
                    f"{run.converged} of {STEPS}" if run.steps else "error or time limit",
                    f"{run.seconds:.1f}",
                    f"{run.seconds / base.seconds:.0f}×" if whole else "none",
                ]
            )


if __name__ == "__main__":
    main()
