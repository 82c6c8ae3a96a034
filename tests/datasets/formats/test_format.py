import math

import pytest
from pytest import approx
from support import CASE, FOOT, MANIFEST, PCF, dataset_folder, write

from earthbench.datasets import InputError, load_dataset, load_datasets
from earthbench.datasets.formats.cases import read_case_with_notes


def faults(folder):
    with pytest.raises(InputError) as caught:
        load_dataset(folder)
    return [(fault.file.name, fault.line, fault.field) for fault in caught.value.faults]


def test_shipped_data_say_where_everything_came_from():
    catalogue = load_datasets()
    assert len(catalogue.datasets) == 6 and not catalogue.broken
    for dataset in catalogue.datasets:
        assert dataset.caveats and not dataset.notes
        for test in dataset.tests:
            assert test.basis != "unstated"
            assert test.observations or test.pending
            assert all(each.obtained != "unstated" for each in test.observations)


def test_leygue_is_converted_from_cains_units():
    test = load_dataset("leygue-1885").tests[0]
    assert test.case.wall.batter == approx(-18.435, abs=1e-3)
    moment = 0.043 * 89 * PCF * (0.656 * FOOT) ** 3 / (3 * math.cos(math.atan(1 / 3)))
    assert [each.value for each in test.observations] == approx([moment, 51.5])


def test_tsagareli_is_a_calibration():
    assert {test.basis for test in load_dataset("tsagareli-1965").tests} == {"calibrated"}


def test_every_fault_is_found_in_one_pass(tmp_path):
    manifest = MANIFEST.replace("title", "titel").replace("32.0", "-1").replace('"kPa"', '"m"')
    folder = dataset_folder(tmp_path, "0.5,x\n1,5\nnan,2\n1,2,3\n", manifest)
    assert faults(folder) == [
        ("dataset.toml", None, "title"),
        ("dataset.toml", 2, "titel"),
        ("dataset.toml", 10, "tests[1].case.layers[1].phi"),
        ("dataset.toml", 14, "tests[1].profiles[1].pressure_unit"),
        ("a.csv", 2, "pressure"),
        ("a.csv", 4, "depth"),
        ("a.csv", 5, None),
    ]


def test_a_later_format_is_refused_by_name(tmp_path):
    folder = dataset_folder(tmp_path, manifest=MANIFEST.replace("format = 1", "format = 2"))
    assert faults(folder) == [("dataset.toml", 1, "format")]


def test_points_cannot_come_from_outside_the_folder(tmp_path):
    write(tmp_path / "a.csv", "depth,pressure\n1,1\n")
    folder = dataset_folder(tmp_path / "d", manifest=MANIFEST.replace('"a.csv"', '"../a.csv"'))
    assert faults(folder) == [("dataset.toml", 12, "tests[1].profiles[1].file")]


@pytest.mark.parametrize(
    "line", ["tests = 3", "tests = [3]", "tests = []", "units = 1\ncase = 2\ntests = [{}]"]
)
def test_tables_of_the_wrong_kind(tmp_path, line):
    assert faults(
        dataset_folder(tmp_path, manifest=f'format = 1\ntitle = "t"\nsource.citation = "c"\n{line}')
    )


def test_checksum_follows_the_points(tmp_path):
    first, second = (dataset_folder(tmp_path / p, p + ",1\n") for p in "12")
    assert load_dataset(first).checksum != load_dataset(second).checksum


def test_a_line_load_keeps_its_unit_of_stress_times_length_unless_one_is_stated(tmp_path):
    text = (
        CASE.replace("= 2.0", "= 2000.0")
        + "[ground]\nlines = [{ start = 150, load = 0.5 }]\n[units]\n"
    )
    text += 'length = "mm"\n'
    case, (note,) = read_case_with_notes(write(tmp_path / "a.toml", text))
    assert case.ground.lines[0].load == pytest.approx(0.0005) and "kPa × mm" in note.cause
    case, notes = read_case_with_notes(write(tmp_path / "a.toml", text + 'line_load = "kN/m"'))
    assert case.ground.lines[0].load == 0.5 and not notes
