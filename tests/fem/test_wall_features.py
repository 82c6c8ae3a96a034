"""The model and the bounds with each key of a wall as it was built, where the answer is known."""

import math

import pytest
from pytest import approx
from support import layered, wall

from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.parameters import with_values
from earthbench.validation import solve

COARSE = {"elements": 500}


def loads(case):
    names = ("kinematic-bound", "fem", "static-bound")
    return [working_load(case, solve(case, name, **COARSE)) for name in names]


@pytest.mark.parametrize(
    ("values", "method"),
    [
        ({"delta": 30, "kh": 0.2, "kv": 0.1, "surcharge": 10}, "slip-line"),
        ({"state": "passive", "delta": 15, "kh": 0.15, "movement": "rotation-base"}, "slip-line"),
        ({"slope": 10, "movement": "rotation-base"}, "slip-line"),
        ({"movement": "rotation", "pivot_depth": 9, "water_depth": 3}, "rankine"),
        ({"box": {"length": 5, "floor": True}, "ocr": 3}, "rankine"),
    ],
)
def test_against_an_exact_field(values, method):
    case = wall(**values)
    exact, (kinematic, model, static) = working_load(case, solve(case, method)), loads(case)
    assert min(kinematic, static) * (1 - 1e-4) < exact < max(kinematic, static) * (1 + 1e-4)
    assert [kinematic, model, static] == approx([exact] * 3, rel=0.01)


def test_full_adhesion_turns_a_fan_in_clay():
    case = wall(phi=0, cohesion=20, adhesion=20, surcharge=100)
    exact = 6 * (154 - 20 * (1 + math.pi / 2))
    assert loads(case) == approx([exact] * 3, rel=0.005)


def test_a_layers_friction_is_the_walls_where_it_acts():
    by_layer = with_values(
        layered((3, 18, 30, 0), (None, 18, 30, 0)), {"delta.1": 20, "delta.2": 20}
    )
    exact = solve(wall(delta=20), "slip-line").thrust_horizontal
    assert loads(by_layer) == approx([exact] * 3, rel=0.005)


def test_a_broken_surface_lies_just_above_its_wedge():
    case = wall(delta=20, surface=[(3, 1.2)])
    wedge, (kinematic, _, static) = solve(case, "trial-wedge").thrust_horizontal, loads(case)
    assert 0.995 * wedge < kinematic < static < 1.02 * wedge


def test_a_narrow_fill_hangs_on_its_faces():
    case = wall(delta=20, box={"length": 1, "floor": True})
    kinematic, model, static = loads(case)
    silo = solve(case, "janssen", K=0.36).thrust_horizontal
    assert kinematic < static < 0.85 * solve(wall(delta=20), "coulomb").thrust_horizontal
    assert model == approx(silo, rel=0.1)


def test_the_load_curve_starts_from_the_given_k0():
    assert solve(wall(k0=0.8), "fem", elements=250).solution.thrust[0] == approx(0.8 * 324)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"kh": 0.1, "water_depth": 2}, "under water"),
        ({"kh": 0.4, "slope": 15}, "in this earthquake"),
        ({"surface": [(1, 1)]}, "angle of repose"),
        ({"slope": 29.5, "lines": [{"start": 2, "load": 200}]}, "collapses under"),
        ({"state": "at-rest", "kh": 0.1}, "give box.floor"),
        ({"slope": -25, "box": {"floor": True}}, "falls to the floor"),
    ],
)
def test_what_is_refused_says_why(values, reason):
    assert reason in solve(wall(**values), "fem").reason


def test_adhesion_can_drag_an_overhanging_wall_towards_the_soil():
    case = wall(
        height=8.41, unit_weight=19.07, phi=0, cohesion=47.37, adhesion=28.75, batter=-20.76
    )
    kinematic, model, static = loads(case)
    assert -25 < kinematic < static < -18 and model == approx(kinematic, rel=0.05)


@pytest.mark.parametrize(
    "values",
    [
        {"delta": 20},
        {"delta": 20, "movement": "rotation-base"},
        {"state": "passive"},
        {"cohesion": 10, "movement": "rotation-base"},
    ],
)
def test_the_slip_angle_is_the_exact_chords(values):
    """On so coarse a mesh, other rounding alone has moved it by up to 2°."""
    exact = solve(wall(**values), "slip-line").slip_angle
    assert solve(wall(**values), "fem", **COARSE).slip_angle == approx(exact, abs=2.5)


def test_a_mechanism_that_meets_the_face_has_no_slip_angle():
    assert solve(wall(delta=20, box={"length": 1}), "fem", elements=300).slip_angle is None


def test_level_ground_at_rest_keeps_its_k0():
    case = wall("at-rest", ocr=3, water_depth=2, surcharge=10)
    ours, known = solve(case, "fem", **COARSE), solve(case, "at-rest")
    assert (ours.thrust_horizontal, ours.moment) == approx((known.thrust_horizontal, known.moment))
    assert "not at-rest" in solve(case, "static-bound").reason


def test_a_k0_beyond_the_strength_falls_to_kp():
    result = solve(wall("at-rest", k0=5), "fem", **COARSE)
    assert result.thrust_horizontal == approx(972) and "beyond" in result.warnings[0]


def test_a_strip_on_elastic_ground_gives_twice_boussinesq():
    case = wall("at-rest", k0=1, cohesion=100, strips=[{"start": 1, "width": 2, "pressure": 20}])
    ours, elastic = (solve(case, name).thrust_horizontal - 324 for name in ("fem", "at-rest"))
    assert ours == approx(elastic, rel=0.04)
