"""How a page or a figure names a method, or several that give the same numbers."""

from collections.abc import Iterable

WARNED = "†"
JOIN = " = "


def mark(warned: object) -> str:
    return f" {WARNED}" if warned else ""


def joint(names: Iterable[str], outside: object = False) -> str:
    """``outside`` is whether the case breaks their assumptions."""
    return JOIN.join(names) + mark(outside)


def members(label: str) -> list[str]:
    return label.removesuffix(mark(True)).split(JOIN)


def is_outside(label: str) -> bool:
    return label.endswith(WARNED)


def wrapped(label: str, width: int = 26) -> str:
    """In lines that break only between names."""
    first, *others = label.split(JOIN)
    lines = [first]
    for name in others:
        if len(lines[-1] + JOIN + name) <= width:
            lines[-1] += JOIN + name
        else:
            lines.append(JOIN.lstrip() + name)
    return "\n".join(lines)
