"""From a digitiser export or a lab sheet to points, with nothing guessed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from ...solvers.listing import listed
from ..errors import Fault, InputError
from ..files.delimited import Sheet, read_sheet
from ..files.numbers import Decimal, Numbers
from ..files.text import decode, read_bytes
from ..stored.points import Point, Points, read_value
from .columns import Columns, resolve_columns
from .series import Series, find_series, split_columns, split_rows
from .workbook import read_workbook
from .wpd import project_member, read_project

_NO_READING = {"", "-", "--", "–", "—", "/", "na", "n/a", "n.a.", "#n/a"}


@dataclass(frozen=True)
class Imported:
    """Points in the file's own units and order. ``notes`` say what was inferred or passed over."""

    points: Points
    length_unit: str
    pressure_unit: str
    digitised: bool
    path: Path
    content: bytes
    notes: tuple[Fault, ...]


def import_points(
    file: str | PathLike[str],
    *,
    columns: Sequence[str] = (),
    units: Sequence[str] = (),
    series: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
) -> Imported:
    """Read a pressure profile from a digitiser's export or a lab sheet.

    Parameters
    ----------
    file : str or path-like
        Delimited text, an xlsx workbook or a WebPlotDigitizer project.
    columns : sequence of str, optional
        From left to right: 'depth', 'height' (above the foot), 'elevation' (negative below the
        top), 'pressure', 'uncertainty', or '-' to skip one. By default the header says.
    units : sequence of str, optional
        In the same order, such as 'm' and 'kPa'. By default the header says.
    series : str, optional
        The name or number of the curve or sheet, if there are several.
    decimal : {'point', 'comma'}, optional
        The decimal mark, where the numbers leave it in doubt.
    encoding : str, optional
        A legacy code page, such as 'cp1251'.

    Returns
    -------
    Imported
        Its ``points`` are in the file's own ``length_unit`` and ``pressure_unit``, and its
        ``notes`` say what was inferred or passed over.

    Raises
    ------
    InputError
        If the file is faulty or ambiguous; the message names the argument that would settle it.
    """
    path, columns, units = Path(file), listed(columns), listed(units)
    content = read_bytes(path)
    found, notes = _all_series(path, content, encoding, columns)
    chosen = _choose(path, found, series)
    layout = resolve_columns(path, chosen, columns, units)
    rows, skipped = _points(path, chosen, layout, decimal)
    return Imported(
        Points(layout.axis, rows),
        layout.length_unit,
        layout.pressure_unit,
        chosen.digitised,
        path,
        content,
        (*notes, *chosen.notes, *layout.notes, *skipped),
    )


def _all_series(
    path: Path, content: bytes, encoding: str | None, columns: Sequence[str]
) -> tuple[list[Series], list[Fault]]:
    notes: list[Fault] = []
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Fault(path, "is an xls or encrypted workbook; save it as xlsx or CSV"))
    if content.startswith(b"PK\x03\x04"):
        sheets = read_workbook(path, content)
    else:
        archived = content[257:262] == b"ustar"
        text, notes = decode(path, project_member(path, content) if archived else content, encoding)
        if archived or text.lstrip().startswith("{"):
            return read_project(path, text), notes
        sheets = [read_sheet(path, text)]
    found = []
    for sheet in sheets:
        tables, unused = find_series(path, sheet)
        found += _separate(path, sheet, tables, columns)
        notes += unused if tables else []
    return found, notes


def _separate(
    path: Path, sheet: Sheet, tables: list[Series], columns: Sequence[str]
) -> list[Series]:
    found = []
    for table in tables:
        # Naming every column of a wide table picks the series out of it.
        named = len(columns) == len(table.headings) > 2
        parts = [table] if named else split_columns(path, table)
        found += [each for part in parts for each in split_rows(part) if each.rows]
    if sheet.name:
        alone = len(found) == 1
        return [replace(s, name=sheet.name if alone else f"{sheet.name}: {s.name}") for s in found]
    return found


def _choose(path: Path, found: list[Series], wanted: str | None) -> Series:
    if not found:
        raise InputError(Fault(path, "holds no rows of two numbers"))
    if wanted is None and len(found) == 1:
        return found[0]
    named = [s for s in found if wanted and "".join(s.name.split()) == "".join(wanted.split())]
    if len(named) == 1:
        return named[0]
    numbers = {str(number): each for number, each in enumerate(found, start=1)}
    if not named and wanted in numbers:
        return numbers[wanted]
    offered = ", ".join(
        f"{number} {each.name!r:.60} ({len(each.rows)} rows)"
        for number, each in list(numbers.items())[:30]
    )
    problem = "holds several series" if wanted is None else f"has no one series called {wanted!r}"
    raise InputError(Fault(path, f"{problem}; give `series` a name or number from: {offered}"))


def _points(
    path: Path, series: Series, layout: Columns, decimal: Decimal | None
) -> tuple[list[Point], list[Fault]]:
    used = layout.indices
    cells = (row.cell(index) for row in series.rows for index in used.values())
    numbers = Numbers(cells, series.delimiter, decimal)
    points, faults, skipped = [], [], []
    for row in series.rows:
        blank = {k for k, i in used.items() if str(row.cell(i)).lower() in _NO_READING}
        values = []
        for role, index in used.items():
            try:
                if role not in blank:
                    values.append(read_value(numbers, role, row.cell(index)))
            except ValueError as error:
                faults.append(Fault(path, str(error), row.line, role))
        if missing := blank - {"uncertainty"}:
            skipped.append(Fault(path, f"has no {min(missing)}, so it is left out", row.line))
        elif not faults:
            points.append(Point(row.line, *values))
    if faults or not points:
        raise InputError(*faults or [Fault(path, "has no row with both a position and a pressure")])
    return points, skipped
