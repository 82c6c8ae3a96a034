"""How often a fit stops short of the least misfit, or its interval short of a value as good.

    python benchmarks/search.py [few | layers | curve] [FITS] [FIRST_SEED] [JOBS]

All the data are made up: one theory's pressures on one or two random walls, with a gain and noise,
are fitted by another. ``few`` frees one or two parameters, ``layers`` three to five, and ``curve``
three on a ridge. Many of the best fits lie on a bound, or at the edge of the theory's domain. The
reference is a slow search of another kind, which uses no slopes.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

import common
import numpy as np
from scipy.optimize import differential_evolution, fmin

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.solvers import Case, uniform_case
from earthbench.validation import Fit, fit, solve
from earthbench.validation.back_analysis.budget import budget_of
from earthbench.validation.back_analysis.free_parameters import Values
from earthbench.validation.back_analysis.misfit import Misfit, Optimum

THEORIES = ("rankine", "coulomb", "lancellotta", "eurocode-7", "mylonakis", "paik-salgado", "liu")
FREE = (("phi",), ("phi", "delta"), ("phi", "delta"), ("phi", "cohesion"))
LAYERED_THEORIES = ("rankine", "twin-shear", "smp")
# A fit stops short if the root mean square of its residuals could be less by this share.
SHORT = 0.005
# An interval is searched this share of its width beyond each end, and on from there to the bound.
BEYOND, PLACES = 0.02, 3


class Trial(NamedTuple):
    """``short`` is the share by which the fit stops short. ``missed`` names values that lie outside
    their intervals and yet fit well enough, and is ``None`` if there are no intervals."""

    name: str
    short: float
    on_bound: bool
    missed: list[str] | None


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
    return measured(rng, name, case, str(rng.choice(THEORIES)), 8)


def measured(
    rng: np.random.Generator, name: str, case: Case, theory: str, count: int
) -> WallTest | None:
    """Return a theory's pressures with a gain and noise, or None if it refuses the wall."""
    truth = solve(case, theory)
    if truth.profile is None:
        return None
    depths = case.wall.height * np.linspace(0.1, 0.9, count)
    pressures = truth.profile.at(depths) * rng.uniform(0.6, 1.4) * rng.lognormal(0, 0.1, count)
    pairs = zip(pressures, depths, strict=True)
    return WallTest(name, case, tuple(Observation("pressure", *each) for each in pairs))


def few(rng: np.random.Generator) -> tuple[list[WallTest | None], str, list[str]]:
    """Draw one or two uniform walls, a theory, and one or two parameters to free."""
    state, phi = str(rng.choice(["active", "passive"])), rng.uniform(20, 45)
    drawn = [made_up_test(rng, name, state, phi) for name in "ab"[: rng.integers(1, 3)]]
    return drawn, str(rng.choice(THEORIES)), list(FREE[rng.integers(len(FREE))])


def layers(rng: np.random.Generator) -> tuple[list[WallTest | None], str, list[str]]:
    """Draw a wall in two to four layers of cohesive soil, and free c and each φ."""
    count, cohesion = int(rng.integers(2, 5)), rng.uniform(0, 15)
    layer = {"thickness": 4 / count, "unit_weight": 18, "cohesion": cohesion}
    case = Case.model_validate(
        {
            "state": str(rng.choice(["active", "active", "passive"])),
            "wall": {"height": 4, "delta": rng.uniform(0, 18)},
            "ground": {"surcharge": rng.uniform(0, 30)},
            "layers": [{**layer, "phi": phi} for phi in rng.uniform(20, 40, count)],
        }
    )
    truth, theory = map(str, rng.choice(LAYERED_THEORIES, 2))
    free = [*(f"phi.{number + 1}" for number in range(count)), "cohesion"]
    return [measured(rng, "a", case, truth, 14)], theory, free


def curve(rng: np.random.Generator) -> tuple[list[WallTest | None], str, list[str]]:
    """Draw a curve of thrust that may soften, unlike the theory's, and free φ, δ and reach."""
    state, phi = str(rng.choice(["active", "passive"])), rng.uniform(28, 42)
    wall = {"height": 1, "unit_weight": 17, "phi": phi, "delta": phi * rng.uniform(0, 0.7)}
    furthest = 0.1 if state == "passive" else 0.004
    drift, points = rng.choice([0, rng.uniform(-0.4, 0.4)]), []
    # Without the thrust at rest, little tells φ from δ.
    for share in np.linspace(0, 1, 6)[rng.integers(2) :] ** 2:
        moved = float(furthest * share)
        thrust = solve(
            uniform_case(state, displacement=moved, **wall), "mobilised"
        ).thrust_horizontal
        value = thrust * (1 + drift * share) * rng.lognormal(0, 0.02)
        points.append(Observation("thrust_horizontal", value, displacement=moved))
    test = WallTest("a", uniform_case(state, **wall), tuple(points))
    return [test], "mobilised", ["phi", "delta", "reach"]


def least_cost(misfit: Misfit, fixed: Values, generations: int) -> float:
    """Search the whole ranges by differential evolution, and finish with a simplex."""
    is_moving = np.array([name not in fixed for name in misfit.free.names])

    def cost(shares: np.ndarray) -> float:
        point = np.zeros(len(is_moving))
        point[is_moving] = np.clip(shares, 0, 1)
        return min(misfit.cost(misfit.free.values(point.tolist(), fixed)), 1e100)

    count = int(is_moving.sum())
    if not count:
        return cost(np.zeros(0))
    found = differential_evolution(
        cost, [(0, 1)] * count, maxiter=generations, popsize=10, polish=False, rng=0
    )
    return cost(fmin(cost, found.x, xtol=1e-5, ftol=np.inf, maxfun=60 * count**2, disp=False))


def missed_values(found: Fit) -> list[str]:
    """Search beyond each end of each interval for a value whose cost has not risen enough."""
    misfit = found.problem
    free = misfit.free
    values = {name: found.parameters[name.text].value for name in free.names}
    best = Optimum(values, np.array(free.point(values, {})), misfit.cost(values))
    jacobian = misfit.jacobian(best)
    variances = np.diag(np.linalg.inv(jacobian.T @ jacobian))
    rises = budget_of(misfit, best, jacobian).half_widths ** 2 / variances
    missed = []
    for name, rise in zip(free.names, rises, strict=True):
        low, high = found.parameters[name.text].low, found.parameters[name.text].high
        lowest, highest = free.limits(name, {})
        margin = BEYOND * (high - low) + 1e-4 * (highest - lowest)
        for first, bound in ((low - margin, lowest), (high + margin, highest)):
            places = PLACES if len(values) < 3 else 1
            for value in np.linspace(first, bound, places) if lowest <= first <= highest else ():
                if least_cost(misfit, {name: float(value)}, 3) < best.cost + rise:
                    missed.append(f"{name} = {value:.4g}, outside {low:.4g} to {high:.4g}")
    return missed


def trial(kind: str, seed: int) -> Trial | None:
    """Return None if a theory refuses the walls that were drawn."""
    drawn, method, free = {"few": few, "layers": layers, "curve": curve}[kind](
        np.random.default_rng(seed)
    )
    tests = tuple(test for test in drawn if test)
    if not tests:
        return None
    (found,) = fit(Dataset("made-up", "", "", tests), method, free, joint=True)
    if found.status != "ok":
        return None
    least = np.sqrt(least_cost(found.problem, {}, 8 * len(free)) / found.observations)
    estimates = found.parameters.values()
    has_intervals = all(each.low is not None for each in estimates)
    return Trial(
        f"seed {seed}, {method}, {', '.join(free)}",
        1 - least / found.misfit if found.misfit > 1e-6 else 0.0,
        any(each.on_bound for each in estimates),
        missed_values(found) if has_intervals else None,
    )


def main(kind: str = "few", fits: str = "300", first_seed: str = "0", jobs: str = "2") -> None:
    seeds = range(int(first_seed), int(first_seed) + int(fits))
    with ProcessPoolExecutor(int(jobs), get_context("spawn")) as pool:
        trials = [each for each in pool.map(partial(trial, kind), seeds) if each]
    common.header(
        "the fit lies", "fits", "stop short", "by at most", "have intervals", "too narrow"
    )
    for label, wanted in (("inside the ranges", False), ("on a bound or an edge", True)):
        own = [each for each in trials if each.on_bound == wanted]
        shares = np.array([each.short for each in own])
        missed = [bool(each.missed) for each in own if each.missed is not None]
        most = f"{shares.max(initial=0):.1%}"
        common.row([label, len(own), (shares > SHORT).sum(), most, len(missed), sum(missed)])
    print()
    for each in trials:
        if each.short > SHORT or each.missed:
            print(f"{each.name}: {each.short:.1%} short", *each.missed or (), sep="; ")


if __name__ == "__main__":
    main(*sys.argv[1:])
