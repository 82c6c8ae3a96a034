"""From the cells of the chosen series to numbers, with every row that has none announced."""

from pathlib import Path
from typing import cast

from ..errors import Fault, InputError
from ..files.delimited import Row
from ..files.numbers import Cell, Numbers, with_spread
from ..stored.points import Axis, Point, read_value
from ..units import UNITS, factor, find_unit
from .ask import Question, Stated, question
from .cells import is_missing
from .columns import PRESSURES, Column
from .measures import Measure, Measures
from .reading import ReadColumn, ReadCurve, ReadProfile, Value
from .staging import Stage

_QUANTITIES = {"thrust": "thrust_horizontal", "moment": "moment", "resultant": "height"}
# What data loggers write where a channel is dead.
_SENTINELS = (-999.0, -9999.0, -99999.0, -999.9, -999.25, -7999.0, -6999.0)
UNCALCULATED = "is a formula with no saved value; open the workbook, recalculate it and save it"


class Reader:
    """Gathers the stages of one file."""

    def __init__(self, path: Path, stated: Stated) -> None:
        self._path, self._stated = path, stated
        self._profiles: dict[tuple[Axis, str, str, str | None], list[Point]] = {}
        self._curves: dict[tuple[str, str, str | None], list[Value]] = {}
        self._faults = list[Fault]()
        self.notes = list[Fault]()
        self.columns: dict[tuple[int, int], ReadColumn] = {}

    def finish(self) -> tuple[list[ReadProfile], list[ReadCurve]]:
        if any("`decimal" in fault.cause for fault in self._faults):
            raise Question(*self._faults, answer={"decimal": self._likelier_mark})
        if self._faults:
            raise InputError(*self._faults)
        profiles = [ReadProfile(*key, rows) for key, rows in self._profiles.items() if rows]
        curves = [ReadCurve(*key, rows) for key, rows in self._curves.items() if rows]
        if not (profiles or curves):
            raise InputError(Fault(self._path, "has no row with both a position and a pressure"))
        return profiles, curves

    def read(self, stage: Stage) -> None:
        series = stage.series
        measures = Measures(self._path, stage, self._stated)
        used = [series.position, series.moved, *(c for pair in series.measured for c in pair)]
        cells = (row.cell(c.index) for row in series.rows for c in used if c)
        parts = (part for cell in cells for part in with_spread(cell) if part is not None)
        self._numbers = Numbers(parts, series.table.delimiter, self._stated.decimal)
        self._in_rows = series.table.in_rows
        self._likelier_mark = "comma" if series.table.delimiter == ";" else "point"
        self.notes += series.notes
        for column in series.columns:
            why = column.why or ("another series" if column.role else "no known role")
            shown = ReadColumn(column.title, "", "", why)
            if column.role in ("stage", "series"):
                shown = ReadColumn(column.title, column.role, "")
            self.columns.setdefault((id(series.table), column.index), shown)

        moved, unit = self._displacements(stage, measures)
        for column, spread in series.measured:
            self._measured(stage, measures, column, spread, moved, unit)
        self.notes += measures.notes

    def _show(self, stage: Stage, column: Column, measure: Measure, remark: str = "") -> None:
        unit = measure.unit if measure.factor == 1 else f"{measure.factor:g} {measure.unit}"
        shown = ReadColumn(column.title, column.role, unit, remark)
        self.columns[id(stage.series.table), column.index] = shown

    def _number(self, row: Row, role: str, cell: Cell, scale: float = 1.0) -> float | None:
        """``None`` if the cell is blank, or faulty; a fault is recorded."""
        if is_missing(cell):
            return None
        try:
            if str(cell).startswith("=") and not str(cell).startswith('="'):
                raise ValueError(f"{cell!r:.40} {UNCALCULATED}")
            if str(cell).endswith("?"):
                raise ValueError(
                    f"{cell!r:.40} is in doubt, or in a short row that does not line up"
                )
            value = read_value(self._numbers, role if role == "uncertainty" else "", cell)
            if value in _SENTINELS and role not in ("elevation", "displacement"):
                raise ValueError(f"{cell!r} looks like a mark for no reading; leave the cell empty")
        except ValueError as error:
            self._faults.append(self._at(row, str(error), role))
            return None
        return value if scale == 1 else float(f"{value * scale:.12g}")

    def _at(self, row: Row, cause: str, role: str | None = None) -> Fault:
        if self._in_rows:
            return Fault(
                self._path, cause, field=", ".join(filter(None, [f"column {row.line}", role]))
            )
        return Fault(self._path, cause, row.line, role)

    def _displacements(
        self, stage: Stage, measures: Measures
    ) -> tuple[list[float | None], str | None]:
        """Each row's, and their unit."""
        rows, column = stage.series.rows, stage.series.moved
        if column is None:
            if stage.moved is None:
                return [None] * len(rows), None
            measure = measures.in_a_name("displacement", stage.moved.unit)
            return [stage.moved.value * measure.factor] * len(rows), measure.unit
        measure, cells = measures.of(column), [row.cell(column.index) for row in rows]
        if any(str(cell).endswith("%") for cell in cells) and measure.unit in ("H", "%H"):
            if not all(str(c).endswith("%") or c in ("", "0", 0) for c in cells):
                raise question(self._path, f"only some of {column.title!r} is in per cent")
            measure, cells = Measure("%H"), [str(cell).rstrip("% ") for cell in cells]
        self._show(stage, column, measure)
        found: list[float | None] = []
        for row, cell in zip(rows, cells, strict=True):
            merged = cell == "" and stage.series.position is not None and found
            found.append(
                found[-1] if merged else self._number(row, "displacement", cell, measure.factor)
            )
        known = [value for value in found if value is not None] or [0.0]
        if min(known) < 0 < max(known):
            raise question(
                self._path, f"{column.title!r} has both signs; a test moves one way from 0"
            )
        if min(known) < 0:
            self.notes.append(Fault(self._path, f"{column.title!r} is negative; its size is taken"))
        sizes = [abs(value) for value in known]
        peak = sizes.index(max(sizes))
        if (
            sizes[0] < sizes[peak]
            and sizes[-1] < 0.9 * sizes[peak]
            and sizes[:peak] == sorted(sizes[:peak])
        ):
            cause = (
                f"{column.title!r} goes back after its largest value; no method models unloading"
            )
            self.notes.append(Fault(self._path, cause))
        return [value and abs(value) for value in found], measure.unit

    def _measured(
        self,
        stage: Stage,
        measures: Measures,
        column: Column,
        spread: Column | None,
        moved: list[float | None],
        moved_unit: str | None,
    ) -> None:
        series, measure, position = stage.series, measures.of(column), stage.series.position
        remark = f"at {stage.moved.value:g} {moved_unit}" if stage.moved else ""
        axis, length, fixed = "", Measure(""), 0.0
        if position:
            axis, length = position.role, measures.of(position)
            self._show(stage, position, length)
        elif column.place:
            axis, length = column.place[0], measures.in_a_name("depth", column.place[1].unit)
            fixed = column.place[1].value * length.factor
            remark = f"at a {axis} of {fixed:g} {length.unit}"
        self._show(stage, column, measure, remark)
        spread_scale = self._spread_scale(stage, spread, measure) if spread else 1.0

        points, values = list[Point](), list[Value]()
        for row, displacement in zip(series.rows, moved, strict=True):
            faults, place = len(self._faults), fixed
            cell, own = with_spread(row.cell(column.index))
            value = self._number(row, column.role, cell, measure.factor)
            if position:
                found = self._number(
                    row, axis, with_spread(row.cell(position.index))[0], length.factor
                )
                place = found or 0.0
            if own is not None:
                error = self._number(row, "uncertainty", own, measure.factor)
            elif spread:
                error = self._number(row, "uncertainty", row.cell(spread.index), spread_scale)
            else:
                error = None
            lacking = [
                name
                for name, absent in (
                    (axis, position and found is None),
                    ("displacement", series.moved and displacement is None),
                    (
                        column.role
                        if len(series.measured) == 1 and not stage.moved
                        else repr(column.title),
                        value is None,
                    ),
                )
                if absent
            ]
            if lacking and len(self._faults) == faults:
                self.notes.append(self._at(row, f"has no {lacking[0]}, so it is left out"))
            elif value is not None and column.role in PRESSURES:
                points.append(Point(row.line, place, value, error or None, displacement))
            elif value is not None:
                values.append(Value(row.line, displacement, value, error or None))
        if column.role in PRESSURES:
            key = (cast(Axis, axis), length.unit, measure.unit, moved_unit)
            self._profiles.setdefault(key, []).extend(points)
        else:
            self._curves.setdefault(
                (_QUANTITIES[column.role], measure.unit, moved_unit), []
            ).extend(values)

    def _spread_scale(self, stage: Stage, spread: Column, measure: Measure) -> float:
        """From an uncertainty's own unit, if it gives one, to that of its measurement."""
        own, scale = find_unit(spread.heading.unit), measure.factor
        sizes = [UNITS["stress"].get(unit or "") for unit in (own, measure.unit)]
        if own and all(isinstance(size, float) for size in sizes):
            scale = factor(own, "stress") / factor(measure.unit, "stress")
        elif spread.heading.scaled or (
            spread.heading.unit and own != measure.unit and not self._stated.units
        ):
            cause = "the uncertainty must be in the measurement's unit; skip it with `columns`"
            raise question(self._path, cause)
        self._show(stage, spread, Measure(own or measure.unit))
        return scale
