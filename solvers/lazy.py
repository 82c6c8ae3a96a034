"""Public names that load on first use, which keeps a single solve quick to start."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from time import time_ns
from typing import Any

# Every package imports this one before its own code, which is therefore no older than this.
FIRST_IMPORT_NS = time_ns()


def on_first_use(package: str, modules: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """Return a package's ``__getattr__``, from the names that each of its modules gives."""

    def find(name: str) -> Any:
        for module, names in modules.items():
            if name in names:
                return getattr(import_module(f"{package}.{module}"), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
