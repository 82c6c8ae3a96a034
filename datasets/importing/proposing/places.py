"""The position of each cell that has a column to itself."""

import re
from dataclasses import replace

from ...stored.points import AXES
from ..recipe import PRESSURES, Size
from .columns import Column, with_role
from .headers import Heading, Place, bare_number, places_in, read_heading

# In EP_12_5cm, the number before the underscore is a cell's own, or else part of its depth.
_SPLIT_NUMBER = re.compile(
    r"(?P<word>[a-z]*)[_ ]?(?P<first>\d+)_(?P<last>\d+) ?_?(mm|cm|m|ft|in)(?![a-z])"
)


def with_places(columns: list[Column]) -> list[Column]:
    """Take each cell's position from its name, where no column gives it."""
    if with_role(columns, *AXES):
        return columns
    cells = [column for column in with_role(columns, *PRESSURES) if not column.place]
    is_split = _has_split_depths(cells)
    placed = {cell.index: _placed(cell, columns[0], is_split) for cell in cells}
    return [placed.get(column.index, column) for column in columns]


def _placed(cell: Column, first: Column, is_split: bool) -> Column:
    places = _places_of(cell, first)
    if not places:
        return cell
    axis, size = places[0]
    reason = ""
    if len(places) > 1:
        reason = "it names more than one length"
    elif is_split and _SPLIT_NUMBER.search(cell.title.casefold()):
        reason = "its underscore may stand for a decimal point"
    elif axis == "depth" and size.value < 0:
        reason = "a depth is positive below the top of the wall"
    elif axis == "elevation" and size.value > 0:
        reason = "an elevation is negative below the top, so this may be a height above the foot"
    doubt = reason and f"the position of {cell.title!r} is in doubt, since {reason}"
    return replace(cell, place=places[0], doubt=doubt)


def _places_of(cell: Column, first: Column) -> list[Place]:
    """Return the positions in a cell's names or, failing those, the number in one of its rows."""
    for name in reversed(cell.names):
        if places := places_in(name):
            return places
    for row, name in reversed(list(enumerate(cell.names))):
        number = bare_number(name)
        if number is not None:
            # Its own upper rows, or the name of this row at the left, say what the number is.
            about = (read_heading([each]) for each in (*cell.names[:row], first.names[row]))
            known = next((each for each in about if each.role in AXES), Heading(role="depth"))
            return [Place(known.role, Size(number, "" if known.has_a_factor else known.unit))]
    return []


def _has_split_depths(cells: list[Column]) -> bool:
    """Tell whether the numbers before the underscores are not plainly those of the cells."""
    found = list(filter(None, (_SPLIT_NUMBER.search(cell.title.casefold()) for cell in cells)))
    numbers = {int(each["first"]) for each in found}
    are_distinct = len(numbers) == len({each["last"] for each in found}) == len(found)
    are_small = all(1 <= number <= 3 * len(found) for number in numbers)
    follow_an_axis = any(each["word"] in ("z", "d", "depth") for each in found)
    return follow_an_axis or not (are_distinct and are_small)
