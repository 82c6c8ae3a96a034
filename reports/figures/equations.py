"""Equations typeset as pictures, so that a page needs no script and no font."""

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from .picture import Picture
from .style import encode, styled


def typeset(latex: str) -> Picture:
    """Return an equation as SVG, or an empty picture if mathtext cannot read it."""
    with styled():
        font, text = FontProperties(size=13, math_fontfamily="cm"), f"${latex}$"
        try:
            width, height, depth, _, _ = MathTextParser("path").parse(text, dpi=72, prop=font)
        except ValueError:
            return Picture(0, {})
        figure = Figure(figsize=((width + 4) / 72, (height + 4) / 72))
        figure.text(0, (depth + 2) / (height + 4), text, fontproperties=font, parse_math=True)
        return Picture(round(96 * figure.get_figwidth()), {"svg": encode(figure, "svg")})
