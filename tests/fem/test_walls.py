"""The model and the bounds on walls whose answers are known. The report verifies more."""

import meshio
import numpy as np
import pytest
from pytest import approx
from support import CASE, layered, wall, write

from earthbench.fem.elastoplastic import relaxation
from earthbench.fem.elastoplastic.adaptation import adapt_to_wall
from earthbench.fem.elastoplastic.model import Model
from earthbench.fem.elastoplastic.steps import AssociatedStepper
from earthbench.fem.meshing.geometry import wall_geometry
from earthbench.fem.meshing.graded import graded_mesh
from earthbench.validation import solve
from earthbench.validation.verification import model_problems

QUICK = {"elements": 500, "passes": 3}


@pytest.mark.parametrize(("state", "exact"), [("active", 108), ("passive", 972)])
def test_patch_test_gives_rankine(state, exact):
    assert model_problems.thrust_on_rollers(wall(state)) == approx(exact, rel=1e-5)


def test_prandtl():
    lower, model, upper = model_problems.prandtl()
    assert 0.98 * upper < lower < 2 + np.pi < upper
    assert model == approx(2 + np.pi, rel=0.003)


@pytest.mark.parametrize(
    "values",
    [
        {"state": "passive", "delta": 20, "cohesion": 5, "surcharge": 10},
        {"delta": 20, "batter": -15, "slope": 10},
        {"delta": 25, "batter": 10, "slope": -15},
    ],
)
def test_model_and_bounds_against_slip_line(values):
    case = wall(**values)
    exact, result = solve(case, "slip-line").thrust_horizontal, solve(case, "fem", **QUICK)
    assert result.thrust_horizontal == approx(exact, rel=0.01)
    assert 0 < result.details["mesh_error"] < 0.03
    bounds = [
        solve(case, m, elements=500).thrust_horizontal for m in ("kinematic-bound", "static-bound")
    ]
    low, high = bounds if case.state == "active" else bounds[::-1]
    assert 0.97 * high < low < exact < high


def test_layers_water_and_crack_on_a_rotating_wall_give_rankine():
    case = layered((2, 18, 20, 6), (None, 20, 32, 0), water_depth=3, surcharge=4)
    case = case.model_copy(
        update={"wall": case.wall.model_copy(update={"movement": "rotation-base"})}
    )
    rankine, result = solve(case, "rankine"), solve(case, "fem")
    assert (result.moment, result.thrust_water) == approx(
        (rankine.moment, rankine.thrust_water), rel=0.003
    )
    assert result.profile.at([1.5, 4]) == approx(rankine.profile.at([1.5, 4]), rel=0.05)
    assert result.crack_depth == approx(rankine.crack_depth, abs=0.4)
    bound = solve(case, "static-bound", elements=500)
    assert (
        rankine.moment <= bound.moment < 1.01 * rankine.moment and bound.thrust_horizontal is None
    )


def test_undrained_clay_cracks_and_a_strong_one_lets_go():
    das = solve(wall(unit_weight=16.5, phi=0, cohesion=10), "fem", **QUICK)
    assert das.thrust_horizontal == approx(189.1, rel=0.015)
    alone = solve(wall(cohesion=60), "fem", **QUICK)
    assert (alone.thrust_horizontal, alone.crack_depth) == (0, 6)


def test_rotation_about_the_top_arches_and_meets_its_bounds():
    case = wall(delta=20, movement="rotation-top", water_depth=4)
    result = solve(case, "fem", **QUICK)
    low, high = (
        solve(case, m, elements=500).details["moment_about_top"]
        for m in ("kinematic-bound", "static-bound")
    )
    assert 0.995 * low < 6 * result.thrust_horizontal - result.moment < high < 1.04 * low
    assert result.height > 0.4 * 6


def test_no_dilation_lies_between_associated_flow_and_davis():
    result = solve(wall(dilation=0), "fem")
    assert result.details["davis_thrust"] == approx(324 * (3 - 5**0.5) / 2, rel=0.005)
    assert 1.05 * 108 < result.thrust_horizontal < result.details["davis_thrust"]
    assert result.details["residual"] <= 1e-3 and "not unique" in result.warnings[0]


def test_an_unbalanced_step_is_no_result(monkeypatch):
    monkeypatch.setattr(relaxation, "MAX_SETTLING", 1)
    result = solve(wall(dilation=0), "fem", elements=300, passes=1)
    assert (result.status, result.thrust_horizontal) == ("not-converged", None)
    assert "force residual" in result.reason


def test_newton_finishes_a_step_with_the_consistent_tangent():
    case = wall(delta=20, surcharge=20)
    model = Model(case, graded_mesh(wall_geometry(case), 0.3))
    rough = AssociatedStepper(model, 1e-3)(model.initial, 0.01)
    assert (
        AssociatedStepper(model, 1e-9).finish(model.initial, rough).residual < 1e-9 < rough.residual
    )


@pytest.mark.parametrize("method", ["fem", "static-bound", "kinematic-bound"])
def test_slope_at_the_angle_of_repose_is_refused(method):
    assert "angle of repose" in solve(wall(delta=30, slope=30), method).reason


def test_adapted_mesh_fills_the_block_and_follows_the_layers():
    mesh = adapt_to_wall(layered((2, 18, 25, 0), (None, 20, 35, 0), water_depth=3), 400, 3).mesh
    assert mesh.areas.min() > 0 and mesh.areas.sum() == approx(24 * 12)
    depth = -mesh.vertices[..., 1]
    for level in (2, 3):
        assert not ((depth.min(axis=1) < level - 1e-9) & (depth.max(axis=1) > level + 1e-9)).any()


def test_fields_and_net_are_written(cli, tmp_path):
    files = ["--vtu", tmp_path / "a.vtu", "--net", tmp_path / "a.svg"]
    methods = ["--method=fem", "--method=slip-line", "--option=elements=300", "--option=passes=1"]
    assert cli("solve", write(tmp_path / "a.toml", CASE), *methods, *files).status == 0
    grid = meshio.read(tmp_path / "a.vtu")
    assert grid.cells[0].type == "triangle6" and grid.cell_data["stress_yy"][0].min() > -1e-9
    assert grid.point_data["displacement"][:, 0].min() < 0
    assert "<svg" in (tmp_path / "a.svg").read_text()
