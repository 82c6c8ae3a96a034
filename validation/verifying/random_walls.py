"""Seeded, realistic walls over the whole case format. They are inputs, not measurements."""

from typing import Any, get_args

import numpy as np

from ...solvers.case import Case, Movement

# The lengths of a case. Its stresses, which are lengths times a unit weight, scale with them.
_SCALED = (
    "height", "thickness", "water_depth", "start", "width",
    "cohesion", "surcharge", "pressure", "young_modulus",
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
    wall = {
        "height": height,
        "delta": min(round(float(roughness) * weakest, 2), weakest),
        "batter": sometimes(0.4, -25, 25),
        "movement": str(random.choice(get_args(Movement))),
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
    seismic = {"kh": sometimes(0.04, 0.05, 0.3)}
    return Case.model_validate(
        {"state": state, "wall": wall, "ground": ground, "seismic": seismic, "layers": layers}
    )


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
        return factor * data if key in _SCALED and data is not None else data

    return Case.model_validate(scale(case.model_dump()))
