"""A report on a user's own, synthetic, dataset: its fits, its focus, and what it exports."""

import os
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from support import write

from earthbench.datasets import Dataset, InputError, load_dataset
from earthbench.reports import bibtex, contents, latex, write_report
from earthbench.reports.csv import shown_as_csv
from earthbench.reports.document import Table
from earthbench.validation import Runner
from earthbench.validation.comparison.table import coinciding_groups


def fits_of(folder):
    table = pd.read_csv(folder / "fits.csv").fillna({"request": ""})
    return table.set_index(["request", "test", "method", "parameter"]).sort_index()


def edited(own_data, tmp_path, old, new):
    folder = shutil.copytree(own_data, tmp_path / "mine")
    text = (folder / "dataset.toml").read_text("utf-8")
    assert old in text
    write(folder / "dataset.toml", text.replace(old, new))
    return folder


def test_both_angles_are_recovered_where_the_data_tell_them_apart(own_report):
    rows = fits_of(own_report).loc["", "profile_1", "liu"]
    assert rows["identifiable"].all() and rows["tie"].isna().all()
    for name, truth in (("phi", 36), ("delta", 24)):
        assert rows["low"][name] < truth < rows["high"][name] < rows["low"][name] + 4


@pytest.mark.parametrize(("test", "method"), [("profile_1", "coulomb"), ("thrust", "liu")])
def test_delta_is_tied_elsewhere_and_the_page_says_so(own_report, test, method):
    rows = fits_of(own_report).loc["", test, method]
    assert rows["identifiable"].to_dict() == {"phi": True, "delta": False}
    assert rows["value"]["delta"] == pytest.approx(rows["value"]["phi"] / 2)
    assert "δ/φ is held as stated" in (own_report / "data-mine.html").read_text("utf-8")


def test_every_method_that_is_scored_is_fitted(own_report):
    scored, fitted = (pd.read_csv(own_report / f"{name}.csv") for name in ("scores", "fits"))
    pairs = [set(zip(t["test"], t["method"], strict=True)) for t in (scored, fitted)]
    assert pairs[0] == pairs[1] - {("joint", "liu")} and len(pairs[0]) > 30


def test_the_layer_that_was_measured_is_fitted(shipped_report):
    rows = fits_of(shipped_report).loc["", "excavation", "rankine"]
    assert rows["identifiable"]["phi.3"] and rows["misfit"]["phi.3"] < 1e-6


def test_declared_fits(own_report, shipped_report):
    text = (own_report / "fits.html").read_text("utf-8")
    assert "scatter of the readings: " in text
    assert "A shear box, 20.00°, lies outside the interval" in text
    assert "FEM was left out of this run" in text
    cohesion = pd.read_csv(shipped_report / "fits.csv").query("test == 'joint'").iloc[0]
    assert cohesion["low"] < 0.04788 < cohesion["high"]  # Cain's 1 lb/ft²


@pytest.mark.usefixtures("undrawn")
def test_a_dataset_may_ask_for_a_fit_by_the_model(own_data, tmp_path):
    kept = (own_data / "dataset.toml").read_text("utf-8")
    first = kept[kept.index('[[tests]]\nid = "profile_1"') : kept.index('[[tests]]\nid = "thrust"')]
    folder = edited(own_data, tmp_path, first, "")
    report = write_report(tmp_path / "out", only=str(folder), methods=["fem", "slip-line"])
    found = fits_of(report.index.parent)["value"]["phi by fem", "thrust", "fem", "phi"]
    # Coulomb's formula, which is within 2% of the exact thrust here, gives 8 kN/m at 34.9°.
    assert not report.failures and found == pytest.approx(35.1, abs=0.5)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('tests = ["thrust"]', 'tests = ["trust"]', r"dataset.toml:\d+.*'trust' is unknown"),
        ('parameter = "phi"', 'parameter = "c"', "'cohesion' is unknown"),
        ("tie = 0.6667", "tie = 2", "tie"),
        ('free = ["phi"]\ntie', 'free = "phi"\ntie', "must be a list"),
    ],
)
def test_a_malformed_fit_is_a_fault_of_the_file(own_data, tmp_path, old, new, said):
    with pytest.raises(InputError, match=said):
        load_dataset(edited(own_data, tmp_path, old, new))


@pytest.mark.usefixtures("undrawn")
def test_a_fit_that_cannot_be_made_is_named_and_the_rest_is_written(cli, own_data, tmp_path):
    folder = edited(own_data, tmp_path, 'method = "liu"', 'method = "lui"')
    assert "'lui'" in cli("check", folder).err
    done = cli("report", "--only", folder, "--method=rankine", "--out", tmp_path / "out")
    assert done.status == 2 and re.search(r"dataset.toml:\d+: fits: .*'lui'", done.err)
    assert set(pd.read_csv(tmp_path / "out/results.csv")["method"]) == {"rankine"}


def test_a_focused_report_has_nothing_else(own_report):
    pages = {path.stem for path in own_report.glob("*.html")}
    assert pages == {"index", "data-mine", "statistics", "fits", "methods"}
    assert set(pd.read_csv(own_report / "results.csv")["dataset"]) == {"mine"}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--only=leygue"], "leygue-1885"),
        (["--method=colomb"], "coulomb"),
        (["--method=fem", "--no-fem"], "left out"),
    ],
)
def test_a_wrong_focus_is_refused(cli, tmp_path, flags, said):
    done = cli("report", *flags, "--out", tmp_path / "out")
    assert done.status == 2 and said in done.err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("focus", ["--only=zhou-ren-1990", "--method=hyperbolic"])
def test_a_focus_with_nothing_to_score(cli, tmp_path, focus):
    assert cli("report", focus, "--only=zhou-ren-1990", "--no-fem", "--out", tmp_path).status == 0
    assert "no measured test" in (tmp_path / "index.html").read_text("utf-8")


def test_methods_that_coincide():
    numbers = {
        "a": [1, 0],
        "b": [1.0001, 1e-9],
        "c": [1.001, 0],
        "d": [1, np.nan],
        "e": [1, np.nan],
    }
    assert coinciding_groups(numbers) == [["a", "b"], ["c"], ["d", "e"]]


def test_a_figures_numbers_are_those_that_it_draws(own_report):
    drawn = pd.read_csv(own_report / "figures/datasets/mine/profile_1/profile.csv")
    results = pd.read_csv(own_report / "results.csv").query("method == 'liu' and depth > 0")
    measured = drawn.query("series == 'measured'")
    residuals = drawn[(drawn["series"] == "liu") & drawn["x_axis"].str.startswith("predicted")]
    assert measured["x"].tolist() == pytest.approx(results["measured"].tolist())
    assert residuals["x"].tolist() == pytest.approx(results["error"].tolist())


def test_every_figure_and_table_can_be_taken_away(shipped_report):
    pictures = list(shipped_report.glob("figures/**/*.png"))
    for picture in pictures:
        assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert pd.read_csv(picture.with_suffix(".csv"))["y"].notna().any(), picture
    tables = list(shipped_report.glob("tables/*/*.csv"))
    assert all(table.with_suffix(".tex").is_file() for table in tables)
    assert len(pictures) > 20 and len(tables) > 20
    assert all(path.read_bytes()[:3] == b"\xef\xbb\xbf" for path in shipped_report.rglob("*.csv"))


def test_a_tables_numbers_are_numbers_in_its_csv(own_report):
    tables = (pd.read_csv(path) for path in own_report.glob("tables/data-mine/*.csv"))
    assert {table["bias (kPa)"].dtype.kind for table in tables if "bias (kPa)" in table} == {"f"}
    signed = Table(["bias"], [["−1.5"], ["+2"]], "Signs")
    assert shown_as_csv(signed).decode("utf-8-sig").split() == ["bias", "-1.5", "2"]


def test_users_text_is_no_command_in_latex_or_bibtex(own_report):
    for path in [*own_report.rglob("*.tex"), own_report / "references.bib"]:
        text = path.read_text("utf-8")
        assert "\\input" not in text and text.count("\\end{tabular}") == text.count(
            "\\begin{tabular}"
        )
        assert text.count("{") == text.count("}") and not re.search(r"(?<!\\)[%$#]", text)
    assert "@article{paik2003,\n  author = {Paik, K. H. and Salgado, R.}," in text
    assert latex.escape("Peña Šimůnek") == r"Pe{\~n}a {\v{S}}im{\r{u}}nek"
    assert "\\CYR" not in latex.escape("Каган") and "\\textfrac" not in latex.escape("⅙")
    assert latex.escape("φ_1 ≥ 5%") == r"\ensuremath{\varphi}\_1 \ensuremath{\geq} 5\%"


def test_the_tables_and_sources_compile(own_report, shipped_report, tmp_path):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pdflatex is not on the PATH")
    tables = [p for folder in (own_report, shipped_report) for p in folder.rglob("*.tex")]
    body = "".join(path.read_text("utf-8") + "\\clearpage\n" for path in tables)
    awkward = [["W" * 60, "a few short words " * 9, *["−0.0123 (+45%)"] * 8]] * 70
    body += latex.table(Table(["name", "text", *"abcdefgh"], awkward, "Wide and long", "llr"))
    body += latex.escape("½ ¾ é ü ø § ± × ≤ ≥ ° ′ † φ δ ψ γ σ Δ “x” – — ‰ € ™")
    shutil.copy(shipped_report / "references.bib", tmp_path / "shipped.bib")
    own = (own_report / "references.bib").read_text("utf-8")
    fields = {"author": "Peña, Šárka", "title": "Made up", "year": "2000", "journal": "None"}
    (accented,) = bibtex.entries([], [Dataset("d", "", "", (), reference=fields)])
    write(tmp_path / "own.bib", own[own.rindex("\n@") :] + str(accented))
    a4 = r"\documentclass{article}\textwidth160mm\textheight247mm\begin{document}"
    ending = r"\nocite{*}\bibliographystyle{abbrv}\sloppy\bibliography{shipped,own}\end{document}"
    write(tmp_path / "paper.tex", a4 + body + ending)
    tex, logs = ["pdflatex", "-halt-on-error", "-draftmode", "paper"], []
    for command in (tex, ["bibtex", "paper"], tex):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
        logs.append(done.stdout.decode(errors="replace"))
        assert done.returncode == 0, logs[-1][-800:]
    assert not re.findall(r"Overfull .*\n.*|Float too large.*", logs[0])
    assert r"{\v{S}}.~Pe{\~n}a" in (tmp_path / "paper.bbl").read_text("utf-8")


@pytest.mark.usefixtures("undrawn")
def test_a_cached_report_follows_its_data(own_data, tmp_path, runner):
    def title(folder):
        write_report(tmp_path / "out", only=str(folder), methods="rankine", runner=runner)
        return pd.read_csv(tmp_path / "out/datasets.csv")["title"][0]

    folder = edited(own_data, tmp_path, "Synthetic", "One")
    assert title(folder) == title(folder)
    manifest = folder / "dataset.toml"
    write(manifest, manifest.read_text("utf-8").replace("One", "Two"))
    assert title(folder).startswith("Two")


def test_a_large_report_saves_folded_figures_only_as_svg(own_data, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "MANY_TESTS", 1)
    for all_formats, wanted in (
        (False, {".csv", ".svg"}),
        (True, {".csv", ".svg", ".pdf", ".png"}),
    ):
        focus = {"only": "mine", "methods": "coulomb", "all_formats": all_formats}
        write_report(tmp_path, own_data, fem=False, runner=Runner(), **focus)
        figures = tmp_path / "figures/datasets/mine"
        assert {each.suffix for each in figures.glob("profile_1/*")} == wanted
        assert (figures / "pressures.pdf").exists()
        text = "".join(each.read_text("utf-8") for each in tmp_path.glob("*.*[dl]"))
        linked = set(re.findall(r'[("](figures/[^")]+)', text))
        assert linked and all((tmp_path / each).exists() for each in linked)
