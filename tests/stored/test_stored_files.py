"""Files as released versions stored them. They must open for good, so never edit them."""

import tomllib
from pathlib import Path

from pytest import approx

from earthbench.datasets import load_dataset, read_case
from earthbench.validation import diff

FORMAT_1 = Path(__file__).parent / "format-1"


def test_case():
    case = read_case(FORMAT_1 / "case.toml").model_dump(mode="json", exclude_unset=True)
    assert case == tomllib.loads((FORMAT_1 / "case.toml").read_text())


def test_dataset():
    dataset = load_dataset(FORMAT_1 / "dataset")
    (test,) = dataset.tests
    soil = test.case.layers[0]
    assert not dataset.notes and test.basis == "calibrated"
    assert (soil.unit_weight, soil.phi, soil.cohesion) == approx((19.6133, 30.5, 0.5))
    assert (test.parameters["cohesion"].uncertainty, test.structure.thickness) == approx((0.1, 0.5))
    found = [(each.depth, each.value, each.uncertainty) for each in test.observations]
    assert found == [(0.5, 3, 0.5), (1.5, 9, 0.2), (None, 1, 0.1)]


def test_report():
    found = diff(FORMAT_1 / "report", FORMAT_1 / "report")
    assert found.compared == 39 and found.changes.empty
