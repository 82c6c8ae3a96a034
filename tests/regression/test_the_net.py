"""The baselines catch a small error seeded into each method in turn."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from regression import test_baselines as baselines

from earthbench.fem import soil
from earthbench.fem.methods import FEM
from earthbench.solvers import Profile
from earthbench.solvers.analytic import ANALYTIC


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
    depth, pressure, exact = vars(result.profile).values()
    return replace(
        result, profile=Profile(depth, pressure * factor, exact and (lambda z: exact(z) * factor))
    )


@pytest.mark.parametrize("method", ANALYTIC, ids=lambda method: method.name)
@pytest.mark.parametrize(
    ("name", "factor"), [("thrust_horizontal", 1.001), ("moment", 0.999), ("profile", 1.001)]
)
def test_a_tenth_of_a_per_cent_in_a_theory(method, name, factor, net):
    def wrong(case, **options):
        return scaled(method.function(case, **options), name, factor)

    with pytest.raises(AssertionError, match="Values are not sufficiently close"):
        baselines.test_analytic(replace(method, function=wrong), net)


def test_the_copy_passes_without_the_error(net):
    baselines.test_analytic(ANALYTIC[1], net)


@pytest.mark.parametrize("factor", [0.98, 1.02])
def test_two_per_cent_in_the_models_weight(factor, net, monkeypatch):
    right = soil.unit_weight_at
    monkeypatch.setattr(soil, "unit_weight_at", lambda *arguments: factor * right(*arguments))
    with pytest.raises(AssertionError, match="Values are not sufficiently close"):
        baselines.test_numerical(FEM, net)
