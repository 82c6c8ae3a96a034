"""Large ground, and the searches and marches that keep it quick."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import layered, wall

from earthbench.solvers.common.critical_angle import argmin
from earthbench.solvers.plasticity import characteristics
from earthbench.validation import solve

SHAPES = {
    "smooth": lambda x: np.exp(x) - x,
    "kinked": lambda x: np.abs(x) + x / 3,
    "slightly kinked": lambda x: x**2 + 1e-4 * np.abs(x),
    "ending": lambda x: np.where(x < 0, np.inf, x),
    "jumping": lambda x: x**2 + x / 10 + (x < 0),
}


@pytest.mark.parametrize("shape", SHAPES)
@given(st.lists(st.floats(0.05, 1.45), min_size=1, max_size=4))
def test_the_search_finds_the_least_value_of_any_shape(shape, places):
    known = np.array(places)[:, None]
    found = argmin(lambda trials: SHAPES[shape](trials - known), 0, 1.5, len(known))
    assert SHAPES[shape](found - known) - SHAPES[shape](np.zeros(1)) == approx(0, abs=1e-7)
    if shape == "smooth":
        assert found == approx(known, abs=1e-7)


def test_compiled_slip_lines_are_the_same_to_the_last_bit(monkeypatch):
    cases = [wall(delta=20), wall("passive", delta=25, cohesion=8, slope=10, batter=5)]
    answers = []
    for nets in (10**9, 0):
        monkeypatch.setattr(characteristics, "NETS_BEFORE_COMPILING", nets)
        answers.append([solve(case, "slip-line").to_dict() for case in cases])
    assert answers[0] == answers[1] and all(each["status"] == "ok" for each in answers[0])


def test_forty_equal_layers_and_a_surveyed_slope_are_coulombs_wall():
    layers = layered(*[(0.15, 18 + n * 1e-9, 30, 0) for n in range(40)], delta=20)
    points = [(x, x * np.tan(np.radians(10))) for x in np.linspace(0, 60, 1501)[1:].tolist()]
    surveyed = layered((None, 18, 30, 0), delta=20, surface=points)
    for case, slope in ((layers, 0), (surveyed, 10)):
        known = solve(wall(delta=20, slope=slope), "coulomb").thrust_horizontal
        assert solve(case, "trial-wedge").thrust_horizontal == approx(known, rel=1e-6)


@pytest.mark.parametrize("method", ["trial-wedge", "fem", "static-bound"])
def test_ground_beyond_the_limits_is_refused_with_the_limit(method):
    case = layered(*[(0.02, 18, 30 + n % 2, 0) for n in range(301)])
    result = solve(case, method)
    assert result.status == "not-applicable" and "at most" in result.reason
