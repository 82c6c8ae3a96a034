"""Equations typeset as pictures, so that a page needs no script and no font."""

from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser


def typeset(latex: str, path: Path) -> int:
    """Write an SVG and return its width in pixels, or 0 if mathtext cannot read the equation."""
    font = FontProperties(size=13, math_fontfamily="cm")
    try:
        width, height, depth, _, _ = MathTextParser("path").parse(f"${latex}$", dpi=72, prop=font)
    except ValueError:
        return 0
    path.parent.mkdir(parents=True, exist_ok=True)
    with mpl.rc_context({"svg.hashsalt": "earthbench", "svg.fonttype": "path"}):
        figure = Figure(figsize=((width + 4) / 72, (height + 4) / 72))
        figure.text(
            0, (depth + 2) / (height + 4), f"${latex}$", fontproperties=font, parse_math=True
        )
        figure.savefig(path, metadata={"Date": None})
    return round(96 * figure.get_figwidth())
