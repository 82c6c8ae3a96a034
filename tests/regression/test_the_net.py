"""The baselines catch a small error seeded into each method in turn."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from regression import test_baselines as baselines

from earthbench.fem import soil
from earthbench.fem.elastoplastic import material
from earthbench.fem.methods import NUMERICAL
from earthbench.solvers import Profile
from earthbench.solvers.analytic import ANALYTIC
from earthbench.validation.comparing import ranking, scoring, statistics
from earthbench.validation.fitting import calibration, intervals


class OnACopy:
    """pytest-regressions' check, on a copy that no --force-regen can turn into the baseline."""

    def __init__(self, regression, folder):
        self.regression, self.folder = regression, folder

    def check(self, table, basename, **options):
        original = Path(baselines.__file__).with_suffix("") / f"{basename}.csv"
        self.regression.check(table, fullpath=Path(shutil.copy(original, self.folder)), **options)


@pytest.fixture
def net(dataframe_regression, tmp_path):
    return OnACopy(dataframe_regression, tmp_path)


def scaled(result, name, factor):
    if name != "profile":
        return replace(result, **{name: getattr(result, name) * factor})
    depth, pressure, exact, _ = vars(result.profile).values()
    return replace(
        result, profile=Profile(depth, pressure * factor, exact and (lambda z: exact(z) * factor))
    )


@pytest.mark.parametrize("method", ANALYTIC, ids=lambda method: method.name)
@pytest.mark.parametrize(
    ("name", "factor"), [("thrust_horizontal", 1.001), ("moment", 0.999), ("profile", 1.001)]
)
def test_a_tenth_of_a_per_cent_in_a_theory(method, name, factor, net):
    if method.name == "hyperbolic" and name != "thrust_horizontal":
        pytest.skip("it gives the thrust alone")

    def wrong(case, **options):
        return scaled(method.function(case, **options), name, factor)

    with pytest.raises(AssertionError, match="Values are not sufficiently close"):
        baselines.test_analytic(replace(method, function=wrong), net)


def test_the_copy_passes_without_the_error(net):
    baselines.test_analytic(ANALYTIC[1], net)


def caught():
    return pytest.raises(AssertionError, match="Values are not sufficiently close")


def test_a_column_that_vanishes(net, monkeypatch):
    monkeypatch.setattr(
        baselines, "numbers", lambda t: t.drop(columns=["reason", "warnings", "height"])
    )
    with caught():
        baselines.test_analytic(ANALYTIC[1], net)


def nudged(function, column):
    def wrong(*arguments):
        found = function(*arguments)
        return found.assign(**{column: 1.001 * found[column]})

    return wrong


@pytest.mark.parametrize(
    ("table", "module", "name", "fault"),
    [
        ("scores", scoring, "scores", nudged(scoring.scores, "rmse")),
        ("statistics", statistics, "TAIL", 0.026),
        ("rankings", ranking, "chances_against_best", lambda errors: np.ones(len(errors) - 1)),
        ("calibration", calibration, "_FINE", calibration._FINE + 0.01),
        ("fits", intervals, "LEVEL", 0.94),
    ],
)
def test_a_fault_in_what_follows_from_the_results(table, module, name, fault, net, monkeypatch):
    baselines.test_analytic_derived_table(table, net)
    monkeypatch.setattr(module, name, fault)
    with caught():
        baselines.test_analytic_derived_table(table, net)


def test_two_per_cent_in_the_soils_weight(net, monkeypatch):
    right = soil.unit_weight_at
    monkeypatch.setattr(soil, "unit_weight_at", lambda *arguments: 1.02 * right(*arguments))
    wrong = baselines.numerical_results.__wrapped__()
    monkeypatch.setattr(baselines, "numerical_results", lambda: wrong)
    for method in NUMERICAL:
        with caught():
            baselines.test_numerical(method.name, net)


@pytest.mark.parametrize("part", ["profile", "curve"])
def test_five_per_cent_in_the_models_profile_or_load_curve(part, net, monkeypatch):
    def wrong(result):
        if part == "profile":
            return scaled(result, "profile", 1.05)
        curve = replace(result.solution, thrust=1.05 * result.solution.thrust)
        return replace(result, solution=curve)

    results = {k: {"fem": wrong(v["fem"])} for k, v in baselines.numerical_results().items()}
    monkeypatch.setattr(baselines, "numerical_results", lambda: results)
    with caught():
        baselines.test_numerical_profile_and_load_curve(net)


def test_soil_that_dilates_when_it_should_not(net, monkeypatch):
    monkeypatch.setattr(material, "dilation", lambda layer: layer.phi)
    with caught():
        baselines.test_numerical_without_dilation(net)
