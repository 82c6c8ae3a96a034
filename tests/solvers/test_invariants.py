"""What must hold for every analytic method."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import wall

from earthbench.solvers import Domain, Method, OptionError, Result
from earthbench.validation import methods, solve

ANALYTIC = methods(numerical=False)
BOX = {"length": 20}  # janssen needs one
every_method = pytest.mark.parametrize("method", ANALYTIC, ids=lambda method: method.name)


def at_the_limit(method):
    """A method that follows the wall needs it to have moved, here well past its limit."""
    return {"box": BOX, "displacement": 3.0 if method.family == "moving" else None}


def sometimes(low, high):
    return st.one_of(st.just(0.0), st.floats(low, high).map(lambda value: round(value, 3)))


@st.composite
def walls(draw, method):
    """Values for `wall`, mostly inside the method's domain."""
    phi = draw(st.one_of(st.floats(1, 50), st.sampled_from([0.0, 30.0, 89.0])))
    values = {"height": draw(st.floats(0.1, 30)), "phi": phi, "delta": phi * draw(sometimes(0, 1))}
    extras = {
        "batter": ("batter", sometimes(-40, 40)),
        "slope": ("slope", sometimes(-45, 45)),
        "cohesion": ("cohesion", sometimes(0, 50)),
        "surcharge": ("surcharge", sometimes(0, 100)),
        "seismic load": ("kh", sometimes(0, 0.6)),
        "water": ("water_depth", st.floats(0, 40)),
    }
    values |= {
        key: draw(kind) for name, (key, kind) in extras.items() if name in method.domain.covers
    }
    if method.name == "janssen":
        values["box"] = {"length": 2.0}
    return {"state": draw(st.sampled_from(method.domain.states)), **values}


@every_method
@given(data=st.data())
def test_answer_is_physical_or_has_a_reason(method, data):
    case = wall(**data.draw(walls(method)))
    result = method.solve(case)
    json.dumps(result.to_dict(), allow_nan=False)
    if result.status != "ok":
        assert result.status == "not-applicable"
        assert result.reason and result.thrust_horizontal is None
        return
    # Only on a battered wall can a push on the face have a part that points away from it.
    upright = case.wall.batter == 0
    assert result.moment >= 0 and (result.thrust_horizontal >= 0 or not upright)
    assert result.height is None or 0 <= result.height <= case.wall.height
    if result.profile:
        assert result.profile.depth[[0, -1]] == approx([0, case.wall.height])
        assert (np.diff(result.profile.depth) >= 0).all()
        assert (result.profile.pressure >= 0).all() or not upright


@every_method
@settings(max_examples=20)
@given(data=st.data())
def test_similar_walls_scale(method, data):
    values = data.draw(walls(method))
    lengths = ("height", "cohesion", "surcharge", "water_depth")
    doubled = {key: 2 * value if key in lengths else value for key, value in values.items()}
    if "box" in values:
        doubled["box"] = {"length": 4.0}
    small, large = method.solve(wall(**values)), method.solve(wall(**doubled))
    assert small.status == large.status
    if small.status == "ok":
        assert large.thrust_horizontal == approx(4 * small.thrust_horizontal, rel=1e-6, abs=1e-9)


@every_method
@pytest.mark.parametrize("phi", [0, 1e-6])
def test_soil_without_strength_is_a_fluid(method, phi):
    result = method.solve(wall(method.domain.states[0], phi=phi, **at_the_limit(method)))
    assert result.thrust_horizontal == approx(
        324 * (1.06 if method.name == "handy" else 1), rel=1e-5
    )


@pytest.mark.parametrize(
    "method", [m for m in ANALYTIC if "active" in m.domain.states], ids=lambda m: m.name
)
@given(phi=st.floats(5, 38), rough=st.floats(0, 1))
@settings(max_examples=15)
def test_stronger_soil_pushes_less(method, phi, rough):
    shared = {"delta": rough * phi, **at_the_limit(method)}
    weak, strong = (method.solve(wall(phi=each, **shared)) for each in (phi, phi + 2))
    assert strong.thrust_horizontal < weak.thrust_horizontal


def test_refusal_and_warning_are_told_apart():
    assert "smooth" in solve(wall(delta=20), "rankine").warnings[0]
    assert "translating" in solve(wall(movement="rotation-base"), "liu").warnings[0]
    refused = solve(wall(cohesion=5, slope=5), "liu")
    assert (refused.status, refused.reason) == ("not-applicable", "does not model slope, cohesion")
    assert solve(wall(kh=0.1), "rankine").status == "not-applicable"


def test_a_method_cannot_return_nan():
    method = Method("nan", lambda case: Result(moment=float("nan")), "", "", Domain(("active",)))
    assert method.solve(wall()).status == "not-converged"


@pytest.mark.parametrize("options", [{"m": 2}, {"m": "nan"}, {"m": "x"}, {"n": 1}])
def test_bad_options(options):
    with pytest.raises(OptionError):
        solve(wall(), "twin-shear", **options)
