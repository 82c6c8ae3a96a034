"""Seeded, realistic walls over the whole case format. They are inputs, not measurements."""

from typing import Any, get_args

import numpy as np

from ...solvers.case import Case, Movement
from ...solvers.parameters import with_values

# The lengths of a case. Its stresses, which are lengths times a unit weight, scale with them.
_SCALED = (
    "height", "thickness", "water_depth", "start", "width",
    "cohesion", "surcharge", "pressure", "young_modulus", "adhesion", "pivot_depth", "surface",
    "length", "displacement",
)  # fmt: skip


def random_wall(seed: int) -> Case:
    """A wall 0.5 to 12 m high, in one to three soils with φ up to 48°, in either limit state."""
    random = np.random.default_rng(seed)

    def sometimes(chance: float, low: float, high: float) -> float:
        return round(float(random.uniform(low, high)), 2) if random.random() < chance else 0.0

    height = round(float(np.exp(random.uniform(np.log(0.5), np.log(12)))), 2)
    count = int(random.choice([1, 2, 3], p=[0.6, 0.25, 0.15]))
    layers = [_soil(random, height) for _ in range(count)]
    for layer, share in zip(layers[:-1], random.dirichlet(np.full(count, 2.0)), strict=False):
        layer["thickness"] = max(round(float(share) * height, 2), 0.02)
    weakest = min(layer["phi"] for layer in layers)
    roughness = random.choice([0, random.uniform(0.3, 1), 1], p=[0.2, 0.65, 0.15])
    ground: dict[str, Any] = {
        "slope": sometimes(0.4, -0.6 * weakest, 0.75 * weakest),
        "surcharge": sometimes(0.35, 0.5 * height, 8 * height),
    }
    if random.random() < 0.25:
        ground["water_depth"] = sometimes(1, 0, height)
    wall: dict[str, Any] = {
        "height": height,
        "delta": min(round(float(roughness) * weakest, 2), weakest),
        "batter": sometimes(0.4, -25, 25),
        "movement": str(random.choice(get_args(Movement), p=[0.3, 0.3, 0.25, 0.15])),
    }
    if random.random() < 0.1:
        for layer in layers:
            layer["dilation"] = sometimes(0.7, 0, layer["phi"] / 2)
    state = "active" if random.random() < 0.6 else "passive"
    if random.random() < 0.04:
        start, width = sometimes(0.9, 0, height), sometimes(1, 0.2 * height, height)
        ground["strips"] = [
            {"start": start, "width": width, "pressure": sometimes(1, height, 20 * height)}
        ]
    if random.random() < 0.03:
        ground["lines"] = [
            {"start": sometimes(1, 0.1, height), "load": sometimes(1, 1, 4 * height**2 + 1)}
        ]
    if wall["movement"] == "rotation":
        beyond = sometimes(1, 0.05 * height, 2 * height)
        wall["pivot_depth"] = height + beyond if random.random() < 0.5 else -beyond
    wall["adhesion"] = sometimes(
        0.4, 0, 0.9 * max(layer["cohesion"] for layer in layers[:-1] or layers)
    )
    if not ground["slope"] and weakest and random.random() < 0.2:
        runs = random.uniform(0.2, 1.2, random.integers(1, 4)) * height
        climbs = runs * np.tan(np.radians(weakest * random.uniform(-0.5, 0.8, len(runs))))
        ground["surface"] = np.column_stack([runs, climbs]).cumsum(axis=0).round(3).tolist()
    for layer in layers:
        if count > 1 and random.random() < 0.2:
            layer["delta"] = sometimes(1, 0, 0.95 * layer["phi"])
        if random.random() < 0.15:
            layer.update({"ocr": sometimes(1, 1, 6)} if random.random() < 0.7 else {"k0": 0.7})
    box: dict[str, Any] = {}
    # A falling surface would run into a floor, and a load may lie beyond a face.
    falls = ground["slope"] < 0 or any(rise < 0 for _, rise in ground.get("surface", ()))
    if random.random() < 0.2 and not (falls or ground.keys() & {"strips", "lines"}):
        box["floor"] = bool(random.random() < 0.7)
        shortest = 0.6 if state == "active" else 2.5
        if length := sometimes(0.7, shortest * height, 4 * height):
            box |= {"length": length, "delta": sometimes(0.7, 0, 0.7 * weakest)}
    seismic = {"kh": sometimes(0.12, 0.03, 0.25)}
    seismic["kv"] = sometimes(0.4, -0.5 * seismic["kh"], 0.5 * seismic["kh"])
    parts = {"wall": wall, "ground": ground, "seismic": seismic, "layers": layers, "box": box}
    return Case.model_validate({"state": state, **parts})


def moved_wall(seed: int) -> Case:
    """The same wall at a displacement, from a tenth to thirty times what reaches a usual limit; in
    half of them the stiffness grows with stress."""
    case, random = random_wall(seed), np.random.default_rng([seed, 1])
    usual = case.wall.height * (5e-4 if case.state == "active" else 5e-3)
    moved = float(f"{usual * 10 ** random.uniform(-1, 1.5):.3g}")
    exponent = float(random.choice([0, 0.5]))
    return with_values(case, {"displacement": moved, "stiffness_exponent": exponent})


def _soil(random: np.random.Generator, height: float) -> dict[str, float]:
    """Sand, a soil with both friction and cohesion, or undrained clay."""
    weight = random.uniform(15, 20)
    kind = random.choice(["sand", "mixed", "clay"], p=[0.6, 0.28, 0.12])
    if kind == "sand":
        phi, cohesion = random.uniform(26, 48), 0.0
    elif kind == "mixed":
        phi, cohesion = random.uniform(18, 38), random.uniform(0.01, 0.12) * weight * height
    else:
        phi, cohesion = 0.0, random.uniform(0.2, 0.4) * weight * height
    values = {
        "unit_weight": weight,
        "saturated_unit_weight": weight + random.uniform(0.5, 2.5),
        "phi": phi,
        "cohesion": cohesion,
    }
    return {name: round(float(value), 2) for name, value in values.items()}


def enlarged(case: Case, factor: float) -> Case:
    """The similar wall, whose forces should be ``factor`` squared times as large."""

    def scale(data: Any, key: str = "") -> Any:
        if isinstance(data, dict):
            return {name: scale(value, name) for name, value in data.items()}
        if isinstance(data, tuple):
            return [scale(value, key) for value in data]
        if key == "load":
            return factor**2 * data
        return factor * data if key in _SCALED and data is not None else data

    data = scale(case.model_dump())
    for layer in data["layers"]:  # a modulus that grows with stress has made part of the gain
        layer["young_modulus"] /= factor ** layer["stiffness_exponent"]
    return Case.model_validate(data)
