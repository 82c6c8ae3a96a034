"""The fonts of the figures."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib import font_manager

from ...datasets.files.atomic import replacing

USUAL, SMALL = "DejaVu Sans", "DejaVu Sans for figures"
# Latin and Greek letters, punctuation, and the commonest signs of mathematics.
_COMMON = (
    *range(0x20, 0x100), *range(0x391, 0x3CA), *range(0x2010, 0x2034), *map(ord, "−√≈≤≥"),
)  # fmt: skip
_CHINESE = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "SimHei", "PingFang SC",
    "WenQuanYi Micro Hei", "Arial Unicode MS",
)  # fmt: skip


@cache
def families() -> list[str]:
    """List the fonts to use. A letter that one lacks is taken from the next."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    chinese = [name for name in _CHINESE if name in installed][:1]
    try:
        small = font_manager.FontEntry(fname=str(_small_font()), name=SMALL, size="scalable")
    except OSError:  # the figures are the same without it
        return [USUAL, *chinese, "sans-serif"]
    bold = font_manager.findfont(font_manager.FontProperties(family=[USUAL], weight="bold"))
    font_manager.fontManager.ttflist += [small, replace(small, fname=bold, weight="bold")]
    return [SMALL, USUAL, *chinese, "sans-serif"]


def _small_font() -> Path:
    """Return a file of the usual font's common letters, which is made once.

    Each PDF holds the letters that it uses. Picking them out of the whole font would take as long
    as everything else about a figure.
    """
    path = Path(mpl.get_cachedir()) / f"earthbench-letters-{mpl.__version__}.ttf"
    if not path.exists():
        from fontTools import subset

        options = subset.Options(glyph_names=True, notdef_outline=True, legacy_kern=True)
        options.drop_tables += ["FFTM", "MATH"]
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=_COMMON)
        with subset.load_font(font_manager.findfont(USUAL), options) as font:
            subsetter.subset(font)
            with replacing(path) as temporary:
                font.save(temporary)
    return path


def can_draw(text: str) -> bool:
    """Tell whether the fonts have every letter of a text."""
    fonts = [font_manager.get_font(font_manager.findfont(name)) for name in families()[:-1]]
    letters = set(text) - {"\n"}
    return all(any(font.get_char_index(ord(each)) for font in fonts) for each in letters)
