"""Fits whose misfit has a ridge, a flat or a second hollow. Every observation is made up."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support import wall

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.solvers import Case, Domain, Method, Option, from_diagram, uniform_case
from earthbench.validation import Runner, fit, get_method, solve
from earthbench.validation.back_analysis.fits import best_fit
from earthbench.validation.back_analysis.free_parameters import FreeParameters
from earthbench.validation.back_analysis.leaving_out import turns
from earthbench.validation.back_analysis.misfit import Misfit
from earthbench.validation.back_analysis.search import LONG_LOG

DEPTHS = np.linspace(0.5, 5.8, 12)


def fitted(case, observations, method, free):
    test = WallTest("a", case, tuple(observations))
    return fit(Dataset("made-up", "", "", (test,)), method, free)[0]


def test_a_curve_that_softens_cannot_tell_phi_from_delta():
    """The theory cannot soften, so it fits badly, and about as badly all along a curved ridge."""
    moved = [0, 0.002, 0.005, 0.01, 0.017, 0.03, 0.06, 0.1]
    curves = {
        "thrust_horizontal": [1.0383, 5.6679, 12.816, 21.072, 24.283, 20.499, 15.185, 14.703],
        "moment": [0.17117, 0.96782, 2.1856, 3.61, 4.1465, 3.4963, 2.594, 2.5139],
    }
    observations = [
        Observation(quantity, value, displacement=displacement)
        for quantity, curve in curves.items()
        for displacement, value in zip(moved, curve, strict=True)
    ]
    case = uniform_case("passive", height=0.5, unit_weight=16.8, phi=40, delta=20)
    method, test = get_method("mobilised"), WallTest("a", case, tuple(observations))
    free = FreeParameters([case], method, ["phi", "delta", "reach"], None)
    effort = replace(LONG_LOG, valley_points=3)  # to be quick
    found = best_fit("a", Misfit([test], method, free, {}, Runner(), effort))
    assert not found.identifiable and "cannot determine delta" in found.warnings[0]
    smooth, rough = found.equally_good[0], found.equally_good[-1]
    assert (smooth["phi"], smooth["delta"]) == approx((53.6, 0), abs=0.1)
    assert rough["phi"] == approx(rough["delta"])
    phi = found.parameters["phi"]
    assert phi.low < rough["phi"] and smooth["phi"] < phi.high


def test_a_layer_in_tension_does_not_trap_the_search():
    """Differential evolution finds the same least misfit. The top layer's φ has no effect there."""
    pressures = [-0.2132, -0.0254, -0.0364, 0.5292, 0.7901, 2.1934, 4.9291]
    pressures += [2.8691, 5.642, 7.587, 5.2581, 7.3562, 8.169, 10.1121]
    points = zip(pressures, np.linspace(0.15, 3.9, 14), strict=True)
    layer = {"thickness": 1, "unit_weight": 18, "cohesion": 14.7}
    case = Case(
        state="active",
        wall={"height": 4},
        ground={"surcharge": 10},
        layers=[{**layer, "phi": phi} for phi in (22.9, 30.7, 37.6, 21.1)],
    )
    free = ["phi.1", "phi.2", "phi.3", "phi.4", "cohesion"]
    found = fitted(
        case, [Observation("pressure", *each, 0.30533) for each in points], "rankine", free
    )
    assert 14 * found.misfit**2 == approx(16.2, abs=0.01)
    values = [found.parameters[name].value for name in free[1:]]
    assert values == approx([15.8, 24.5, 31.7, 13.3], abs=0.06)
    assert not found.identifiable and np.ptp([each["phi.1"] for each in found.equally_good]) > 15


def test_an_interval_holds_a_second_hollow_that_is_nearly_as_deep():
    def function(case, a):
        """The pressure at mid-height is right at a = 0.3 and at 0.7; that at the foot, at 0.3."""
        middle = 20 + 100 * (a - 0.3) * (a - 0.7)
        return from_diagram(case, [0, 3, 6], [0, middle, 10 + 2 * (a - 0.3)])

    option = Option("a", 0.2, "", low=0.0, high=1.0)
    method = Method("made-up", function, "", "", Domain("active"), option)
    found = fitted(
        wall(),
        [Observation("pressure", 20, 3, 0.5), Observation("pressure", 10, 6, 1)],
        method,
        "a",
    )
    a = found.parameters["a"]
    assert found.identifiable and a.value == approx(0.3, abs=1e-3)
    assert 0.25 < a.low < 0.3 and 0.7 < a.high < 0.75


@pytest.mark.parametrize("seed", range(3))
def test_an_interval_holds_every_pair_that_independent_errors_would_allow(seed):
    """Liu's profile is fitted by another theory, so the residuals are correlated."""
    case = wall(phi=34, delta=30)
    noise = np.random.default_rng(seed).normal(0, 0.3, len(DEPTHS))
    measured = solve(case, "liu").profile.at(DEPTHS) + noise
    points = [Observation("pressure", *each) for each in zip(measured, DEPTHS, strict=True)]
    found = fitted(case, points, "paik-salgado", ["phi", "delta"])
    phi, delta = found.parameters["phi"], found.parameters["delta"]

    def cost(phi, delta):
        predicted = solve(wall(phi=phi, delta=delta), "paik-salgado").profile
        return np.inf if predicted is None else np.sum((predicted.at(DEPTHS) - measured) ** 2)

    # Student's t for ten degrees of freedom.
    level = cost(phi.value, delta.value) * (1 + 2.228**2 / 10)
    shares = np.linspace(0, 1, 40)
    beyond = [(end, share * end) for end in (phi.low - 0.05, phi.high + 0.05) for share in shares]
    for end in filter(lambda end: end > 0, (delta.low - 0.1, delta.high + 0.1)):
        beyond += [(end + 25 * share, end) for share in shares]
    assert min(cost(*pair) for pair in beyond) > level


def test_tests_are_left_out_by_their_units():
    assert turns("abacb") == [[0, 2], [1, 4], [3]]
    assert turns("abacb", most=2) == [[0, 2, 3], [1, 4]]
