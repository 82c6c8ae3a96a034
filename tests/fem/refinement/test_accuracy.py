"""Walls far from those that the meshes were tuned on."""

import numpy as np
import pytest
from pytest import approx
from support import layered, wall

from earthbench.fem.elastoplastic import adaptation
from earthbench.fem.meshing.geometry import wall_geometry
from earthbench.fem.refinement import limit_analysis
from earthbench.solvers import NotConverged
from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.parameters import with_values
from earthbench.validation import solve

BOUNDS = ("static-bound", "kinematic-bound")


def test_steep_passive_wall_is_within_its_stated_error():
    case = wall(
        "passive",
        height=2.3,
        unit_weight=18.8,
        phi=46,
        delta=46,
        batter=-10,
        slope=32.2,
        surcharge=20,
    )
    result = solve(case, "fem", elements=1200)
    assert 13_777 < result.thrust_horizontal < 14_508
    assert result.details["mesh_error"] > result.thrust_horizontal / 13_777 - 1
    assert "short of the accuracy of 2%" in result.warnings[0]
    assert result.profile.pressure.max() < 4 * result.thrust_horizontal / 2.3


def test_bounds_stand_in_one_block_and_so_cannot_cross():
    case = wall("passive", height=1, unit_weight=20, delta=30, batter=-65, movement="rotation-base")
    static, kinematic = (solve(case, name, elements=1200) for name in BOUNDS)
    assert 1050 < static.moment < kinematic.moment < 1200
    assert np.ptp(static.solution.nodes, axis=0) == approx(np.ptp(kinematic.solution.nodes, axis=0))


def test_a_deep_crack_is_closed_in_on():
    soils = (3.4, 16.9, 0, 23), (0.3, 16.3, 23, 2), (None, 17.5, 0, 20)
    case = with_values(layered(*soils, height=4.4), {"batter": -10, "movement": "rotation-top"})
    static, kinematic = (solve(case, name, accuracy=0.25) for name in BOUNDS)
    high, low = (each.details["moment_about_top"] for each in (static, kinematic))
    assert low < 4.1 < high < 1.25 * low and static.details["gap"] == approx(high / low - 1)
    assert not static.warnings


def test_refines_to_the_accuracy_or_says_what_it_reached():
    case = wall(delta=20)
    exact = solve(case, "slip-line").thrust_horizontal
    coarse, fine = (solve(case, "fem", elements=250, accuracy=a) for a in (0.5, 0.002))
    assert coarse.details["mesh_error"] > 0.002 >= fine.details["mesh_error"] and not fine.warnings
    for result in (coarse, fine):
        assert abs(result.thrust_horizontal / exact - 1) <= result.details["mesh_error"]


@pytest.mark.parametrize("method", ["fem", *BOUNDS])
def test_refinement_that_ends_too_soon_warns(method, monkeypatch):
    monkeypatch.setattr(limit_analysis, "MOST_ELEMENTS", 300)
    (warning,) = solve(wall(delta=20), method, elements=250, accuracy=0.001).warnings
    assert "%, short of the accuracy of 0.1%" in warning


def test_a_bound_that_fails_is_tried_on_the_next_mesh(monkeypatch):
    right, calls = limit_analysis.kinematic_bound, []

    def once_wrong(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise NotConverged("gave up")
        return right(*arguments)

    monkeypatch.setattr(limit_analysis, "kinematic_bound", once_wrong)
    assert solve(wall(), "kinematic-bound", elements=250).thrust_horizontal == approx(108, rel=0.01)


def test_bounds_that_did_cross_would_be_no_result(monkeypatch):
    right = limit_analysis.static_bound
    monkeypatch.setattr(limit_analysis, "static_bound", lambda _, mesh: right(wall(phi=32), mesh))
    assert "cross" in solve(wall(), "static-bound", elements=250).reason


def test_the_block_is_checked_without_adaptation_too():
    case = wall("passive", phi=40, slope=25)
    assert adaptation.adapt(case, wall_geometry(case, 0.4), 400, 0).confined
    assert not adaptation.adapt_to_wall(case, 400, 0).confined


@pytest.mark.parametrize("movement", ["translation", "rotation-base"])
def test_the_heel_is_no_pressure_and_the_thrust_is_kept(movement):
    case = wall(height=2, phi=32, delta=25, movement=movement)
    result = solve(case, "fem")
    assert result.profile.at([1.98, 1.999, 2]) == approx([8.9] * 3, rel=0.06)
    assert np.trapezoid(result.profile.pressure, result.profile.depth) == approx(
        result.thrust_horizontal
    )
    assert abs(result.details["heel_force"]) < 0.01 * result.thrust_horizontal
    assert working_load(case, result) == approx(
        working_load(case, solve(case, "slip-line")), rel=result.details["mesh_error"]
    )


def test_growth_that_cannot_be_kept_is_said():
    result = solve(wall(dilation=0), "fem", elements=250, passes=1, growth=3)
    assert any("growth is held to 1.25" in warning for warning in result.warnings)
