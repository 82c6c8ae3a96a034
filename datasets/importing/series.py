"""The curves that a table holds: side by side, one under another, or told apart by a column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from ..errors import Fault
from ..files.delimited import Row
from ..stored.points import AXES
from .ask import Question, question
from .cells import as_text, is_word, rough_value
from .columns import LOADS, PRESSURES, Column, settle
from .headers import plain
from .tables import Table

_SUMMARY = re.compile(
    r"(mean|average|avg|ave|sum|total|min(imum)?|max(imum)?|median|st\.? ?dev|std|sd|thrust"
    r"|resultant|mittel(wert)?|summe|moyenne|平均值?|合计|总计|最[大小]值?|среднее)\b.{0,12}"
)


@dataclass(frozen=True)
class Series:
    """One curve, or one log. ``names`` tell it from the others, the most general first.

    ``measured`` pairs each column of readings with that of its uncertainty. They are at the
    ``position`` or at their own places, and ``moved`` gives each row's displacement. A series that
    has a ``doubt`` cannot be read.
    """

    table: Table
    names: tuple[str, ...]
    rows: list[Row]
    columns: list[Column] = field(default_factory=list)
    position: Column | None = None
    moved: Column | None = None
    measured: list[tuple[Column, Column | None]] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    doubt: Question | None = None


def series_in(path: Path, table: Table, stated: Sequence[str], whole: bool) -> list[Series]:
    """With ``whole``, the rows are not divided."""
    names = (table.sheet, table.title)
    try:
        columns, notes = settle(path, table, stated)
        beside = list(_side_by_side(path, Series(table, names, table.rows, columns, notes=notes)))
    except Question as doubt:
        return [Series(table, names, table.rows, doubt=doubt)]
    beside = [_without_summaries(path, _with_displacement(each)) for each in beside]
    if whole:
        return beside
    return [
        part for each in beside for block in _at_breaks(path, each) for part in _by_columns(block)
    ]


def _side_by_side(path: Path, whole: Series) -> Iterator[Series]:
    columns = whole.columns
    positions = [c for c in columns if c.role in AXES]
    measured = [c for c in columns if c.role in (*PRESSURES, *LOADS)]
    spreads = [c for c in columns if c.role == "uncertainty"]
    movements = [c for c in columns if c.role == "displacement"]
    if len(movements) > 1 and not positions:
        titles = " or ".join(repr(each.title) for each in movements)
        roles = ["-" if c in movements[1:] else c.role or "-" for c in columns]
        raise question(
            path, f"its displacement may be {titles}; say which with `columns`", columns=roles
        )

    def spread_of(column: Column) -> Column | None:
        """The only one after it and before the next; or the only one of all."""
        end = min((c.index for c in measured if c.index > column.index), default=len(columns) * 999)
        own = [c for c in spreads if column.index < c.index < end or len(measured) == 1]
        return own[0] if len(own) == 1 else None

    moved = movements[0] if len(movements) == 1 else None
    if not positions:
        places = [(c.role, c.place) for c in measured]
        if len(set(places)) < len(places) and any(c.role in LOADS for c in measured):
            for column in measured:
                yield replace(
                    whole,
                    names=(*whole.names, *column.names),
                    moved=moved,
                    measured=[(column, spread_of(column))],
                )
        else:
            yield replace(whole, moved=moved, measured=[(c, spread_of(c)) for c in measured])
        return
    for column in (c for c in measured if c.role in PRESSURES):
        position = _position_of(path, column, positions, columns)
        names = (*whole.names, *(column.names if any(column.names) else [column.title]))
        used = (position.index, column.index)
        rows = [
            row for row in whole.rows if len(positions) == 1 or any(row.cell(i) != "" for i in used)
        ]
        yield replace(
            whole,
            names=names,
            rows=rows,
            position=position,
            moved=moved,
            measured=[(column, spread_of(column))],
        )


def _position_of(
    path: Path, column: Column, positions: list[Column], columns: list[Column]
) -> Column:
    """The only one; or, where positions and pressures alternate, the one on its own side."""
    if len(positions) == 1:
        return positions[0]
    order = [c for c in columns if c.role in (*AXES, *PRESSURES)]
    leading = order[0].role in AXES
    if not any(a.role in AXES and b.role in AXES for a, b in pairwise(order)):
        side = [c for c in positions if (c.index < column.index) == leading]
        if side and (order[-1].role in AXES) != leading:
            return side[-1] if leading else side[0]
    titles = " or ".join(repr(each.title) for each in positions)
    first = next((c for c in positions if c.role == "depth"), positions[0])
    roles = ["-" if c in positions and c is not first else c.role or "-" for c in columns]
    raise question(path, f"its position may be {titles}; say which with `columns`", columns=roles)


def _with_displacement(series: Series) -> Series:
    """A displacement that differs at every depth is the wall's deflection, and dates nothing."""
    moved, position = series.moved, series.position
    if moved is None or position is None or len(series.rows) < 2:
        return series
    if any(
        len({row.cell(c.index) for row in series.rows}) < len(series.rows)
        for c in (moved, position)
    ):
        return series
    left_out = replace(moved, role="", why="it differs at every depth, so it names no stage")
    return replace(
        series, moved=None, columns=[left_out if c is moved else c for c in series.columns]
    )


def _without_summaries(path: Path, series: Series) -> Series:
    """Rows such as a mean: by their label, or as an odd last row that holds the others' mean."""
    labels = [c.index for c in series.columns if c.role not in ("stage", "series")]

    def is_summary(row: Row) -> bool:
        cells = (row.cell(i) for i in labels)
        return any(
            isinstance(c, str) and c[:1].isalpha() and _SUMMARY.fullmatch(plain(c)) for c in cells
        )

    dropped = [row for row in series.rows if is_summary(row)]
    if not dropped and _ends_in_a_mean(series):
        dropped = series.rows[-1:]
    lines = {row.line for row in dropped}
    notes = [Fault(path, "sums up other rows, so it is left out", row.line) for row in dropped]
    kept = [row for row in series.rows if row.line not in lines]
    return replace(series, rows=kept, notes=[*series.notes, *notes])


def _ends_in_a_mean(series: Series) -> bool:
    *others, last = series.rows or [Row(0, [])]
    if len(others) < 3 or series.position is None:
        return False

    def numbered(row: Row, column: Column) -> bool:
        return any(map(str.isdigit, as_text(row.cell(column.index))))

    odd = any(
        not numbered(last, c) and all(numbered(row, c) for row in others)
        for c in series.columns
        if not c.role
    )
    for column in (series.position, series.measured[0][0]) if odd else ():
        values = [rough_value(row.cell(column.index)) or 0.0 for row in series.rows]
        mean = sum(values[:-1]) / len(others)
        if abs(values[-1] - mean) > 0.02 * abs(mean):
            return False
    return odd


def _overlap(series: Series, groups: Sequence[list[Row]]) -> bool:
    """Whether two groups of rows go over the same stretch, and so cannot be one curve."""
    along = series.moved or series.position
    spans = []
    for rows in groups if along else ():
        values = [
            v for row in rows if along and (v := rough_value(row.cell(along.index))) is not None
        ]
        if len(set(values)) > 1:
            spans.append((min(values), max(values)))
    return any(second[0] < first[1] for first, second in pairwise(sorted(spans)))


def _at_breaks(path: Path, series: Series) -> list[Series]:
    table = series.table
    starts = {table.rows[i].line: name for i, name in table.breaks.items() if i < len(table.rows)}
    kept = {row.line: row for row in series.rows}
    blocks: list[tuple[str, list[Row]]] = [(table.title, [])]
    for row in table.rows if starts else ():
        if row.line in starts:
            blocks.append((starts[row.line], []))
        if row.line in kept:
            blocks[-1][1].append(row)
    blocks = [block for block in blocks if block[1]]
    titled = (
        len(blocks) > 1
        and all(name for name, _ in blocks)
        and len({n for n, _ in blocks}) == len(blocks)
    )
    if not (_overlap(series, [rows for _, rows in blocks]) or (titled and _apart(table, starts))):
        return [series]
    if any(column.role in ("stage", "series") for column in series.columns) and not titled:
        return [series]
    sheet, _, *own = series.names
    return [
        replace(
            series, names=(sheet, name or f"lines {rows[0].line}-{rows[-1].line}", *own), rows=rows
        )
        for name, rows in blocks
    ]


def _apart(table: Table, starts: dict[int, str]) -> bool:
    """Whether each title has more than its own line before it, or the header again after it."""
    lines = [row.line for row in table.rows]
    return all(b - a > 2 for a, b in pairwise(lines) if b in starts)


def _by_columns(series: Series) -> list[Series]:
    """Divided by each column that names a test or a stage, or that behaves as if it did."""
    parts = [series]
    for column in series.columns:
        named = column.role == "series" or (column.role == "stage" and series.moved is None)
        unexplained = (
            not (column.role or column.why or column.heading.role) and column.heading.title
        )
        if named or unexplained:
            parts = [each for part in parts for each in _by_column(part, column, named)]
    return parts


def _by_column(series: Series, column: Column, named: bool) -> list[Series]:
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in series.rows:
        name = as_text(row.cell(column.index)) or name  # merged cells are blank
        groups.setdefault(name, []).append(row)
    if not named:
        # Numbers divide the rows only where the same depths come round again.
        along = series.position or series.moved
        places = {row.cell(along.index) for row in series.rows} if along else set()
        telling = any(map(is_word, groups)) or len(places) < len(series.rows)
        if not (telling and _overlap(series, list(groups.values()))):
            return [series]
    label = f"{column.title} {{}}" if column.numeric and not named else "{}"
    marked = [replace(c, role=c.role or "series") if c is column else c for c in series.columns]
    return [
        replace(series, names=(*series.names, label.replace("{}", name)), rows=rows, columns=marked)
        for name, rows in groups.items()
    ]
