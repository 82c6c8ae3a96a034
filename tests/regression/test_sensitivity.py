"""The baselines hold what they should, and say what moved. benchmarks/mutation.py measures them."""

import shutil
import subprocess
from dataclasses import replace
from itertools import combinations

import pytest
from larger_case import LargerCase
from regression import against, baseline_tables, command, derived, solving, walls
from support import ROOT

from earthbench.datasets import read_case, units
from earthbench.fem.methods import NUMERICAL
from earthbench.reports.changes import change_blocks
from earthbench.reports.document import Paragraph, Table
from earthbench.solvers.analytic import ANALYTIC
from earthbench.solvers.common import k0, plane_wedge
from earthbench.solvers.description import traits
from earthbench.solvers.parameters import KEYS
from earthbench.validation import get_method
from earthbench.validation.comparison import predictions
from earthbench.validation.runs import registry


def rows_of(*names, **keywords):
    return walls.analytic_rows([get_method(name) for name in names], **keywords)


def moved(rows):
    """What differs from the stored baselines on these rows."""
    now = baseline_tables.Run(rows, solving.solve_jobs([row.job for row in rows]), {}).tables()
    names, stored = {row.name for row in rows}, {}
    for name, text in baseline_tables.stored(everything=True).items():
        if name in now:
            header, *lines = text.splitlines(keepends=True)
            stored[name] = header + "".join(x for x in lines if x.partition(",")[0] in names)
    return baseline_tables.changes(stored, now, rows)


def test_every_pair_of_keys_that_a_method_takes_is_on_a_wall_in_each_state():
    taken = {"delta", "slope", "batter", "surcharge", "cohesion", "kh", "kv", "poisson", "floor"}
    for state in ("active", "passive"):
        used = [traits(row.case).keys() for row in rows_of("slip-line") if row.case.state == state]
        for pair in map(set, combinations(taken, 2)):
            assert any(pair <= keys for keys in used), (state, pair)
        assert all({key} in used for key in taken)


def test_every_option_is_off_its_default_and_no_angle_is_round():
    rows = baseline_tables.rows_of(everything=True)
    for method in (*ANALYTIC, *NUMERICAL):
        given = [row.options for row in rows if row.method == method.name]
        for option in method.options:
            values = {each[option.name] for each in given if option.name in each}
            assert values and option.default not in values, (method.name, option.name)
            assert set(option.choices) <= {*values, option.default}
    assert {layer.phi for row in rows for layer in row.case.layers if layer.phi % 5 == 0} == {0}


def test_the_numerical_walls_are_solved_and_use_every_key():
    stored = baseline_tables.stored(everything=True)
    for method in NUMERICAL:
        lines = stored[f"numerical/{method.name}"].splitlines()[1:]
        assert all(line.split(",")[1] == "ok" for line in lines)
        used = {word.partition("=")[0] for line in lines for word in line.split(",")[0].split()}
        assert set(KEYS) - used == (set() if method.name == "fem" else {"displacement"})


def test_the_file_in_other_units_has_every_key_that_has_a_unit():
    case = read_case(derived.HERE / "every-key.toml")
    assert [name for name, key in KEYS.items() if key.unit and not key.is_used(case)] == ["slope"]


def test_a_new_key_or_method_only_adds_rows():
    def names(rows):
        return {(row.table, row.name) for row in rows}

    coulomb = get_method("coulomb")
    anchored = replace(coulomb.domain, covers=(*coulomb.domain.covers, "wall.anchor"))
    larger = [replace(coulomb, name="new"), replace(coulomb, domain=anchored)]
    before, after = names(rows_of("coulomb")), names(walls.analytic_rows(larger, LargerCase))
    assert before < after
    assert all("anchor" in n or "frozen" in n or "new" in t for t, n in after - before)
    assert any("anchor" in name and "slope" in name for _, name in after)
    assert names(walls.numerical_rows(NUMERICAL)) < names(
        walls.numerical_rows(NUMERICAL, LargerCase)
    )


def test_a_slip_that_is_nothing_at_thirty_degrees(monkeypatch):
    rows = rows_of("at-rest")
    assert moved(rows).changes.empty

    def wrong(soil, formula):
        normal = float(k0.at_rest_coefficient(soil.phi))
        return normal * soil.ocr ** (normal if formula == "mayne-kulhawy" else 0.5)

    monkeypatch.setattr(k0, "from_history", wrong)
    found = moved(rows)
    assert (found.shared_features, found.shared_keys) == (("overconsolidation",), ("ocr",))
    (table,) = (each for each in change_blocks(found, "") if isinstance(each, Table))
    assert len(table.rows) == 10 and {row[2] for row in table.rows} == {"thrust"}
    assert "OCR = " in table.rows[0][1]
    sizes = [abs(float(row[5].replace("−", "-").rstrip("%"))) for row in table.rows]
    assert sizes == sorted(sizes, reverse=True)


def test_a_slip_where_two_keys_meet(monkeypatch):
    rows = [row for row in rows_of("trial-wedge") if {"kh", "kv"} & traits(row.case).keys()]
    rows += rows_of("trial-wedge")[:10]
    right = plane_wedge.Wedges._slices
    monkeypatch.setattr(
        plane_wedge.Wedges, "_slices", lambda self, xi, z, is_total: right(self, xi, z, False)
    )
    assert Paragraph("Walls moved only with water and an earthquake.") in change_blocks(
        moved(rows), ""
    )


def test_a_change_is_said_to_go_towards_the_exact_thrust_or_away(monkeypatch):
    coulomb = get_method("coulomb")

    def raised(case):
        result = coulomb.function(case)
        return replace(result, thrust_horizontal=1.001 * result.thrust_horizontal)

    monkeypatch.setitem(registry._OURS, "coulomb", replace(coulomb, function=raised))
    rows = [row for row in rows_of("coulomb", "slip-line") if set(traits(row.case)) == {"delta"}]
    rows = [row for row in rows if row.table.startswith("quick")]
    changes = moved(rows).changes
    # Coulomb's thrust on a rough wall is below the exact one if active, and above it if passive.
    ways = {(row.case.split()[0], row.direction) for row in changes.itertuples()}
    assert ways == {("active", "towards"), ("passive", "away")}


@pytest.mark.parametrize("table", ["units", "results"])
def test_a_unit_and_a_stage(table, monkeypatch):
    name, make = f"quick/{table}", getattr(derived, table)
    if table == "units":
        monkeypatch.setitem(units.UNITS["stress"], "psi", 6.9)
    else:
        monkeypatch.setattr(predictions, "resting", lambda case: case)
    now = baseline_tables.Run([], [], {name: make()}).tables()
    changes = baseline_tables.changes({name: baseline_tables.stored(False)[name]}, now, []).changes
    spellings = {"stress in psi", "stress in lb/in2", "stress in lbf/in2"}
    assert set(changes["case"]) == (spellings if table == "units" else {"staged/active"})


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A history of two commits: one with no solvers, and one whose K0 is a tenth too large."""
    folder = tmp_path_factory.mktemp("repository")

    def commit(message):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in (["init"], ["add", "."], [*author, "commit", "--allow-empty", "-m", message]):
            subprocess.run(["git", "-C", folder, *words], check=True, capture_output=True)

    commit("nothing")
    for name in against.PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    path = folder / "solvers/common/k0.py"
    path.write_text(path.read_text("utf-8").replace("return 1 - np", "return 1.1 - np"), "utf-8")
    commit("a slip")
    return folder


def test_against_a_revision(repository, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(against, "ROOT", repository)
    # Friction on the sides of a box takes K0 too, whatever the method.
    rows = [row for row in rows_of("at-rest", "handy") if not row.case.box.side_delta]
    monkeypatch.setattr(baseline_tables, "rows_of", lambda everything: rows)
    monkeypatch.setattr(derived, "TABLES", (derived.units,))
    page = tmp_path / "new/changes.html"
    assert command.main("regress", "--against", "HEAD", "--html", str(page)) == 1
    printed = capsys.readouterr().out
    assert "differs from HEAD" in printed and "moved: at-rest" in printed and "handy" not in printed
    assert page.read_text("utf-8").count("<figure") >= 2
    assert not against.git("status", "--porcelain").stdout


def test_a_revision_that_is_unknown_or_too_old(repository, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(against, "ROOT", repository)
    for revision, message in (("nowhere", "knows no"), ("--all", "knows no"), ("HEAD~", "too old")):
        assert command.main("regress", f"--against={revision}") == 2
        assert message in capsys.readouterr().err
    monkeypatch.setattr(against, "ROOT", tmp_path)
    assert command.main("regress", "--against=HEAD") == 2
    assert "not a git checkout" in capsys.readouterr().err
