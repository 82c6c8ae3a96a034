"""Names of groups that differ only in capitals and spaces are one group."""

from itertools import permutations

from support import MANIFEST, dataset_folder, wall

from earthbench.datasets import Dataset, Observation, WallTest, load_datasets
from earthbench.datasets.catalogue import Catalogue, narrowed
from earthbench.datasets.model import with_groups_joined
from earthbench.validation import compare, scores

SPELLINGS = ["Sand box", "sand box", "sand box ", " SAND\N{NO-BREAK SPACE} BOX"]


def made(name, *groups, group=""):
    thrust = (Observation("thrust_horizontal", 100),)
    tests = [WallTest(f"t{n}", wall(), thrust, group=each) for n, each in enumerate(groups)]
    return Dataset(name, "Made up", "", tuple(tests), group=group)


def groups_of(*datasets):
    return [dataset.group_of(test) for dataset in datasets for test in dataset.tests]


def test_within_a_dataset_in_any_order():
    for order in permutations(SPELLINGS):
        assert set(groups_of(made("d", *order))) == {"Sand box"}
    assert groups_of(made("d", "", "Sand box", group="sand box ")) == ["Sand box"] * 2


def test_other_names_are_left_as_they_are():
    names = ["Sand Box", "sand box 2", "slope 5", "slope -5"]
    assert groups_of(made("d", *names)) == names


def test_an_id_is_preferred_and_two_ids_stay_apart():
    assert groups_of(*with_groups_joined([made("rig", ""), made("d", "Rig")])) == ["rig", "rig"]
    assert groups_of(*with_groups_joined([made("rig", ""), made("Rig", "")])) == ["rig", "Rig"]


def test_across_folders(tmp_path):
    names = ["a", "b", "c"]
    for name, group in zip(names, SPELLINGS, strict=False):
        dataset_folder(tmp_path / name, manifest=f'group = "{group}"\n{MANIFEST}')
    by_id = narrowed(load_datasets(tmp_path), names)
    by_folder = narrowed(Catalogue(), [str(tmp_path / name) for name in names])
    assert groups_of(*by_id.datasets) == groups_of(*by_folder.datasets) == ["Sand box"] * 3


def test_across_datasets_made_in_python():
    datasets = [made(f"d{n}", "", group=each) for n, each in enumerate(SPELLINGS)]
    assert set(scores(compare(datasets, "rankine"))["group"]) == {"Sand box"}
