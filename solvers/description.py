"""A case in words, from the declarations of its keys."""

from .case import Case
from .parameters import CaseKey, keys_of

# A key with more values than this, one for each layer or load, is given by its range.
MOST_VALUES = 4


def describe(case: Case) -> str:
    """Put a case in one line, leaving out the keys that have their default values."""
    choices, basics, others = [str(case.state)], [], []
    for key in keys_of(type(case)):
        if _is_basic(key):
            basics.append(_phrase(key, case))
        elif key.choices and key.always_shown:
            choices.append(key.values(case)[0])
        elif key.always_shown or key.is_used(case):
            others.append(_phrase(key, case))
    return ", ".join([*choices, *basics, *others])


def traits(case: Case) -> dict[str, str]:
    """Map each key that a case uses, beyond those that every case has, to what that is in words."""
    found = {}
    for key in keys_of(type(case)):
        if key.is_used(case) and not _is_basic(key):
            found[key.name] = key.topic or key.feature_of(case) or ""
    return found


def wall_facts(case: Case) -> dict[str, str]:
    """Return a wall in words, and its features and its keys as lists separated by semicolons."""
    used = traits(case)
    features = [f"the {case.state} state", *filter(None, used.values())]
    return {
        "wall": describe(case),
        "features": ";".join(dict.fromkeys(features)),
        "keys": ";".join(used),
    }


def _is_basic(key: CaseKey) -> bool:
    """Tell whether every case must state the key."""
    return key.is_required and key.table in (("wall",), ("layers",))


def _phrase(key: CaseKey, case: Case) -> str:
    values = key.values(case)
    if isinstance(key.default, bool):
        return key.label
    while values[-1] is None:  # the last layer has no thickness
        values.pop()
    if key.table == ("layers",) and len(values) == len(case.layers) and len(set(values)) == 1:
        values = values[:1]
    if len(values) > MOST_VALUES:
        stated = [value for value in values if value is not None]
        amount = f"{_number(min(stated))} to {_number(max(stated))}"
    else:
        amount = "/".join(_number(value) for value in values)
    unit = key.unit if key.unit in ("", "°") else f" {key.unit}"
    is_symbol = len(key.label) <= 4
    return f"{key.label}{' = ' if is_symbol else ' '}{amount}{unit}"


def _number(value: object) -> str:
    if value is None:
        return "–"
    if not isinstance(value, float):
        return str(value)
    rounded = float(f"{value:.4g}")
    return f"{rounded:g}".replace("-", "−")
