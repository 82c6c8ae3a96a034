"""Every observation here is synthetic."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scenarios import ranked, series
from scipy import stats
from support import wall

from earthbench.datasets import Dataset, Observation, Parameter, WallTest, load_datasets
from earthbench.solvers.parameters import with_values
from earthbench.validation import Runner, compare, error_statistics, get_method, rank, scores, solve
from earthbench.validation.back_analysis.calibration import calibrate
from earthbench.validation.comparison.head_to_head import chances, closest_first, leads_by_group
from earthbench.validation.comparison.ranking import ALL_WALLS, rankings, rankings_of
from earthbench.validation.experiments import experiments

MEASURED = {"phi": Parameter("measured")}


def thrusts(values, case=None, parameters=MEASURED, spread=None, group=None):
    """Each test is a group of its own, unless one is named."""
    observations = [(Observation("thrust_horizontal", v, uncertainty=spread),) for v in values]
    tests = (
        WallTest(f"t{n}", case or wall(), each, parameters, group=group or f"g{n}")
        for n, each in enumerate(observations)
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
    found = calibrate(
        [thrusts([usual, usual, odd], group="one")], [get_method("rankine")], Runner()
    ).scores
    last = found[found["test"] == "t2"].set_index("kind")
    assert last.loc["left out", "shift"] == approx(4, abs=0.03)
    assert last.loc["left out", "predicted"] == approx(usual, rel=2e-3)
    assert last.loc["calibrated", "relative"] < last.loc["left out", "relative"]


def test_tests_already_fitted_are_not_calibrated_again():
    data = thrusts([100, 110], parameters={"phi": Parameter("fitted")})
    assert calibrate([data], [get_method("rankine")], Runner()).scores.empty


@pytest.mark.parametrize(("count", "decided"), [(4, False), (12, True)])
def test_ranking_needs_enough_groups(count, decided):
    data = thrusts(np.linspace(88, 93, count), wall(delta=20))
    (ranking,) = rankings(compare([data], ["rankine", "coulomb", "trial-wedge"]))
    assert list(ranking.table["method"]) == ["coulomb", "trial-wedge", "rankine"]
    assert list(ranking.table["p"] < 0.05) == [False, False, decided]
    assert ranking.too_few != decided


def test_one_wet_test_and_three_movements_do_not_empty_the_ranking():
    movements = ("translation", "rotation-base", "rotation-top")
    cases = [wall(delta=20, movement=each) for each in movements] + [
        wall(delta=20, water_depth=5.9)
    ]
    tests = [replace(thrusts([92], case).tests[0], id=f"t{n}") for n, case in enumerate(cases)]
    table = rank(scores(compare(Dataset("s", "", "", tuple(tests)), ["rankine", "coulomb", "liu"])))
    assert dict(zip(table["method"], table["tests_covered"], strict=True)) == {
        "liu": 3, "coulomb": 4, "rankine": 4
    }  # fmt: skip
    assert table["method"][2] == "rankine" and table["behind"][1] > 0


def test_a_pair_is_compared_only_on_the_tests_that_both_cover():
    """Coulomb is the closer on the dry wall. His mean error is the larger, through the wet one."""
    dry, wet = thrusts([90], wall(delta=20)), thrusts([20], wall(delta=20, water_depth=1))
    data = Dataset("s", "", "", (dry.tests[0], replace(wet.tests[0], id="wet")))
    table = rank(scores(compare(data, ["handy", "coulomb"])))
    assert list(table["method"]) == ["coulomb", "handy"] and table["error"][0] > table["error"][1]


def test_too_high_and_too_low_count_alike():
    found = scores(compare(thrusts([108 * 1.3, 108 / 1.3]), "rankine"))
    assert list(found["log_error"]) == approx([math.log(1.3)] * 2)
    points = tuple(Observation("pressure", 6 * z * 1.3, z) for z in (1, 2, 5))
    profile = Dataset("s", "", "", (WallTest("a", wall(), points),))
    assert scores(compare(profile, "rankine"))["log_error"][0] == approx(math.log(1.3))


def test_the_tests_of_one_group_are_one_piece_of_evidence():
    data = thrusts(np.linspace(88, 93, 12), wall(delta=20), group="one")
    scored = scores(compare(data, ["rankine", "coulomb"]))
    assert list(rank(scored)["p"])[1] == 1
    row = error_statistics(scored).iloc[0]
    assert (row["n"], row["groups"]) == (12, 1) and np.isnan(
        [row["bias_low"], row["scatter_low"]]
    ).all()


def test_the_truth_is_seldom_called_worse_when_groups_share_their_errors():
    wronged, _, covered = np.mean(
        [ranked("6 groups, likewise", seed) for seed in range(20)], axis=0
    )
    assert wronged <= 0.05 and covered >= 0.85


def test_the_scatters_interval_allows_for_groups():
    random, covered = np.random.default_rng(3), []
    for _ in range(200):
        logs = np.repeat(random.normal(0, 0.2, 4), 3) + random.normal(0, 0.1, 12)
        table = scores_like(np.exp(logs), np.repeat(list("abcd"), 3))
        row = error_statistics(table).iloc[0]
        covered.append(row["scatter_low"] <= math.hypot(0.2, 0.1) <= row["scatter_high"])
    assert 0.9 < np.mean(covered) < 0.99


def scores_like(ratios, groups):
    same = {"dataset": "d", "quantity": "height", "method": "m", "basis": "independent"}
    return pd.DataFrame(
        {"predicted": ratios, "measured": 1.0, "warned": False, "group": groups, **same}
    )


def test_a_group_that_is_left_out_has_no_say_in_its_own_prediction():
    usual, odd = (solve(wall(phi=phi), "rankine").thrust_horizontal for phi in (34, 26))
    first, second = thrusts([usual] * 2, group="a"), replace(thrusts([odd] * 3, group="b"), id="b")
    found = calibrate([first, second], [get_method("rankine")], Runner()).scores
    shifts = found.groupby(["kind", "group"])["shift"].mean()
    assert dict(shifts["group left out"]) == approx({"a": -4, "b": 4}, abs=0.03)
    assert dict(shifts["left out"]) == approx({"a": 4, "b": -4}, abs=0.03)


def test_one_experiment_gets_an_order_its_firmness_and_the_order_of_the_shapes():
    """The sand is 3.5° weaker than stated, so the true theory is first only once calibrated."""
    (test,) = series(0, 1, 1).tests
    stated = {"phi": Parameter("measured", 2.0)}
    test = replace(test, case=with_values(test.case, {"phi": 37.5}), parameters=stated)
    data = Dataset("s", "", "", (test,))
    comparison = compare(data, ["liu", "paik-salgado", "coulomb", "trial-wedge"])
    calibration = calibrate([data], comparison.methods[:3], Runner())
    (found,) = experiments(comparison, scores(comparison), calibration.limit_scores)
    table = found.table.set_index("method")
    assert table["rank"].idxmin() != "liu" == table["calibrated_rank"].idxmin()
    assert found.varied == ["phi"] and table.loc["liu", "shift"] == approx(-3.5, abs=0.5)
    assert table.loc["coulomb", "first"] == table.loc["trial-wedge", "first"]

    def is_first(phi):
        moved = replace(test, case=with_values(test.case, {"phi": phi}), parameters={})
        return (
            rank(scores(compare(replace(data, tests=(moved,)), comparison.methods[:3])))["method"][
                0
            ]
            == "liu"
        )

    quantiles = stats.norm.ppf((np.arange(25) + 0.5) / 25)
    direct = np.mean([is_first(37.5 + 2 * each) for each in quantiles])
    assert 0.05 < direct == approx(table.loc["liu", "first"], abs=0.05)


def test_a_point_with_no_uncertainty_is_not_dropped_from_the_count():
    points = (Observation("pressure", 1.0, 0.0), Observation("pressure", 18.0, 3.0))
    test = WallTest("a", wall(), points, {"phi": Parameter("measured", 1.0)})
    assert scores(compare(Dataset("s", "", "", (test,)), "rankine"))["within_two_sigma"][0] == 0.5


def test_order_and_test_go_by_one_statistic():
    """Coulomb is slightly closer on fourteen walls, and Rankine much closer on one."""
    slight, rough = wall(delta=0.5), wall(delta=30)
    tests = [*thrusts(np.linspace(100, 105, 14), slight).tests, *thrusts([115], rough).tests]
    data = Dataset(
        "s", "", "", tuple(replace(t, id=f"t{n}", group=f"g{n}") for n, t in enumerate(tests))
    )
    (ranking,) = rankings(compare(data, ["coulomb", "rankine"]))
    assert list(ranking.table["method"]) == ["rankine", "coulomb"] and ranking.table["p"][1] > 0.3


def told_apart(errors):
    best = errors.mean(axis=1).argmin()
    return best, chances(leads_by_group(errors[:, None], np.arange(errors.shape[1])))[best] < 0.05


@pytest.mark.parametrize(("methods", "tests"), [(12, 20), (2, 12), (5, 8), (3, 40)])
def test_equal_methods_are_seldom_told_apart(methods, tests):
    random = np.random.default_rng(methods)

    def trial():
        logs = random.normal(0, 0.2, (methods, tests)) + random.normal(0, 0.1, tests)
        return told_apart(np.abs(logs))[1].any()

    assert np.mean([trial() for _ in range(600)]) < 0.074  # 5%, and 2.7 standard errors


def test_a_better_method_is_found():
    random, scatter = np.random.default_rng(0), np.r_[0.05, np.full(11, 0.25)][:, None]
    trials = [told_apart(np.abs(random.normal(0, scatter, (12, 20)))) for _ in range(100)]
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
    (ranking,) = rankings_of(scores(compare(data, "rankine")), ALL_WALLS)
    assert (ranking.table["error"][0], ranking.table["side"][0]) == (approx(error), side)


@pytest.mark.parametrize(("measured", "stopped"), [([20, 21], True), ([100, 104], False)])
def test_a_calibration_on_its_limit_is_marked(measured, stopped):
    found = calibrate([thrusts(measured, group="one")], [get_method("rankine")], Runner()).scores
    assert set(found["on_limit"]) == {stopped}
    assert set(error_statistics(found)["on_limit"]) == {2 if stopped else 0}


def test_a_broken_surface_does_not_unrank_the_methods_on_other_walls():
    data = load_datasets().datasets
    found = rankings(compare(data, ["coulomb", "trial-wedge"]))
    ranked = {each.walls: set(each.table["method"]) for each in found}
    assert (found[0].walls, found[0].groups) == (ALL_WALLS, 5)
    rotating = "active, rotating about the base, {}, sand"
    assert ranked[rotating.format("battered or sloping")] == {"coulomb", "trial-wedge"}
    assert ranked[rotating.format("broken surface")] == {"trial-wedge"}


def test_a_limit_theory_is_compared_with_one_that_follows_the_wall_on_the_limit_alone():
    """The limit is Rankine's, and the other stage is far from any theory's."""
    thrust = partial(Observation, "thrust_horizontal")
    stages = thrust(400, displacement=0.001), thrust(108, displacement=0.1)
    test = WallTest("a", wall(delta=20), stages, MEASURED, limit=0.1)
    scored = scores(compare(Dataset("s", "", "", (test,)), ["coulomb", "mobilised", "rankine"]))
    table = rank(scored).set_index("method")
    assert dict(table["place"]) == {"rankine": 1, "coulomb": 2, "mobilised": 2}
    assert table.loc["mobilised", "behind"] == approx(table.loc["coulomb", "behind"])
    from_a_file = rank(scored.drop(columns="points")).set_index("method")
    assert list(from_a_file["place"]) == approx([1, 2, np.nan], nan_ok=True)


def test_a_method_comes_before_one_that_it_beats_however_few_it_meets():
    errors = {"a": {"x": 0.1}, "b": {"x": 0.2, "y": 0.1}, **{n: {"y": 0.3} for n in "cde"}}
    same = {"dataset": "d", "quantity": "moment", "group": "g", "n": 1, "observed": 1}
    rows = [
        {"method": method, "test": test, "log_error": error, **same}
        for method, own in errors.items()
        for test, error in own.items()
    ]
    assert closest_first(pd.DataFrame(rows[::-1]))[:2] == ["a", "b"]


def test_one_method_or_equal_ones_make_no_order():
    for methods in (["coulomb"], ["coulomb", "trial-wedge"]):
        (ranking,) = rankings(compare(thrusts([90, 95], wall(delta=20)), methods))
        assert not ranking.firsts


def test_each_state_has_its_own_statistics_and_ranking():
    active, passive = thrusts([100, 90]), replace(thrusts([1944], wall("passive")), id="p")
    comparison = compare([active, passive], ["rankine", "coulomb"])
    table = error_statistics(scores(comparison), by="state").set_index(["method", "state"])
    assert dict(table.loc["rankine", "bias"]) == approx({"active": 108 / 9000**0.5, "passive": 0.5})
    overall = [(each.walls, each.tests) for each in rankings(comparison) if each.scope == ALL_WALLS]
    assert overall == [("all walls", 3), ("all walls, active", 2), ("all walls, passive", 1)]
