"""Recovering φ, δ and the stiffness from a synthetic curve of thrust, with 1% of noise.

python benchmarks/curve_fit.py [METHOD]...
"""

import sys
from functools import partial
from typing import Any

import common
import numpy as np

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.solvers import uniform_case
from earthbench.validation import fit, solve

NOISE, POINTS = 0.01, 16
WALL: dict[str, Any] = {"height": 2, "unit_weight": 17}
TRUTH: dict[str, Any] = {"phi": 36, "delta": 22, "young_modulus": 25_000}
# The state, the last displacement, the third parameter, and the options with which the curve is
# made.
CURVES: dict[str, tuple[Any, float, str, dict[str, Any]]] = {
    "mobilised": ("active", 0.005, "reach", {"reach": 0.0013}),
    "hyperbolic": ("passive", 0.08, "young_modulus", {"width": 4, "start": "rest"}),
    "fem": ("active", 0.003, "young_modulus", {}),
}


def main(methods: list[str]) -> None:
    common.header("method", "φ", "δ", "third", "time")
    for method in methods or CURVES:
        state, furthest, third, options = CURVES[method]
        random, points = np.random.default_rng(0), []
        for moved in (furthest * np.linspace(0, 1, POINTS) ** 2).tolist():
            case = uniform_case(state, displacement=moved, **WALL, **TRUTH)
            thrust = solve(case, method, **options).thrust_horizontal or np.nan
            value, spread = thrust * random.normal(1, NOISE), NOISE * thrust
            points.append(Observation("thrust_horizontal", value, None, spread, displacement=moved))
        test = WallTest("a", uniform_case(state, phi=30, delta=10, **WALL), tuple(points))
        given = {name: value for name, value in options.items() if name != third}
        data, free = Dataset("synthetic", "", "", (test,)), ["phi", "delta", third]
        (found,), seconds = common.timed(partial(fit, data, method, free, options=given))
        cells = [
            f"{(TRUTH | options)[name]:g}: {each.value:.4g} ({each.low or 0:.4g} to "
            f"{each.high or 0:.4g})"
            for name, each in ((name, found.parameters[name]) for name in free)
        ]
        common.row([method, *cells, f"{seconds:.2f} s"])


if __name__ == "__main__":
    main(sys.argv[1:])
