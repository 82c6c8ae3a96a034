"""A case's numbers by short name, for code that builds or varies cases.

A layer's parameter, such as ``phi``, means every layer's; ``phi.2`` means the second layer's.
Plain ``delta`` is the wall's. ``load`` is a line load's, and the box has ``box_length`` and
``box_delta``.
"""

from collections.abc import Mapping
from typing import Any

from .case import Case, Ground, Layer, Seismic, Wall

_TABLES = {
    name: table
    for table, model in (
        ("layers", Layer),
        ("wall", Wall),
        ("ground", Ground),
        ("seismic", Seismic),
    )
    for name in model.model_fields
} | {"box_length": "box", "box_delta": "box", "load": "lines"}
NAMES = tuple(name for name in _TABLES if name not in ("movement", "strips", "lines", "surface"))


def holders(data: dict[str, Any], name: str) -> tuple[list[dict[str, Any]], str]:
    """The tables of a dumped case that hold a parameter, and its key in them."""
    key, dot, number = name.partition(".")
    table = "layers" if dot and key == "delta" else _TABLES.get(key)
    if table is None or (dot and table not in ("layers", "lines")):
        raise LookupError(f"unknown parameter {name!r}; choose from {', '.join(NAMES)}")
    if table not in ("layers", "lines"):
        return [data[table]], key.removeprefix("box_")
    rows = list(data["layers"] if table == "layers" else data["ground"]["lines"])
    kind = "layer" if table == "layers" else "line load"
    if not rows:
        raise LookupError(f"{name!r} names no {kind}; the case has none")
    if not dot:
        return rows, key
    if not (number.isdecimal() and 1 <= int(number) <= len(rows)):
        raise LookupError(f"{name!r} names no {kind}; they are numbered 1 to {len(rows)}")
    return [rows[int(number) - 1]], key


def values_of(case: Case, name: str) -> list[Any]:
    """The parameter's value, in each layer that the name means."""
    tables, key = holders(case.model_dump(), name)
    return [table[key] for table in tables]


def with_values(case: Case, values: Mapping[str, Any]) -> Case:
    """A copy of the case with these parameters changed, checked as any case is."""
    data = case.model_dump()
    for name, value in values.items():
        tables, key = holders(data, name)
        for table in tables:
            table[key] = value
    return Case.model_validate(data)


def with_tie(case: Case, values: Mapping[str, Any], share: float | None) -> Case:
    """As ``with_values``, with δ at this share of the weakest φ on the wall if one is given."""
    if share is None:
        return with_values(case, values)
    smooth = with_values(case, {**values, "delta": 0.0})
    return with_values(smooth, {"delta": share * smooth.weakest_phi})
