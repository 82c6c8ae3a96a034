"""A case's numbers by name, for code that labels, builds or varies cases.

A layer's parameter, such as ``phi``, means every layer's; ``phi.2`` means the second layer's. The
loads and the breaks in the surface are numbered likewise. Plain ``delta`` is the wall's, and
``delta.2`` is its friction against the second layer.
"""

from collections.abc import Mapping
from typing import Any

from .case import Case
from .case_keys import KEYS, CaseKey

NAMES = tuple(name for name, key in KEYS.items() if key.is_number)
_ROWS = {"layers": "layer", "lines": "line load", "strips": "strip", "surface": "break"}
# The power of a wall's size, and of its unit weights, in proportion to which each unit grows.
_POWERS = {"m": (1, 0), "kN/m³": (0, 1), "kPa": (1, 1), "kN/m": (2, 1)}


def full_name(name: str) -> str:
    """Write out ``c`` and ``E``, which are short for the cohesion and the modulus."""
    kind, dot, number = name.partition(".")
    return {"c": "cohesion", "E": "young_modulus"}.get(kind, kind) + dot + number


def key_named(name: str) -> CaseKey | None:
    """Return the key that a parameter's name stands for, or ``None`` if there is no such key."""
    kind, dot, _ = name.partition(".")
    if dot and kind == "delta":
        return KEYS["layer_delta"]
    return KEYS.get(kind)


def unit(name: str) -> str:
    """Return a parameter's unit, which is empty for a pure number or a method's option."""
    key = key_named(name)
    return key.unit if key else ""


def symbol(name: str) -> str:
    """Return a parameter's symbol, or else its name in words."""
    kind, _, number = name.partition(".")
    if kind in KEYS:
        return KEYS[kind].label + number
    return kind.replace("_", " ") + number


def label(name: str) -> str:
    """Return a parameter's symbol with its unit, for an axis or a column."""
    if unit(name):
        return f"{symbol(name)} ({unit(name)})"
    return symbol(name)


def holders(data: dict[str, Any], name: str) -> tuple[list[Any], str | int]:
    """Return the tables of a dumped case that hold a parameter, and its key in them."""
    key = key_named(name)
    _, dot, number = name.partition(".")
    if key is None or (dot and not key.is_listed):
        raise LookupError(f"unknown parameter {name!r}; choose from {', '.join(NAMES)}")
    table: Any = data
    for step in key.table:
        table = table[step]
    if not key.is_listed:
        return [table], key.field
    noun = _ROWS.get(key.table[-1], "row")
    if not table:
        raise LookupError(f"{name!r} names no {noun}; the case has none")
    if not dot:
        return list(table), key.field
    if not (number.isdecimal() and 1 <= int(number) <= len(table)):
        raise LookupError(f"{name!r} names no {noun}; they are numbered 1 to {len(table)}")
    return [table[int(number) - 1]], key.field


def values_of(case: Case, name: str) -> list[Any]:
    """Return the parameter's value in each table that the name means."""
    tables, field = holders(case.model_dump(), name)
    return [table[field] for table in tables]


def names_by_row(case: Case, name: str) -> list[str]:
    """Spell out what a name means, as ``phi.1`` and ``phi.2`` for ``phi`` in two layers."""
    key = key_named(name)
    if key is None or not key.is_listed or "." in name:
        return [name]
    count = len(values_of(case, name))
    return [f"{name}.{number}" for number in range(1, count + 1)]


def with_values(case: Case, values: Mapping[str, Any]) -> Case:
    """Return a copy of the case with these parameters changed, checked as any case is."""
    data = dict(vars(case))
    changed = {key.table[0] for key in map(key_named, values) if key}
    data |= case.model_dump(mode="json", include=changed)  # the other tables need no new check
    for name, value in values.items():
        tables, field = holders(data, name)
        for table in tables:
            table[field] = value
    return type(case).model_validate(data)


def with_tie(case: Case, values: Mapping[str, Any], share: float | None) -> Case:
    """Do as ``with_values`` does, and set δ to this share of the weakest φ if one is given."""
    if share is None:
        return with_values(case, values)
    if "phi" in values and not any(name.startswith("phi.") for name in values):
        return with_values(case, {**values, "delta": share * values["phi"]})
    smooth = with_values(case, {**values, "delta": 0.0})
    return with_values(smooth, {"delta": share * smooth.weakest_phi})


def similar_wall(case: Case, higher: float, heavier: float = 1.0) -> Case:
    """Return the wall whose forces are ``higher`` squared times ``heavier`` as large.

    Its numbers are rounded to twelve figures, so that similar walls scaled to one size are equal.
    """
    data = case.model_dump(mode="json")
    for layer in data["layers"]:  # a modulus that grows with stress makes part of the gain itself
        layer["young_modulus"] /= (higher * heavier) ** layer["stiffness_exponent"]
    for name, key in KEYS.items():
        if key.unit not in _POWERS or not key.values(case):
            continue
        of_size, of_weight = _POWERS[key.unit]
        tables, field = holders(data, name)
        for table in tables:
            if table[field] is not None:
                table[field] = float(f"{table[field] * higher**of_size * heavier**of_weight:.12g}")
    return Case.model_validate(data)
