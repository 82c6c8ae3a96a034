"""Each modelling assumption is removed, or measured and counted. These walls once hid one."""

from dataclasses import replace

import pytest
from cross_checks import relations
from pytest import approx
from support import wall

from earthbench.fem.surface_loads import patches
from earthbench.solvers import Case
from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.parameters import with_values
from earthbench.validation import solve

COARSE = {"elements": 400}


def small(state="active", **values):
    return wall(state, **{"height": 0.5, "unit_weight": 16, **values})


@pytest.mark.parametrize(
    "values",
    [
        {"surface": [(10, 3.64)]},
        {"surcharge": 5, "strips": [{"start": 1, "width": 0.5, "pressure": 4}]},
        {"slope": 10, "water_depth": 0.3},
        {"kv": 0.1},
    ],
)
def test_bottomless_ground_that_settles_has_no_pressure_at_rest(values):
    assert "give box.floor" in solve(small("at-rest", delta=20, **values), "fem").reason


def test_on_a_floor_a_strip_adds_to_the_pressure_at_rest():
    values = {"phi": 40, "delta": 30, "surcharge": 5, "box": {"floor": True}}
    strip = {"start": 0.5, "width": 0.25, "pressure": 4}
    bare, loaded = (small("at-rest", strips=each, **values) for each in ([], [strip]))
    thrusts = [solve(case, "fem", **COARSE).thrust_horizontal for case in (bare, loaded)]
    assert (
        thrusts[0] == approx(solve(bare, "at-rest").thrust_horizontal) and thrusts[1] > thrusts[0]
    )


@pytest.mark.parametrize("floor", [True, False])
def test_a_slope_and_the_same_surface_are_one_ground(floor):
    case = small("at-rest", phi=42, delta=25, slope=-15, box={"length": 1, "floor": floor})
    other = relations.described_otherwise(case)
    assert other.ground.surface and len(other.layers) == 2
    first, second = (solve(each, "fem", **COARSE) for each in (case, other))
    assert first.thrust_horizontal == approx(second.thrust_horizontal, rel=1e-3)
    # Eurocode 7's ratio under a slope is another plausible history, and the error covers it.
    eurocode = solve(small("at-rest", phi=42, slope=15), "at-rest").thrust_horizontal
    assert first.thrust_horizontal / eurocode - 1 == approx(first.details["mesh_error"], abs=0.03)
    assert "because of the first stresses" in first.warnings[0]


def test_a_narrow_fill_at_rest_warns_and_its_error_covers_janssen():
    case = small("at-rest", phi=35, delta=25, box={"length": 0.05, "floor": True})
    result, silo = solve(case, "fem", **COARSE), solve(case, "janssen").thrust_horizontal
    assert "hang on its faces" in result.warnings[-1]
    assert result.thrust_horizontal / silo - 1 == approx(result.details["mesh_error"], rel=0.1)


def test_a_rough_floor_does_not_raise_the_thrust():
    case = small(phi=45, delta=45, box={"floor": True})
    result = solve(case, "fem")
    assert (result.thrust_horizontal, result.thrust_vertical) == approx((0.2591,) * 2, rel=0.005)
    without = solve(small(phi=45, delta=45), "static-bound", **COARSE).thrust_horizontal
    assert solve(case, "kinematic-bound", **COARSE).thrust_horizontal < without


def test_a_small_displacement_in_clay_is_not_interpolated_from_far_away():
    box = {"length": 1, "floor": True}
    case = small(displacement=1e-4, cohesion=20, young_modulus=5000, box=box)
    assert 0.29 < solve(case, "fem", **COARSE).thrust_horizontal < 0.34


@pytest.mark.parametrize(
    "values",
    [
        {"phi": 42, "delta": 25, "box": {"length": 0.05, "floor": True}},
        {"phi": 32, "delta": 32, "movement": "rotation-top"},
    ],
)
def test_as_dilation_tends_to_phi_the_load_tends_to_the_associated_one(values):
    case, nearly = small(**values), small(**values, dilation=values["phi"] - 0.01)
    known, result = solve(case, "fem"), solve(nearly, "fem", **COARSE)
    error = abs(working_load(nearly, result) / working_load(case, known) - 1)
    assert error < min(0.03, result.details["mesh_error"])


def test_the_control_holds_in_a_narrow_fill_short_of_the_limit():
    values = {"phi": 32, "delta": 32, "displacement": 5e-4, "box": {"length": 0.1}}
    known = solve(small(state="passive", **values), "fem", elements=200)
    result = solve(small(state="passive", **values, dilation=31.99), "fem", elements=200)
    error = abs(result.thrust_horizontal / known.thrust_horizontal - 1)
    stated = result.details["mesh_error"] - result.details["error from the first stresses"]
    assert error < min(0.03, stated)


def test_averaging_warns_of_its_bias_and_counts_it():
    case = small(phi=32, delta=32, dilation=31.9)
    result = solve(case, "fem", averaging=0.06, **COARSE)
    bias = result.thrust_horizontal / solve(small(phi=32, delta=32), "slip-line").thrust_horizontal
    assert "averaging is biased" in result.warnings[1]
    assert 0.03 < bias - 1 < result.details["mesh_error"]


def test_the_relations_hold_on_a_moved_wall_and_each_can_be_broken():
    case = small("passive", delta=15, displacement=0.002, box={"floor": True})
    result, larger = (solve(case, "fem", **COARSE, block=block) for block in (1, 30))
    assert result.thrust_horizontal != larger.thrust_horizontal
    wrong = replace(larger, thrust_horizontal=1.2 * larger.thrust_horizontal)
    for relation in relations.RELATIONS:
        assert relations.excess(relation, case, result, larger) == 0
        assert relations.excess(relation, case, result, wrong) > 0


def test_the_relations_hold_on_a_wall_at_rest():
    case = small("at-rest", delta=20, slope=8, ocr=2, box={"floor": True})
    findings = list(relations.relate(case, solve(case, "fem")))
    assert len(findings) == 4 and not any(each.excess for each in findings)


def test_a_tiny_load_takes_a_tiny_share_of_the_grounds_capacity():
    line, tiny = {"start": 0.3, "load": 1.4}, {"start": 0.3, "width": 0.05, "pressure": 1e-3}
    alone, beside = (patches(small(lines=[line], strips=each))[-1] for each in ([], [tiny]))
    assert beside.spread == approx(alone.spread, rel=1e-3)


def with_a_seam(state, seam, surface):
    """A wall 1 m high in sand, with a weak seam at its foot. The values are made up."""
    sand = {"unit_weight": 18, "phi": 35}
    layers = [sand | {"thickness": 0.9}, sand | {"thickness": 0.2, **seam}, sand]
    return Case(state=state, wall={"height": 1}, layers=layers, ground={"surface": surface})


def test_a_distant_bank_pushes_on_the_wall_along_a_weak_seam():
    case = with_a_seam("active", {"phi": 0, "cohesion": 2}, [(4.5, 0), (8.5, 2)])
    level = solve(with_a_seam("active", {"phi": 0, "cohesion": 2}, []), "fem", **COARSE)
    boxed = solve(with_values(case, {"box_length": 20}), "kinematic-bound", **COARSE)
    found = solve(case, "fem", **COARSE).thrust_horizontal
    assert found > 2.5 * level.thrust_horizontal
    assert found == approx(boxed.thrust_horizontal, rel=0.05)


def test_distant_ground_that_cannot_stand_draws_a_warning():
    case = with_a_seam("passive", {"phi": 6}, [(7, 0), (12, -1.5)])
    assert "may collapse by itself" in str(solve(case, "static-bound", **COARSE).warnings)


@pytest.mark.parametrize("dilation", [None, 5])
def test_that_warning_is_given_at_a_displacement_too(dilation):
    bank = {"surface": [(20, 0), (22, 4)], "box": {"floor": True}, "cohesion": 2}
    case = wall(height=1, delta=10, displacement=0.0005, dilation=dilation, **bank)
    assert str(solve(case, "fem", elements=300).warnings).count("may collapse by itself") == 1


def test_a_strip_over_a_whole_box_is_within_its_error_of_a_surcharge():
    box = {"phi": 35, "ocr": 4, "box": {"length": 1.5, "floor": True}}
    strip = small("at-rest", **box, strips=[{"start": 0, "width": 1.5, "pressure": 20}])
    own, other = (solve(c, "fem", **COARSE) for c in (strip, small("at-rest", **box, surcharge=20)))
    difference = other.thrust_horizontal / own.thrust_horizontal - 1
    assert 0.5 < difference <= own.details["mesh_error"] + 0.005
    assert "the first stresses" in str(own.warnings)


def test_the_error_of_a_mesh_that_is_not_adapted_is_not_understated():
    case = small(phi=40, delta=25, box={"length": 1.2, "floor": True})
    exact = solve(case, "kinematic-bound", **COARSE).thrust_horizontal
    found = solve(with_values(case, {"displacement": 0.002}), "fem", passes=0, elements=200)
    assert 0.03 < 1 - found.thrust_horizontal / exact <= found.details["mesh_error"]


def test_a_jammed_fill_has_a_state_at_a_displacement_but_no_limit():
    case = small("passive", phi=38, delta=30, box={"length": 0.05, "floor": True})
    assert "jammed" in solve(case, "fem").reason
    moved = with_values(case, {"displacement": 1e-4})
    exact = solve(moved, "fem", **COARSE)
    nearly = solve(with_values(moved, {"dilation": 37.99}), "fem", **COARSE)
    assert nearly.thrust_horizontal == approx(exact.thrust_horizontal, rel=0.03)
