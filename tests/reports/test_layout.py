"""The quick layout is checked against where matplotlib really draws each text."""

from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from earthbench.reports.figures import style


def drawn(count, size, shared, dress):
    figure, axes = style.panels(count, 3, (3.0, 2.6), sharex=shared, sharey=shared)
    for ax in axes:
        ax.plot([0, size], [-size, size], **style.line("coulomb"))
        ax.set(xlabel="horizontal pressure (kPa)", ylabel="depth (m)")
        dress(ax)
    style.legend(figure, axes)
    style.lay_out(figure)
    FigureCanvasAgg(figure).draw()
    return figure


def logarithmic(ax):
    ax.set(yscale="log", ylim=(0.01, 100))
    ax.yaxis.set_major_formatter("{x:g}")


DRESSES = {
    "bare": lambda ax: None,
    "a title of two lines": lambda ax: ax.set_title("stated\nand fitted"),
    "names on an axis": lambda ax: ax.set_yticks([0], ["Paik & Salgado\n(2003)"]),
    "logarithmic": logarithmic,
}


@pytest.mark.parametrize("dress", DRESSES)
@pytest.mark.parametrize(
    ("count", "size", "shared"), [(1, 1e-4, False), (2, 3e7, False), (5, 25_000, True)]
)
def test_no_label_leaves_the_figure_or_covers_another_panel(count, size, shared, dress):
    with style.styled():
        figure = drawn(count, size, shared, DRESSES[dress])
        boxes = [each.get_tightbbox() for each in (*figure.axes, *figure.legends)]
    for box in boxes:
        assert figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
