import shutil

import pandas as pd
import pytest
from pytest import approx
from support import ROOT, write

OLD = ROOT / "tests/stored/format-1/report"


@pytest.fixture
def new(tmp_path):
    return shutil.copytree(OLD, tmp_path / "new")


def edit(path, method, /, **changes):
    """Change Tsagareli's row of one method; a number multiplies."""
    table = pd.read_csv(path)
    row = (table["method"] == method) & (table["dataset"] == "tsagareli-1965")
    for name, change in changes.items():
        table.loc[row, name] = (
            table.loc[row, name] * change if isinstance(change, float) else change
        )
    table.to_csv(path, index=False)


def test_no_change(cli, new):
    done = cli("diff", OLD, new)
    assert done.status == 0 and done.out.startswith("0 of")


def test_direction_and_tolerance(cli, new):
    edit(new / "results.csv", "rankine", predicted=0.99)
    edit(new / "results.csv", "liu", predicted=1.001)
    done = cli("diff", OLD, new, "--json")
    assert done.status == 1
    found = [(c["method"], c["case"], c["direction"], c["relative"]) for c in done.json["changes"]]
    assert found == [
        ("rankine", "tsagareli-1965/h2.0", "towards", approx(-0.01)),
        ("liu", "tsagareli-1965/h2.0", "away", approx(0.001)),
    ]
    verdicts = {each["method"]: each["verdict"] for each in done.json["verdicts"]}
    assert verdicts == {"rankine": "better", "liu": "worse"}
    assert "| rankine | tsagareli-1965/h2.0 |" in cli("diff", OLD, new, "--format=markdown").out
    assert cli("diff", OLD, new, "--tolerance=0.02").status == 0


def test_status_measurement_and_membership(cli, new):
    edit(new / "results.csv", "rankine", status="not-converged", predicted=None)
    edit(new / "results.csv", "coulomb", measured=2.0)
    edit(new / "results.csv", "liu", method="mine")
    changes = cli("diff", OLD, new, "--json", "--tolerance=0.4").json["changes"]
    assert {c["method"]: (c["change"], c["detail"]) for c in changes} == {
        "rankine": ("status", "ok → not-converged"),
        "coulomb": ("reference", "8.51 → 17.02"),
        "liu": ("vanished", ""),
        "mine": ("appeared", ""),
    }


def test_unmeasured_quantities_and_the_exact_solution_count(cli, new):
    edit(new / "predictions.csv", "liu", moment=1.01)
    exact = pd.read_csv(new / "exact.csv")
    exact.assign(thrust_horizontal=exact["exact"]).to_csv(new / "exact.csv", index=False)
    changes = cli("diff", OLD, new, "--json").json["changes"]
    assert [(c["table"], c["quantity"], c["direction"]) for c in changes] == [
        ("exact", "thrust_horizontal", "towards"),
        ("predictions", "moment", ""),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("results.csv", "a,b\n1,2\n", "has no column"),
        ("results.csv", "", "not a report's table"),
        ("report.json", '{"format": 2}', "reads format 1, not 2"),
        ("report.json", "{", "damaged"),
        ("report.json", '{"format": 1, "walls": {"a": 3}}', "damaged"),
    ],
)
def test_bad_folder(cli, new, name, text, message):
    write(new / name, text)
    done = cli("diff", OLD, new)
    assert done.status == 2 and message in done.err
    assert "no results.csv" in cli("diff", OLD, new.parent).err


def test_a_change_in_any_table_of_a_report_is_found(cli, shipped_report, tmp_path):
    changed = {
        "results": "predicted", "predictions": "moment", "exact": "thrust_horizontal",
        "verification": "computed", "scores": "rmse", "statistics": "bias", "rankings": "error",
        "calibration": "shift", "variations": "thrust_horizontal",
        "arching": "band", "datasets": "checksum", "fits": "value",
        "head_to_head": "lead", "experiments": "error", "budgets": "deviation",
        "coefficients": "coefficient", "theories": "high", "subgroups": "bias",
        "papers": "recomputed",
    }  # fmt: skip
    assert {path.stem for path in shipped_report.glob("*.csv")} == {*changed, "profiles"}
    for name, column in list(changed.items()):
        table = pd.read_csv(shipped_report / f"{name}.csv", dtype=str, keep_default_na=False)
        if name == "arching" and table.empty:  # in a report without the model
            del changed[name]
        else:
            table.loc[(table[column] != "").idxmax(), column] = "12345"
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    changes = cli("diff", shipped_report, tmp_path, "--json").json["changes"]
    assert sorted(change["table"] for change in changes) == sorted(changed)


def test_thrusts_lead_and_walls_are_in_words(cli, shipped_report, tmp_path):
    for name in ("report.json", "predictions.csv", "results.csv", "scores.csv"):
        write(tmp_path / "old" / name, (shipped_report / name).read_bytes())
    new = shutil.copytree(tmp_path / "old", tmp_path / "new")
    for name, column, factor in (("predictions", "thrust_horizontal", 1.02), ("scores", "rmse", 9)):
        table = pd.read_csv(new / f"{name}.csv")
        chosen = (table["method"] == "coulomb") & (table["test"] == "battered-level")
        table.loc[chosen if name == "predictions" else table.index[:1], column] *= factor
        table.to_csv(new / f"{name}.csv", index=False)
    lines = cli("diff", tmp_path / "old", new, "--format=markdown").out.splitlines()
    (row,) = (line for line in lines if line.startswith("| ") and "%" in line)
    assert "battered-level: active, rotation-base" in row and "| thrust |" in row
    assert any(line.startswith("Walls moved only with") and "batter" in line for line in lines)
    # What follows from the predictions is listed once nothing else has moved.
    shutil.copy(tmp_path / "old/predictions.csv", new)
    assert "| +800% | worse |" in cli("diff", tmp_path / "old", new, "--format=markdown").out


def test_a_column_that_vanishes_is_a_change(cli, new):
    pd.read_csv(new / "results.csv").drop(columns="basis").to_csv(new / "results.csv", index=False)
    (change,) = cli("diff", OLD, new, "--json").json["changes"]
    assert (change["quantity"], change["change"]) == ("basis", "vanished")


def test_html_shows_before_and_after(cli, shipped_report, tmp_path):
    for name in ("results", "predictions", "profiles"):
        table = pd.read_csv(shipped_report / f"{name}.csv")
        for folder in ("old", "new"):
            (tmp_path / folder).mkdir(exist_ok=True)
            table.to_csv(tmp_path / folder / f"{name}.csv", index=False)
            for column in {"predicted", "pressure", "moment"} & set(table):
                table.loc[table["method"] == "liu", column] *= 1.1
    done = cli("diff", tmp_path / "old", tmp_path / "new", "--format=html")
    assert done.status == 1 and done.out.count('<figure class="live"') == 3
    assert "liu: tsagareli-1965/h2.0" in done.out
    assert "liu, by 9.1%" in done.out and "<img" not in done.out and 'href="tables' not in done.out
    (tmp_path / "old/profiles.csv").unlink()
    done = cli("diff", tmp_path / "old", tmp_path / "new", "--format=html")
    assert done.out.count('<figure class="live"') == 2
    done = cli("diff", tmp_path / "new", tmp_path / "new", "--format=html")
    assert done.status == 0 and "<figure" not in done.out
