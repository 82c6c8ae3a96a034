"""A method's label is a type, so no text is ever taken for one. The numbers here are made up."""

import numpy as np
import pytest
from matplotlib.figure import Figure as Canvas

from earthbench.reports import plot_figure
from earthbench.reports.document import Figure, Page, Table
from earthbench.reports.figures import style
from earthbench.reports.figures.panels import Panel, Plot, Series, measurements
from earthbench.reports.finishing import finished
from earthbench.reports.labels import OUTSIDE_NOTE, Label, Names, marked
from earthbench.reports.pictures import picture

NAMES = Names({"coulomb": "Coulomb", "trial-wedge": "Trial wedge"})
BOTH = Label(("coulomb", "trial-wedge"), is_outside=True)
SAME = "Trial wedge gives the same values as Coulomb."
LIKE_A_LABEL = ["coulomb", "coulomb = trial-wedge †", "\ue000coulomb\ue001"]


def finished_table(cell):
    (page,) = finished([Page("a.html", "A", [Table(["name"], [[cell]])])], NAMES)
    return page.blocks[0]


def one_line(name):
    line = Series(name, [0, 4], [0, 2], style.line("coulomb"))
    points = measurements(np.array([1.0, 3.0]), np.array([0.5, 1.5]), np.array([0.2, np.nan]))
    plot = Plot([Panel("pressure", "depth", [line, points], y_scale="downwards")], (3, 3))
    return picture(Figure("a", lambda: plot, "", live=True), NAMES, ())


def test_a_label_and_a_dagger_are_explained():
    table = finished_table(BOTH)
    assert table.rows == [["Coulomb † [a]"]] and table.notes == [f"[a] {SAME}", OUTSIDE_NOTE]
    assert finished_table(marked("12%", True)).notes == [OUTSIDE_NOTE]
    assert one_line(BOTH).notes == (SAME, OUTSIDE_NOTE)


@pytest.mark.parametrize("text", LIKE_A_LABEL)
def test_users_text_in_a_table_is_no_label(text):
    table = finished_table(text)
    assert table.rows == [[text]] and not table.notes


def test_users_text_in_a_figure_is_no_label():
    drawn = one_line(LIKE_A_LABEL[1])
    assert [switch.title for switch in drawn.live.switches] == [LIKE_A_LABEL[1]]
    assert not drawn.notes


def test_a_figure_is_drawn_again_from_its_file(tmp_path):
    (tmp_path / "a.csv").write_bytes(one_line(BOTH).files["csv"])
    ax = plot_figure(tmp_path / "a.csv", ax=Canvas().subplots())
    assert [text.get_text() for text in ax.get_legend().texts] == ["Coulomb (1776) †", "measured"]
    assert ax.yaxis_inverted() and ax.lines[0].get_xydata().tolist() == [[0, 0], [4, 2]]
    bar, _ = ax.containers[0].lines[2][0].get_segments()
    assert bar[:, 0] == pytest.approx([0.8, 1.2])


@pytest.mark.parametrize("name", ["", "NA", "coulomb = trial-wedge, moment"])
def test_a_series_of_any_name_is_drawn_again(tmp_path, name):
    (tmp_path / "a.csv").write_bytes(one_line(name).files["csv"])
    ax = plot_figure(tmp_path / "a.csv", ax=Canvas().subplots())
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [4, 2]]
    assert [text.get_text() for text in ax.get_legend().texts] == [
        *filter(None, [name]),
        "measured",
    ]
