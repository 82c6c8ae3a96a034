import math

import pytest
from pytest import approx
from support import dataset_folder

from earthbench.datasets import load_dataset, load_datasets
from earthbench.validation import compare, methods, scores


def test_cains_walls():
    table = compare([load_dataset("cain-1911-walls")], ["coulomb", "rankine", "trial-wedge"]).table
    ratios = table.dropna(subset="predicted").groupby("method")["predicted"].apply(list)
    assert ratios["trial-wedge"][4] == approx(1.071, abs=6e-4)
    assert ratios["coulomb"] == approx([0.952, 1.137, 1.100, 1.041], abs=6e-4)
    assert ratios["rankine"] == approx([2.158, 2.117, 2.476, 3.660], abs=6e-4)


def test_coulomb_on_leygue_in_cains_terms():
    rows = compare([load_dataset("leygue-1885")], ["coulomb"]).table.query("quantity == 'moment'")
    k1 = rows["predicted"] / rows["measured"] * [0.043, 0.091, 0.090, 0.141, 0.195, 0.179, 0.387]
    assert list(k1) == approx([0.059, 0.181, 0.109, 0.179, 0.346, 0.187, 0.701], abs=6e-4)


def test_xie_is_compared_below_the_boundary():
    table = compare([load_dataset("xie-2003")], ["rankine"]).table
    assert table["predicted"][0] == approx(11.688, abs=1e-3)


def test_no_pair_is_dropped_or_left_without_a_reason():
    datasets = load_datasets().datasets
    table = compare(datasets).table
    count = sum(len(test.observations) for dataset in datasets for test in dataset.tests)
    assert len(table) == count * len(methods(numerical=False))
    assert ((table["status"] == "ok") == table["predicted"].notna()).all()
    assert ((table["status"] == "ok") == (table["reason"] == "")).all()


@pytest.fixture
def synthetic(tmp_path):
    """Rankine's line less 1, plus 3 and (off the wall) anything."""
    slope = 18 * math.tan(math.radians(29)) ** 2
    return load_dataset(dataset_folder(tmp_path, f"0.5,{slope / 2 - 1}\n1,{slope + 3}\n2.5,1\n"))


def test_point_off_the_wall_is_a_row_with_its_reason(synthetic):
    assert list(compare([synthetic], ["rankine"]).table["reason"]) == [
        "",
        "",
        "the point is not on the wall",
    ]


def test_scores(synthetic):
    row = scores(compare([synthetic], ["rankine"])).iloc[0]
    assert (row["n"], row["observed"]) == (2, 3)
    assert (row["rmse"], row["bias"], row["largest"]) == approx((math.sqrt(5), -1, -3))
    assert row["largest_over_gamma_h"] == approx(-3 / 36)
