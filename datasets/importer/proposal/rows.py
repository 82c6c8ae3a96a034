"""Which rows of a table are readings, and how they fall into groups that are separate curves."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from ...files.delimited import Row
from ...formats.points import AXES
from ..logs import LONG
from ..recipe import MEASURED
from .columns import Candidate, with_role
from .tables import Table, as_text, is_word, rough_values
from .vocabulary import CALIBRATION, IDENTIFIER, READING, SUMMARY, plain


class Group(NamedTuple):
    """Rows that make one curve or one log. The ``names`` tell it from the table's others."""

    names: tuple[str, ...]
    rows: list[Row]

    @property
    def name(self) -> str:
        """Its names, as a recipe gives them."""
        return ": ".join(filter(None, self.names))


def not_readings(table: Table, columns: list[Candidate]) -> dict[int, str]:
    """Return the line of each row that is not plainly a reading, with the reason."""
    first_measured = with_role(columns, *MEASURED)[0].index
    last_read = with_role(columns, *AXES, "displacement", *MEASURED)[-1].index
    found: dict[int, str] = {}
    for column in columns:
        if column.index < first_measured or column.heading.role == "time":
            found |= _labelled_as_no_reading(table.rows, column)
        may_sum_up = table.header or column.index < last_read
        if may_sum_up and column.role not in ("stage", "series"):
            summaries = _labelled(table.rows, column.index, SUMMARY.fullmatch)
            found |= dict.fromkeys(summaries, "sums up other rows")
    # In a short log that has all its cells, the last number may only have been typed so.
    if may_be_cut_short(table, columns) and (_lacks_cells(table) or len(table.rows) >= LONG):
        found[table.rows[-1].line] = "ends the file abruptly, and looks cut short"
    return found


def _labelled_as_no_reading(rows: list[Row], column: Candidate) -> dict[int, str]:
    found = {}
    if not column.role and column.heading.role in ("", "time", "label"):
        found = _oddly_labelled(rows, column.index)
    if column.role != "series":
        for line, label in _labelled(rows, column.index, CALIBRATION.search).items():
            found[line] = f"is labelled {label!r:.40}, and so is no reading; see `offsets`"
    return found


def _labelled(rows: list[Row], index: int, matches: Callable[[str], object]) -> dict[int, str]:
    """Return, by line, the words in a column that match."""
    found = {}
    for row in rows:
        cell = row.cell(index)
        if isinstance(cell, str) and cell[:1].isalpha() and matches(plain(cell)):
            found[row.line] = cell
    return found


def _oddly_labelled(rows: list[Row], index: int) -> dict[int, str]:
    """Find the rows with a word or a blank where most have a time, a number or a cell's name."""
    texts = {row.line: as_text(row.cell(index)) for row in rows}
    begin_with_a_digit = {line for line, text in texts.items() if text[:1].isdigit()}
    have_a_digit = {line for line, text in texts.items() if re.search(r"\d", text)}
    usual = begin_with_a_digit if 2 * len(begin_with_a_digit) >= len(rows) else have_a_digit
    if len(usual) < max(len(rows) / 2, 2):
        return {}
    found = {}
    for line in texts.keys() - usual:
        is_alone_at_an_end = line in (rows[0].line, rows[-1].line) and len(usual) == len(rows) - 1
        if is_word(texts[line]) and not READING.search(plain(texts[line])):
            found[line] = f"is labelled {texts[line]!r:.40}, unlike the readings"
        elif not texts[line] and is_alone_at_an_end and len(usual) > 2:
            found[line] = "has no label, unlike the readings"
    return found


def may_be_cut_short(table: Table, columns: list[Candidate]) -> bool:
    """Tell whether a log ends abruptly, with fewer cells or decimals than most of its rows have."""
    *others, last = table.rows[-LONG:]
    index = len(last.cells) - 1
    is_read = index <= with_role(columns, *MEASURED, "displacement")[-1].index
    ends_the_file = table.sheet.ends_abruptly and last is table.sheet.rows[-1]
    if not (ends_the_file and is_read and others and with_role(columns, "displacement")):
        return False
    usual = median(_decimals(as_text(row.cell(index))) for row in others)
    return _lacks_cells(table) or _decimals(as_text(last.cells[index])) < usual


def _lacks_cells(table: Table) -> bool:
    *others, last = table.rows[-LONG:]
    return all(len(row.cells) > len(last.cells) for row in others)


def _decimals(text: str) -> int:
    return len(re.sub(r"^[^.,]*[.,]?", "", text))


def groups_of(table: Table, columns: list[Candidate], rows: list[Row]) -> list[Group]:
    """Divide the rows at breaks, and by each column that names a test or a stage or acts as one."""
    along = [*with_role(columns, "displacement"), *with_role(columns, *AXES)]
    groups = _at_breaks(table, columns, rows, along[:1])
    naming = ["series"] if with_role(columns, "displacement") else ["series", "stage"]
    for column in columns:
        is_named = column.role in naming
        may_divide = column.is_unexplained and (column.heading.title or not table.header)
        is_an_id = not column.role and re.search(IDENTIFIER, column.heading.words)
        if is_named or ((may_divide or is_an_id) and along):
            groups = [
                part for group in groups for part in _by_column(group, column, is_named, along)
            ]
    return groups


def _overlap(groups: Sequence[list[Row]], along: list[Candidate]) -> bool:
    """Tell whether two groups of rows go over the same stretch, and so cannot be one curve."""
    spans = []
    for rows in groups if along else ():
        values = rough_values(rows, along[0].index)
        if len(set(values)) > 1:
            spans.append((min(values), max(values)))
    return any(second[0] < first[1] for first, second in pairwise(sorted(spans)))


def _at_breaks(
    table: Table, columns: list[Candidate], rows: list[Row], along: list[Candidate]
) -> list[Group]:
    kept = {row.line for row in rows}
    titles, blocks = [table.title], [list[Row]()]
    for row in table.rows:
        if row.line in table.breaks:
            titles.append(table.breaks[row.line])
            blocks.append([])
        if row.line in kept:
            blocks[-1].append(row)
    titles = [title for title, block in zip(titles, blocks, strict=True) if block]
    blocks = list(filter(None, blocks))
    are_titled = all(titles) and len(set(titles)) == len(titles) > 1
    lines = [row.line for row in table.rows]
    stand_apart = all(b - a > 2 for a, b in pairwise(lines) if b in table.breaks)
    are_curves = _overlap(blocks, along) or (are_titled and stand_apart)
    if not are_curves or (with_role(columns, "stage", "series") and not are_titled):
        return [Group((table.title,), rows)]
    return [
        Group((title or f"lines {block[0].line}-{block[-1].line}",), block)
        for title, block in zip(titles, blocks, strict=True)
    ]


def _by_column(
    group: Group, column: Candidate, is_named: bool, along: list[Candidate]
) -> list[Group]:
    labels = [""]
    for row in group.rows:
        labels.append(as_text(row.cell(column.index)) or labels[-1])  # merged cells are blank
    parts: dict[str, list[Row]] = {}
    for label, row in zip(labels[1:], group.rows, strict=True):
        parts.setdefault(label, []).append(row)
    if not (is_named or _acts_as_a_name(column, labels[1:], parts, along)):
        return [group]
    prefix = f"{column.title} " if column.is_numeric and not is_named else ""
    return [Group((*group.names, prefix + label), rows) for label, rows in parts.items()]


def _acts_as_a_name(
    column: Candidate, labels: list[str], parts: dict[str, list[Row]], along: list[Candidate]
) -> bool:
    """Tell whether the same places or displacements come round again under each of its values."""
    are_words = any(map(is_word, parts))
    places = {row.cell(along[-1].index) for rows in parts.values() for row in rows}
    places_repeat = len(places) < len(labels)
    if not column.heading.title:  # as in WebPlotDigitizer's groups of points
        return are_words and places_repeat and len(parts) > 1
    if not (column.is_unexplained or _overlap(list(parts.values()), along[-1:])):
        return False  # it names the cells, each of which has one place
    is_a_log = along[-1].role == "displacement"
    is_scattered = len(list(groupby(labels))) > len(parts)
    if is_a_log and (is_scattered or len(labels) >= LONG) and not _all_restart(parts, along[0]):
        return False
    if is_a_log and is_scattered and (len(labels) >= LONG or column.heading.unit):
        return False
    return (are_words or places_repeat) and _overlap(list(parts.values()), along)


def _all_restart(parts: dict[str, list[Row]], moved: Candidate) -> bool:
    """Tell whether every part of a log begins at about the same displacement."""
    records = [rough_values(rows, moved.index) or [0.0] for rows in parts.values()]
    starts = [record[0] for record in records]
    travel = max(map(max, records)) - min(map(min, records))
    return max(starts) - min(starts) <= 0.1 * travel
