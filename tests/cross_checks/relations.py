"""What must hold between the model's answers on two walls, whatever those answers are.

Each relation changes a wall or an option in a way that should make little or no difference. The two
loads must then agree within the errors that the model states; no warning excuses a breach.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from cross_checks.rules import Finding
from pydantic import ValidationError

from earthbench.solvers.case import Case
from earthbench.solvers.common import surface
from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.common.geostatic import soil_weight
from earthbench.solvers.common.k0 import stress_at_rest
from earthbench.solvers.common.movement import is_at_the_limit
from earthbench.solvers.method import OptionValue
from earthbench.solvers.parameters import with_values
from earthbench.solvers.result import Result
from earthbench.validation.runs.registry import solve
from earthbench.validation.verification.identities import share_of_load

DESCRIPTIONS = "two descriptions of one ground agree"
DISTANT_BREAK = "a distant break in the surface changes little"
LONG_BOX = "a long box changes little"
TINY_LOAD = "a tiny load changes little"
FLOOR = "a floor does not raise an active thrust"
LARGER_BLOCK = "a larger block stays within the stated error"
SMALLER_STEPS = "smaller steps stay within the stated error"
NEARLY_ASSOCIATED = "as ψ tends to φ, the load tends to the associated one"
RELATIONS = (
    DESCRIPTIONS, DISTANT_BREAK, LONG_BOX, TINY_LOAD, FLOOR, LARGER_BLOCK, SMALLER_STEPS,
    NEARLY_ASSOCIATED,
)  # fmt: skip
# A change of this share of the load is little. Far is this many wall heights.
LITTLE, FAR = 0.002, 25
# With ψ next to φ, the load is within this share of the associated one, whatever its stated error.
CONTROL = 0.03
# The errors that two descriptions of one ground have in common, and that so excuse no difference.
_SHARED = ("the first stresses", "the block's size", "the ground under the wall")


def relate(case: Case, result: Result) -> Iterator[Finding]:
    """Yield a finding for each relation that applies to a wall, given the model's result on it."""
    if result.status != "ok":
        return
    for relation, other_case, options in _changes(case):
        other = solve(other_case, "fem", **options)
        if other.status == "ok":
            yield Finding(relation, "fem", excess(relation, case, result, other), False)
        elif relation == DESCRIPTIONS and other.status == "not-applicable":
            yield Finding(relation, "fem", 1.0, False)


def excess(relation: str, case: Case, result: Result, other: Result) -> float:
    """Return the share of the load by which two results break a relation; zero if they keep it."""
    load, changed = (working_load(case, each) or 0.0 for each in (result, other))
    difference = changed - load if relation == FLOOR else abs(changed - load)
    if relation in (LARGER_BLOCK, SMALLER_STEPS):
        allowed = _error(result)
    elif relation == NEARLY_ASSOCIATED:
        allowed = min(_error(other), CONTROL) + _error(result)
    elif relation in (DESCRIPTIONS, TINY_LOAD):
        allowed = _error(result, _SHARED) + _error(other, _SHARED) + LITTLE
    else:
        allowed = _error(result) + _error(other) + LITTLE
    return max(share_of_load(case, difference, load) - allowed, 0.0)


def _error(result: Result, but: tuple[str, ...] = ()) -> float:
    left_out = sum(float(result.details.get(f"error from {name}") or 0.0) for name in but)
    return float(result.details["mesh_error"] or 0.0) - left_out


def _changes(case: Case) -> Iterator[tuple[str, Case, Mapping[str, OptionValue]]]:
    """Yield each relation that applies to a wall, with the other wall and its options."""
    yield DESCRIPTIONS, described_otherwise(case), {}
    for relation, table, keys in _additions(case):
        data = case.model_dump()
        data[table] |= keys
        try:
            other = Case.model_validate(data)
        except ValidationError:  # such as a load beyond the face of a box
            continue
        yield relation, other, {}
    if not (case.box.floor and case.box.length):
        yield LARGER_BLOCK, case, {"block": 4 if is_at_the_limit(case) else 30}
    if case.state == "at-rest":
        return
    yield SMALLER_STEPS, case, {"growth": 1.1}
    if _has_no_stated_dilation(case) and any(layer.phi for layer in case.layers):
        numbered = enumerate(case.layers, start=1)
        angles = {f"dilation.{number}": max(layer.phi - 0.01, 0.0) for number, layer in numbered}
        yield NEARLY_ASSOCIATED, with_values(case, angles), {}


def _additions(case: Case) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield each relation that adds something to a wall, with the table and the keys that do so."""
    height, ground = case.wall.height, case.ground
    if case.box.length is None:
        yield LONG_BOX, "box", {"length": FAR * height}
        if not (ground.slope or ground.surface):
            bank = [(FAR * height, 0.0), ((FAR + 1) * height, 0.1 * height)]
            yield DISTANT_BREAK, "ground", {"surface": bank}
    tiny = {"start": 0.02 * height, "width": 0.05 * height, "pressure": 1e-4 * soil_weight(case)}
    yield TINY_LOAD, "ground", {"strips": [*ground.strips, tiny]}
    is_active_collapse = case.state == "active" and is_at_the_limit(case)
    if is_active_collapse and _has_no_stated_dilation(case) and not case.box.floor:
        yield FLOOR, "box", {"floor": True}


def _has_no_stated_dilation(case: Case) -> bool:
    return all(layer.dilation is None for layer in case.layers)


def described_otherwise(case: Case) -> Case:
    """Return the same ground with its top layer cut in two, K0 in place of OCR and, in a box,
    a surface in place of a slope."""
    data = case.model_dump(mode="json")
    for layer, soil in zip(data["layers"], case.layers, strict=True):
        layer |= {"k0": stress_at_rest(soil), "ocr": 1.0}
    top = data["layers"][0]
    cut = 0.43 * case.spans[0].bottom
    below = top | {"thickness": top["thickness"] and top["thickness"] - cut}
    data["layers"][:1] = [top | {"thickness": cut}, below]
    if case.box.length is not None and case.ground.slope:
        face = surface.box_face(case)
        rise = float(surface.rise_at(case, face))
        data["ground"] |= {"slope": 0.0, "surface": [(face, rise)]}
    return Case.model_validate(data)
