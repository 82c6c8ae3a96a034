"""The closed forms for a wall that has moved part of the way, and dubrova."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import dblquad
from support import FOOT, PCF, POUND, PSF, layered, wall

from earthbench.solvers import Domain, Method
from earthbench.solvers.common.movement import displaced
from earthbench.solvers.moving_wall import elastic_stiffness
from earthbench.validation import methods, solve


def test_only_a_method_that_declares_it_takes_a_displacement():
    older = Method("older", lambda case: 1 / 0, "", "", Domain("active"))
    assert older.solve(wall(displacement=0.01)).status == "not-applicable"
    moved = wall(displacement=0.01)
    assert [m.name for m in methods(False) if m.solve(moved).status == "ok"] == ["mobilised"]
    with pytest.raises(ValueError, match="needs a direction"):
        wall("at-rest", displacement=0.01)


@pytest.mark.parametrize(
    ("state", "moved", "thrust"),
    [("active", 0, 162), ("active", 0.006, 135), ("active", 1, 108), ("passive", 0.06, 567)],
)
def test_mobilised_runs_from_rest_to_the_limit(state, moved, thrust):
    result = solve(wall(state, displacement=moved), "mobilised")
    assert (result.thrust_horizontal, result.height) == approx((thrust, 2))
    assert result.profile.at(3) == approx(thrust / 6)


@given(st.floats(0, 0.02), st.sampled_from(["rankine", "trial-wedge"]))
def test_its_profile_holds_its_thrust_across_jumps_and_water(moved, theory):
    case = layered((2, 17, 35, 0), (None, 19, 22, 8), delta=10, water_depth=3)
    result = solve(displaced(case, moved), "mobilised", theory=theory)
    assert np.trapezoid(result.profile.pressure, result.profile.depth) == approx(
        result.thrust_horizontal
    )


def test_it_keeps_a_curved_theorys_exact_profile_and_passes_on_a_refusal():
    half = solve(wall(delta=20, displacement=0.003), "mobilised", theory="liu", reach=0.001)
    assert half.profile.at(5.9) == approx((solve(wall(delta=20), "liu").profile.at(5.9) + 53.1) / 2)
    assert "at-rest, on which" in solve(wall(slope=-5, displacement=0.01), "mobilised").reason
    assert solve(wall(batter=5, displacement=0.01), "mobilised").reason == "does not model batter"
    assert "needs wall.displacement" in solve(wall(), "mobilised").reason


@pytest.mark.parametrize(("moved", "share"), [(0, 0), (0.01, 0.690), (0.04, 1), (0.2, 1)])
def test_the_hyperbola_with_the_ufcs_constants(moved, share):
    result = solve(wall("passive", displacement=6 * moved), "hyperbolic")
    assert result.thrust_horizontal / 972 == approx(share, abs=5e-4)


def test_it_may_start_from_rest():
    assert (
        solve(wall("passive", displacement=0), "hyperbolic", start="rest").thrust_horizontal == 162
    )


def test_the_elastic_stiffness_against_mindlins_point_load():
    height, width, young, nu = 3.5 * FOOT, 6.3 * FOOT, 890e3 * PSF, 0.33

    def deflection(z):
        def point(c, y):
            near, far = np.hypot(y, z - c), np.hypot(y, z + c)
            terms = (3 - 4 * nu) / near + 1 / far + 2 * c * z / far**3
            return terms + 4 * (1 - nu) * (1 - 2 * nu) / (far + z + c)

        total = dblquad(point, 0, width, 0, height, epsabs=1e-5, epsrel=1e-5)[0]
        return total * (1 + nu) / (8 * np.pi * young * (1 - nu) * height * width)

    stiffness = elastic_stiffness(height, width, young, nu)
    assert stiffness == approx(2 / (deflection(0) + deflection(height)), rel=1e-4)
    assert stiffness * FOOT / 12 / (1000 * POUND) == approx(890.5, abs=0.1)


def test_dubrova_against_das():
    result = solve(wall(height=16 * FOOT, unit_weight=110 * PCF, phi=36), "dubrova")
    assert result.profile.at(np.array([4, 8, 12, 16]) * FOOT) / PSF == approx(
        [192.07, 269.77, 288.11, 279.49], abs=0.01
    )


def test_dubrova_only_moves_rankines_thrust():
    found = [
        solve(wall(movement=m), "dubrova") for m in ("rotation-base", "translation", "rotation-top")
    ]
    assert [each.thrust_horizontal for each in found] == approx([108] * 3)
    assert found[0].height == approx(2) and found[0].height < found[1].height < found[2].height
    assert solve(wall(phi=42.3, movement="rotation-top"), "dubrova").status == "ok"
    assert "negative" in solve(wall(phi=42.4, movement="rotation-top"), "dubrova").reason
