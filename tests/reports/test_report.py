"""The users' datasets here are synthetic."""

import csv
import json
import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import numpy
import pandas
import pytest
from support import MANIFEST, ROOT, dataset_folder, write

from earthbench.datasets import InputError, catalogue, load_dataset
from earthbench.reports import write_report
from earthbench.reports.figures import style
from earthbench.reports.folder import staged
from earthbench.reports.markdown import escape
from earthbench.validation import get_method, load_plugin, methods
from earthbench.validation.known_answers import known_answers

AWKWARD = "=挡土墙 <script>alert(1)</script> $a^$ | *b* {{ 7 }}"
UNCERTAIN = """\
uncertainty = 1
[[tests.observations]]
quantity = "moment"
value = 12
unit = "kN*m/m"
obtained = "derived"
[tests.parameters]
phi = { origin = "measured", uncertainty = 2 }
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory, runner):
    root = tmp_path_factory.mktemp("report")
    manifest = MANIFEST.replace("Synthetic", AWKWARD).replace("Made up for a test", AWKWARD)
    dataset_folder(root / "data/试验", manifest=manifest.replace('id = "a"', 'id = "甲"'))
    dataset_folder(root / "data/broken", "1,oops\n")
    dataset_folder(root / "data/off-the-wall", "3,1\n4,2\n")
    dataset_folder(root / "data/zeros", "0,0\n1,0\n2,0\n")
    for state in ("at-rest", "passive"):
        text = MANIFEST.replace('"active"', f'"{state}"') + UNCERTAIN
        dataset_folder(
            root / "data" / state,
            "0.5,-1\n1,9\n1,10\n",
            text + text[text.index("[[tests]]") :].replace('"a"', '"b"'),
        )
    load_plugin(ROOT / "examples/my_theory.py")
    chosen = ["at-rest", "rankine", "coulomb", "bulge"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(catalogue, "shipped_ids", lambda: ["tsagareli-1965", "xie-2003"])
        return write_report(root / "out", [root / "data"], fem=False, runner=runner, methods=chosen)


def read(report, name):
    return (report.index.parent / name).read_text(encoding="utf-8-sig")


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def test_broken_dataset_is_named_and_the_rest_is_scored(report):
    assert [folder.name for folder in report.broken] == ["broken"]
    assert "RMSE/γH" in read(report, "data-试验.html")
    for name in ("index.html", "report.md"):
        text = read(report, name)
        assert "broken/a.csv:2" in text and "试验" in text and "xie-2003" in text
        assert str(report.index.parent.parent) not in text


def test_limits_follow_the_data(report):
    text = read(report, "index.html")
    assert "No passive" not in text and "No measured pressure profile" not in text
    assert "the comparison is a calibration" in text


def test_odd_data_and_uncertainty_are_shown_in_words(report):
    text = read(report, "report.md")
    assert not report.failures and not re.search(r"\b(nan|None|inf)\b", text)
    for said in ("within 2σ", " ± "):
        assert said in text
    assert "the point is not on the wall" in read(report, "results.csv")


def test_a_users_method_is_in_every_part(report):
    for name in (
        "fits.csv",
        "references.bib",
        "results.csv",
        "theories.csv",
        "index.html",
        "methods.html",
        "statistics.html",
    ):
        assert "bulge" in read(report, name)


def test_a_users_method_is_set_against_the_exact_solution(runner):
    load_plugin(ROOT / "examples/my_theory.py")
    tables = known_answers([get_method("bulge")], False, runner).tables
    assert all("bulge" in set(tables[name]["method"]) for name in ("exact.csv", "coefficients.csv"))


def test_the_coefficients_are_the_textbooks(shipped_report):
    table = pandas.read_csv(shipped_report / "coefficients.csv")
    assert list(table) == ["state", "phi", "delta", "method", "coefficient", "height_over_h"]
    rows = table.query("phi == 30 and delta == 0").set_index(["state", "method"])["coefficient"]
    keys = [("at-rest", "at-rest"), ("active", "rankine"), ("passive", "coulomb")]
    assert rows[keys].tolist() == pytest.approx([1 / 2, 1 / 3, 3])
    # Coulomb's inclined Ka at φ = 35° and δ = 20° is 0.245 in the usual tables.
    page = pandas.read_csv(shipped_report / "tables/coefficients/Ka-coulomb.csv", index_col="δ")
    assert page.loc["20°", "φ = 35°"] == pytest.approx(0.245 * 0.9397, abs=6e-4)


def test_the_report_is_short_and_each_caption_asks_a_question(shipped_report):
    text = (shipped_report / "report.md").read_text("utf-8")
    figures, tables = (re.findall(rf"(?m)^\**{kind} \d+\..*", text) for kind in ("Figure", "Table"))
    assert len(text.split()) <= 18_000 and len(tables) <= 60 and len(figures) <= 40
    assert all("?" in caption for caption in (*figures, *tables))
    assert not [path for path in shipped_report.rglob("*.*") if path.stem.isdigit()]


def test_pages_number_their_figures_and_use_display_names(shipped_report):
    text = (shipped_report / "report.md").read_text("utf-8")
    for kind in ("Figure", "Table"):
        numbers = [int(each) for each in re.findall(rf"^\**{kind} (\d+)\.", text, re.MULTILINE)]
        assert len(numbers) > 20 and numbers == list(range(1, len(numbers) + 1))
    assert "Paik &amp; Salgado (2003)" in text
    assert "coulomb = " not in text and "give the same values as Coulomb (1776)" in text
    exported = (shipped_report / "tables/exact/active-errors.tex").read_text("utf-8")
    assert "give the same values as Coulomb (1776)" in exported


def test_users_text_stays_text(report):
    page = Parsed(read(report, "data-试验.html"))
    assert AWKWARD in page.text and page.tags.count("script") == 1
    assert escape(AWKWARD) in read(report, "report.md")
    assert escape("<b>|$x$_") == r"&lt;b&gt;\|\$x\$\_"
    assert (
        list(csv.DictReader(read(report, "datasets.csv").splitlines()))[-1]["title"]
        == "'" + AWKWARD
    )


def test_label_that_no_font_can_draw_is_replaced():
    assert style.readable("φ $a^$", "other") == "φ $a^$"
    assert style.readable("\U00013000", "other") == "other"


def test_every_method_has_a_colour_of_its_own():
    colours = [style.line(method.name)["color"] for method in methods()]
    assert len(set(colours)) == len(colours)


def test_markdown_links_resolve(report):
    text = read(report, "report.md")
    for target in re.findall(r"(?<!\\)\]\(([^)]+)\)", text):
        anchor = f'<a id="{target[1:]}">' in text
        assert anchor if target[0] == "#" else (report.index.parent / unquote(target)).is_file()


def publish(out, **files):
    with staged(out, {}) as stage:
        for name, text in files.items():
            write(stage / name, text)


def test_only_the_reports_own_files_are_replaced_or_deleted(tmp_path):
    write(tmp_path / "figures/mine.png", "mine")
    publish(tmp_path, **{"a": "1", "figures/old/b": "1"})
    publish(tmp_path, a="2")
    left = {p.relative_to(tmp_path).as_posix() for p in tmp_path.rglob("*")}
    assert left == {"a", "report.json", "figures", "figures/mine.png"}
    with pytest.raises(InputError, match="not written by a report"):
        publish(tmp_path, **{"a": "3", "figures/mine.png": "theirs"})
    assert [(tmp_path / name).read_text() for name in ("a", "figures/mine.png")] == ["2", "mine"]


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    write(tmp_path / "outside", "kept")
    write(tmp_path / "out/report.json", json.dumps({"files": ["../outside", "a"]}))
    publish(tmp_path / "out", a="1")
    assert (tmp_path / "outside").exists()


def test_interruption_leaves_the_last_report(tmp_path):
    publish(tmp_path, a="1")
    with pytest.raises(KeyboardInterrupt), staged(tmp_path, {}) as stage:
        write(stage / "a", "2")
        raise KeyboardInterrupt
    assert sorted(p.name for p in tmp_path.iterdir()) == ["a", "report.json"]
    assert (tmp_path / "a").read_text() == "1"


@pytest.mark.parametrize("locked", ["a", "c", "gone", "report.json"])
def test_a_refused_replacement_leaves_the_last_report_whole(tmp_path, monkeypatch, locked):
    def contents():
        return {path: path.is_file() and path.read_text() for path in tmp_path.rglob("*")}

    def refusing(action):
        def act(path, *others, **options):
            if tmp_path / locked in (path, *others):
                raise PermissionError(13, "Permission denied")
            return action(path, *others, **options)

        return act

    publish(tmp_path, a="1", c="1", gone="1")
    before = contents()
    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    with pytest.raises(OSError, match="last report is unchanged") as caught:
        publish(tmp_path, **{"a": "2", "b/new": "2", "c": "2"})
    assert contents() == before and caught.value.filename == str(tmp_path / locked)


def test_report_records_how_it_was_made(report):
    record = json.loads(read(report, "report.json"))
    assert record["datasets"]["xie-2003"] == load_dataset("xie-2003").checksum
    assert record["dependencies"]["numpy"] == numpy.__version__ and "revision" in record
    assert record["source_sha256"][:16] in read(report, "index.html")


def test_exit_status_says_that_a_dataset_was_left_out(cli, tmp_path):
    broken = dataset_folder(tmp_path / "broken", "1,oops\n")
    done = cli(
        "report", "--method=handy", "--jobs=1", "--datasets", broken, "--out", tmp_path / "out"
    )
    assert done.status == 2 and "a.csv:2" in done.err and (tmp_path / "out/index.html").exists()
