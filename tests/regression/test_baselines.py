"""Snapshots: they show that nothing has changed, not that anything is right.

The analytic tolerance is far above what another BLAS or libm can cause. A numerical method's
mesh adapts, so rounding can lead to another mesh: its tolerance is the size of the mesh error.
"""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from support import layered, wall

from earthbench.datasets import load_datasets
from earthbench.fem.methods import NUMERICAL
from earthbench.solvers.analytic import ANALYTIC
from earthbench.validation import compare
from earthbench.validation.comparing.comparison import result_row

TIGHT = {"rtol": 1e-6, "atol": 1e-9}
LOOSE = {"rtol": 1e-2, "atol": 1e-9}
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
)
NUMERICAL_CASES = {
    "active smooth": wall(),
    "active rough": wall(delta=30),
    "passive": wall("passive", delta=15, cohesion=5, surcharge=10),
    "rotating, batter and slope": wall(delta=20, batter=10, slope=10, movement="rotation-base"),
    "layers and water": layered((2, 17, 32, 0), (None, 19, 22, 5), delta=10, water_depth=3),
}


def grid(state):
    angles = [{"phi": phi, "delta": phi * r} for phi, r in product((10, 20, 30, 40), (0, 0.5, 1))]
    for values in (*angles, *({"delta": 15, **extra} for extra in EXTRAS)):
        name = " ".join(key if key == "strips" else f"{key}={v:g}" for key, v in values.items())
        yield f"{state} {name}", wall(state, **values)
    yield f"{state} layers", layered((2, 17, 32, 0), (None, 19, 22, 10), state=state, delta=10)


def numbers(table):
    """Without the sentences, whose rewording is no regression."""
    return table.drop(columns=["reason", "warnings"])


@pytest.mark.parametrize("method", ANALYTIC, ids=lambda method: method.name)
def test_analytic(method, dataframe_regression):
    rows = []
    for name, case in (each for state in method.domain.states for each in grid(state)):
        result = method.solve(case)
        pressures = result.profile.at(6 * np.array(SHARES)) if result.profile else [np.nan] * 3
        at = {f"pressure_{share}H": value for share, value in zip(SHARES, pressures, strict=True)}
        rows.append({"case": name, **result_row(result), **at, "warned": len(result.warnings)})
    table = numbers(pd.DataFrame(rows)).drop(columns="method")
    dataframe_regression.check(table, basename=method.name, default_tolerance=TIGHT)


def test_analytic_results_table(dataframe_regression):
    table = numbers(compare(load_datasets().datasets, ANALYTIC).table)
    dataframe_regression.check(table, basename="results", default_tolerance=TIGHT)


@pytest.mark.parametrize("method", NUMERICAL, ids=lambda method: method.name)
def test_numerical(method, dataframe_regression):
    rows = []
    for name, case in NUMERICAL_CASES.items():
        result = method.solve(case, elements=700)
        # Only the force that works on the wall's movement is unique at collapse.
        force = result.thrust_horizontal if case.wall.movement == "translation" else result.moment
        rows.append({"case": name, "status": result.status, "force": force})
    table = pd.DataFrame(rows)
    dataframe_regression.check(table, basename=method.name, default_tolerance=LOOSE)
