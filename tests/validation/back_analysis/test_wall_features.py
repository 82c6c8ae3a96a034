"""``fit`` and ``sweep`` reach the numbers of a wall as it was built. The data are synthetic."""

import pytest
from pytest import approx
from support import wall

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.solvers import OptionError
from earthbench.solvers.parameters import with_values
from earthbench.validation import fit, solve, sweep

STRIP = [{"start": 1, "width": 2, "pressure": 20}]


def measured(case, thrust):
    test = WallTest("a", case, (Observation("thrust_horizontal", thrust),))
    return Dataset("synthetic", "Synthetic", "Made up for a test", (test,))


@pytest.mark.parametrize(
    ("method", "values", "name", "truth"),
    [
        ("janssen", {"delta": 20, "box": {"length": 1}}, "box_length", 2.2),
        ("trial-wedge", {"surface": [(3, 0.5)]}, "rise.1", 1.2),
        ("trial-wedge", {"surface": [(3, 1)]}, "distance", 5),
        ("trial-wedge", {"strips": STRIP}, "strip_pressure", 45),
        ("trial-wedge", {"lines": [{"start": 1, "load": 9}]}, "load", 30),
    ],
)
def test_a_number_is_recovered_and_swept(method, values, name, truth):
    case = wall(**values)
    thrust = solve(with_values(case, {name: truth}), method).thrust_horizontal
    assert fit(measured(case, thrust), method, name)[0].parameters[name].value == approx(
        truth, 1e-3
    )
    assert sweep(case, {name: [truth]}, method)["thrust_horizontal"][0] == approx(thrust)


def test_a_pivot_that_the_method_ignores_is_not_identifiable():
    case = wall(movement="rotation", pivot_depth=9)
    assert not fit(measured(case, 100), "rankine", "pivot_depth")[0].identifiable
    with pytest.raises(OptionError, match="rotation"):
        fit(measured(wall(), 100), "rankine", "pivot_depth")


def test_a_search_steps_around_invalid_walls():
    case = wall(strips=STRIP, box={"length": 4})
    assert fit(measured(case, 120), "trial-wedge", "strip_start")[0].status == "ok"
