"""Walls drawn from the declarations of the keys, and those of them that a method is checked on.

They are inputs, not measurements. A *variant* is one key in one of its declared ranges, or at one
of its choices. Every number is drawn from a hash of the seed and of its own name, so a new key
leaves other walls as they are.
"""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import ValidationError

from ...solvers.case import Case, State
from ...solvers.common.geostatic import scale_of
from ...solvers.domain import DISPLACEMENT
from ...solvers.keys import Range
from ...solvers.method import Method
from ...solvers.parameters import KEYS, CaseKey, features, keys_of, with_values
from ...solvers.uniform import uniform_case

# Keys that give no valid case in so many draws exclude one another, as slope and surface do.
ATTEMPTS = 6
# These scales depend on other drawn keys, so the values that are measured in them come last.
_SOIL_SCALES = ("γ", "φ", "c")
# The size and the weight of the plainest wall.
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


@dataclass(frozen=True)
class Variant:
    """One key, with the range from which its value is drawn or else the value itself."""

    name: str
    key: CaseKey
    value: Range | str | bool
    is_extreme: bool = False


@cache
def variants_of(model: type[Case] = Case) -> dict[str, Variant]:
    """List the variants by name: ``slope``, ``slope#2`` for its second range, ``slope!1`` for
    its first extreme one, ``floor``, and ``movement=rotation`` for a choice."""
    return {variant.name: variant for key in keys_of(model) for variant in _variants(key)}


def _variants(key: CaseKey) -> Iterator[Variant]:
    for choice in key.choices:
        if choice != key.default:
            yield Variant(f"{key.name}={choice}", key, choice)
    if isinstance(key.default, bool):
        yield Variant(key.name, key, not key.default)
    for number, usual in enumerate(key.usual, start=1):
        if number > 1:
            yield Variant(f"{key.name}#{number}", key, usual)
        elif key.feature is not None or not key.is_required:  # else every such table has it
            yield Variant(key.name, key, usual)
    for number, extreme in enumerate(key.extreme, start=1):
        yield Variant(f"{key.name}!{number}", key, extreme, is_extreme=True)


def share(*names: object) -> float:
    """Return a number from 0 to below 1 that depends on these names alone, on any machine."""
    digest = hashlib.sha256(" ".join(map(str, names)).encode()).digest()
    return int.from_bytes(digest[:6]) / 2**48


def uneven(value: float) -> float:
    """Round to three figures, of which the last is neither 0 nor 5.

    Round numbers hide mistakes: at φ = 30°, sin φ equals 1 − sin φ.
    """
    place = math.floor(math.log10(abs(value))) - 2
    figures = round(value / 10.0**place)
    if figures % 5 == 0:
        figures += 1
    return float(f"{figures}e{place}")


def drawn_wall(
    state: State, variants: Sequence[Variant], seed: object, model: type[Case] = Case
) -> Case | None:
    """Draw a wall with these variants and those that they need; ``None`` if they disagree."""
    wanted = _with_needs(variants, variants_of(model))
    for attempt in range(ATTEMPTS):
        try:
            return _Drawing(model, state, f"{seed} {attempt}").wall(wanted)
        except ValidationError:
            continue
    return None


def _with_needs(variants: Sequence[Variant], known: dict[str, Variant]) -> list[Variant]:
    """Put the variants that are needed first, so that one that is asked for overrides them."""
    needed = []
    for variant in variants:
        if isinstance(variant.value, Range):
            needed += _with_needs([known[name] for name in variant.value.needs], known)
    return [*needed, *variants]


class _Drawing:
    """The tables of one case, while their values are being drawn."""

    def __init__(self, model: type[Case], state: State, seed: str) -> None:
        self.model, self.seed = model, seed
        self.data: dict[str, Any] = {"state": state}
        self.case: Case | None = None

    def wall(self, variants: Sequence[Variant]) -> Case:
        """Draw in three rounds, each measured in the scales of the case of the round before."""
        basics = [each for each in variants if _is_basic(each)]
        of_the_soil = [each for each in variants if _scale(each) in _SOIL_SCALES]
        others = [each for each in variants if each not in of_the_soil]
        self._tables(("wall",), is_listed=False)
        self._tables(("layers",), is_listed=True)
        self._draw(basics)
        for variant in others:
            if variant.key.name == "thickness":
                self._add_layers(variant)
        self._draw(each for each in others if each.key.name != "thickness")
        return self._draw(of_the_soil)

    def _draw(self, variants: Iterable[Variant]) -> Case:
        for variant in variants:
            key = variant.key
            tables = self._tables(key.table, key.is_listed)
            if key.table == ("layers",):
                tables = self._altered(tables)
            self._fill(tables, key, variant.value)
        self.case = self.model.model_validate(_as_rows(self.data))
        return self.case

    def _add_layers(self, thickness: Variant) -> None:
        layers = self.data["layers"]
        layers += [{} for _ in range(1 + round(share(self.seed, "layers")))]
        self._fill_required(layers, ("layers",))
        self._fill(layers[:-1], thickness.key, thickness.value)

    def _altered(self, layers: list[dict[Any, Any]]) -> list[dict[Any, Any]]:
        """Choose the layers that get the optional keys: all, the first, or all but the first."""
        choices = [layers, layers[:1], layers[1:] or layers]
        return choices[int(3 * share(self.seed, "altered layers"))]

    def _tables(self, path: tuple[str, ...], is_listed: bool) -> list[dict[Any, Any]]:
        """Return the tables at a path. A new one is given its required keys."""
        if not path:
            return [self.data]
        parent = self.data
        for step in path[:-1]:
            parent = parent.setdefault(step, {})
        if path[-1] not in parent:
            count = 1 if path == ("layers",) else 1 + round(share(self.seed, *path))
            tables: list[dict[Any, Any]] = [{} for _ in range(count if is_listed else 1)]
            parent[path[-1]] = tables if is_listed else tables[0]
            self._fill_required(tables, path)
        return list(parent[path[-1]]) if is_listed else [parent[path[-1]]]

    def _fill_required(self, tables: list[dict[Any, Any]], path: tuple[str, ...]) -> None:
        for key in keys_of(self.model):
            if key.table == path and key.is_required:
                self._fill(tables, key, key.usual[0])

    def _fill(self, tables: list[dict[Any, Any]], key: CaseKey, value: Range | str | bool) -> None:
        if not isinstance(value, Range):
            for table in tables:
                table[key.field] = value
            return
        scale = scale_of(self.case, value.per) if self.case else 1.0
        before = 0.0
        for number, table in enumerate(tables):
            drawn = value.low + (value.high - value.low) * share(self.seed, key.name, number)
            size = before + scale * drawn
            table[key.field] = uneven(size) if size and value.high > value.low else size
            before = size if value.cumulative else 0.0


def _is_basic(variant: Variant) -> bool:
    return variant.key.is_required and variant.key.table == ("wall",)


def _scale(variant: Variant) -> str:
    return variant.value.per if isinstance(variant.value, Range) else ""


def _as_rows(data: Any) -> Any:
    """Turn each table whose keys are positions, as a break in the surface has, into a list."""
    if isinstance(data, list):
        return [_as_rows(each) for each in data]
    if not isinstance(data, dict):
        return data
    if 0 in data:
        return [data[position] for position in sorted(data)]
    return {name: _as_rows(value) for name, value in data.items()}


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
