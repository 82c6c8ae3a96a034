"""Every observation here is synthetic."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import wall

from earthbench.datasets import Dataset, Observation, Parameter, WallTest, load_datasets
from earthbench.reports.pages.headline import _verdict
from earthbench.validation import Runner, compare, error_statistics, get_method, scores, solve
from earthbench.validation.comparing.ranking import rank
from earthbench.validation.comparing.significance import chances_against_best
from earthbench.validation.fitting.calibration import calibrate

MEASURED = {"phi": Parameter("measured")}


def thrusts(values, case=None, parameters=MEASURED, spread=None):
    observations = [(Observation("thrust_horizontal", v, uncertainty=spread),) for v in values]
    tests = (
        WallTest(f"t{n}", case or wall(), each, parameters) for n, each in enumerate(observations)
    )
    return Dataset("synthetic", "", "", tuple(tests))


def test_bias_scatter_and_unsafe_share_against_scipy():
    measured = np.array([90, 100, 115, 95, 120.0])
    row = error_statistics(scores(compare([thrusts([*measured, 0, -5])], ["rankine"]))).iloc[0]
    logs = np.log(108 / measured)
    assert (row["kind"], row["n"], row["not_positive"]) == ("predicted", 7, 2)
    assert (row["bias"], row["scatter"]) == approx((stats.gmean(108 / measured), logs.std(ddof=1)))
    assert (row["bias_low"], row["bias_high"]) == approx(
        np.exp(stats.ttest_1samp(logs, 0).confidence_interval())
    )
    assert row["scatter_high"] == approx(row["scatter"] * math.sqrt(4 / stats.chi2.ppf(0.025, 4)))
    assert (row["unsafe"], row["unsafe_low"], row["unsafe_high"]) == approx(
        (2 / 7, *stats.binomtest(2, 7).proportion_ci())
    )


def test_too_much_passive_resistance_is_the_unsafe_side():
    found = error_statistics(scores(compare([thrusts([900], wall("passive"))], ["rankine"])))
    assert found["unsafe"][0] == 1 and np.isnan(found["bias_low"][0])


def test_a_profile_counts_once():
    points = tuple(Observation("pressure", 5 * z, z) for z in np.linspace(0.1, 6, 50))
    data = Dataset("synthetic", "", "", (WallTest("a", wall(), points, MEASURED),))
    row = error_statistics(scores(compare([data], ["rankine"]))).iloc[0]
    assert (row["n"], row["bias"]) == (1, approx(1.2))


def test_uncertainty_is_carried_to_the_comparison():
    stated = {"phi": Parameter("measured", 0.5), "unit_weight": Parameter("measured", 0.9)}
    row = compare([thrusts([100], wall(delta=30), stated, 3)], ["rankine"]).table.iloc[0]
    by_phi = 108 * 2 / math.cos(math.radians(30)) * math.radians(0.5)
    assert row["parameter_uncertainty"] == approx(math.hypot(by_phi, 5.4), rel=1e-3)
    assert row["normalised_error"] == approx(8 / math.hypot(by_phi, 5.4, 3), rel=1e-3)


def test_the_test_left_out_has_no_say_in_its_own_prediction():
    usual, odd = (solve(wall(phi=phi), "rankine").thrust_horizontal for phi in (34, 26))
    found = calibrate([thrusts([usual, usual, odd])], [get_method("rankine")], Runner())
    last = found[found["test"] == "t2"].set_index("kind")
    assert last.loc["left out", "shift"] == approx(4, abs=0.03)
    assert last.loc["left out", "predicted"] == approx(usual, rel=2e-3)
    assert last.loc["calibrated", "relative"] < last.loc["left out", "relative"]


def test_tests_already_fitted_are_not_calibrated_again():
    data = thrusts([100, 110], parameters={"phi": Parameter("fitted")})
    assert calibrate([data], [get_method("rankine")], Runner()).empty


@pytest.mark.parametrize(("count", "decided"), [(4, False), (12, True)])
def test_ranking_needs_enough_tests(count, decided):
    data = thrusts(np.linspace(88, 93, count), wall(delta=20))
    (ranking,) = rank(scores(compare([data], ["rankine", "coulomb", "trial-wedge"])), [data])
    assert list(ranking.table["method"]) == ["coulomb", "trial-wedge", "rankine"]
    assert list(ranking.table["p"] < 0.05) == [False, False, decided]
    assert ranking.too_few != decided


def test_a_method_that_misses_a_test_is_not_ranked():
    tests = (
        *thrusts([100], wall(slope=10)).tests,
        WallTest("b", wall(batter=-10), thrusts([100]).tests[0].observations, MEASURED),
    )
    data = Dataset("synthetic", "", "", tests)
    (ranking,) = rank(scores(compare([data], ["eurocode-7", "coulomb"])), [data])
    assert (list(ranking.table["method"]), ranking.unranked) == (["coulomb"], ["eurocode-7"])


def test_order_and_test_go_by_one_statistic():
    """Coulomb is slightly closer on fourteen walls, and Rankine much closer on one."""
    slight, rough = wall(delta=0.5), wall(delta=30)
    tests = [*thrusts(np.linspace(100, 105, 14), slight).tests, *thrusts([115], rough).tests]
    data = Dataset("s", "", "", tuple(replace(t, id=f"t{n}") for n, t in enumerate(tests)))
    (ranking,) = rank(scores(compare(data, ["coulomb", "rankine"])), [data])
    assert list(ranking.table["method"]) == ["rankine", "coulomb"] and ranking.table["p"][1] > 0.3


def told_apart(errors):
    order = np.argsort(errors.mean(axis=1))
    return order[0], chances_against_best(errors[order]) < 0.05


@pytest.mark.parametrize(("methods", "tests"), [(12, 20), (2, 12), (5, 8), (3, 40)])
def test_equal_methods_are_seldom_told_apart(methods, tests):
    random = np.random.default_rng(methods)

    def trial():
        logs = random.normal(0, 0.2, (methods, tests)) + random.normal(0, 0.1, tests)
        return told_apart(np.abs(np.expm1(logs)))[1].any()

    assert np.mean([trial() for _ in range(1500)]) < 0.065  # 5%, and 2.7 standard errors


def test_a_better_method_is_found():
    random, scatter = np.random.default_rng(0), np.r_[0.05, np.full(11, 0.25)][:, None]
    trials = [told_apart(np.abs(np.expm1(random.normal(0, scatter, (12, 20))))) for _ in range(100)]
    assert np.mean([best == 0 and worse.any() for best, worse in trials]) > 0.95


@pytest.mark.parametrize(
    ("measured", "case", "error", "side"),
    [
        ([240], wall(), 0.55, "low"),
        ([54, 216], wall(), 0.75, ""),
        ([5], wall(cohesion=90), 1, "low"),
    ],
)
def test_the_error_is_a_share_of_the_measurement(measured, case, error, side):
    data = thrusts(measured, case)
    (ranking,) = rank(scores(compare(data, "rankine")), [data])
    assert (ranking.table["error"][0], ranking.table["side"][0]) == (approx(error), side)
    said = "".join(each for each in _verdict(ranking) if isinstance(each, str))
    assert f"{error:.0%} {'too low' if side else 'off'}" in said


@pytest.mark.parametrize(("measured", "stopped"), [([20, 21], True), ([100, 104], False)])
def test_a_calibration_on_its_limit_is_marked(measured, stopped):
    found = calibrate([thrusts(measured)], [get_method("rankine")], Runner())
    assert set(found["on_limit"]) == {stopped}
    assert set(error_statistics(found)["on_limit"]) == {2 if stopped else 0}


def test_a_broken_surface_does_not_unrank_the_methods_on_other_walls():
    data = load_datasets().datasets
    rankings = rank(scores(compare(data, ["coulomb", "trial-wedge"])), data)
    ranked = {each.walls: set(each.table["method"]) for each in rankings}
    rotating = "active, rotating about the base, {}, sand"
    assert ranked[rotating.format("battered or sloping")] == {"coulomb", "trial-wedge"}
    assert ranked[rotating.format("broken surface")] == {"trial-wedge"}
