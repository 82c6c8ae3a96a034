"""Text and tables as LaTeX that needs no package."""

import unicodedata
from functools import cache

from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

from .document import Table, plain

# The library's own forms of these need a package, unbalance a BibTeX field, or make a ligature.
_OURS = {
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "[": "{[}",
    "*": "{*}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "φ": r"\ensuremath{\varphi}",
    "−": r"\ensuremath{-}",
    "′": r"\ensuremath{'}",
    "²": r"\ensuremath{^2}",
    "³": r"\ensuremath{^3}",
    "·": r"\ensuremath{\cdot}",
    "ψ": r"\ensuremath{\psi}",
    "°": r"\ensuremath{^\circ}",
    "√": r"\ensuremath{\surd}",
    "†": r"\dag{}",
}
# The library has commands for other characters too, such as Cyrillic ones, but they need packages.
_NEEDS_NO_PACKAGE = set("£§¶ßÆæØøŒœŁłıµ±×÷–—‘’“”…≈≠≤≥∞→←\xa0αβγδεζηθικλμνξπρστυχωΓΔΘΛΞΠΣΦΨΩ")
_ACCENTS = set("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")
_ENCODER = UnicodeToLatexEncoder(
    conversion_rules=[
        UnicodeToLatexConversionRule(RULE_DICT, {ord(key): text for key, text in _OURS.items()}),
        "defaults",
    ],
    unknown_char_policy="keep",
    unknown_char_warning=False,
)
# A column with a longer cell than this is set as a paragraph, and such columns share this width.
LONGEST, PARAGRAPHS = 32, 0.6


def escape(text: str) -> str:
    """Text that TeX only prints. A script that it has no commands for, such as Chinese, is kept."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return "".join(map(_character, unicodedata.normalize("NFC", printable)))


@cache
def _character(character: str) -> str:
    parts = unicodedata.normalize("NFD", character)
    base, accents = parts[0], parts[1:]
    is_latin = base.isascii() and len(accents) <= 1 and set(accents) <= _ACCENTS
    if is_latin or character in _OURS or character in _NEEDS_NO_PACKAGE:
        return str(_ENCODER.unicode_to_latex(character))
    if "⁄" in (fraction := unicodedata.normalize("NFKC", character)):
        return f"({fraction.replace('⁄', '/')})"
    return character


def table(block: Table) -> str:
    r"""Return a floating table, to be pasted or ``\input``."""
    header, *rows = ([plain(cell) for cell in row] for row in (block.header, *block.rows))
    long = [any(len(row[index]) > LONGEST for row in rows) for index in range(len(header))]
    paragraph = rf"p{{{PARAGRAPHS / max(sum(long), 1):.2f}\linewidth}}"
    columns = (
        paragraph if is_long else "r" if right else "l"
        for is_long, right in zip(long, block.right, strict=True)
    )
    lines = [
        r"\begin{table}",
        r"\centering\small",
        *([rf"\caption{{{escape(block.caption)}}}"] if block.caption else []),
        rf"\begin{{tabular}}{{{''.join(columns)}}}",
        r"\hline",
        _row(header),
        r"\hline",
        *map(_row, rows),
        r"\hline",
        r"\end{tabular}",
        *(rf"\par\footnotesize {escape(note)}" for note in block.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _row(cells: list[str]) -> str:
    return " & ".join(map(escape, cells)) + r" \\"
