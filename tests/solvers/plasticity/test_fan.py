"""eurocode-7 and mylonakis, against separately recomputed values and their limits."""

import math

import pytest
from pytest import approx
from support import coefficient, wall

from earthbench.validation import solve


@pytest.mark.parametrize(
    ("state", "batter", "slope", "factors"),
    [
        ("passive", 0, 0, [4.6327, 4.6327, 6.2920, 4.6327]),
        ("active", 0, 10, [0.3316, 0.3216, 1.1577, 0.3216]),
        ("active", -25, 0, [0.1723, 0.1723, 1.4336, 0.1562]),
    ],
)
def test_eurocodes_factors(state, batter, slope, factors):
    result = solve(wall(state, delta=20, batter=batter, slope=slope), "eurocode-7")
    assert list(result.details.values()) == approx(factors, abs=6e-5)


@pytest.mark.parametrize("state", ["active", "passive"])
@pytest.mark.parametrize("soil", [{"cohesion": 10}, {"phi": 0, "cohesion": 20}])
def test_eurocode_gives_rankine_on_a_smooth_wall(state, soil):
    ours, rankine = (solve(wall(state, surcharge=5, **soil), m) for m in ("eurocode-7", "rankine"))
    assert (ours.thrust_horizontal, ours.moment) == approx(
        (rankine.thrust_horizontal, rankine.moment), rel=1e-5
    )


@pytest.mark.parametrize("state", ["active", "passive"])
def test_eurocode_is_exact_in_weightless_soil(state):
    case = wall(state, unit_weight=1e-6, surcharge=50, delta=25, batter=-10, slope=8)
    assert solve(case, "eurocode-7").moment == approx(solve(case, "slip-line").moment, rel=2e-4)


def test_eurocode_needs_a_fan():
    assert "standard requires" in solve(wall(slope=10), "eurocode-7").reason


@pytest.mark.parametrize(
    ("state", "delta", "kh", "k"),
    [
        ("passive", 30, math.tan(math.radians(10)), 5.147),
        ("passive", 20, math.tan(math.radians(20)), 3.613),
        ("active", 30, 0.2, 0.4737),
    ],
)
def test_mylonakis(state, delta, kh, k):
    assert coefficient(wall(state, delta=delta, kh=kh), "mylonakis") == approx(k, rel=2e-4)


def test_mylonakis_with_vertical_acceleration_alone_is_a_lighter_soil():
    light = solve(wall(delta=20, kv=0.25), "mylonakis").moment
    assert light == approx(0.75 * solve(wall(delta=20), "lancellotta").moment)


@pytest.mark.parametrize("method", ["mylonakis", "slip-line"])
@pytest.mark.parametrize(
    ("state", "batter", "untouched"),
    [
        ("passive", 0, {"box": {"length": 0.6}}),
        ("active", -20, {"movement": "rotation", "pivot_depth": 6.05}),
    ],
)
def test_an_earthquake_does_not_turn_a_box_or_a_pivot(method, state, batter, untouched):
    keys = {"state": state, "batter": batter, "delta": 20, "kh": 0.2}
    found, plain = solve(wall(**keys, **untouched), method), solve(wall(**keys), method)
    assert found.status == "ok" and found.warnings
    assert found.thrust_horizontal == approx(plain.thrust_horizontal)


@pytest.mark.parametrize("slope", [-20, 20])
def test_eurocode_warns_where_a_trace_of_cohesion_takes_it_past_the_exact_resistance(slope):
    keys = {"state": "passive", "phi": 33, "delta": 20, "slope": slope}
    exact = solve(wall(**keys), "slip-line").thrust_horizontal
    found = solve(wall(**keys, cohesion=1e-9), "eurocode-7")
    is_warned = any("too much resistance" in each for each in found.warnings)
    assert is_warned == (found.thrust_horizontal > exact) == (slope < 0)
