"""Seeded, realistic walls over the whole case format. They are inputs, not measurements."""

from earthbench.solvers.case import Case, State
from earthbench.solvers.common.movement import resting
from earthbench.solvers.keys import Range
from earthbench.solvers.parameters import KEYS, with_values
from earthbench.validation.verification.seeded_walls import (
    Variant,
    drawn_wall,
    share,
    uneven,
    variants_of,
)

# The chance that a wall uses a key, and the keys that are commoner than that.
CHANCE = 0.13
COMMON_KEYS = {"delta": 0.8, "movement": 0.6, "batter": 0.3, "slope": 0.3, "thickness": 0.3}
LABORATORY_KEYS = {"delta": 0.9, "movement": 0.6, "slope": 0.2, "box_length": 0.7, "floor": 0.8}
# The walls are at their limit, in plane strain and at 1 g, which is what the rules are about.
LEFT_OUT = ("displacement", "box_width", "side_delta", "gravity")
FIELD = Variant("height", KEYS["height"], Range(0.5, 12))
LABORATORY = Variant("height", KEYS["height"], Range(0.2, 1))


def random_wall(seed: int) -> Case:
    """Draw a wall with a few of the optional keys, in either limit state.

    An even seed gives a wall 0.5 to 12 m high. An odd one gives a laboratory's: 0.2 to 1 m high,
    and usually in a box, which may be as short as 0.1H.
    """
    state: State = "active" if share(seed, "state") < 0.6 else "passive"
    heights, chances = (LABORATORY, LABORATORY_KEYS) if seed % 2 else (FIELD, COMMON_KEYS)
    chosen = [heights]
    case = drawn_wall(state, chosen, seed)
    assert case is not None
    for name in KEYS:
        own = [
            each for each in variants_of().values() if each.key.name == name and not each.is_extreme
        ]
        chance = chances.get(name, CHANCE)
        if not own or name in LEFT_OUT or share(seed, name, "used") >= chance:
            continue
        variant = own[int(len(own) * share(seed, name, "variant"))]
        with_it = drawn_wall(state, [*chosen, variant], seed)
        if with_it is not None:
            case, chosen = with_it, [*chosen, variant]
    return case


def moved_wall(seed: int) -> Case:
    """Draw the same wall at a displacement, from 0.1 to 30 times what reaches a usual limit."""
    case = random_wall(seed)
    usual = case.wall.height * (5e-4 if case.state == "active" else 5e-3)
    moved = uneven(usual * 0.1 * 300 ** share(seed, "displacement"))
    return with_values(case, {"displacement": moved})


def resting_wall(seed: int) -> Case:
    """Draw the same wall at rest."""
    return resting(random_wall(seed))
