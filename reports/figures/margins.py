"""A quick layout for a grid of plain panels, of which a large report draws hundreds.

Matplotlib's constrained layout measures every label six times, which takes as long as drawing the
figure. This one needs only the width of each text, and knows nothing of colour bars or insets.
"""

from functools import lru_cache

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import LayoutEngine
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import offset_copy

# All in points: from an axis to its numbers; between texts; and at the edges of a panel's space.
TICK, GAP, EDGE = 7.0, 4.0, 5.0
# The height of a line over the size of its font.
LEADING = 1.2
POINTS_AN_INCH = 72


class Margins(LayoutEngine):
    """Give every panel room for the largest of their labels, above the figure's legend."""

    _adjust_compatible, _colorbar_gridspec = True, True

    def execute(self, fig: Figure) -> None:
        """Place the panels, and the labels of their axes."""
        grid = fig.axes[0].get_gridspec()
        assert grid is not None
        rows, columns = grid.get_geometry()
        rooms = [_room(fig, ax) for ax in fig.axes]
        _, right, below, above = map(max, zip(*rooms, strict=True))
        is_first = [place % columns == 0 for place in range(len(rooms))]
        left = max(room[0] for room, first in zip(rooms, is_first, strict=True) if first)
        inner = [room[0] for room, first in zip(rooms, is_first, strict=True) if not first]
        across, down = right + max(inner, default=0.0), below + above

        width, height = POINTS_AN_INCH * fig.get_size_inches()
        for legend in fig.legends:
            below += POINTS_AN_INCH * legend.get_window_extent().y1 / fig.dpi
        panel_width = (width - left - right - across * (columns - 1)) / columns
        panel_height = (height - below - above - down * (rows - 1)) / rows
        fig.subplots_adjust(
            left=left / width,
            right=1 - right / width,
            bottom=below / height,
            top=1 - above / height,
            wspace=across / panel_width,
            hspace=down / panel_height,
        )


def _room(figure: Figure, ax: Axes) -> tuple[float, float, float, float]:
    """Place a panel's labels, and return the points that it needs left, right, below and above."""
    along, up = _widths(ax.xaxis), _widths(ax.yaxis)
    left = TICK + max(up, default=0.0) + GAP
    below = TICK + ax.xaxis.get_major_ticks(1)[0].label1.get_fontproperties().get_size() + GAP
    ax.yaxis.set_label_coords(0, 0.5, offset_copy(ax.transAxes, figure, x=-left, units="points"))
    ax.xaxis.set_label_coords(0.5, 0, offset_copy(ax.transAxes, figure, y=-below, units="points"))
    above = _height(ax.title) + GAP if ax.get_title() else 0.0
    if ax.yaxis.get_major_formatter().get_offset():  # a power of ten stands over the axis
        above = max(above, below - TICK)
    left += _height(ax.yaxis.label)
    below += _height(ax.xaxis.label)
    return left + EDGE, max(along, default=0.0) / 2 + EDGE, below + EDGE, above + EDGE


def _widths(axis: Axis) -> list[float]:
    """Return the width in points of each line of the numbers or names along an axis."""
    sample = axis.get_major_ticks(1)[0].label1
    if not sample.get_visible():
        return []
    places = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(places)
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    shown = (
        label
        for place, label in zip(places, labels, strict=True)
        if low - slack <= place <= high + slack
    )
    font = sample.get_fontproperties().copy()
    return [_width(line, font) for label in shown for line in label.splitlines()]


@lru_cache(maxsize=1024)
def _width(line: str, font: FontProperties) -> float:
    return float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])


def _height(text: Text) -> float:
    return float(LEADING * text.get_fontproperties().get_size() * len(text.get_text().splitlines()))
