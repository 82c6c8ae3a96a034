"""A part of the ground puts a method outside its assumptions only where it bears on the answer."""

import pytest
from cross_checks.boxes import boxed_wall, effect_of_the_box
from support import wall

from earthbench.validation import solve


@pytest.mark.parametrize(
    ("state", "delta", "box", "bears"),
    [
        ("active", 20, {"length": 12, "floor": True}, False),
        ("active", 20, {"length": 2}, True),
        ("passive", 0, {"length": 14, "floor": True}, False),
        ("passive", 0, {"length": 9}, True),  # Rankine's wedge is 10.4 m long
        ("passive", 25, {"floor": True}, True),  # the spiral dips below the foot
    ],
)
def test_a_box_draws_a_warning_only_where_it_cuts_the_mechanism(state, delta, box, bears):
    boxed = solve(wall(state, delta=delta, box=box), "coulomb")
    assert bool(boxed.warnings) == bears
    assert boxed.thrust_horizontal == solve(wall(state, delta=delta), "coulomb").thrust_horizontal


def test_a_load_matters_only_within_reach_of_a_wedge():
    def status(start):
        strip = {"start": start, "width": 1, "pressure": 50}
        return solve(wall(delta=20, strips=[strip]), "liu").status

    assert (status(2), status(11)) == ("not-applicable", "ok")


def test_the_bounds_find_no_effect_where_the_rule_says_there_is_none():
    effects = [effect_of_the_box(boxed_wall(seed)) for seed in range(100, 106)]
    ignored = [each.least for each in effects if each and not each.bears]
    assert ignored and max(ignored) < 0.005
