"""Strip and line loads in the model and the bounds."""

import numpy as np
import pytest
from cross_checks.random_walls import random_wall
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx
from support import wall

from earthbench.fem.surface_loads import patches, pressure_on
from earthbench.validation import solve


def strip(start, width, pressure):
    return [{"start": start, "width": width, "pressure": pressure}]


def thrusts(case):
    names = ("kinematic-bound", "fem", "static-bound")
    return [solve(case, name, elements=600, accuracy=0.02).thrust_horizontal for name in names]


@example(start=1.0, width=0.46875, total=23.0, soil={}, box=None)  # its flat top is a sliver
@given(
    start=st.floats(0, 4),
    width=st.floats(1e-4, 2),
    total=st.floats(0.01, 100),
    soil=st.sampled_from([{}, {"cohesion": 2}, {"phi": 0, "cohesion": 20}, {"surcharge": 3}]),
    box=st.sampled_from([None, {"length": 6}]),
)
def test_spreading_keeps_the_total_and_the_centre(start, width, total, soil, box):
    case = wall(strips=strip(start, width, total / width), box=box, **soil)
    (patch,), end = patches(case), 6 if box else 50
    x = np.unique(np.clip([0, *patch.kinks, end], 0, end))
    pressure = pressure_on(case, np.column_stack([x[:-1], x[1:]])) - case.ground.surcharge
    assert np.diff(x) @ pressure[:, 2] == approx(total, rel=1e-5)
    assert pressure.max() <= total / width * (1 + 1e-6)
    if patch.left > 0 and patch.right < end:
        assert (patch.left + patch.right) / 2 == approx(start + width / 2)


def test_an_endless_strip_is_a_surcharge():
    assert thrusts(wall(strips=strip(0, 500, 20))) == approx([148] * 3, rel=0.003)


@pytest.mark.parametrize(
    "values",
    [
        {"strips": strip(1, 2, 20)},
        {"lines": [{"start": 1, "load": 20}]},
        {"strips": strip(1, 2, 20), "slope": 20, "delta": 20},
        {"strips": strip(2, 1, 150), "phi": 42, "delta": 20},
    ],
)
def test_the_bounds_lie_just_above_the_wedge(values):
    case = wall(**values)
    wedge, (kinematic, model, static) = solve(case, "trial-wedge").thrust_horizontal, thrusts(case)
    assert wedge < kinematic < static < 1.05 * wedge and model == approx(kinematic, rel=0.01)


def test_only_a_load_that_was_spread_warns():
    bare, strong = (
        solve(wall(strips=strip(1, 2, 20), surcharge=q), "static-bound", elements=600)
        for q in (0, 5)
    )
    assert "spread" in bare.warnings[-1] and 0 < bare.details["load_spread"] < 0.2
    assert "load_spread" not in strong.details


@pytest.mark.parametrize("seed", [1007, 1008])
def test_loads_that_the_first_mesh_cannot_carry_are_still_bounded(seed):
    """Each of these walls has two line loads that overlap once they are spread."""
    case = random_wall(seed)
    assert len(case.ground.lines) == 2
    assert solve(case, "static-bound").details["gap"] < 0.02
