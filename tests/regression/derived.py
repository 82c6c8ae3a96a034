"""The baselines of the units, and of what follows from the solves. Every test here that is not
shipped is made up.

Each function imports what it needs, so that an older revision can make the tables that it knows.
"""

import inspect
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def _module(name, earlier_name):
    """A module of ``validation`` that is not public, and had another name up to release 0.3.0."""
    try:
        return import_module(f"earthbench.validation.{name}")
    except ModuleNotFoundError:
        return import_module(f"earthbench.validation.{earlier_name}")


@cache
def staged():
    from earthbench.datasets import load_dataset

    return load_dataset(HERE / "staged")


@cache
def comparison():
    """The shipped tests, the staged ones, and enough profiles for a ranking to decide."""
    from earthbench.datasets import Dataset, Observation, Parameter, WallTest, load_datasets
    from earthbench.solvers import uniform_case
    from earthbench.validation import compare

    depths, datasets = np.linspace(0.5, 5.8, 6), []
    for number in range(8):
        case = uniform_case(height=6.1, unit_weight=17.3, phi=31.3 + number, delta=23.9)
        values = 4.1 * depths * (1 - depths / 6.1) ** 0.1 * (1 + 0.05 * np.sin(7 * depths + number))
        points = [Observation("pressure", v, z) for v, z in zip(values, depths, strict=True)]
        test = WallTest("a", case, tuple(points), {"phi": Parameter("measured", 1.3)})
        datasets.append(Dataset(f"made-up-{number}", "", "", (test,)))
    chosen = ["at-rest", "rankine", "coulomb", "liu", "paik-salgado", "mobilised"]
    return compare([*load_datasets().datasets, staged(), *datasets], chosen)


def results():
    from earthbench.datasets import load_datasets
    from earthbench.validation import compare

    table = compare([*load_datasets().datasets, staged()]).table
    return table.drop(columns=["reason", "warnings"])


def model_results():
    """The model on the measured tests, so that a change to it gets a verdict too."""
    from earthbench.datasets import load_datasets
    from earthbench.validation import compare

    datasets = []
    for dataset in load_datasets().datasets:
        tests = (replace(test, parameters={}) for test in dataset.tests if test.observations)
        datasets.append(replace(dataset, tests=tuple(tests)))
    columns = ["dataset", "test", "quantity", "depth", "measured", "method", "status", "predicted"]
    return compare(datasets, "fem").table[columns]


def scores():
    from earthbench import validation

    return validation.scores(comparison()).drop(columns="points", errors="ignore")


def statistics():
    """Three of the profiles are joined, so that there is scatter within a group too."""
    from earthbench.validation import error_statistics

    table = scores()
    groups = table.get("group", table["dataset"])
    joined = groups.replace(["made-up-1", "made-up-2"], "made-up-0")
    return error_statistics(table.assign(group=joined))


def rankings():
    ranking = _module("comparison.ranking", "comparing.ranking")
    return ranking.ranking_table(ranking.rankings(comparison()))


def calibration():
    from earthbench.datasets import load_dataset
    from earthbench.validation import Runner, get_method

    calibrate = _module("back_analysis.calibration", "fitting.calibration").calibrate
    datasets = [load_dataset(name) for name in ("cain-1911-walls", "leygue-1885")]
    found = calibrate(datasets, [get_method("coulomb")], Runner())
    return getattr(found, "scores", found).drop(columns="points", errors="ignore")


def fits():
    from earthbench.datasets import load_dataset
    from earthbench.validation import fit

    leygue = {"joint": True, "tests": ["vertical-level", "battered-level"], "quantities": "moment"}
    asked = [
        (load_dataset("tsagareli-1965"), "coulomb", "phi", {"tie": 1}),
        (load_dataset("leygue-1885"), "trial-wedge", "c", leygue),
        (comparison().datasets[-1], "liu", ["phi", "delta"], {}),
        (staged(), "mobilised", ["phi", "reach"], {"tests": "active"}),
    ]
    rows = []
    for dataset, method, free, keywords in asked:
        for found in fit(dataset, method, free, **keywords):
            names = {"dataset": dataset.id, "test": found.test, "request": "", "method": method}
            quality = {"identifiable": found.identifiable, "misfit": found.misfit}
            for name, each in found.parameters.items():
                ends = {key: getattr(each, key) for key in ("value", "low", "high", "on_bound")}
                rows.append({**names, "parameter": name, **ends, **quality})
    return pd.DataFrame(rows)


def units():
    """Every unit, every other spelling of one, and every key of a case file in other units."""
    from earthbench.datasets import read_case
    from earthbench.datasets import units as module

    case = read_case(HERE / "every-key.toml")
    rows = [(f"every-key.toml: {name}", value) for name, value in _leaves(case.model_dump())]
    for dimension, table in module.UNITS.items():
        spellings = [word for word, name in module._NAMES.items() if name in table]
        for word in dict.fromkeys([*table, *spellings]):
            rows.append((f"{dimension} in {word}", module.factor(word, dimension, case)))
    for unit in ("gamma*z", "gamma*H", "psi"):
        sizes = module.pressure_factors(unit, np.array([0.7, 3.1]), case)
        rows += [(f"pressure in {unit}, point {n}", size) for n, size in enumerate(sizes, start=1)]
    for text in ("0", "1.7 mm", "0.13% H", "2.3e-1 in", ".7 permille H"):
        rows.append((f"displacement {text}", module.parse_displacement(text, case)))
    for text in ("33°41′", "-7°13'", "21°", "-12.7°", "atan(2/7)", "atan(-1/3)"):
        rows.append((f"angle {text}", module.parse_angle(text)))
    return pd.DataFrame(rows, columns=["wall", "size"]).assign(method="(units)")


def coefficients():
    """Every public closed form, over arrays."""
    from earthbench import solvers

    given = {"phi": [23.3, 37.1], "delta": [11.3, 23.9], "batter": [7.3, -4.1], "m": [0.3, 0.7]}
    given |= {"slope": [-6.1, 9.7], "kh": [0.13, 0.07], "kv": [0.04, -0.03], "criterion": "smp"}
    rows = []
    for name in solvers.__all__:
        if name.endswith(("coefficient", "coefficients", "slip_angle", "stress_ratio")):
            takes = inspect.signature(getattr(solvers, name)).parameters
            arguments = {key: value for key, value in given.items() if key in takes}
            for state in ({}, {"state": "passive"}) if "state" in takes else ({},):
                found = np.ravel(np.array(getattr(solvers, name)(**arguments, **state), float))
                call = " ".join([name, *state.values()])
                rows += [(f"{call}, value {n}", value) for n, value in enumerate(found, start=1)]
    return pd.DataFrame(rows, columns=["wall", "number"]).assign(method="(closed forms)")


def _leaves(data, path=()):
    if isinstance(data, float):
        yield ".".join(map(str, path)), data
    elif isinstance(data, dict | tuple):
        for name, value in data.items() if isinstance(data, dict) else enumerate(data, start=1):
            yield from _leaves(value, (*path, name))


def support():
    """Support factors, active and passive, on plain walls and on one with most keys."""
    from earthbench.solvers import uniform_case
    from earthbench.validation import solve, support_factor

    plain = {"height": 2.3, "unit_weight": 17.3, "phi": 33.7, "delta": 21.1}
    built = {**plain, "batter": 9.3, "cohesion": 1.7, "adhesion": 0.9, "surcharge": 11.3}
    rows = []
    for name, case, method in (
        ("active", uniform_case(**plain), "handy"),
        ("passive", uniform_case("passive", **plain), "coulomb"),
        ("battered", uniform_case(**built, water_depth=1.3), "trial-wedge"),
    ):
        rows.append((name, *support_factor(case, solve(case, method).profile)))
    return pd.DataFrame(rows, columns=["wall", "factor_lower", "factor_upper"])


TABLES = (results, scores, statistics, rankings, calibration, fits, units, coefficients)
NUMERICAL = {support: "numerical/support", model_results: "numerical/results"}


def makers_of(everything):
    return (*TABLES, *NUMERICAL) if everything else TABLES


def derived_tables(makers):
    """Each table by its name; or, where it cannot be made, the error as text."""
    found = {}
    for make in makers:
        name = NUMERICAL.get(make, f"quick/{make.__name__}")
        try:
            found[name] = make()
        except Exception as error:  # the caller says so, and the other tables still count
            found[name] = f"{type(error).__name__}: {error}"
    return found
