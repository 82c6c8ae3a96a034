"""Similar walls share one solve at the assumed dilation."""

from pytest import approx
from support import wall

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.solvers.parameters import similar_wall
from earthbench.validation import Runner, solve
from earthbench.validation.comparison import assumed_dilation


def test_a_scaled_result_is_the_walls_own(monkeypatch):
    """At a small displacement the load is unique, so the wall itself is the control."""
    monkeypatch.setattr(assumed_dilation, "ELEMENTS", 200)
    values = {"height": 3, "phi": 34, "delta": 20, "surcharge": 7, "young_modulus": 40_000}
    cases = {"small": wall(**values), "large": similar_wall(wall(**values), 2)}
    moved = {"small": 3e-4, "large": 6e-4}
    tests = [
        WallTest(name, case, (Observation("thrust_horizontal", 1, displacement=moved[name]),))
        for name, case in cases.items()
    ]
    totals = []
    runner = Runner(progress=lambda label, done, total: totals.append(total))
    found = assumed_dilation.assumed_results([Dataset("made-up", "", "", tuple(tests))], runner)
    assert set(totals) == {2}  # one stage and the limit, for both walls
    small, large = (found["made-up", name][moved[name]] for name in cases)
    own = solve(wall(**values, dilation=4, displacement=3e-4), "fem", elements=200)
    for name in ("thrust_horizontal", "moment", "height"):
        assert getattr(small, name) == approx(getattr(own, name), rel=0.01)
    assert small.profile.at([1, 2]) == approx(own.profile.at([1, 2]), rel=0.03)
    assert large.moment == approx(8 * small.moment)
