import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from support import wall

from earthbench.solvers import NotApplicable, coulomb_coefficient
from earthbench.validation import solve


def test_das_examples():
    assert coulomb_coefficient(30, 15) == approx(0.3014, abs=5e-5)
    assert coulomb_coefficient(30, 15, state="passive") == approx(4.977, abs=6e-4)


def wedge_search(case):
    """Second derivation: the force polygon of every plane wedge, from its corner coordinates."""
    way = 1 if case.state == "active" else -1
    phi, delta = np.radians([way * case.layers[0].phi, way * case.wall.delta])
    batter, slope = np.radians([case.wall.batter, case.ground.slope])
    top = case.wall.height * np.array([-math.tan(batter), 1])
    alpha = np.linspace(slope, np.pi / 2 + batter, 20001)[1:-1]
    reach = (top[1] - top[0] * math.tan(slope)) / (np.sin(alpha) - np.cos(alpha) * math.tan(slope))
    x, y = reach * np.cos(alpha), reach * np.sin(alpha)
    weight = 18 * (x * top[1] - y * top[0]) / 2 + case.ground.surcharge * (x - top[0])
    lever = np.cos(alpha - phi - delta - batter)
    force = np.where(lever > 0, weight * np.sin(alpha - phi) / lever, -way * np.inf)
    best = np.argmax(way * force)
    return force[best] * math.cos(batter + delta), math.degrees(alpha[best])


@given(
    state=st.sampled_from(["active", "passive"]),
    phi=st.floats(10, 42),
    rough=st.floats(0, 1),
    batter=st.floats(-25, 25),
    steep=st.floats(-0.9, 0.9),
)
def test_closed_form_is_the_critical_wedge(state, phi, rough, batter, steep):
    assume(state == "active" or phi * (1 + rough + steep) - batter < 80)
    case = wall(state, phi=phi, delta=rough * phi, batter=batter, slope=steep * phi, surcharge=15)
    result, (thrust, angle) = solve(case, "coulomb"), wedge_search(case)
    assert result.thrust_horizontal == approx(thrust, rel=1e-5)
    assert result.slip_angle == approx(angle, abs=0.02)


def test_soil_resting_on_the_face_raises_ka():
    assert coulomb_coefficient(30, 0, 10) > 1 / 3 > coulomb_coefficient(30, 0, -10)


def test_falling_slope_is_not_level():
    assert coulomb_coefficient(30, 0, 0, -15) < 0.9 / 3


@pytest.mark.parametrize("angles", [(40, 40, 0, 10), (45, 45, 0, 0), (35, 30, -26, 0)])
def test_no_passive_coefficient_at_or_beyond_the_pole(angles):
    with pytest.raises(NotApplicable, match="90°"):
        coulomb_coefficient(*angles, state="passive")


def test_moment_on_a_battered_face_is_the_normal_force_times_its_arm():
    result, batter = solve(wall(delta=20, batter=15), "coulomb"), math.radians(15)
    normal = 324 * coulomb_coefficient(30, 20, 15) * math.cos(math.radians(20))
    assert result.height == approx(2)
    assert result.moment == approx(normal * 2 / math.cos(batter))


def test_wall_friction_pulls_down_when_active_and_up_when_passive():
    assert solve(wall(delta=20), "coulomb").thrust_vertical > 0
    assert solve(wall("passive", delta=20), "coulomb").thrust_vertical < 0


def test_arrays_broadcast_and_bad_elements_are_refused():
    assert coulomb_coefficient([[30], [35]], [0, 10, 20]).shape == (2, 3)
    for phi, delta in ((np.nan, 0), (30, np.nan), (30, 31), (-1, 0)):
        with pytest.raises(NotApplicable):
            coulomb_coefficient([30, phi], [0, delta])


@pytest.mark.parametrize(
    ("values", "height"),
    [
        ({"height": 4, "delta": 15, "kh": 0.2}, 1.689),
        ({"height": 10, "phi": 35, "delta": 17.5, "kh": 0.3}, 4.616),
    ],
)
def test_the_seismic_increment_at_six_tenths(values, height):
    usual, raised = (
        solve(wall(**values), "mononobe-okabe", increment=i) for i in ("linear", "0.6H")
    )
    assert raised.height == approx(height, abs=5e-4)
    assert raised.thrust_horizontal == approx(usual.thrust_horizontal)
