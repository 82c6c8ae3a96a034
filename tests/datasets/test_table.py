"""Tables that have a row for each test. All their numbers are made up."""

import csv
import io
import math
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from pytest import approx
from support import ROOT, write

from earthbench.datasets import InputError, Parameter, add_table, load_dataset
from earthbench.datasets.additions.replay import replay
from earthbench.datasets.importer.proposal.table_headers import read_header
from earthbench.solvers import uniform_case
from earthbench.solvers.parameters import KEYS, values_of
from earthbench.validation import solve

HEADER = "Test,Reference,State,H (m),gamma (kN/m3),phi,delta"
WALL = uniform_case("active", height=2, unit_weight=16, phi=30, delta=20)


@pytest.fixture
def add(tmp_path):
    def run(text, **keywords):
        keywords.setdefault("force", "append" not in keywords)
        return add_table(write(tmp_path / "t.csv", text), tmp_path / "data", "d", **keywords)[0]

    return run


def faults(add, text, **keywords):
    with pytest.raises(InputError) as raised:
        add(text, **keywords)
    return raised.value.faults


def notes(dataset):
    return "\n".join(map(str, dataset.notes))


def thrusts(dataset):
    return [test.observations[0].value for test in dataset.tests]


def test_the_example_is_stored_as_made_up_and_checked(cli, tmp_path):
    example = ROOT / "examples/table/tests.csv"
    assert "--table" in cli("add", example, "--dry-run").err
    words = "add", example, "--table", "--id", "d", "--into", tmp_path / "data"
    assert "Read 24 tests from 8 sources" in cli(*words, "--dry-run").out
    assert not (tmp_path / "data").exists()
    assert "--by density --no-fits --no-fem" in cli(*words).out
    folder = tmp_path / "data/d"
    assert load_dataset(folder).made_up
    assert "Tags: density = loose" in cli("show", folder).out
    assert cli("check", folder, "--strict").status == 0
    assert cli(*words).status == cli(*words, "--append").status == 2

    stored = (folder / "dataset.toml").read_text()
    write(folder / "dataset.toml", stored.replace('"loose"', '"soft"'))
    assert cli("check", folder).status == 0
    for old, new in [("15.3", "15.4"), ("value = 0.2", "value = 0.3")]:
        write(folder / "dataset.toml", stored.replace(old, new, 1))
        assert "is not what the recipe gives for line" in cli("check", folder).err


@pytest.mark.parametrize(
    "flags", [["--test", "a"], ["--no-zero"], ["--observe", "K=1"], ["--uncertainty", "0"]]
)
def test_an_option_about_one_test_is_refused(cli, flags):
    done = cli("add", ROOT / "examples/table/tests.csv", "--table", "--dry-run", *flags)
    assert done.status == 2 and "cannot go with --table" in done.err


def test_observe_takes_the_pure_numbers(add, cli, tmp_path):
    add(f"{HEADER},Slip angle\na,R,active,2,16,30,20,60\n")
    words = "add", "--id", "d", "--into", tmp_path / "data", "--append"
    assert cli(*words, "--observe", "K=0.25+-0.01", "--observe", "h/H=0.4").status == 0
    assert cli(*words, "--force", "--observe", "K=0.25 kN/m").status == 2
    found = load_dataset(tmp_path / "data/d").tests[0].observations
    assert [(each.value, each.uncertainty) for each in found[1:]] == [(8, 0.32), (0.8, None)]
    assert cli(*words, "--force", "--observe", "slip_angle=55").status == 0
    assert cli("check", tmp_path / "data/d").status == 0


@pytest.mark.parametrize("header", ["K", "Ka", "Kh", "K0", "Pa (kN/m)", "Total thrust (kN/m)"])
def test_a_doubtful_header_is_asked_about(add, header):
    (fault,) = faults(add, f"{HEADER},{header}\na,R,active,2,16,30,20,0.3\n")
    assert "Say which" in fault.cause


@pytest.mark.parametrize("state", ["active", "passive"])
@pytest.mark.parametrize("batter", [-10, 0, 15])
def test_an_inclined_coefficient_gives_coulombs_horizontal_thrust(add, state, batter):
    result = solve(
        uniform_case(state, height=2, unit_weight=16, phi=30, delta=20, batter=batter), "coulomb"
    )
    whole = math.hypot(result.thrust_horizontal, result.thrust_vertical) / 32
    text = f"{HEADER},batter,K\na,R,{state},2,16,30,20,{batter},{whole}\n"
    assert thrusts(add(text, columns=["K_inclined=K"])) == approx([result.thrust_horizontal])
    assert thrusts(add(text, columns=["K_horizontal=K"])) == approx([32 * whole])


def test_an_inclined_thrust_is_refused_where_its_direction_is_unknown(add):
    rows = "a,R,rest,2,16,30,20,,0.5\nb,R,active,2,16,30,20,1,0.5\nc,R,rest,2,16,30,0,,0.5\n"
    found = faults(add, f"{HEADER},water depth (m),K inclined\n{rows}")
    assert [fault.line for fault in found] == [2, 3]


def test_every_declared_key_is_a_column():
    for key in KEYS.values():
        for name in key.label, ".".join([*key.table, str(key.field)]):
            assert key.name in read_header([f"{name} ({key.unit or '-'})"]).roles, name


def test_units_shares_and_uncertainties(add):
    dataset = add(
        "Run,Wall height H,γ,Friction angle (φ′),SD,δ/φ,kh,Kah,Kph,h/H,± (%),Dr\n"
        ",(cm),(g/cm³),(°),,,(g),,,,,(%)\n"
        "1,150,1.6,33,1.5,2/3,0.1,0.3±0.02,,0.4,5,70\n"
        "2,150,1.6,33°30′,,0.5,0,,5.1,,,35\n",
        citation="c",
        parameters={"phi": Parameter("measured", 2)},
    )
    first, second = dataset.tests
    assert (first.case.state, second.case.state) == ("active", "passive")
    assert first.case.layers[0].unit_weight == approx(15.69064)
    assert (first.case.wall.delta, second.case.wall.delta) == (22, 16.75)
    assert first.case.seismic.kh == 0.1
    assert [test.parameters["phi"].uncertainty for test in dataset.tests] == [1.5, 2]
    thrust, height = first.observations
    assert thrust.uncertainty / thrust.value == approx(0.02 / 0.3)
    assert (height.value, height.uncertainty) == approx((0.6, 0.03))
    assert len(second.observations) == 1
    assert first.tags == {} and "'Dr, (%)' is not understood" in notes(dataset)


@pytest.mark.parametrize("header", ["±2σ", "2 SD", "Expanded uncertainty k=2", "Uncertainty (k=2)"])
def test_an_uncertainty_becomes_one_standard_deviation(add, header):
    dataset = add(f"Kah,{header}\n0.25,0.02\n", case=WALL, citation="c")
    assert dataset.tests[0].observations[0].uncertainty == approx(0.32)


@pytest.mark.parametrize(
    "units", [["SD=2 %"], ["SD=N/m"], ["3=kN/m"], ["1=2 kN/m"], ["1=N/m", "1=kN/m"]]
)
def test_a_stated_unit_that_cannot_be_applied_is_refused(add, units):
    text = "Thrust (kN/m),SD (%),Sand\n8,5,dry\n"
    assert "`units`" in faults(add, text, case=WALL, citation="c", units=units)[0].cause


def test_every_faulty_row_is_named_and_nothing_is_stored(add, tmp_path):
    rows = [
        "a,,active,2,16,30,20,0.3,",
        "b,R,active,2,16,,20,0.3,",
        "c,R,actve,2,16,30,20,0.3,",
        "d,R,active,2,16,30,35,0.3,",
        "e,R,active,2,16,30,20,0.3x,",
        "f,R,active,2,16,30,20,-9999,",
        "g,R,active,2,16,30,20,0.3,20",
        "h,R,active,2,16,30,20,0.3,9.6,1",
        "i,R,active,2,16,30,20,0.3,9.6",
        "i,R,active,2,16,30,20,0.3,9.6",
    ]
    found = faults(add, "\n".join([f"{HEADER},Kah,Thrust (kN/m)", *rows]).replace("Kah", "K horiz"))
    assert [fault.line for fault in found] == [*range(2, 10), 11]
    assert not (tmp_path / "data").exists()


def test_a_blank_key_comes_from_the_case_or_the_changes(add):
    text = "phi,slope,Kah\n35,,0.3\n,5,0.3\n"
    dataset = add(text, case=WALL, changes={"slope": 2, "kh": 0.1}, citation="c")
    found = [[values_of(t.case, key)[0] for key in ("phi", "slope", "kh")] for t in dataset.tests]
    assert found == [[35, 2, 0.1], [30, 5, 0.1]]
    assert "phi: is blank" in notes(dataset)
    unused = add("phi,Kah\n35,0.3\n", case=WALL, changes={"phi": 31}, citation="c")
    assert "phi is not used" in notes(unused)


def test_a_name_over_several_columns_tells_a_theory_from_a_measurement(add):
    text = ",Measured,,Coulomb,\nTest,Kah,h/H,Kah,h/H\na,0.25,0.4,0.28,0.33\n"
    dataset = add(text, case=WALL, citation="c")
    assert [each.value for each in dataset.tests[0].observations] == [8, 0.8]
    assert notes(dataset).count("is left out") == 2


def test_a_pivot_serves_only_the_rows_that_turn_about_one(add):
    text = "Mode,Kah\nRTT,0.3\nRB,0.3\n"
    dataset = add(text, case=WALL, changes={"pivot_depth": -1}, citation="c")
    assert [test.case.pivot for test in dataset.tests] == [-1, 2]


def test_references_names_and_exclusions(add):
    dataset = add(
        "No.,Test,Author,Year,Group,Excluded,Kah\n"
        "1,1,Ash,1990,,no,0.3\n2,../2,,,,leaked,0.3\n3,1,Ash,1994,rig,x,0.3\nMean,,,,,,0.3\n",
        case=WALL,
    )
    assert [test.id for test in dataset.tests] == ["1", "2", "1-line-4"]
    assert list(map(dataset.group_of, dataset.tests)) == ["Ash 1990", "Ash 1990", "rig"]
    assert [bool(test.excluded) for test in dataset.tests] == [False, True, True]
    assert "Author: is taken from the row above: line 3" in notes(dataset)
    assert "lines not read as tests: 5" in notes(dataset)


def test_a_workbook_with_merged_cells_and_two_sheets(tmp_path):
    book = Workbook()
    for sheet in book.active, book.create_sheet("More"):
        sheet.append(["Test", "Soil", None, "K horizontal", "Note"])
        sheet.append([None, "Density", "phi"])
        for row in ["a", "Loose", 31, 0.3], ["b", *[None] * 3, "?"], ["c", "loose", 33, 0.2]:
            sheet.append(row)
        for span in "B3:B4", "C3:C4", "D3:D4":
            sheet.merge_cells(span)
    book.save(tmp_path / "t.xlsx")
    arguments = tmp_path / "t.xlsx", tmp_path / "data", "d"
    with pytest.raises(InputError, match="`series`"):
        add_table(*arguments, case=WALL, citation="c")
    dataset, _ = add_table(*arguments, case=WALL, citation="c", series="more")
    assert [test.case.weakest_phi for test in dataset.tests] == [31, 31, 33]
    assert [test.tags for test in dataset.tests] == [{"density": "Loose"}] * 3
    assert [len(test.observations) for test in dataset.tests] == [1, 0, 1]
    assert replay(dataset.folder) == (1, [], [])


def test_a_recipe_reads_the_next_table_which_is_appended(add, tmp_path):
    first = write(tmp_path / "first.csv", "Test,Ref,K\na,R,0.25\n")
    _, recipe = add_table(first, tmp_path / "data", "d", columns=["K_horizontal=K"], case=WALL)
    saved = write(tmp_path / "r.toml", recipe.as_toml())
    dataset = add("A title\nTest,Ref,K\nb,R,0.5\na,S,0.125\n", recipe=saved, append=True)
    assert thrusts(dataset) == [8, 16, 4]
    assert replay(dataset.folder) == (2, [], [])
    assert "already" in faults(add, "Test,Ref,K\nb,R,0.4\n", recipe=saved, append=True)[0].cause
    assert "header" in faults(add, "Test,Ref,Kp\nc,R,4\n", recipe=saved, append=True)[0].cause


@pytest.mark.parametrize("count", [5001, 50_000])
def test_too_many_rows_are_refused(add, count):
    (fault,) = faults(add, "phi,Kah\n" + "30,0.3\n" * count)
    assert "5,000" in fault.cause


TEXT = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cf", "Z"]), max_size=8)
ROW = st.tuples(TEXT, TEXT, st.integers(200, 450), st.none() | st.integers(10, 99))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(ROW, min_size=1, max_size=4), st.sampled_from(",;\t"), st.permutations(range(6)))
def test_any_text_and_order_read_back_as_written(rows, separator, order):
    mark = "," if separator == ";" else "."
    table = [["Test", "Reference", "Sand", "phi (deg)", "delta", "K horizontal"]]
    for number, (name, words, phi, k) in enumerate(rows):
        numbers = [
            str(each).replace(".", mark) for each in (phi / 10, number, k / 100 if k else "")
        ]
        table.append([f"t{name}", f"By {words}.", f"a {words}.", *numbers])
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([row[i] for i in order] for row in table)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "t.csv")
        file.write_bytes(text.getvalue().encode())
        dataset, _ = add_table(file, folder, "d", case=WALL)
        assert replay(dataset.folder) == (1, [], [])
    for test, (_, words, phi, k) in zip(dataset.tests, rows, strict=True):
        assert (test.source.citation, test.tags) == (f"By {words}.", {"sand": f"a {words}."})
        assert test.case.weakest_phi == phi / 10
        assert [each.value for each in test.observations] == approx([0.32 * k] if k else [])


CELLS = ["", "-", "0", "1", "30", "0,3", "1e99", "-2", "2/3", "3±1", "5%", "T", "yes", '"', "=A1"]
HEADERS = [
    *("Test", "Ref", "phi", "phi.2", "δ/φ", "H (m)", "h", "S/H", "Mode", "State", "Kah", "Kph"),
    *("K inclined", "SD", "h/H", "box.floor", "break rise (m)", "line load (kN/m)", "", "(m)", "x"),
]


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from(HEADERS), min_size=1, max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=3),
)
def test_any_table_is_read_or_refused(headers, rows):
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([["Moment (kNm/m)", *headers], *rows])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "t.csv")
        file.write_bytes(text.getvalue().encode())
        try:
            dataset, _ = add_table(file, folder, "d", case=WALL, citation="c")
        except InputError as error:
            assert error.faults and not Path(folder, "d").exists()
        else:
            assert replay(dataset.folder) == (1, [], [])
