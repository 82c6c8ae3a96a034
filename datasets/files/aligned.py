"""Text whose cells are separated by spaces, where an empty cell leaves no separator behind."""

import re
from itertools import groupby

from .numbers import NO_READING, is_measured

_CELL = re.compile(r'"[^"]*"|\S+(?: *(?:±|\+/-) *\S+)?(?: [(\[][^)\]]*[)\]](?!\S))?')
_PHRASE = re.compile(r"\S+(?: \S+)*")
# What each number of a short row becomes if its column cannot be told. It is refused when read.
ADRIFT = "{}?"
HEADER_ROWS = 3

Tokens = list[re.Match[str]]


def aligned_cells(lines: list[str]) -> list[list[str]]:
    """Return the cells of each line. A row that is short of some is laid under its neighbours."""
    lines = [line.expandtabs() for line in lines]
    tokens = [list(_CELL.finditer(line)) for line in lines]
    for index in range(len(lines) - 1):
        if _are_names(lines[index], tokens[index], tokens[index + 1]):
            tokens[index] = list(_PHRASE.finditer(lines[index]))
    found: list[list[str]] = []
    for _, run in groupby(tokens, _has_numbers):
        rows = list(run)
        if not _has_numbers(rows[0]):
            found += map(_texts, rows)
            continue
        full = max(rows, key=len)
        for above in reversed(range(max(len(found) - HEADER_ROWS, 0), len(found))):
            # Names of several words are set apart by wider gaps.
            names = list(_PHRASE.finditer(lines[above]))
            if len(names) >= max(len(full), 2) and above == len(found) - 1:
                found[above], full = _texts(names), max(full, names, key=len)
            elif len(names) > 1 and (placed := _placed(names, full)):
                found[above] = placed
            else:
                break
        for row in rows:
            full = row if len(row) >= len(full) else full
            found.append(_texts(row) if len(row) == len(full) else _laid_under(row, full))
    return found


def _are_names(line: str, row: Tokens, below: Tokens) -> bool:
    """Tell whether the numbers of a line only name its columns, as in ``0 mm 2 mm``."""
    if not (_has_numbers(row) and "  " in line.strip() and below):
        return False
    in_words = not any(map(is_measured, _PHRASE.findall(line)))
    has_words = not all(is_measured(token[0]) for token in row)
    return in_words and has_words and all(_is_reading(token[0]) for token in below)


def _is_reading(text: str) -> bool:
    return is_measured(text) or text.casefold() in NO_READING


def _has_numbers(row: Tokens) -> bool:
    return bool(row) and not row[0][0].startswith("#") and any(is_measured(t[0]) for t in row)


def _texts(row: Tokens) -> list[str]:
    return [token[0].strip('"') for token in row]


def _placed(row: Tokens, full: Tokens) -> list[str] | None:
    """Return the row's cells by where they stand, if each is under one of the full row's."""
    if "  " not in full[0].string.strip() and "  " not in row[0].string:
        return None
    cells = [""] * len(full)
    for token in row:
        over = [
            i for i, t in enumerate(full) if t.start() < token.end() and token.start() < t.end()
        ]
        if len(over) != 1 or cells[over[0]]:
            return None
        cells[over[0]] = token[0].strip('"')
    return cells


def _laid_under(row: Tokens, full: Tokens) -> list[str]:
    of_data = any(is_measured(token[0]) for token in full)
    has_remark = of_data and not any(_is_reading(token[0]) for token in full[len(row) :])
    if has_remark and _is_reading(row[-1][0]):
        return _texts(row)  # only the remark is missing
    if placed := _placed(row, full):
        return placed
    if not all(_is_reading(token[0]) for token in row[1:]):
        return _texts(row)  # words, such as a title
    return [ADRIFT.format(text) if is_measured(text) else text for text in _texts(row)]
