"""A case in one soil, from plain arguments.

The arguments, their defaults and their documentation are those of the keys in ``case``.
"""

import inspect
import re
from typing import Any, NamedTuple

from pydantic.fields import FieldInfo

from .case import Case, Ground, Layer, Model, Seismic, State, Wall
from .keys import key_of
from .parameters import ParameterName

# Each key of these tables is an argument. Any other part of a case, such as its box, is one too.
_TABLES: dict[str, type[Model]] = {
    "wall": Wall,
    "layers": Layer,
    "ground": Ground,
    "seismic": Seismic,
}


class _Argument(NamedTuple):
    """The table that an argument goes into, empty for the case itself, and its key there."""

    table: str
    key: str
    default: Any
    documentation: str


def _arguments() -> dict[str, _Argument]:
    """Return every argument but the state, by name."""
    found = {}
    models: dict[str, type[Model]] = {**_TABLES, "": Case}
    for table, model in models.items():
        for key, field in model.model_fields.items():
            if table or key not in ("format", "state", *_TABLES):
                name = key_of(key, field).name or key
                found[name] = _Argument(table, key, _default(field), _documentation(model, key))
    return found


def _default(field: FieldInfo) -> Any:
    if field.is_required():
        return inspect.Parameter.empty
    return None if field.default_factory else field.default


def _documentation(model: type[Model], key: str) -> str:
    """Return the type and the description of a key, from the docstring of its table."""
    entry = re.search(rf"^{key} : (.*(\n .*)+)", inspect.getdoc(model) or "", re.MULTILINE)
    return entry[1] if entry else ""


def uniform_case(state: State = "active", **keys: Any) -> Case:
    """Make a case in which the ground is all one soil.

    It takes the keys of a `Wall`, a `Layer`, the `Ground` and a `Seismic` load side by side.

    Parameters
    ----------
    state : {'active', 'passive', 'at-rest'}
        Whether the wall moves away from the soil, into it, or not at all.
    KEYS

    Returns
    -------
    Case
        With one layer.

    Raises
    ------
    ValueError
        If a value is out of its range, or two disagree.

    Examples
    --------
    >>> from earthbench.solvers import uniform_case
    >>> uniform_case(height=6, unit_weight=18, phi=30, delta=20).wall.delta
    20.0
    """
    for key in Layer.model_fields:
        numbered = ParameterName.of(key, 1).text  # as a fit names the first layer's
        if numbered in keys:
            keys[key] = keys.pop(numbered)
    _SIGNATURE.bind(state, **keys)  # refuses an unknown or a missing argument

    data: dict[str, Any] = {"state": state, "box": {}} | {table: {} for table in _TABLES}
    for name, value in keys.items():
        argument = _ARGUMENTS[name]
        if value != argument.default:  # so that a stored case lists only what was chosen
            table = data[argument.table] if argument.table else data
            table[argument.key] = value
    return Case.model_validate(data | {"layers": [data["layers"]]})


def _signature() -> inspect.Signature:
    """Return the signature of ``uniform_case``, with each key by name."""
    written = inspect.signature(uniform_case)
    keys = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=argument.default)
        for name, argument in _ARGUMENTS.items()
    ]
    return written.replace(parameters=[written.parameters["state"], *keys])


def _docstring() -> str:
    """Return the docstring of ``uniform_case``, with an entry for each key."""
    entries = [f"{name} : {argument.documentation}" for name, argument in _ARGUMENTS.items()]
    return (inspect.getdoc(uniform_case) or "").replace("KEYS", "\n".join(entries)) + "\n"


_ARGUMENTS = _arguments()
_SIGNATURE = _signature()
uniform_case.__signature__ = _SIGNATURE  # type: ignore[attr-defined]
uniform_case.__doc__ = _docstring()
