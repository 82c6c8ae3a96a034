"""The support factor of a diagram, where it is known. The points are made up."""

import numpy as np
import pytest
from pytest import approx
from support import wall

from earthbench.datasets import Observation, WallTest
from earthbench.solvers import NotApplicable, Profile
from earthbench.validation import solve, support_factor

LOOSE = {"accuracy": 0.06}


@pytest.mark.parametrize(
    ("values", "exact"),
    [
        ({"phi": 32, "delta": 32}, "slip-line"),
        ({"state": "passive", "delta": 15}, "slip-line"),
        ({"delta": 20, "batter": 15, "slope": 10}, "slip-line"),
        ({"water_depth": 2, "cohesion": 4, "surcharge": 30}, "rankine"),
    ],
)
def test_the_bounds_enclose_one_for_the_exact_diagram(values, exact):
    case = wall(**values)
    lower, upper = support_factor(case, solve(case, exact).profile, **LOOSE)
    assert 0.94 < lower <= 1 + 1e-4 and 1 - 1e-4 <= upper < 1.06


def test_no_diagram_holds_with_less_than_the_exact_thrust():
    case = wall(height=2, phi=34, delta=20)
    theory, exact = solve(case, "wang"), solve(case, "slip-line").thrust_horizontal
    lower, upper = support_factor(case, theory.profile)
    assert exact / theory.thrust_horizontal < lower < upper < 1.02 * lower
    assert 1.05 < lower < 1.085  # an upper bound from another cone solver, on a regular mesh


def test_measured_points_are_extended_and_it_says_how():
    depths = [4.5, 1.5, 3, 3]
    points = tuple(Observation("pressure", 3 * depth, depth) for depth in depths)
    for given in (WallTest("a", wall(), points), Profile(depths, 3 * np.array(depths))):
        with pytest.warns(UserWarning, match="up from 1.5 m and down from 4.5 m, at the ratio"):
            bounds = support_factor(wall(), given, **LOOSE)
        assert bounds == approx((2, 2), rel=0.01)  # half of Rankine's pressure


def test_a_diagram_that_leaves_sand_bare_cannot_hold_it():
    lower, upper = support_factor(wall(), Profile([0, 2, 2, 6], [0, 0, 20, 60]), accuracy=np.inf)
    assert lower > 2 and upper == np.inf


@pytest.mark.parametrize(
    ("depth", "pressure", "reason"),
    [
        ([0, 7], [0, 1], "not on the wall"),
        ([0, 3, 6], [0, -1, 5], "pulls"),
        ([0, 6], [0, np.nan], "finite"),
        ([0, 6], [0, 0], "no pressure"),
        ([], [], "for each depth"),
    ],
)
def test_a_profile_that_is_no_diagram_is_refused(depth, pressure, reason):
    with pytest.raises(NotApplicable, match=reason):
        support_factor(wall(), Profile(depth, pressure))
