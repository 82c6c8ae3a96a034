"""slip-line where its stresses jump, and under an earthquake."""

import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import coefficient, wall

from earthbench.datasets import load_dataset
from earthbench.validation import solve


@pytest.mark.parametrize(
    ("state", "phi", "delta", "batter", "slope", "k"),
    [
        ("active", 30, 0, 0, 10, 0.3749),
        ("passive", 30, 0, 0, -12, 1.9992),
        ("passive", 30, 0, 10, 0, 2.4363),
        ("passive", 35, 35 / 3, 0, -70 / 3, 1.8644),
        ("passive", 40, 0, 30, 0, 1.8657),
        ("passive", 40, 20, -5, -32, 1.9184),
        ("passive", 35, 0, 20, 14, 3.4315),
    ],
)
def test_against_a_separate_integration(state, phi, delta, batter, slope, k):
    case = wall(state, phi=phi, delta=delta, batter=batter, slope=slope)
    assert coefficient(case, "slip-line") * math.cos(math.radians(batter)) ** 2 == approx(
        k, rel=2e-4
    )


@pytest.mark.parametrize(("slope", "theirs"), [(-10, 0.481), (0, 0.570), (20, 0.894), (25, 1.085)])
def test_perozzi_and_puzrins_moments(slope, theirs):
    result = solve(wall(delta=20, batter=25, slope=slope, movement="rotation-base"), "slip-line")
    assert result.moment / 648 == approx(theirs, abs=0.0011)


def test_the_jump_is_exact_for_rotation_only():
    moved, turned = (
        solve(wall(height=5, slope=10, movement=each), "slip-line")
        for each in ("translation", "rotation-base")
    )
    assert moved.thrust_horizontal == turned.thrust_horizontal == approx(84.36, abs=0.005)
    assert "safe, but not exact" in moved.warnings[0] and not turned.warnings


def test_no_ordinary_active_wall_is_refused():
    for phi, rough, batter, slope in product((25, 32, 40), (0, 0.5, 1), (-10, 0, 20), (-10, 0, 20)):
        case = wall(phi=phi, delta=rough * phi, batter=batter, slope=slope)
        assert solve(case, "slip-line").status == "ok", case


def test_leygues_seventh_wall_stands_in_rankines_zone():
    case = load_dataset("leygue-1885").tests[6].case
    assert solve(case, "slip-line").moment == approx(solve(case, "rankine").moment)


@pytest.mark.parametrize(("state", "slope"), [("active", 15), ("passive", -15)])
@pytest.mark.parametrize("surcharge", [0, 30])
def test_fan_and_jump_meet_at_rankines_state(state, slope, surcharge):
    cases = [
        wall(state, delta=15 + step, slope=slope, surcharge=surcharge) for step in (-0.01, 0.01)
    ]
    jump, fan = (solve(case, "slip-line") for case in cases)
    assert (jump.details["field"], fan.details["field"]) == ("jump", "fan")
    assert jump.thrust_horizontal == approx(fan.thrust_horizontal, rel=1e-3)
    assert jump.slip_angle == approx(fan.slip_angle, abs=0.2)


@settings(max_examples=40)
@given(
    state=st.sampled_from(["active", "passive"]),
    rough=st.floats(0, 0.6),
    batter=st.floats(0, 20),
    slope=st.floats(-15, 15),
    surcharge=st.sampled_from([0, 40, 4000]),
    kh=st.sampled_from([0, 0.15]),
)
def test_no_wedge_passes_the_field(state, rough, batter, slope, surcharge, kh):
    case = wall(state, delta=30 * rough, batter=batter, slope=slope, surcharge=surcharge, kh=kh)
    field, wedge = (solve(case, name).thrust_horizontal for name in ("slip-line", "mononobe-okabe"))
    low, high = (wedge, field) if state == "active" else (field, wedge)
    assert 0.7 * high < low < high * (1 + 1e-4)


@pytest.mark.parametrize(
    ("delta", "turn", "cell"), [(30, 10, 5.69), (20, 10, 4.57), (20, 20, 3.72)]
)
def test_an_earthquake_gives_kerisel_and_absis_turned_cells(delta, turn, cell):
    case = wall("passive", delta=delta, kh=math.tan(math.radians(turn)))
    assert coefficient(case, "slip-line") == approx(cell, rel=0.003)


def test_a_turned_net_is_turned_back():
    lines = solve(wall(delta=20, kh=0.2), "slip-line").solution.lines
    assert lines[0][[0, -1]].min(axis=0) == approx([0, 0], abs=1e-6)


def test_with_cohesion_a_folded_fan_stands_in_for_the_jump():
    values = {"state": "passive", "slope": -12, "movement": "rotation-base"}
    trace, sand = (solve(wall(cohesion=c, **values), "slip-line") for c in (0.01, 0))
    assert (trace.details["field"], sand.details["field"]) == ("fold", "jump")
    assert trace.moment == approx(sand.moment, rel=0.01) and "not exact" in trace.warnings[0]
    clay = wall(cohesion=10, **values)
    bound = solve(clay, "static-bound", elements=500).moment
    assert solve(clay, "slip-line").moment == approx(bound, rel=0.01)
