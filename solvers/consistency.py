"""What the keys of a case must agree on. Each is valid by itself before it is judged here."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

# Layer thicknesses that add up to the wall's height within this share of it reach the foot.
DEPTH_TOLERANCE = 1e-9

Location = tuple[str | int, ...]
Faults = Iterator[tuple[Location, str]]


def disagreements(case: Any) -> Faults:
    """Yield the key at fault and the cause, for a ``Case`` that is still being built."""
    if not case.layers:
        yield ("layers",), "needs a layer"
        return
    for check in (_layers, _contact, _movement, _surface, _box, _sides, _gravity):
        yield from check(case)


def _layers(case: Any) -> Faults:
    bottom, water = 0.0, case.ground.water_unit_weight
    for index, layer in enumerate(case.layers):
        bottom += layer.thickness or math.inf
        if layer.thickness is None and index < len(case.layers) - 1:
            yield ("layers", index, "thickness"), "only the last layer may omit it"
        for key in ("dilation", "delta"):
            if (angle := getattr(layer, key)) is not None and angle > layer.phi:
                yield ("layers", index, key), f"{angle:g}° exceeds the layer's phi, {layer.phi:g}°"
        if layer.k0 is not None and layer.ocr != 1:
            yield ("layers", index, "k0"), "cannot go with ocr, which would give another"
        if bottom > case.water_depth and layer.wet_unit_weight <= water:
            cause = (
                f"the layer weighs {layer.wet_unit_weight:g} kN/m³ below the water table, "
                f"which must exceed the water's {water:g}"
            )
            yield ("layers", index, "saturated_unit_weight"), cause
    if bottom < case.wall.height * (1 - DEPTH_TOLERANCE):
        cause = (
            f"the layers end at {bottom:g} m, above the foot of the wall "
            f"(height {case.wall.height:g} m); thicken the last or omit its thickness"
        )
        yield ("layers", len(case.layers) - 1, "thickness"), cause


def _contact(case: Any) -> Faults:
    wall, soils = case.wall, [span.layer for span in case.spans]
    weakest = min((soil.phi for soil in soils if soil.delta is None), default=math.inf)
    if wall.delta > weakest:
        yield (
            ("wall", "delta"),
            f"{wall.delta:g}° exceeds phi of the soil at the wall, {weakest:g}°",
        )
    if wall.adhesion > (most := max(soil.cohesion for soil in soils)):
        cause = (
            f"{wall.adhesion:g} kPa exceeds the cohesion of every soil at the wall, {most:g} kPa"
        )
        yield ("wall", "adhesion"), cause


def _movement(case: Any) -> Faults:
    wall, key = case.wall, ("wall", "pivot_depth")
    if case.state == "at-rest" and wall.displacement:
        yield ("wall", "displacement"), 'needs a direction: state = "active" or "passive"'
    if wall.movement != "rotation":
        if wall.pivot_depth is not None:
            yield key, 'needs movement = "rotation"'
    elif wall.pivot_depth is None:
        yield key, "is required for a rotation"
    elif 0 < wall.pivot_depth < wall.height * (1 - DEPTH_TOLERANCE):
        yield key, "must not lie between the ends of the wall, which would be active and passive"


def _surface(case: Any) -> Faults:
    ground, batter, key = case.ground, case.wall.batter, ("ground", "surface")
    if abs(ground.slope - batter) >= 90:
        yield ("ground", "slope"), "must be within 90° of wall.batter"
    if ground.surface and ground.slope:
        yield key, "cannot go with slope"
    for (x0, y0), (x1, y1) in pairwise([(0.0, 0.0), *ground.surface]):
        if x1 <= x0:
            yield key, f"its distances must increase, but {x1:g} m follows {x0:g} m"
        elif abs(math.degrees(math.atan2(y1 - y0, x1 - x0)) - batter) >= 90:
            yield key, f"its slope up to {x1:g} m must be within 90° of wall.batter"


def _box(case: Any) -> Faults:
    box, ground, height = case.box, case.ground, case.wall.height
    if box.length is None:
        if box.delta is not None:
            yield ("box", "delta"), "is the friction of a face, which needs a length"
        return
    face = height * math.tan(math.radians(case.wall.batter)) + box.length
    if face <= 0:
        yield ("box", "length"), "puts the fixed face in front of the top of the wall"
    if (box.delta or 0.0) > (weakest := case.weakest_phi):
        yield ("box", "delta"), f"{box.delta:g}° exceeds phi of the soil, {weakest:g}°"
    ends = [
        *(strip.start + strip.width for strip in ground.strips),
        *(n.start for n in ground.lines),
    ]
    if max(ends, default=-math.inf) > face * (1 + DEPTH_TOLERANCE):
        yield ("box", "length"), f"ends {face:g} m behind the top of the wall, short of a load"


def _sides(case: Any) -> Faults:
    angle, key = case.box.side_delta, ("box", "side_delta")
    if angle is None:
        return
    if case.box.width is None:
        yield key, "is the friction of the box's sides, which needs a width"
    if angle > (strongest := max(span.layer.phi for span in case.spans)):
        yield key, f"{angle:g}° exceeds phi of the soil, {strongest:g}°"


def _gravity(case: Any) -> Faults:
    if case.gravity == 1:
        return
    weights = [case.ground.water_unit_weight]
    for layer in case.layers:
        weights += [layer.unit_weight, layer.wet_unit_weight]
    if not all(1e-9 <= case.gravity * weight <= 1e9 for weight in weights):
        yield ("gravity",), "takes a unit weight outside the range from 1e-9 to 1e9 kN/m³"
