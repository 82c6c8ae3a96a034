"""Text and tables as LaTeX that needs no package."""

import textwrap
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
# The text block of an A4 page with margins of 25 mm, and the space between columns, in points.
WIDTH, HEIGHT, GAP = 455, 680, 6
# A table is set in the largest of these sizes, in points, at which its words fit side by side.
SIZES = (9, 8, 7, 6)
# A letter is at most about so wide, in ems, and a longer word than this may be broken anywhere.
LETTER, LONGEST_WORD = 0.58, 16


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
        encoded = str(_ENCODER.unicode_to_latex(character))
        # BibTeX takes an accented letter for one letter only if it has braces of its own.
        needs_braces = character.isalpha() and encoded[0] == "\\" and "ensuremath" not in encoded
        return f"{{{encoded}}}" if needs_braces else encoded
    if "⁄" in (fraction := unicodedata.normalize("NFKC", character)):
        return f"({fraction.replace('⁄', '/')})"
    return character


def table(block: Table) -> str:
    r"""Return a table as floats that each fit an A4 page, to be pasted or ``\input``."""
    header, *rows = ([plain(cell) for cell in row] for row in (block.header, *block.rows))
    size, shares = _layout(header, rows)
    letters = [max(int(share * WIDTH / (LETTER * size)), 1) for share in shares]

    def lines_of(cells: list[str]) -> int:
        return max(len(textwrap.wrap(*each)) or 1 for each in zip(cells, letters, strict=True))

    remarks = " ".join([block.caption, *block.notes])
    room = HEIGHT / (1.2 * size) - lines_of(header) - len(remarks) / 60 - len(block.notes) - 6
    parts: list[list[list[str]]] = [[]]
    used = 0
    for row in rows:
        used += lines_of(row)
        if used > room and parts[-1]:
            parts.append([])
            used = lines_of(row)
        parts[-1].append(row)

    columns = "".join(rf"p{{{share:.3f}\linewidth}}" for share in shares)
    lines = []
    for number, part in enumerate(parts):
        caption = escape(block.caption + (" (continued)" if number else ""))
        lines += [
            r"\begin{table}",
            rf"\centering\caption{{{caption}}}" if caption else r"\centering",
            rf"\fontsize{{{size}}}{{{1.2 * size:g}}}\selectfont",
            rf"\setlength\tabcolsep{{{GAP // 2}pt}}",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\hline",
            _row(header, block.right),
            r"\hline",
            *(_row(row, block.right) for row in part),
            r"\hline",
            r"\end{tabular}",
            *(rf"\par\raggedright {_breakable(note)}" for note in block.notes),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _layout(header: list[str], rows: list[list[str]]) -> tuple[int, list[float]]:
    """Return a table's size of type, and each column's share of the line.

    Each column has room for its longest word. What is left goes to those that would wrap.
    """
    least, most = [], []
    for name, *cells in zip(header, *rows, strict=True):
        longest = max(map(_letters_wide, " ".join([name, *cells, "."]).split(" ")))
        least.append(min(longest, LONGEST_WORD) + 1)
        most.append(max(least[-1], len(name) // 2 + 1, *(len(cell) + 1 for cell in cells)))
    width = 0.99 * WIDTH - GAP * len(header)
    size = next((each for each in SIZES if sum(least) * LETTER * each <= width), SIZES[-1])
    room = width / (LETTER * size)
    # A number should not wrap while a sentence can, so the narrow columns are filled first.
    widths = list(least)
    for done, index in enumerate(sorted(range(len(most)), key=most.__getitem__)):
        spare = max(room - sum(widths), 0.0) / (len(most) - done) ** 0.5
        widths[index] = min(most[index], least[index] + spare)
    scale = min(LETTER * size, width / sum(widths)) / WIDTH
    return size, [each * scale for each in widths]


def _letters_wide(word: str) -> float:
    """Return a word's width in letters, among which a capital counts for more than one."""
    return len(word) + 0.35 * sum(map(str.isupper, word))


def _breakable(text: str) -> str:
    """Escape a text, and let TeX break any word that is too long for a narrow column."""
    words = []
    for word in text.split(" "):
        pieces = textwrap.wrap(word, 4) if len(word) > LONGEST_WORD else [word]
        words.append(r"\allowbreak{}".join(map(escape, pieces)))
    return " ".join(words)


def _row(cells: list[str], right: list[bool]) -> str:
    sides = (r"\raggedleft" if is_right else r"\raggedright" for is_right in right)
    aligned = (f"{side} {_breakable(cell)}" for side, cell in zip(sides, cells, strict=True))
    return " & ".join(aligned) + r" \tabularnewline"
