"""The general wedge, against published values and the closed forms that it must reduce to."""

import math

import numpy as np
import pytest
from cross_checks.random_walls import random_wall
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import layered, wall

from earthbench.solvers.parameters import with_values
from earthbench.validation import solve


def wedge(case):
    return solve(case, "trial-wedge")


@pytest.mark.parametrize(
    ("height", "strip", "thrust"), [(6, (1, 2, 20), 133.37), (4, (2.5, 2, 100), 78.95)]
)
def test_strip_loads(height, strip, thrust):
    strips = [dict(zip(("start", "width", "pressure"), strip, strict=True))]
    assert wedge(wall(height=height, strips=strips)).thrust_horizontal == approx(thrust, abs=0.006)


@pytest.mark.parametrize("start", [0, 2, 4.2, 30])
def test_a_line_load_against_a_search_of_wedges(start):
    width = np.r_[np.linspace(0.01, 10, 50_000), max(start, 0.01)]
    force = (54 * width + 50 * (width >= start)) * np.tan(np.arctan2(6, width) - np.pi / 6)
    result = wedge(wall(lines=[{"start": start, "load": 50}]))
    assert result.thrust_horizontal == approx(force.max(), rel=1e-6)


@pytest.mark.parametrize(("rise", "printed"), [(2, 0.353), (1.25, 0.360), (0.5, 0.364)])
def test_cains_graphical_wedges_under_a_broken_surface(rise, printed):
    phi = math.degrees(math.atan(2 / 3))
    result = wedge(wall(height=1, phi=phi, delta=phi, surface=[(1.5 * rise, rise)]))
    assert result.height == approx(printed, abs=0.0045)


@settings(max_examples=25)
@given(
    state=st.sampled_from(["active", "passive"]),
    delta=st.floats(0, 20),
    batter=st.floats(-15, 20),
    slope=st.floats(-12, 12),
    kh=st.floats(0, 0.2),
    kv=st.floats(-0.1, 0.1),
)
def test_an_earthquake_gives_mononobe_okabe_and_so_does_a_far_break(
    state, delta, batter, slope, kh, kv
):
    values = {"delta": delta, "batter": batter, "kh": kh, "kv": kv, "surcharge": 12}
    known = solve(wall(state, slope=slope, **values), "mononobe-okabe")
    broken = [(200, 200 * math.tan(math.radians(slope)))]
    for found in (
        wedge(wall(state, slope=slope, **values)),
        wedge(wall(state, surface=broken, **values)),
    ):
        assert (found.thrust_horizontal, found.moment) == approx(
            (known.thrust_horizontal, known.moment), rel=1e-5
        )


@pytest.mark.parametrize("state", ["active", "passive"])
def test_layers_of_one_friction_and_water_give_rankine(state):
    case = layered((2, 16, 25, 8), (None, 20, 25, 8), state=state, water_depth=3.3, surcharge=4)
    ours, rankine = wedge(case), solve(case, "rankine")
    assert (ours.thrust_horizontal, ours.moment) == approx(
        (rankine.thrust_horizontal, rankine.moment)
    )


@pytest.mark.parametrize(("state", "way"), [("active", 1), ("passive", -1)])
def test_adhesion_in_undrained_clay(state, way):
    result = wedge(wall(state, phi=0, cohesion=20, adhesion=10, surcharge=100))
    assert result.thrust_horizontal == approx(6 * (154 - way * 40 * math.sqrt(1.5)))
    assert result.thrust_vertical == approx(way * 60)


def test_each_layer_has_its_own_wall_friction():
    case = with_values(layered((3, 18, 30, 0), (None, 18, 30, 0)), {"delta.2": 20})
    smooth, rough = (solve(wall(delta=d), "coulomb").profile for d in (0, 20))
    assert wedge(case).profile.at([2, 5]) == approx([smooth.at(2)[0], rough.at(5)[0]])


def test_a_wedge_that_reaches_the_fixed_face_says_so():
    assert "the face behind the fill" in wedge(wall(box={"length": 3.4})).warnings[0]
    assert not wedge(wall(box={"length": 3.9, "floor": True})).warnings


def test_a_wall_has_an_answer_unless_no_wedge_can_move():
    reasons = {wedge(random_wall(seed)).reason for seed in range(100)} - {None}
    causes = ("no plane wedge can move", "itself slides", "too steep to stand")
    assert all(any(cause in reason for cause in causes) for reason in reasons)


@pytest.mark.parametrize("state", ["active", "passive"])
def test_a_lower_or_submerged_layer_that_slides_is_no_answer(state):
    weak = with_values(layered((2, 18, 35, 0), (None, 18, 0, 10), state=state), {"kh": 0.3})
    for case in (weak, wall(state, kh=0.35, water_depth=0)):
        assert "itself slides" in wedge(case).reason


@pytest.mark.parametrize(
    "more", [{}, {"adhesion": 3.65}, {"batter": 5}, {"kh": 0.1}, {"surface": [(3, 1)]}]
)
def test_only_rankines_own_crack_goes_without_a_warning(more):
    # With that adhesion the wedge's moment is 48.4 kN·m/m, and the static bound 42.5.
    soil = {"unit_weight": 16.57, "phi": 34.28, "cohesion": 11.38}
    case = wall(height=7.34, delta=32.08, movement="rotation-base", **soil, **more)
    assert any("crack" in each for each in wedge(case).warnings) == bool(more)


@pytest.mark.parametrize("water_depth", [1e-5, 11 - 1e-6])
def test_the_profile_spans_the_wall_with_water_a_hair_from_its_end(water_depth):
    result = wedge(wall(height=11, water_depth=water_depth))
    assert list(result.profile.depth[[0, -1]]) == [0, 11]
