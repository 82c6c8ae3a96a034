"""Which column is which, and in what unit: from the header where it says, else from the user."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import Fault, InputError, suggest
from ..files.numbers import is_number
from ..stored.points import AXES, Axis
from ..units import Dimension, find_unit, unit_name
from .headers import Heading, read_heading
from .series import Series

ROLES = (*AXES, "pressure", "uncertainty")
SKIP = ("-", "_", "skip", "ignore", "")


@dataclass(frozen=True)
class Columns:
    """``indices`` has the position, the pressure and perhaps the uncertainty, in that order."""

    axis: Axis
    indices: dict[str, int]
    length_unit: str
    pressure_unit: str
    notes: list[Fault]


def resolve_columns(
    path: Path, series: Series, names: Sequence[str], units: Sequence[str]
) -> Columns:
    """Settle the columns, or raise ``InputError`` naming the option that would."""
    try:
        return _resolve(path, series, names, units)
    except ValueError as error:
        raise InputError(Fault(path, str(error))) from None


def _resolve(path: Path, series: Series, names: Sequence[str], units: Sequence[str]) -> Columns:
    # A margin of empty columns is not counted.
    filled = {i for row in series.rows for i, cell in enumerate(row.cells) if cell != ""}
    present = [i for i, heading in enumerate(series.headings) if heading.title or i in filled]
    headings = [series.headings[i] for i in present]
    if max(len(names), len(units)) > len(present):
        raise ValueError(f"has {len(present)} columns, fewer than `columns` or `units` lists")
    roles = _roles(headings, names)
    axes = [axis for axis in AXES for role in roles if role == axis]
    if len(axes) != 1 or roles.count("pressure") != 1 or roles.count("uncertainty") > 1:
        raise ValueError(
            "needs one column of depth (or height above the base, or elevation) and one of "
            "pressure; name the columns left to right, as in `columns=['pressure', 'depth']`"
            + ("" if units or any(h.unit for h in headings) else " `units=['kPa', 'm']`")
            + ", with - for one to skip"
        )
    place: dict[str, int] = {
        role: roles.index(role) for role in (axes[0], "pressure", "uncertainty") if role in roles
    }
    # `units` follows `columns`; or, given for the used columns only, their order in the file.
    slots = sorted(place.values()) if len(units) == len(place) else range(len(units))
    given = dict(zip(slots, units, strict=True))

    def unit(role: str, dimension: Dimension, otherwise: str = "") -> str:
        return _unit(role, dimension, headings[place[role]], given.get(place[role], ""), otherwise)

    length, pressure = unit(axes[0], "length"), unit("pressure", "stress")
    if "uncertainty" in place and unit("uncertainty", "stress", pressure) != pressure:
        raise ValueError("the uncertainty must be in the pressure's unit; skip it with `columns`")
    spare = [i for i in range(len(present)) if i not in place.values() and roles[i] != "series"]
    _refuse_split_decimals(series, [present[i] for i in spare if i >= len(names)])
    unread = ", ".join(repr(headings[i].title) if headings[i].title else str(i + 1) for i in spare)
    notes = [Fault(path, f"columns not read: {unread:.200}")] if spare else []
    return Columns(axes[0], {r: present[i] for r, i in place.items()}, length, pressure, notes)


def _roles(headings: list[Heading], names: Sequence[str]) -> list[str]:
    if not names:
        return [heading.role for heading in headings]
    roles = []
    for heading, name in zip(headings, names, strict=False):
        role = "" if name in SKIP else read_heading(name).role
        if name not in SKIP and role not in ROLES:
            raise ValueError(f"`columns`: {name!r} is unknown; {suggest(name, [*ROLES, '-'])}")
        if role and heading.role not in ("", role):
            raise ValueError(f"`columns` calls {heading.title!r} {role}, against its header")
        roles.append(role)
    return roles + [""] * (len(headings) - len(roles))


def _unit(role: str, dimension: Dimension, heading: Heading, given: str, otherwise: str) -> str:
    stated = find_unit(heading.unit)
    if given not in SKIP:
        name = _named(given, dimension, f"`units`, for the {role}")
        if stated not in (None, name):
            raise ValueError(
                f"`units` says {name} for {heading.title!r}, whose header says {stated}"
            )
        return name
    if not (heading.unit or otherwise):
        raise ValueError(
            f"does not give the unit of the {role}; "
            "give the units in the order of the columns, as in `units=['m', 'kPa']`"
        )
    return _named(
        heading.unit or otherwise, dimension, f"the header {heading.title!r} needs `units`"
    )


def _named(spelling: str, dimension: Dimension, context: str) -> str:
    try:
        return unit_name(spelling, dimension)
    except ValueError as error:
        raise ValueError(f"{context}: {error}") from None


def _refuse_split_decimals(series: Series, spare: list[int]) -> None:
    """``0,25,1,42`` is two numbers with decimal commas, not four whole ones."""
    unnamed = [i for i in spare if not series.headings[i].title]
    if series.delimiter != "," or not unnamed:
        return
    titled = any(heading.title for heading in series.headings)
    whole = all("." not in str(cell) for row in series.rows for cell in row.cells)
    for row in series.rows:
        if (titled or whole) and any(is_number(row.cell(i)) for i in unnamed):
            raise ValueError(
                f"line {row.line} has more numbers than there are named columns, as when commas "
                "are both decimal or thousands marks and separators; save it with semicolons, or "
                "name every column with `columns`, with - for one to skip"
            )
