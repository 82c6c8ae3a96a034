"""How often a fit stops short of the least misfit, which a slow search of another kind finds.

    python benchmarks/search.py [FITS] [FIRST_SEED]

All the data are made up: one theory's pressures on one or two random walls, with a gain and noise,
are fitted by another. Many of the best fits lie on a bound, or at the edge of the theory's domain.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import common
import numpy as np
from scipy.optimize import fmin

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.solvers import uniform_case
from earthbench.solvers.parameters import ParameterName
from earthbench.validation import fit, solve

THEORIES = ("rankine", "coulomb", "lancellotta", "eurocode-7", "mylonakis", "paik-salgado", "liu")
FREE = (("phi",), ("phi", "delta"), ("phi", "delta"), ("phi", "cohesion"))
GRID = np.linspace(0, 1, 21)
# A fit stops short if the root mean square of its residuals could be less by this share.
SHORT = 0.005


def made_up_test(rng: np.random.Generator, name: str, state: str, phi: float) -> WallTest | None:
    """Return a random wall with a profile, or None if the theory that was drawn refuses it."""
    height = rng.uniform(0.3, 8)
    case = uniform_case(
        state,
        height=height,
        unit_weight=rng.uniform(14, 21),
        phi=phi,
        delta=phi * rng.uniform(0, 1),
        slope=rng.choice([0, 0, phi * rng.uniform(-0.5, 1), phi]),
        batter=rng.choice([0, 0, rng.uniform(-15, 15)]),
        surcharge=rng.choice([0, 0, rng.uniform(0, 5 * height)]),
    )
    truth = solve(case, str(rng.choice(THEORIES)))
    if truth.profile is None:
        return None
    depths = height * np.linspace(0.1, 0.9, 8)
    pressures = truth.profile.at(depths) * rng.uniform(0.6, 1.4) * rng.lognormal(0, 0.1, 8)
    pairs = zip(pressures, depths, strict=True)
    return WallTest(name, case, tuple(Observation("pressure", *each) for each in pairs))


def trial(seed: int) -> tuple[float, bool, str] | None:
    """Return the share by which a fit stops short, whether it is on a bound, and what it was.

    Return None if a theory refuses the walls that were drawn, or every point of the grid.
    """
    rng = np.random.default_rng(seed)
    state, phi = str(rng.choice(["active", "passive"])), rng.uniform(20, 45)
    drawn = [made_up_test(rng, name, state, phi) for name in "ab"[: rng.integers(1, 3)]]
    tests = tuple(test for test in drawn if test)
    method, free = str(rng.choice(THEORIES)), FREE[rng.integers(len(FREE))]
    if not tests:
        return None
    (found,) = fit(Dataset("made-up", "", "", tests), method, free, joint=True)
    if found.status != "ok":
        return None
    misfit = found.problem

    def values(point: np.ndarray) -> dict[ParameterName, float]:
        return misfit.free.values(np.clip(point, 0, 1).tolist(), {})

    def cost(point: np.ndarray) -> float:
        return misfit.cost(values(point))

    grid = sorted(map(np.array, product(GRID, repeat=len(free))), key=cost)
    starts = [point for point in grid[:4] if np.isfinite(cost(point))]
    ends = [fmin(cost, start, xtol=1e-6, ftol=np.inf, disp=False) for start in starts]
    if not ends:
        return None
    best = min(ends, key=cost)
    least = np.sqrt(cost(best) / found.observations)
    apart = [
        f"{name} by {found.parameters[name.text].value - value:+.3f}"
        for name, value in values(best).items()
    ]
    on_bound = any(each.on_bound for each in found.parameters.values())
    return 1 - least / found.misfit, on_bound, f"seed {seed}, {method}, out in {', '.join(apart)}"


def main(fits: str = "3000", first_seed: str = "0") -> None:
    seeds = range(int(first_seed), int(first_seed) + int(fits))
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        trials = [each for each in pool.map(trial, seeds) if each]
    common.header("the fit lies", "fits", "stop short", "by at most")
    for label, wanted in (("inside the ranges", False), ("on a bound or an edge", True)):
        shares = np.array([share for share, on_bound, _ in trials if on_bound == wanted])
        common.row([label, len(shares), (shares > SHORT).sum(), f"{shares.max(initial=0):.1%}"])
    print()
    for share, _, name in trials:
        if share > SHORT:
            print(f"{name}: {share:.1%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
