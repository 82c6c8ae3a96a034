import numpy as np
import pytest
from pytest import approx
from support import wall

from earthbench.validation import solve


@pytest.mark.parametrize(("delta", "exact"), [(0, 108), (30, 86.2)])
def test_thrust_falls_from_rest_to_the_exact_value(delta, exact):
    result = solve(wall(delta=delta), "fem")
    assert result.thrust_horizontal == approx(exact, rel=0.02)
    assert result.height == approx(2, rel=0.03)
    assert result.thrust_vertical == approx(
        result.thrust_horizontal * np.tan(np.radians(delta)), rel=0.03, abs=1e-6
    )
    assert np.trapezoid(result.profile.pressure, result.profile.depth) == approx(
        result.thrust_horizontal
    )
    assert result.solution.thrust[[0, -1]] == approx([162, result.thrust_horizontal])
    assert result.details["residual"] <= 1e-3


def test_the_same_case_gives_the_same_mesh():
    first, second = (solve(wall(delta=20), "fem", elements=300, passes=2) for _ in range(2))
    assert np.array_equal(first.solution.nodes, second.solution.nodes)
    assert first.thrust_horizontal == second.thrust_horizontal
