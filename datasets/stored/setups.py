"""A test's case as a dataset writes it: shared with other tests, and in the source's units."""

import copy
from typing import Any

from ...solvers.case_keys import KEYS, CaseKey
from ...solvers.parameters import unit
from ..units import factor
from .schema import UnitsTable, as_angle


def merged(shared: Any, own: Any) -> Any:
    """Return the shared tables with the test's own keys laid over them.

    A list is replaced whole.
    """
    if not (isinstance(shared, dict) and isinstance(own, dict)):
        return own
    return shared | {key: merged(shared.get(key), value) for key, value in own.items()}


def size(units: UnitsTable, name: str) -> float:
    """Return the factor that takes this parameter's value from the dataset's units to ours."""
    length, stress = factor(units.length, "length"), factor(units.stress, "stress")
    sizes = {
        "": 1.0,
        "°": 1.0,
        "m": length,
        "kPa": stress,
        "kN/m": factor(units.line_load, "force") if units.line_load else stress * length,
        "kN/m³": factor(units.unit_weight, "unit weight"),
    }
    return sizes[unit(name)]


def converted(case: Any, units: UnitsTable, *, back: bool = False) -> Any:
    """Return the tables of a case in our units, or ``back`` in the dataset's.

    What is malformed is left as it is, for validation to refuse.
    """
    case = copy.deepcopy(case)
    for key in KEYS.values():
        for table in _tables_with(case, key):
            table[key.field] = converted_value(table[key.field], units, key.name, back=back)
    return case


def converted_value(value: Any, units: UnitsTable, name: str, *, back: bool = False) -> Any:
    """Return one parameter's value in our units, or ``back`` in the dataset's."""
    if unit(name) == "°":
        return as_angle(value)
    scale = size(units, name) ** (-1 if back else 1)
    is_number = type(value) in (int, float) and abs(value) < 1e99
    return value * scale if is_number and scale != 1 else value


def _tables_with(case: Any, key: CaseKey) -> list[Any]:
    """Return the tables in which the key is written."""
    found = case
    for step in key.table:
        found = found.get(step) if isinstance(found, dict) else None
    tables = found if isinstance(found, list) else [found]
    if isinstance(key.field, int):
        return [row for row in tables if isinstance(row, list) and len(row) > key.field]
    return [table for table in tables if isinstance(table, dict) and key.field in table]
