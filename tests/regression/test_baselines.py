"""Snapshots: they show that nothing has changed, not that anything is right.

The analytic tolerance is far above what another BLAS or libm can cause. A numerical method's
mesh adapts, so rounding can lead to another mesh: its tolerance is the size of the mesh error.
"""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from support import layered, wall

from earthbench.datasets import (
    Dataset,
    Observation,
    Parameter,
    WallTest,
    load_dataset,
    load_datasets,
)
from earthbench.fem.methods import NUMERICAL
from earthbench.solvers.analytic import ANALYTIC
from earthbench.solvers.common.diagram import working_load
from earthbench.validation import Runner, compare, get_method
from earthbench.validation.comparing import ranking, scoring, statistics
from earthbench.validation.comparing.comparison import result_row
from earthbench.validation.comparing.predict import follows_the_wall
from earthbench.validation.fitting import back_analysis, calibration

TIGHT = {"rtol": 1e-6, "atol": 1e-9}
LOOSE = {"rtol": 1e-2, "atol": 1e-9}
# A profile and a load curve follow the mesh more than the limit load does; so does all with ψ < φ.
ROUGH = {"rtol": 4e-2, "atol": 1e-9}
SHARES = (0.25, 0.5, 0.9)
EXTRAS = (
    {"surcharge": 20},
    {"cohesion": 8},
    {"phi": 0, "delta": 0, "cohesion": 20},
    {"slope": 15},
    {"slope": -15},
    {"batter": 12},
    {"batter": -12, "slope": 10, "cohesion": 4, "surcharge": 10},
    {"water_depth": 2, "saturated_unit_weight": 20},
    {"strips": [{"start": 1, "width": 1.5, "pressure": 30}]},
    {"kh": 0.15, "kv": 0.05},
    {"delta": 0, "slope": 10},
    {"delta": 0, "batter": 12},
    {"lines": [{"start": 2, "load": 30}]},
    {"surface": [(3, 1)]},
    {"cohesion": 8, "adhesion": 4},
    {"ocr": 3},
    {"box": {"length": 2, "floor": True}},
)
NUMERICAL_CASES = {
    "active smooth": wall(),
    "active rough": wall(delta=30),
    "passive": wall("passive", delta=15, cohesion=5, surcharge=10),
    "rotating, batter and slope": wall(delta=20, batter=10, slope=10, movement="rotation-base"),
    "layers and water": layered((2, 17, 32, 0), (None, 19, 22, 5), delta=10, water_depth=3),
}


def grid(state, displacement=None):
    angles = [{"phi": phi, "delta": phi * r} for phi, r in product((10, 20, 30, 40), (0, 0.5, 1))]
    for values in (*angles, *({"delta": 15, **extra} for extra in EXTRAS)):
        name = " ".join(
            key if isinstance(v, list | dict) else f"{key}={v:g}" for key, v in values.items()
        )
        yield f"{state} {name}", wall(state, displacement=displacement, **values)
    yield f"{state} layers", layered((2, 17, 32, 0), (None, 19, 22, 10), state=state, delta=10)


def check(regression, table, name, tolerance):
    """pytest-regressions compares only the columns that it is given, so one more counts them."""
    counted = table.reset_index(drop=True).assign(columns=table.shape[1])
    regression.check(counted, basename=name, default_tolerance=tolerance)


def numbers(table):
    """Without the sentences, whose rewording is no regression."""
    return table.drop(columns=["reason", "warnings"])


@pytest.mark.parametrize("method", ANALYTIC, ids=lambda method: method.name)
def test_analytic(method, dataframe_regression):
    rows = []
    moved = 0.009 if follows_the_wall(method) else None
    for name, case in (each for state in method.domain.states for each in grid(state, moved)):
        result = method.solve(case)
        pressures = result.profile.at(6 * np.array(SHARES)) if result.profile else [np.nan] * 3
        at = {f"pressure_{share}H": value for share, value in zip(SHARES, pressures, strict=True)}
        rows.append({"case": name, **result_row(result), **at, "warned": len(result.warnings)})
    table = numbers(pd.DataFrame(rows)).drop(columns="method")
    check(dataframe_regression, table, method.name, TIGHT)


def test_analytic_results_table(dataframe_regression):
    table = numbers(compare(load_datasets().datasets, ANALYTIC).table)
    check(dataframe_regression, table, "results", TIGHT)


@cache
def comparison():
    """The shipped data, and synthetic profiles on enough walls for the ranking to decide."""
    random, depths, tests = np.random.default_rng(0), np.linspace(0.5, 5.8, 6), []
    for number in range(8):
        case = wall(phi=30 + number, delta=24)
        values = get_method("liu").solve(case).profile.at(depths) * random.normal(1, 0.05, 6)
        points = tuple(Observation("pressure", *each) for each in zip(values, depths, strict=True))
        tests.append(WallTest(f"t{number}", case, points, {"phi": Parameter("measured", 1.0)}))
    datasets = [*load_datasets().datasets, Dataset("synthetic", "", "", tuple(tests))]
    return compare(datasets, ["rankine", "coulomb", "liu", "paik-salgado"])


def fits():
    synthetic, rows = comparison().datasets[-1], []
    for found in (
        *back_analysis.fit(load_dataset("tsagareli-1965"), "coulomb", "phi", tie=1),
        *back_analysis.fit(
            load_dataset("leygue-1885"),
            "trial-wedge",
            "c",
            joint=True,
            tests=["vertical-level", "battered-level"],
            quantities="moment",
        ),
        *back_analysis.fit(synthetic, "liu", ["phi", "delta"], tests="t0"),
    ):
        about = {key: getattr(found, key) for key in ("test", "method", "identifiable", "misfit")}
        rows += [{**about, "parameter": k, **vars(each)} for k, each in found.parameters.items()]
    return pd.DataFrame(rows).astype({"low": float, "high": float})


DERIVED = {
    "scores": lambda: scoring.scores(comparison()),
    "statistics": lambda: statistics.error_statistics(scoring.scores(comparison())),
    "rankings": lambda: ranking.ranking_table(
        ranking.rank(scoring.scores(comparison()), comparison().datasets)
    ),
    "calibration": lambda: calibration.calibrate(
        comparison().datasets[:1], comparison().methods[:2], Runner()
    ),
    "fits": fits,
}


@pytest.mark.parametrize("name", DERIVED)
def test_analytic_derived_table(name, dataframe_regression):
    # A fit stops within a tolerance of its own, and finds its interval to 0.2% of its width.
    tolerance = {"rtol": 5e-4, "atol": 1e-6} if name == "fits" else TIGHT
    check(dataframe_regression, DERIVED[name](), name, tolerance)


@cache
def numerical_results():
    """By wall and then by method, the order in which they share their work."""
    return {
        name: {method.name: method.solve(case, elements=700) for method in NUMERICAL}
        for name, case in NUMERICAL_CASES.items()
    }


def without_dilation():
    return get_method("fem").solve(wall(delta=20, dilation=5), elements=500, passes=2)


def fem_curves(results):
    """The mean pressure on each third of the wall, and the thrust along the load curve."""
    rows = []
    for name, result in results.items():
        thirds = result.profile.at(np.linspace(0, 6, 300)).reshape(3, -1).mean(axis=1)
        moved, thrust = result.solution.displacement, result.solution.thrust
        rows.append(
            {
                "case": name,
                **{f"pressure_{n}": value for n, value in enumerate(thirds, start=1)},
                **{f"thrust_step_{n}": thrust[n] for n in range(3)},
                "first_step": moved[1],
                "thrust": result.thrust_horizontal,
            }
        )
    return pd.DataFrame(rows)


@pytest.mark.parametrize("name", [method.name for method in NUMERICAL])
def test_numerical(name, dataframe_regression):
    rows = [
        {
            "case": case,
            "status": results[name].status,
            # Only the force that works on the wall's movement is unique at collapse.
            "force": working_load(NUMERICAL_CASES[case], results[name]),
            "details": " ".join(sorted(results[name].details)),
        }
        for case, results in numerical_results().items()
    ]
    check(dataframe_regression, pd.DataFrame(rows), name, LOOSE)


def test_numerical_profile_and_load_curve(dataframe_regression):
    results = {case: each["fem"] for case, each in numerical_results().items()}
    check(dataframe_regression, fem_curves(results), "fem-curves", ROUGH)


def test_numerical_without_dilation(dataframe_regression):
    table = fem_curves({"dilation=5": without_dilation()})
    check(dataframe_regression, table, "fem-without-dilation", ROUGH)
