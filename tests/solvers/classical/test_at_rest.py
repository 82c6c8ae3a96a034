"""at-rest, and janssen, which starts from the same K0."""

import math

import pytest
from pytest import approx
from support import FOOT, PCF, PLF, PSF, wall

from earthbench.solvers import Case
from earthbench.validation import solve


def resting(method="at-rest", options=(), **values):
    return solve(wall("at-rest", **values), method, **dict(options))


def test_das_13_1():
    weights = {"unit_weight": 100, "saturated_unit_weight": 122.4, "water_unit_weight": 62.4}
    weights = {name: value * PCF for name, value in weights.items()}
    result = resting(height=15 * FOOT, ocr=2, water_depth=10 * FOOT, **weights)
    assert result.thrust_horizontal / PLF == approx(8380, abs=2)


@pytest.mark.parametrize(("formula", "k0"), [("mayne-kulhawy", 0.871), ("eurocode", 0.714)])
def test_the_two_formulas(formula, k0):
    result = resting(phi=40, ocr=4, options={"formula": formula})
    assert result.thrust_horizontal / 324 == approx(k0, abs=5e-4)


def test_a_given_k0_and_one_past_kp():
    assert resting(k0=0.8).thrust_horizontal == approx(0.8 * 324)
    held = resting(ocr=100)
    assert held.thrust_horizontal == approx(3 * 324) and "past Kp" in held.warnings[0]


def limits_passed(result):
    """The limit, active or passive, of each warning that K0 is beyond one."""
    assert result.status == "ok"
    return [each.split()[6] for each in result.warnings if " is beyond the " in each]


@pytest.mark.parametrize(
    "values",
    [{}, {"cohesion": 20}, {"cohesion": 20, "surcharge": 90}, {"slope": 20}, {"water_depth": 2}],
    ids=str,
)
def test_k0_is_warned_of_just_beyond_rankines_limits(values):
    water = 9.81 * (6 - values.get("water_depth", 6))
    load = 108 + values.get("surcharge", 0) - water
    from_the_slope = 1 + math.sin(math.radians(values.get("slope", 0)))
    for state, outwards in (("active", 0.999), ("passive", 1.001)):
        at_the_foot = solve(wall(state, **values), "rankine").profile.at(6)[0] - water
        k0 = at_the_foot / load / from_the_slope
        assert limits_passed(resting(k0=k0 * outwards, **values)) == [state]
        assert limits_passed(resting(k0=k0 / outwards, **values)) == []


def test_a_k0_beyond_the_limit_is_still_used():
    result = resting(height=3, k0=4)
    assert result.thrust_horizontal == approx(324) and limits_passed(result) == ["passive"]


def test_jakys_k0_is_within_the_limits_but_an_ocr_under_a_slope_may_not_be():
    for phi in (0.5, 15, 30, 45, 60):
        for share in (0, 0.3, 0.9, 1):
            assert not resting(phi=phi, slope=share * phi).warnings
    assert limits_passed(resting(ocr=100)) == []
    assert limits_passed(resting(ocr=16, slope=25)) == ["passive"]


def test_each_layer_on_the_wall_has_its_own_limits():
    soils = [(2, 40, 4), (2, 30, 4), (2, 30, 0.2), (2, 20, 9)]
    layers = [{"thickness": h, "unit_weight": 18, "phi": phi, "k0": k0} for h, phi, k0 in soils]
    result = solve(Case(state="at-rest", wall={"height": 6}, layers=layers), "at-rest")
    assert limits_passed(result) == ["passive", "active"]


def test_the_methods_that_start_from_rest_warn_too():
    narrow, moved = {"box": {"length": 2}}, wall("passive", k0=3.5, delta=20, displacement=0.01)
    assert limits_passed(resting("janssen", k0=4, **narrow)) == ["passive"]
    assert "past Kp" in resting("janssen", ocr=100, **narrow).warnings[0]
    assert limits_passed(resting("janssen", {"K": 0.5}, k0=4, **narrow)) == []
    assert limits_passed(solve(moved, "mobilised")) == ["passive"]
    assert limits_passed(solve(moved, "hyperbolic", start="rest")) == ["passive"]
    assert limits_passed(solve(moved, "hyperbolic")) == []


def test_at_the_angle_of_repose_it_is_rankines_state():
    ours, rankine = resting(slope=30), solve(wall(slope=30), "rankine")
    assert (ours.thrust_horizontal, ours.thrust_vertical) == approx(
        (rankine.thrust_horizontal, rankine.thrust_vertical)
    )
    assert "falling slope" in resting(slope=-5).reason


def test_caltrans_table_5_2():
    strip = {"start": 3 * FOOT, "width": 12 * FOOT, "pressure": 300 * PSF}
    result = resting(height=12 * FOOT, unit_weight=1e-9, strips=[strip])
    assert result.profile.at([2 * FOOT, 4 * FOOT, 10 * FOOT]) / PSF == approx(
        [150.1, 171.5, 96.4], abs=0.1
    )
    exact = 2 * 300 * 12 / math.pi * (math.atan(15 / 12) - math.atan(3 / 12))
    assert result.thrust_horizontal / PLF == approx(exact, rel=2e-4)


@pytest.mark.parametrize(("start", "share"), [(1, 0.539), (6, 0.32)])
def test_a_line_loads_integral(start, share):
    case = wall("at-rest", lines=[{"start": start, "load": 100}])
    by_rule = solve(case, "at-rest", lines="design-rule").thrust_horizontal
    assert by_rule - 162 == approx(100 * share, rel=5e-4)


@pytest.mark.parametrize("start", [0.013, 0.1, 0.6, 6])
def test_a_line_load_is_elastic_however_near(start):
    loaded = resting(lines=[{"start": start, "load": 100}])
    assert loaded.thrust_horizontal - 162 == approx(200 / math.pi * 36 / (36 + start**2), rel=3e-3)
    narrow = resting(strips=[{"start": start, "width": 1e-5, "pressure": 1e7}])
    assert loaded.moment == approx(narrow.moment, rel=1e-4) and not loaded.warnings


def test_a_line_load_near_or_at_the_wall():
    near = resting(height=1, unit_weight=16, phi=35, lines=[{"start": 0.1, "load": 5}])
    assert near.moment == approx(3.85, abs=0.005)
    assert "moved out" in resting(lines=[{"start": 0, "load": 5}]).warnings[0]


@pytest.mark.parametrize(("width", "pressure"), [(0.9, 18.896), (4.5, 50.174)])
def test_janssen_against_xc(width, pressure):
    result = resting("janssen", height=9, unit_weight=15.696, delta=20, box={"length": width})
    assert result.profile.at(9) == approx(pressure, abs=5e-4)


def test_janssens_thrust_and_its_smooth_limit():
    values = {"height": 7.5, "unit_weight": 19.613, "box": {"length": 2.5}}
    assert resting("janssen", delta=20, **values).thrust_horizontal == approx(197.8, abs=0.05)
    smooth = resting("janssen", surcharge=9, **values)
    assert smooth.moment == approx(resting(surcharge=9, **values).moment)
    assert "needs a fixed face" in resting("janssen").reason
