"""A case's keys and numbers by name, for code that labels, builds or varies cases.

A layer's parameter, such as ``phi``, means every layer's; ``phi.2`` means the second layer's. The
loads and the breaks in the surface are numbered likewise. Plain ``delta`` is the wall's, and
``delta.2`` is its friction against the second layer.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from .case import Case
from .keys import Feature, Key, key_of

# These say what kind of case it is, and do not describe the wall.
_NOT_KEYS = ("format", "state")
_SHORT_KEYS = {"c": "cohesion", "E": "young_modulus"}
_ROWS = {"layers": "layer", "lines": "line load", "strips": "strip", "surface": "break"}
# The power of a wall's size, and of its unit weights, in proportion to which each unit grows.
_POWERS = {"m": (1, 0), "kN/m³": (0, 1), "kPa": (1, 1), "kN/m": (2, 1)}


@dataclass(frozen=True, eq=False, kw_only=True)
class CaseKey(Key):
    """A declaration, with the place of its key in a case.

    ``table`` is the path to the table that holds it, or to the list of such tables if it
    ``is_listed``. ``field`` is its key there, or its position if the table is a plain row.
    """

    table: tuple[str, ...]
    field: str | int
    is_listed: bool
    is_required: bool
    default: Any
    choices: tuple[str, ...]

    @property
    def is_number(self) -> bool:
        """Whether it is neither a choice nor a switch."""
        return not self.choices and not isinstance(self.default, bool)

    @property
    def all_features(self) -> tuple[Feature, ...]:
        """The features that it can give a case."""
        if self.feature is None:
            return ()
        if isinstance(self.feature, Mapping):
            return tuple(self.feature.values())
        return (self.feature,)

    def values(self, case: Case) -> list[Any]:
        """Return its value in each table of the case that holds it."""
        table: Any = case
        for name in self.table:
            table = getattr(table, name)
        tables = table if self.is_listed else [table]
        if isinstance(self.field, int):
            return [row[self.field] for row in tables]
        return [getattr(each, self.field) for each in tables]

    def is_used(self, case: Case) -> bool:
        """Tell whether it is off its default value or, if it has no default, other than zero."""
        unused = 0 if self.is_required else self.default
        values = self.values(case)
        return values.count(unused) < len(values)

    def feature_of(self, case: Case) -> Feature | None:
        """Return the feature that it gives this case, if it gives one."""
        if self.feature is None:
            return None
        is_present = self.present or self.is_used
        if not is_present(case):
            return None
        if isinstance(self.feature, Mapping):
            choice = self.values(case)[0]
            return self.feature.get(choice, f"{self.name} = {choice}")
        return self.feature


@cache
def keys_of(model: type[BaseModel]) -> tuple[CaseKey, ...]:
    """List the keys of ``Case``, or of a class derived from it, in the order of their fields."""
    return tuple(_keys_within(model, (), is_listed=False))


def _keys_within(
    model: type[BaseModel], table: tuple[str, ...], is_listed: bool
) -> Iterator[CaseKey]:
    for name, field in model.model_fields.items():
        if not table and name in _NOT_KEYS:
            continue
        path = (*table, name)
        annotation: Any = field.annotation
        item = _item_type(annotation)
        if _is_model(annotation):
            yield from _keys_within(annotation, path, is_listed)
        elif _is_model(item) and not is_listed:
            yield from _keys_within(item, path, is_listed=True)
        elif get_origin(item) is tuple and not is_listed:
            for position, annotation in enumerate(get_args(item)):
                yield _placed(path, position, FieldInfo.from_annotation(annotation), True)
        else:
            yield _placed(table, name, field, is_listed)


def _is_model(annotation: Any) -> bool:
    is_class = isinstance(annotation, type) and get_origin(annotation) is None
    return is_class and issubclass(annotation, BaseModel)


def _item_type(annotation: Any) -> Any:
    """Return the type of a list's items, or ``None`` for anything but a list."""
    if get_origin(annotation) is tuple:
        return get_args(annotation)[0]
    return None


def _placed(table: tuple[str, ...], name: str | int, field: FieldInfo, is_listed: bool) -> CaseKey:
    declared = dict(vars(key_of(str(name), field)))
    declared["name"] = declared["name"] or str(name)
    if declared["feature"] == "":
        declared["feature"] = ".".join([*table, str(name)])
    is_choice = get_origin(field.annotation) is Literal
    # A row's numbers have no default, though older pydantic lends them another field's.
    is_required = isinstance(name, int) or field.is_required()
    return CaseKey(
        **declared,
        table=table,
        field=name,
        is_listed=is_listed,
        is_required=is_required,
        default=None if is_required else field.get_default(call_default_factory=True),
        choices=get_args(field.annotation) if is_choice else (),
    )


def features(case: Case) -> list[Feature]:
    """List what sets a case apart from a smooth, vertical, translating wall in level, dry sand."""
    return list(_features(case))


@lru_cache(maxsize=16)
def _features(case: Case) -> tuple[Feature, ...]:
    """Find a case's features once, since a solve asks for them several times and a fit makes
    thousands of solves.
    """
    found: list[Feature] = []
    for key in keys_of(type(case)):
        feature = key.feature_of(case)
        if feature is not None and feature not in found:
            found.append(feature)
    return tuple(found)


KEYS: Mapping[str, CaseKey] = {key.name: key for key in keys_of(Case)}
FEATURES = tuple(dict.fromkeys(feature for key in KEYS.values() for feature in key.all_features))
NAMES = tuple(name for name, key in KEYS.items() if key.is_number)


class ParameterName(NamedTuple):
    """The name of a parameter of a case, or of a method's option.

    ``text`` is the name as it is written. ``key`` is one of ``KEYS``, and is empty for an option.
    ``row`` is the number of one layer, load or break; it is zero if what was written is no number.
    """

    text: str
    key: str = ""
    row: int | None = None

    def __str__(self) -> str:
        return self.text

    @classmethod
    def of(cls, key: str, row: int | None = None) -> "ParameterName":
        """Name a key, in one row or in all."""
        return cls(key if row is None else f"{key}.{row}", key, row)

    @classmethod
    def parse(cls, name: "str | ParameterName", may_be_short: bool = False) -> "ParameterName":
        """Read a name. If it ``may_be_short``, c is the cohesion and E is the modulus."""
        if isinstance(name, ParameterName):
            return name
        key, dot, number = name.partition(".")
        if may_be_short:
            key = _SHORT_KEYS.get(key, key)
        if key not in KEYS:
            return cls(name)
        if not dot:
            return cls.of(key)
        return cls(key + dot + number, key, int(number) if number.isdecimal() else 0)

    @property
    def declaration(self) -> CaseKey | None:
        """The declaration of its key, if it has one."""
        if self.key == "delta" and self.row is not None:
            return KEYS["layer_delta"]
        return KEYS.get(self.key)


# Every layer's φ, and the wall's δ.
PHI, DELTA = ParameterName.of("phi"), ParameterName.of("delta")


def full_name(name: str) -> str:
    """Write out ``c`` and ``E``, which are short for the cohesion and the modulus."""
    return ParameterName.parse(name, may_be_short=True).text


def unit(name: str) -> str:
    """Return a parameter's unit, which is empty for a pure number or a method's option."""
    key = ParameterName.parse(name).declaration
    return key.unit if key else ""


def symbol(name: str) -> str:
    """Return a parameter's symbol, or else its name in words."""
    parameter = ParameterName.parse(name)
    if not parameter.key:
        return name.replace("_", " ")
    return f"{KEYS[parameter.key].label}{parameter.row or ''}"


def label(name: str) -> str:
    """Return a parameter's symbol with its unit, for an axis or a column."""
    if unit(name):
        return f"{symbol(name)} ({unit(name)})"
    return symbol(name)


def _holders(data: dict[str, Any], name: ParameterName) -> tuple[list[Any], str | int]:
    """Return the tables of a dumped case that hold a parameter, and its key in them."""
    key = name.declaration
    if key is None or (name.row is not None and not key.is_listed):
        raise LookupError(f"unknown parameter {name.text!r}; choose from {', '.join(NAMES)}")
    table: Any = data
    for step in key.table:
        table = table[step]
    if not key.is_listed:
        return [table], key.field
    noun = _ROWS.get(key.table[-1], "row")
    if not table:
        raise LookupError(f"{name.text!r} names no {noun}; the case has none")
    if name.row is None:
        return list(table), key.field
    if not 1 <= name.row <= len(table):
        raise LookupError(f"{name.text!r} names no {noun}; they are numbered 1 to {len(table)}")
    return [table[name.row - 1]], key.field


def values_of(case: Case, name: str | ParameterName) -> list[Any]:
    """Return the parameter's value in each table that the name means."""
    tables, field = _holders(case.model_dump(), ParameterName.parse(name))
    return [table[field] for table in tables]


def names_by_row(case: Case, name: str) -> list[str]:
    """Spell out what a name means, as ``phi.1`` and ``phi.2`` for ``phi`` in two layers."""
    parameter = ParameterName.parse(name)
    key = parameter.declaration
    if key is None or not key.is_listed or parameter.row is not None:
        return [name]
    count = len(values_of(case, parameter))
    return [ParameterName.of(parameter.key, row).text for row in range(1, count + 1)]


def with_values(case: Case, values: Mapping[str, Any] | Mapping[ParameterName, Any]) -> Case:
    """Return a copy of the case with these parameters changed, checked as any case is."""
    changes = {ParameterName.parse(name): value for name, value in values.items()}
    keys = [name.declaration for name in changes if name.declaration]
    changed = {key.table[0] for key in keys if key.table}
    data = dict(vars(case))  # the other tables keep their record of which keys were stated
    data |= case.model_dump(mode="json", include=changed)
    for name, value in changes.items():
        tables, field = _holders(data, name)
        for table in tables:
            table[field] = value
    return type(case).model_validate(data)


def with_tie(case: Case, values: Mapping[ParameterName, Any], share: float | None) -> Case:
    """Do as ``with_values`` does, and set δ to this share of the weakest φ if one is given."""
    if share is None:
        return with_values(case, values)
    if [name for name in values if name.key == "phi"] == [PHI]:
        return with_values(case, {**values, DELTA: share * values[PHI]})
    smooth = with_values(case, {**values, DELTA: 0.0})
    return with_values(smooth, {DELTA: share * smooth.weakest_phi})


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
        tables, field = _holders(data, ParameterName.of(name))
        for table in tables:
            if table[field] is not None:
                table[field] = float(f"{table[field] * higher**of_size * heavier**of_weight:.12g}")
    return Case.model_validate(data)
