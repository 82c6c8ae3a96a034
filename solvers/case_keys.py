"""Every key of a case, found by walking through the fields of ``Case`` and of its tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from .case import Case
from .keys import Feature, Key, key_of

# These say what kind of case it is, and do not describe the wall.
_NOT_KEYS = ("format", "state")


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
