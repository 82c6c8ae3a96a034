"""Made-up tests whose errors are shared, for the tests and the benchmark of the statistics.

The wall is 1 m high, with γ = 16 kN/m³, φ = 34° and δ = 20°. Its six cells have noise of
0.05 kPa.
"""

import numpy as np

from earthbench.datasets import Dataset, Observation, Parameter, WallTest
from earthbench.solvers import uniform_case
from earthbench.validation import compare, error_statistics, fit, rank, scores, solve

PHI, DELTA, NOISE = 34.0, 20.0, 0.05
DEPTHS = np.linspace(0.15, 0.9, 6)
FITS = {
    "independent, one profile": {},
    "independent, 10 stages": {"stages": 10},
    "independent, a curve of 200 rows": {"rows": 200},
    "10 stages; gains of ±10%": {"stages": 10, "gain": 0.1},
    "40 stages; gains of ±10%": {"stages": 40, "gain": 0.1},
    "10 stages; gains of ±2%": {"stages": 10, "gain": 0.02},
    "10 stages; gains, and zeros of ±0.1 kPa": {"stages": 10, "gain": 0.1, "zero": 0.1},
    "10 stages; gains, and K0 10% too high": {"stages": 10, "gain": 0.1, "k0": 1.1},
    "unit weight stated as ±3%": {"weight": 0.03},
    "unit weight stated as ±5%": {"weight": 0.05},
    "δ stated as ±5°, and tied": {"friction": 5.0},
    "a curve, autocorrelation 0.9": {"rows": 200, "correlation": 0.9},
    "that curve, calibration stated as ±3%": {"rows": 200, "correlation": 0.9, "calibration": 0.03},
}
RANKINGS = {
    "independent, 12 groups": {"groups": 12, "tests": 12},
    "one sand, φ ±1.5°; 12 tests": {"groups": 1, "tests": 12, "sand": 1.5},
    "one gain, ±5%; 8 tests": {"groups": 1, "tests": 8, "gain": 0.05},
    "3 groups, each its sand and gain": {"groups": 3, "tests": 12, "sand": 1.5, "gain": 0.05},
    "6 groups, likewise": {"groups": 6, "tests": 12, "sand": 1.5, "gain": 0.05},
    "10 groups, likewise": {"groups": 10, "tests": 20, "sand": 1.5, "gain": 0.05},
}
RIVALS = ("liu", "coulomb", "cao", "paik-salgado", "wang", "handy")


def wall(**values):
    return uniform_case(**{"height": 1, "unit_weight": 16, "phi": PHI, "delta": DELTA, **values})


def made_up(
    seed, stages=0, rows=0, gain=0, zero=0, k0=1, weight=0, friction=0, correlation=0, calibration=0
):
    """One test, and the method that made it."""
    random = np.random.default_rng(seed)
    truth = {
        "unit_weight": 16 * (1 + weight * random.normal()),
        "delta": float(np.clip(DELTA + friction * random.normal(), 0, PHI)),
        "k0": k0 * (1 - np.sin(np.radians(PHI))),
    }
    gains, zeros = 1 + gain * random.normal(size=6), zero * random.normal(size=6)
    method, observations = "mobilised" if stages or rows else "liu", []
    for moved in np.linspace(0, 0.003, stages) if stages else [None] * (not rows):
        exact = solve(wall(displacement=moved, **truth), method).profile.at(DEPTHS)
        values = gains * exact + zeros + NOISE * random.normal(size=6)
        for value, depth in zip(values, DEPTHS, strict=True):
            observations.append(Observation("pressure", value, depth, displacement=moved))
    error, load_cell = random.normal(), 1 + calibration * random.normal()
    rest, limit = (solve(wall(displacement=s), "mobilised").thrust_horizontal for s in (0, 1))
    for moved in np.linspace(0, 0.003, rows):
        error = correlation * error + np.sqrt(1 - correlation**2) * random.normal()
        value = load_cell * np.interp(moved, [0, 0.002], [rest, limit]) + NOISE * error
        stated = {"displacement": moved, "calibration": calibration or None}
        observations.append(Observation("thrust_horizontal", value, **stated))
    parameters = {
        "unit_weight": Parameter("measured", 16 * weight or None),
        "delta": Parameter("measured", friction or None),
    }
    return WallTest("a", wall(), tuple(observations), parameters), method


def fit_of(test, method):
    (found,) = fit(Dataset("made-up", "", "", (test,)), method, "phi", tie=DELTA / PHI)
    return found


def fitted(name, seed):
    """Whether the interval of φ holds the truth, and its half-width."""
    phi = fit_of(*made_up(seed, **FITS[name])).parameters["phi"]
    return phi.low <= PHI <= phi.high, (phi.high - phi.low) / 2


def series(seed, groups, tests, sand=0, gain=0, parameters=None):
    """Profiles by ``liu`` on walls of several heights, in so many groups."""
    random, found = np.random.default_rng(seed), []
    phis, gains = PHI + sand * random.normal(size=groups), 1 + gain * random.normal(size=groups)
    for number in range(tests):
        group, height = number % groups, random.uniform(0.8, 1.2)
        exact = solve(wall(height=height, phi=phis[group]), "liu").profile.at(height * DEPTHS)
        values = gains[group] * exact + NOISE * random.normal(size=6)
        points = [
            Observation("pressure", *each) for each in zip(values, height * DEPTHS, strict=True)
        ]
        stated = parameters or {"phi": Parameter("measured")}
        found.append(
            WallTest(f"t{number}", wall(height=height), tuple(points), stated, group=f"g{group}")
        )
    return Dataset("made-up", "", "", tuple(found))


def ranked(name, seed):
    """Whether the true method is called worse than the first; whether its bias has an interval;
    and whether that holds 1."""
    scored = scores(compare(series(seed, **RANKINGS[name]), RIVALS))
    bias = error_statistics(scored[scored["method"] == "liu"]).iloc[0]
    is_wronged = rank(scored).set_index("method").loc["liu", "p"] < 0.05
    return is_wronged, np.isfinite(bias["bias_low"]), bias["bias_low"] <= 1 <= bias["bias_high"]
