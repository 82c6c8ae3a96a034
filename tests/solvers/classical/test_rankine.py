import math

import numpy as np
import pytest
from pytest import approx
from support import FOOT, PCF, PLF, layered, wall

from earthbench.solvers import NotApplicable, rankine_coefficient
from earthbench.validation import solve


def test_lecture_notes_example():
    case = wall(height=5, phi=20, cohesion=12)
    result = solve(case, "rankine")
    assert result.profile.at([0, 5]) == approx([0, 27.321], abs=5e-4)
    assert result.crack_depth == approx(1.9042, abs=5e-5)
    assert result.thrust_horizontal == approx(42.290, abs=5e-4)
    assert result.height == approx(1.0319, abs=5e-5)
    assert solve(case, "rankine", tension="keep").profile.at(0) == approx(-16.805, abs=5e-4)


def test_das_13_5_counts_tension_only_when_asked():
    case = wall(unit_weight=16.5, phi=0, cohesion=10)
    assert solve(case, "rankine").thrust_horizontal == approx(189.1, abs=0.05)
    kept = solve(case, "rankine", tension="keep")
    assert kept.thrust_horizontal == approx(177.0) and kept.warnings


def test_caltrans_7_2():
    case = layered(
        (4 * FOOT, 130 * PCF, 37, 0),
        (26 * FOOT, 102.4 * PCF, 30, 0),
        height=30 * FOOT,
        water_depth=10 * FOOT,
        water_unit_weight=62.4 * PCF,
    )
    assert solve(case, "rankine").thrust_horizontal / PLF == approx(24611, rel=1e-3)


def test_buoyancy_below_the_water_table():
    result = solve(wall(water_depth=0), "rankine")
    assert result.thrust_horizontal == approx(225.7, abs=0.05)
    assert result.thrust_water == approx(9.81 * 18)


def test_saturated_weight_applies_only_below_the_table():
    result = solve(wall(water_depth=2, saturated_unit_weight=20), "rankine")
    assert result.profile.at([2, 6]) == approx([12, (36 + 4 * 10.19) / 3 + 4 * 9.81])


def test_height_is_measured_from_the_foot():
    result = solve(wall(surcharge=18), "rankine")
    assert result.moment == approx(108 * 2 + 36 * 3)
    assert result.height == approx(324 / 144)


def test_pressure_jumps_at_a_boundary_that_rounding_has_moved():
    case = layered((0.1, 20, 30, 0), (0.2, 20, 30, 0), (None, 20, 0, 1), height=1)
    profile = solve(case, "rankine").profile
    assert profile.at(0.3, "above") == approx(2)
    assert profile.at(0.3, "below") == approx(4)


def test_tension_in_a_buried_layer_is_cut_but_is_no_crack():
    result = solve(layered((1, 18, 30, 0), (None, 18, 0, 18), height=3), "rankine")
    assert result.crack_depth == 0
    assert result.thrust_horizontal == approx(3 + 9)


def test_soil_that_stands_alone_has_no_resultant():
    result = solve(wall(height=1, cohesion=50), "rankine")
    assert (result.thrust_horizontal, result.height, result.crack_depth) == (0, None, 1)


def test_strip_load():
    result = solve(wall(strips=[{"start": 1, "width": 2, "pressure": 30}]), "rankine")
    root3 = math.sqrt(3)
    assert result.thrust_horizontal == approx(108 + 10 * 2 * root3)
    assert result.moment == approx(216 + 20 * root3 * (6 - 2 * root3))
    assert result.profile.at(root3) - result.profile.at(root3, "above") == approx(10)


@pytest.mark.parametrize(("state", "slope"), [("active", 20), ("passive", -20)])
def test_slope_is_coulomb_with_the_thrust_parallel_to_it(state, slope):
    case = wall(state, slope=slope, delta=20, surcharge=10)
    ours, wedge = solve(case, "rankine"), solve(case, "coulomb")
    for name in ("thrust_horizontal", "thrust_vertical", "moment", "slip_angle"):
        assert getattr(ours, name) == approx(getattr(wedge, name))


@pytest.mark.parametrize("state", ["active", "passive"])
def test_cohesive_slope_lies_on_the_envelope(state):
    profile = solve(wall(state, slope=15, cohesion=5), "rankine").profile
    depth, sx = profile.depth[-50:], profile.pressure[-50:]
    gradient = math.tan(math.radians(15))
    sy, shear = 18 * depth + sx * gradient**2, sx * gradient
    radius = np.hypot((sx - sy) / 2, shear)
    assert radius == approx((sx + sy) / 4 + 5 * math.cos(math.radians(30)))


def test_crack_on_a_slope_is_exact():
    result = solve(wall(slope=15, cohesion=5), "rankine")
    assert result.crack_depth == approx(10 * math.sqrt(3) / 18, rel=1e-12)


def test_slope_beyond_phi_is_refused():
    assert solve(wall(slope=31), "rankine").status == "not-applicable"
    with pytest.raises(NotApplicable, match="first at index 1"):
        rankine_coefficient(30, [0, -31])


def test_at_rest():
    assert solve(wall("at-rest", surcharge=10), "at-rest").thrust_horizontal == approx(162 + 30)


@pytest.mark.parametrize("method", ["rankine", "smp"])
def test_a_strip_beyond_the_wedge_is_said_to_be_unsafe(method):
    case = wall(height=4, strips=[{"start": 2.5, "width": 2, "pressure": 100}])
    assert solve(case, "rankine").thrust_horizontal == approx(48)
    assert "gives 48 kN/m, where a plane wedge needs 78.95" in solve(case, method).warnings[0]
    assert not solve(wall(strips=[{"start": 40, "width": 2, "pressure": 9}]), method).warnings


def test_das_13_3_on_a_battered_wall():
    case = wall(height=12 * FOOT, unit_weight=115 * PCF, batter=20, slope=20)
    result = solve(case, "rankine")
    assert math.hypot(result.thrust_horizontal, result.thrust_vertical) / PLF == approx(
        6423.5, abs=0.2
    )
    assert "more friction" in result.warnings[0]


def test_a_battered_wall_carries_the_soil_and_the_load_above_it():
    result, lean = solve(wall(batter=15, surcharge=10), "rankine"), math.tan(math.radians(15))
    assert (result.thrust_horizontal, result.thrust_vertical) == approx((128, (324 + 60) * lean))


def test_one_walls_refusal_does_not_count_the_depths_as_cases():
    found = solve(wall(phi=20, slope=35, cohesion=5), "rankine")
    assert found.reason == "the slope is too steep to stand to the depth of the wall"
