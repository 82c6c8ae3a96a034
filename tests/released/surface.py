"""The public surface of the installed earthbench, as plain data.

To pin a release, run this file with that release's Python and a report that it wrote:

    python tests/released/surface.py REPORT > tests/released/VERSION/surface.json
"""

import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import sys
import tempfile
from enum import Enum
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

from pydantic import BaseModel
from typer.main import get_command

from earthbench.cli import main
from earthbench.cli.app import app
from earthbench.datasets import import_points
from earthbench.solvers import liu_coefficients, uniform_case
from earthbench.validation import methods

PACKAGES = ("solvers", "fem", "datasets", "validation", "reports", "cli")
WALL = (
    'state = "active"\nwall = { height = 2, delta = 20 }\nlayers = [{ unit_weight = 18, phi = 30 }]'
)


def arguments(function):
    """Each argument's kind and default, in order."""
    found = {}
    for name, each in inspect.signature(function).parameters.items():
        if each.default is each.empty:
            default = "required"
        elif isinstance(each.default, str | int | float | tuple | None):
            default = repr(each.default)
        else:
            default = "optional"
        found[name] = [each.kind.name, default]
    return found


def describe(thing):
    if not inspect.isclass(thing):
        return {"arguments": arguments(thing)}
    ours = [each for each in thing.__mro__ if each.__module__.startswith("earthbench")]
    members = {name for each in ours for name in vars(each) if not name.startswith(("_", "model_"))}
    found = {
        "bases": [each.__name__ for each in thing.__mro__ if each.__module__ == "builtins"],
        "methods": {
            name: arguments(getattr(thing, name))
            for name in sorted(members)
            if inspect.isfunction(inspect.getattr_static(thing, name))
        },
    }
    if issubclass(thing, BaseModel):
        thing.model_rebuild()
        members |= set(thing.model_fields)
    if dataclasses.is_dataclass(thing):
        members |= {each.name for each in dataclasses.fields(thing)}
    if not issubclass(thing, Exception):
        found["arguments"] = arguments(thing)
    for name, field in thing.model_fields.items() if issubclass(thing, BaseModel) else ():
        if field.default_factory:  # an older pydantic shows None for it
            found["arguments"][name][1] = "optional"
    return found | {"attributes": sorted(members)}


def names(folder):
    """The exported names, and the types that they return without exporting."""
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(f"earthbench.{package}")
        found |= {f"{package}.{name}": describe(getattr(module, name)) for name in module.__all__}
    (folder / "points.csv").write_text("depth (m),pressure (kPa)\n1,2\n")
    imported = import_points(folder / "points.csv")
    returned = {
        "liu_coefficients()": liu_coefficients(30, 20),
        "Case.spans[0]": uniform_case(height=1, unit_weight=18, phi=30).spans[0],
        "import_points()": imported,
        "import_points().points": imported.points,
        "import_points().points.rows[0]": imported.points.rows[0],
    }
    return found | {name: describe(type(value)) for name, value in returned.items()}


def choices(hint):
    if get_origin(hint) is Literal:
        return list(get_args(hint))
    if inspect.isclass(hint) and issubclass(hint, Enum):
        return [each.value for each in hint]
    return [choice for each in get_args(hint) for choice in choices(each)]


def commands():
    return {
        name: {
            flag: {
                "takes": "nothing" if getattr(each, "is_flag", False) else "a value",
                "repeatable": each.multiple,
                "required": each.required,
                "choices": choices(get_type_hints(command.callback)[each.name]),
            }
            for each in command.params
            for flag in each.opts
        }
        for name, command in get_command(app).commands.items()
    }


def run(*words):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        main([str(word) for word in words])
    return printed.getvalue()


def keys(document, path=""):
    """The path of every key of a JSON document."""
    if isinstance(document, list):
        return {key for each in document for key in keys(each, path)}
    if isinstance(document, dict):
        below = (keys(value, f"{path}/{key}") for key, value in document.items())
        return {f"{path}/{key}" for key in document}.union(*below)
    return set()


def header(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


def outputs(folder, report):
    """The keys of each JSON document, and the columns of each CSV file."""
    wall, flat = folder / "wall.toml", folder / "flat.toml"
    wall.write_text(WALL)
    flat.write_text(WALL.replace("phi = 30", "phi = 30, dilation = 0"))
    top = folder / "top.toml"
    top.write_text(WALL.replace("delta = 20", 'movement = "rotation-top"'))
    stored = Path(__file__).parent.parent / "stored/format-1/report"
    coarse = ("--option=elements=300", "--option=passes=1")
    calls = {
        "solve": ("solve", wall),
        "solve fem": ("solve", wall, "--method=fem", *coarse),
        "solve fem, no dilation": ("solve", flat, "--method=fem", *coarse),
        "solve bound": ("solve", top, "--method=kinematic-bound", coarse[0]),
        "fit": ("fit", "tsagareli-1965", "--method=coulomb", "--free=phi", "--tie=delta=phi"),
        "show": ("show", "cain-1911-walls"),
        "methods": ("methods",),
        "datasets": ("datasets",),
        "diff": ("diff", stored, report),
    }
    documents = {name: json.loads(run(*words, "--json")) for name, words in calls.items()}
    documents["report.json"] = json.loads((report / "report.json").read_text("utf-8"))
    documents["report.json"]["dependencies"] = {}
    run("sweep", wall, "--vary=height=1,2", "--jobs=1", "--out", folder / "sweep.csv")
    tables = [*sorted(report.glob("*.csv")), folder / "sweep.csv"]
    return {
        "json": {name: sorted(keys(document)) for name, document in documents.items()},
        "columns": {path.name: header(path) for path in tables},
    }


def surface(report):
    with tempfile.TemporaryDirectory() as name:
        return {
            "names": names(Path(name)),
            "commands": commands(),
            "options": {
                method.name: {option.name: list(option.choices) for option in method.options}
                for method in methods()
            },
            **outputs(Path(name), report),
        }


if __name__ == "__main__":
    lines = [
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n }"
        for part, entries in surface(Path(sys.argv[1])).items()
    ]
    print("{\n" + ",\n".join(lines) + "\n}")
