"""Users' own methods, from a Python file or from an installed package's entry point."""

import hashlib
import inspect
import re
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ...datasets.errors import Fault, InputError
from ...solvers.case import Case
from ...solvers.method import Method
from ...solvers.result import SCALARS, NotApplicable, NotConverged, Profile, Result

GROUP = "earthbench.methods"


def from_file(path: Path, source: bytes) -> list[Method]:
    """Run the file, and take every ``Method`` that it leaves at its top level."""
    module = ModuleType("earthbench_plugin")
    module.__file__ = str(path)
    # Dataclasses need the module listed while it runs. Once it is not, its functions are sent to
    # workers by value, so the workers need no copy of the file.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, str(path), "exec"), vars(module))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(Fault(path, f"{type(error).__name__}: {error}", line)) from None
    finally:
        del sys.modules[module.__name__]
    return [value for value in vars(module).values() if isinstance(value, Method)]


def from_entry_points() -> list[tuple[str, Method]]:
    """Return each method, with the entry point that names it."""
    found = []
    for entry in sorted(entry_points(group=GROUP), key=lambda each: each.name):
        place = f"entry point {entry.name} = {entry.value}"
        try:
            method = entry.load()
        except Exception as error:
            raise InputError(Fault(place, f"{type(error).__name__}: {error}")) from None
        if not isinstance(method, Method):
            raise InputError(Fault(place, "is not a Method"))
        found.append((place, method))
    return found


def guarded(method: Method, place: Path | str, source: bytes) -> Method:
    """Check a method, and turn its bugs into failed solves so that they cost no others."""
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", method.name) or method.name in (
        "measured",
        "printed",
    ):
        raise InputError(Fault(place, f"{method.name!r} cannot name a method: use a-z, 0-9 and -"))
    origin = _origin(Path(place), source) if source else origin_of(method)
    return replace(method, function=_Guarded(method.function, origin))


def origin_of(method: Method) -> dict[str, str]:
    """Return the name and the checksum of the file that defined a user's method, if it has one."""
    function = method.function
    if isinstance(function, _Guarded):
        return function.origin
    try:
        path = Path(inspect.getfile(getattr(function, "func", function)))
        return _origin(path, path.read_bytes())
    except (TypeError, OSError):  # as for one typed into a notebook
        return {"file": "", "sha256": "unknown"}


def _origin(path: Path, source: bytes) -> dict[str, str]:
    return {"file": path.name, "sha256": hashlib.sha256(source).hexdigest()}


@dataclass(frozen=True)
class _Guarded:
    function: Callable[..., Result]
    origin: dict[str, str]

    def __call__(self, case: Case, **options: Any) -> Result:
        try:
            result: object = self.function(case, **options)
        except (NotApplicable, NotConverged):
            raise
        except Exception as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(last.filename).name}:{last.lineno}"
            raise NotConverged(f"it raised {type(error).__name__} at {place}: {error}") from None
        if not isinstance(result, Result):
            raise NotConverged(f"it returned {type(result).__name__}, not a Result")
        if result.profile and not _spans(result.profile, case.wall.height):
            raise NotConverged("its profile's depths must rise from 0 to the foot of the wall")
        numbers = {name: getattr(result, name) for name in SCALARS}
        plain: dict[str, Any] = {k: float(v) for k, v in numbers.items() if v is not None}
        return replace(result, **plain)


def _spans(profile: Profile, height: float) -> bool:
    depth = profile.depth
    paired = depth.ndim == 1 and len(depth) > 1 and depth.shape == profile.pressure.shape
    ends = paired and np.allclose(depth[[0, -1]] / height, [0, 1], rtol=0, atol=1e-10)
    return bool(ends and (np.diff(depth) >= 0).all())
