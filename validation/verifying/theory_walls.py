"""Seeded walls within a method's declared domain, the plainest first. They are not measurements."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from ...solvers.case import Case, State
from ...solvers.case_keys import KEYS, features
from ...solvers.domain import DISPLACEMENT
from ...solvers.method import Method
from ...solvers.parameters import with_values
from ...solvers.uniform import uniform_case
from .drawn_walls import Variant, drawn_wall, share, variants_of

PLAIN: dict[str, Any] = {"height": 6.0, "unit_weight": 18.0}
# The walls that have several keys at once.
MIXED = 4
# A similar wall is this many times as high, and its soil this many times as heavy.
HIGHER, HEAVIER = 3.0, 1.7
# The lines along which a thrust should be continuous: a key, and its values at the two ends.
LINES = {
    "phi": (20.0, 40.0),
    "delta": (0.0, 31.0),
    "slope": (-12.0, 12.0),
    "batter": (-10.0, 10.0),
    "cohesion": (0.0, 10.0),
    "surcharge": (0.0, 30.0),
    "kh": (0.0, 0.15),
}


def plain_wall(method: Method, state: State, **values: Any) -> Case:
    """Return a vertical wall in level sand, with whatever else the method cannot do without."""
    needs: dict[str, Any] = {}
    if DISPLACEMENT in method.domain.requires:
        needs["displacement"] = 0.5 * PLAIN["height"]  # far enough for any limit state
    if KEYS["box_length"].feature in method.domain.requires:
        needs["box"] = {"length": 0.3 * PLAIN["height"]}
    if method.domain.recommended_phi:
        needs["phi"] = min(31.0, 0.9 * method.domain.recommended_phi)
    covered = set(method.domain.covers)
    if state == "at-rest" or "wall friction" not in covered:
        values.pop("delta", None)
    case = uniform_case(state, **{**PLAIN, "phi": 31.0, **needs, **values})
    for movement in ("rotation-base", "rotation-top"):
        if method.domain.refusal(case) and state != "at-rest":
            case = with_values(case, {"movement": movement})
    return case


def with_each_movement(method: Method, case: Case) -> list[Case]:
    """Return the wall, and then the same one with each other movement that the method covers."""
    walls = [case]
    feature_of = KEYS["movement"].feature
    assert isinstance(feature_of, Mapping)
    for movement in ("rotation-base", "rotation-top"):
        if feature_of[movement] in method.domain.covers and movement != case.wall.movement:
            walls.append(with_values(case, {"movement": movement}))
    return walls


def walls_within(method: Method, state: State) -> list[Case]:
    """Draw a wall for each key that the method covers: alone, on a rough wall, and with others."""
    known = variants_of()
    usual = [each for each in known.values() if _is_covered(method, each)]
    needed = [each for each in usual if _feature(each) in method.domain.requires][:1]
    rough = [known["delta"]] if known["delta"] in usual else []
    choices: list[list[Variant]] = [[], *([each] for each in usual)]
    choices += [[*rough, each] for each in usual if rough and each not in rough]
    for number in range(MIXED):
        choices.append(
            [each for each in usual if share("mixed", number, each.name) < 3 / len(usual)]
        )
    walls = [plain_wall(method, state)]
    for variants in choices:
        seed = " ".join(["verify", *(each.name for each in variants)])
        case = drawn_wall(state, [*needed, *variants], seed)
        if case and not method.domain.refusal(case) and not method.domain.warnings(case):
            walls.append(case)
    return sorted(dict.fromkeys(walls), key=lambda case: len(features(case)))


def _feature(variant: Variant) -> str | None:
    feature = variant.key.feature
    return feature if isinstance(feature, str | None) else feature.get(str(variant.value))


def _is_covered(method: Method, variant: Variant) -> bool:
    return _feature(variant) in method.domain.covers and not variant.is_extreme


def lines_within(method: Method, state: State) -> Iterator[tuple[Case, str, float, float]]:
    """Yield a wall, one of its keys that the method covers, and the two ends of that key's line."""
    case = plain_wall(method, state, delta=15.0)
    for name, (low, high) in LINES.items():
        feature = KEYS[name].feature
        if feature is None or feature in method.domain.covers:
            try:
                with_values(case, {name: high})
            except ValidationError:
                continue
            yield case, name, low, high
