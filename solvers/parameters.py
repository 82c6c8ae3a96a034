"""A case's numbers by short name, for code that builds or varies cases.

A layer's parameter, such as ``phi``, means every layer's; ``phi.2`` means the second layer's. The
loads and the breaks in the surface are numbered likewise. Plain ``delta`` is the wall's.
"""

from collections.abc import Mapping
from typing import Any

from .case import Case, Ground, Layer, Seismic, Wall

# For each name, its table or list of tables, and its key there.
_PLACES: dict[str, tuple[str, str | int]] = {
    **{
        name: (table, name)
        for table, model in (
            ("layers", Layer),
            ("wall", Wall),
            ("ground", Ground),
            ("seismic", Seismic),
        )
        for name in model.model_fields
    },
    "box_length": ("box", "length"),
    "box_delta": ("box", "delta"),
    "load": ("lines", "load"),
    "line_start": ("lines", "start"),
    "strip_start": ("strips", "start"),
    "strip_width": ("strips", "width"),
    "strip_pressure": ("strips", "pressure"),
    "distance": ("surface", 0),
    "rise": ("surface", 1),
}
_LISTS = {"layers": "layer", "lines": "line load", "strips": "strip", "surface": "break"}
NAMES = tuple(name for name in _PLACES if name not in ("movement", *_LISTS))


def full_name(name: str) -> str:
    """``c`` and ``E`` are short for the cohesion and the modulus."""
    kind, dot, number = name.partition(".")
    return {"c": "cohesion", "E": "young_modulus"}.get(kind, kind) + dot + number


def holders(data: dict[str, Any], name: str) -> tuple[list[Any], str | int]:
    """The tables of a dumped case that hold a parameter, and its key in them."""
    plain, dot, number = name.partition(".")
    table, key = ("layers", plain) if dot and plain == "delta" else _PLACES.get(plain, ("", ""))
    if not table or (dot and table not in _LISTS):
        raise LookupError(f"unknown parameter {name!r}; choose from {', '.join(NAMES)}")
    if table not in _LISTS:
        return [data[table]], key
    if table == "surface":
        data["ground"]["surface"] = [
            each if isinstance(each, list) else list(each) for each in data["ground"]["surface"]
        ]
    rows = list(data["layers"] if table == "layers" else data["ground"][table])
    if not rows:
        raise LookupError(f"{name!r} names no {_LISTS[table]}; the case has none")
    if not dot:
        return rows, key
    if not (number.isdecimal() and 1 <= int(number) <= len(rows)):
        raise LookupError(f"{name!r} names no {_LISTS[table]}; they are numbered 1 to {len(rows)}")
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
