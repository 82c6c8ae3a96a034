"""From a digitiser export, a lab sheet or a test log to measurements, with nothing guessed."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any

from ...solvers.listing import listed
from ..errors import Fault, InputError
from ..files.delimited import Sheet, read_sheet
from ..files.numbers import Decimal
from ..files.text import decode, read_bytes
from ..stored.points import AXES
from . import digitisers
from .ask import Question, Stated, question
from .cells import is_value, is_word
from .columns import columns_of, names_a_measurement
from .headers import bare_number, displacement_in
from .reading import Imported, ReadCurve, ReadProfile, as_fields
from .series import series_in
from .staging import WHOLE, Stage, choose, is_named
from .tables import Table, cut
from .values import Reader
from .workbook import is_workbook, read_workbook
from .wpd import read_archive, read_project

# An answer to one question may raise the next, up to so many.
MOST_QUESTIONS = 5


def import_points(
    file: str | PathLike[str],
    *,
    columns: Sequence[str] = (),
    units: Sequence[str] = (),
    series: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    displacement: Sequence[str] = (),
    limit: str | None = None,
) -> Imported:
    """Read a pressure profile or a test log from a digitiser's export or a lab sheet.

    What is stated here wins over the file's header, with a note.

    Parameters
    ----------
    file : str or path-like
        Delimited text, a workbook (xlsx, xls or ods) or a WebPlotDigitizer project.
    columns : sequence of str, optional
        From left to right: 'depth', 'height' (above the foot), 'elevation' (negative below the
        top), 'pressure', 'coefficient' (pressure over γz), 'uncertainty', 'displacement', 'thrust',
        'moment', 'resultant' (its height), 'stage', 'series', 'pressure@0.2m' for a cell at that
        depth, or '-' to skip one. Or by name, as 'pressure=Measured'. By default the header says.
    units : sequence of str, optional
        In the same order, such as 'm' and 'kPa'; or by role, as 'pressure=10 kPa'. By default the
        header says.
    series : str, optional
        The name or number of the curve or sheet, if there are several.
    decimal : {'point', 'comma'}, optional
        The decimal mark, where the numbers leave it in doubt.
    encoding : str, optional
        A legacy code page, such as 'cp1251'.
    displacement : str or sequence of str, optional
        Of the wall, such as '2 mm' or '0.1% H': one for each series. A unit alone is that of the
        file's own displacements.
    limit : str, optional
        The stage that is the limit state: its name, its displacement, or 'last'.

    Returns
    -------
    Imported
        Its ``points`` are in the file's own ``length_unit`` and ``pressure_unit``, its ``curves``
        hold any other quantity, and its ``notes`` say what was inferred or passed over.

    Raises
    ------
    InputError
        If the file is faulty or ambiguous; the message names the argument that would settle it.
    """
    path = Path(file)
    content = read_bytes(path)
    stated = Stated(listed(columns), listed(units), series, decimal, listed(displacement), limit)
    source = _Source(path, content, encoding)
    try:
        return source.read(stated)
    except Question as first:
        raise Question(*first.faults, answer=_working(source, stated, first.answer)) from None


def _working(source: "_Source", stated: Stated, answer: dict[str, Any]) -> dict[str, Any]:
    """The answer, with those of the questions that follow it; nothing unless it then reads."""
    for _ in range(MOST_QUESTIONS if answer else 0):
        try:
            source.read(replace(stated, **answer))
            return answer
        except Question as following:
            answer = answer | following.answer
        except InputError:
            break
    return {}


class _Source:
    """A file, cut into its tables."""

    def __init__(self, path: Path, content: bytes, encoding: str | None) -> None:
        self.path, self.content = path, content
        self.sheets, self.notes = list[Sheet](), list[Fault]()
        if is_workbook(content):
            self.sheets = read_workbook(path, content)
        elif content[257:262] == b"ustar":
            self.tables, self.notes = read_archive(path, content)
            return
        else:
            text, self.notes = decode(path, content, encoding)
            if text.lstrip().startswith("{"):
                self.tables = read_project(path, text)
                return
            self.sheets = [read_sheet(path, text)]
        self.tables = [table for sheet in self.sheets for table in _measurements(cut(sheet))]

    def read(self, stated: Stated) -> Imported:
        path, tables = self.path, list[Table]()
        for table in self.tables:
            # Naming every column of a wide table picks the series out of it.
            named = len(stated.columns) == table.width > 2
            tables += [table] if named else digitisers.curves(path, table)
        found = [
            each for t in tables for each in series_in(path, t, stated.columns, False) if each.rows
        ]
        if stated.series == WHOLE and all(WHOLE not in each.names for each in found):
            found = [each for t in tables for each in series_in(path, t, stated.columns, True)]
            stated = replace(stated, series=None)
        if not found:
            raise InputError(Fault(path, "holds no rows of two numbers"))
        stages, reader = choose(path, found, stated), Reader(path, stated)
        for stage in stages:
            if stage.series.doubt:
                raise stage.series.doubt
            reader.read(stage)
        profiles, curves = reader.finish()

        used = list({id(each.series.table): each.series.table for each in stages}.values())
        columns = list(reader.columns.values())
        notes = [*self.notes, *(note for table in used for note in table.notes)]
        notes += self._left_out(stages, used, {note.line for note in reader.notes})
        if unread := ", ".join(repr(each.title) for each in columns if not each.role):
            notes.append(Fault(path, f"columns not read: {unread}"))
        figure = used[0].figure if len(used) == 1 else None
        position = stages[0].series.position
        return Imported(
            **as_fields(profiles),
            curves=curves,
            columns=columns,
            limit=_limit(path, stages, [*profiles, *curves], stated.limit),
            digitised=all(table.digitised for table in used),
            figure=replace(figure, pressure_axis=1 - position.index)
            if figure and position
            else None,
            path=path,
            content=self.content,
            notes=tuple(dict.fromkeys([*notes, *reader.notes])),
        )

    def _left_out(
        self, stages: list[Stage], used: list[Table], noted: set[int | None]
    ) -> list[Fault]:
        """A note of the sheets and lines that were not read, and of hidden rows that were."""
        notes = []
        for sheet in self.sheets:
            own = [table for table in used if table.sheet == sheet.name]
            if not own and any(row.cells for row in sheet.rows):
                notes.append(Fault(self.path, f"the sheet {sheet.name!r} is not read"))
            if not own:
                continue
            series = [s.series for s in stages if s.series.table.sheet == sheet.name]
            read = {row.line for each in series if not each.table.in_rows for row in each.rows}
            read |= {line for table in own for line in table.header_lines}
            unread = [
                r.line for r in sheet.rows if r.cells and r.line not in read and r.line not in noted
            ]
            for what, lines in (
                ("lines not read as points", unread),
                ("hidden rows, which are read", sorted(read & sheet.hidden)),
            ):
                if lines:
                    notes.append(
                        Fault(self.path, f"{what}: {_ranges(lines)}", field=sheet.name or None)
                    )
        return notes


def _ranges(lines: list[int]) -> str:
    runs = (
        [line for _, line in run] for _, run in groupby(enumerate(lines), lambda p: p[1] - p[0])
    )
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _measurements(tables: list[Table]) -> list[Table]:
    """Each the right way up, without the particulars of the test that stand around them."""
    tables = [_upright(table) for table in tables]
    named = [names_a_measurement(columns_of(table)) for table in tables]
    kept = []
    for index, table in enumerate(tables):
        tabular = any(sum(map(is_value, row.cells)) >= 2 for row in table.rows)
        wordy = all(any(map(is_word, row.cells)) for row in table.rows)
        beside = any(named) and (wordy or index < named.index(True))
        if named[index] or (tabular and not beside):
            kept.append(table)
    return kept


def _upright(table: Table) -> Table:
    def placed(each: Table) -> bool:
        return any(
            c.numeric and c.heading.role in (*AXES, "displacement") for c in columns_of(each)
        )

    if placed(table) or len(table.rows) > 1000:
        return table
    turned = table.transposed()
    return turned if turned and placed(turned) else table


def _limit(
    path: Path, stages: list[Stage], read: list[ReadProfile | ReadCurve], wanted: str | None
) -> str | None:
    """The displacement of the limit stage as text, if it has one."""
    if wanted is None:
        return None
    dated = list(
        dict.fromkeys(
            (row.displacement, each.displacement_unit)
            for each in read
            for row in each.rows
            if row.displacement is not None
        )
    )
    size = displacement_in(f"s = {wanted}") or displacement_in(wanted)
    if named := [stage for stage in stages if is_named(stage, wanted)]:
        if named[0].moved is None:
            return None
        size = named[0].moved
    if size and size.unit:
        return f"{size.value!r} {size.unit}"
    if wanted == "last" and len({unit for _, unit in dated}) == 1:
        return "{!r} {}".format(*max(dated))
    number = size.value if size else bare_number(wanted)
    if len(same := [each for each in dated if each[0] == number]) == 1:
        return "{!r} {}".format(*same[0])
    known = ", ".join(f"{moved:g} {unit}" for moved, unit in dated[:30]) or "none is dated"
    raise question(path, f"`limit`: {wanted!r} names no stage; they are: {known}")
