"""slip-line, lancellotta, log-spiral, trial-wedge and mononobe-okabe.

Their published values and reductions are in validation's own checks, which are run here too.
"""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import FOOT, PCF, PSF, wall

from earthbench.datasets import load_dataset
from earthbench.solvers import NotApplicable, mononobe_okabe_coefficient
from earthbench.solvers.parameters import with_values
from earthbench.solvers.plasticity import characteristics
from earthbench.validation import solve
from earthbench.validation.verification.check import Check
from earthbench.validation.verification.solver_checks import analytic_checks


def thrust(case, method, **options):
    return solve(case, method, **options).thrust_horizontal


def test_every_analytic_check_passes():
    checks = analytic_checks()
    assert len(checks) > 40 and [check for check in checks if not check.passed] == []


def test_a_check_can_fail():
    assert not Check("", "", 1, 1.2, 0.1).passed and not Check("", "", 1, None, 9).passed
    assert (
        not Check("", "", 1, 1.2, 0, "at most").passed
        and Check("", "", 1, 1.2, 0, "at least").passed
    )


@settings(max_examples=25)
@given(phi=st.floats(5, 42), rough=st.floats(0, 1), surcharge=st.sampled_from([0, 0.01, 40]))
def test_exact_answer_lies_between_a_stress_field_and_a_mechanism(phi, rough, surcharge):
    for state, order in (
        ("active", ("coulomb", "slip-line", "lancellotta")),
        ("passive", ("lancellotta", "slip-line", "coulomb")),
    ):
        case = wall(state, phi=phi, delta=rough * phi, surcharge=surcharge)
        low, exact, high = (thrust(case, method) for method in order)
        assert low * (1 - 1e-4) <= exact <= high * (1 + 1e-4)


@pytest.mark.parametrize("state", ["active", "passive"])
def test_weightless_soil_gives_the_fan_in_closed_form(state):
    case = wall(state, unit_weight=1e-6, surcharge=50, delta=25)
    assert thrust(case, "slip-line") == approx(thrust(case, "lancellotta"), rel=1e-4)


def test_weightless_clay_turns_prandtls_fan():
    case = wall("passive", unit_weight=1e-6, phi=0, cohesion=10, batter=-30)
    assert thrust(case, "slip-line") == approx(6 * 10 * (2 + math.pi / 3), rel=1e-4)


@pytest.mark.parametrize(
    "values",
    [
        {"state": "passive", "phi": 45, "delta": 45},
        {"delta": 30, "batter": -15, "slope": 20},
        {"delta": 20, "slope": 10, "cohesion": 5},
        {"state": "passive", "delta": 20, "cohesion": 0.01},
    ],
)
def test_a_finer_net_changes_little(values, monkeypatch):
    usual = thrust(wall(**values), "slip-line")
    monkeypatch.setattr(characteristics, "ARCS", 112)
    monkeypatch.setattr(characteristics, "RAYS", 24)
    assert usual == approx(thrust(wall(**values), "slip-line"), rel=5e-4)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"kh": 0.4, "slope": 15}, "ground itself slides"),
        ({"slope": 35, "delta": 30}, "steeper"),
        ({"cohesion": 5, "batter": -10}, "tension crack"),
    ],
)
def test_slip_line_says_why_there_is_no_field(values, reason):
    assert reason in solve(wall(**values), "slip-line").reason


def test_net_of_a_smooth_wall_is_straight():
    result = solve(wall(), "slip-line")
    steps = np.vstack([np.diff(line, axis=0) for line in result.solution.lines])
    steps = np.abs(steps[np.hypot(*steps.T) > 1e-6])
    assert steps[:, 1] / steps[:, 0] == approx(math.sqrt(3))
    assert result.slip_angle == approx(60)


def test_mokwas_lever_arm_misses_rankine_and_the_default_does_not():
    case = wall("passive", height=3.5 * FOOT, unit_weight=122 * PCF, phi=37, cohesion=970 * PSF)
    assert thrust(case, "log-spiral") == approx(thrust(case, "rankine"))
    assert thrust(case, "log-spiral", resultant="third") < 0.98 * thrust(case, "rankine")


def test_cohesive_wedge_against_a_search_of_polygons():
    """Second derivation, with the crack's soil drawn as part of the wedge."""
    phi, delta, slope = np.radians([25, 15, 10])
    crack = 2 * 8 * math.tan(np.pi / 4 + phi / 2) / 18
    alpha = np.linspace(slope, np.pi / 2, 100001)[1:-1]
    width = (6 - crack) / (np.tan(alpha) - math.tan(slope))
    driving = 18 * width * (6 + crack) / 2 * np.sin(alpha - phi)
    force = (driving - 8 * width / np.cos(alpha) * math.cos(phi)) / np.cos(alpha - phi - delta)
    result = solve(wall(phi=25, delta=15, slope=10, cohesion=8), "trial-wedge")
    assert result.thrust_horizontal == approx(force.max() * math.cos(delta), rel=1e-4)
    assert result.slip_angle == approx(math.degrees(alpha[force.argmax()]), abs=0.01)


@pytest.mark.parametrize("test", load_dataset("leygue-1885").tests, ids=lambda test: test.id)
def test_trial_wedge_covers_leygue_with_and_without_cohesion(test):
    dry = solve(test.case, "trial-wedge").moment
    assert dry == approx(solve(test.case, "coulomb").moment, rel=1e-6)
    assert 0 < solve(with_values(test.case, {"cohesion": PSF}), "trial-wedge").moment < dry


@pytest.mark.parametrize(("state", "way"), [("active", 1), ("passive", -1)])
def test_mononobe_okabe_against_a_search_of_wedges(state, way):
    phi, delta = way * np.radians([35, 15])
    alpha = np.radians(np.linspace(5, 90 if way > 0 else 39.9, 100001)[1:-1])
    weight = 324 / (np.tan(alpha) - math.tan(math.radians(5)))
    driving = 0.9 * np.sin(alpha - phi) + way * 0.2 * np.cos(alpha - phi)
    force = weight * driving / np.cos(alpha - phi - delta)
    best = np.argmax(way * force)
    result = solve(wall(state, phi=35, delta=15, slope=5, kh=0.2, kv=0.1), "mononobe-okabe")
    assert result.thrust_horizontal == approx(force[best] * math.cos(delta))
    assert result.slip_angle == approx(math.degrees(alpha[best]), abs=0.01)


def test_mononobe_okabe_has_no_fallback_past_its_limit():
    with pytest.raises(NotApplicable, match="ground itself slides"):
        mononobe_okabe_coefficient(30, slope=[0, 20], kh=0.2)


def test_a_push_that_points_away_from_the_wall_is_no_tension():
    case = wall(
        "passive", height=1, unit_weight=20, phi=40, delta=40, batter=-55, movement="rotation-base"
    )
    result = solve(case, "slip-line")
    assert result.moment == approx(1976, rel=0.015)  # from Kerisel and Absi's Kp = 146
    assert result.thrust_horizontal < 0 and result.crack_depth == 0


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"state": "passive", "height": 3, "delta": 30, "batter": -45}, "not the exact one"),
        ({"delta": 30, "batter": -20}, "not the exact one"),
        ({"state": "passive", "delta": 30, "batter": -65, "movement": "rotation-base"}, "sticks"),
        ({"delta": 20, "dilation": 5}, "associated flow"),
        ({"cohesion": 5}, "tension crack"),
    ],
)
def test_slip_line_says_where_it_is_not_exact(values, warning):
    assert warning in solve(wall(**values), "slip-line").warnings[0]


@pytest.mark.parametrize("state", ["active", "passive"])
def test_slip_line_is_exact_on_the_fully_rough_vertical_wall(state):
    assert solve(wall(state, delta=30), "slip-line").warnings == ()
