"""Writes the made-up readings of this example: python make_data.py [FOLDER]

Nothing here was measured. The pressure moves from its value at rest to a made-up limit, and seeded
noise is added. The limit has Coulomb's thrust for φ = 36° and δ = 24°.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from earthbench.solvers import coulomb_coefficient

PHI, DELTA, UNIT_WEIGHT, NOISE = 36.0, 24.0, 16.0, 0.02
# The wall is 1 m high, so a depth in m is also z/H.
CELLS = np.array([0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9])
STAGES_MM = (0.0, 0.3, 0.8, 2.0, 5.0)
# How much each movement makes the pressure bulge, and the displacement in mm over which it does.
MOVEMENTS = {"T": (0.33, 0.5), "RB": (0.03, 0.9), "RT": (0.75, 0.8)}


def limit_pressure(depth: NDArray[np.float64], bulge: float) -> NDArray[np.float64]:
    thrust = coulomb_coefficient(PHI, DELTA) * np.cos(np.radians(DELTA)) * UNIT_WEIGHT / 2
    area = 1 / ((bulge + 1) * (bulge + 2))
    return thrust * depth * (1 - depth) ** bulge / area


def main(folder: Path) -> None:
    random = np.random.default_rng(2)
    at_rest = (1 - np.sin(np.radians(PHI))) * UNIT_WEIGHT * CELLS
    for name, (bulge, reach) in MOVEMENTS.items():
        lines = ["displacement,depth,pressure"]
        for stage in STAGES_MM:
            left = np.exp(-stage / reach)
            pressure = left * at_rest + (1 - left) * limit_pressure(CELLS, bulge)
            readings = pressure * random.normal(1, NOISE, len(CELLS))
            lines += [f"{stage},{z},{p:.3f}" for z, p in zip(CELLS, readings, strict=True)]
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    depths = np.linspace(0.05, 0.85, 17)
    computed = zip(depths, 1.08 * limit_pressure(depths, 0.2), strict=True)
    lines = ["depth,pressure", *(f"{z:.2f},{p:.3f}" for z, p in computed)]
    (folder / "T-computed.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "data" / "sand-box")
