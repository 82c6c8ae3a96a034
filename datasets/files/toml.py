"""A TOML file that can say on which line each of its faults lies."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ...solvers.case import Location
from ..errors import Fault, InputError, suggest
from .text import decode, read_bytes

MAX_TOML_BYTES = 16 * 2**20
FORMAT = 1

M = TypeVar("M", bound=BaseModel)

# A row of an array begins with a bracket too, but has a comma that is not in quotation marks.
_HEADER = re.compile(r"""\s*(\[\[?)((?:[^\][,"']|"[^"]*"|'[^']*')+)\]\]?\s*(?:#|$)""")
_KEY = re.compile(r"\s*([\w.\"' -]+)=")
_PART = re.compile(r"\"([^\"]*)\"|'([^']*)'|([\w-]+)")


class TomlFile:
    """The parsed ``data``, with the ``faults`` that checking it has found so far."""

    def __init__(self, path: Path) -> None:
        self.path, self.faults = path, list[Fault]()
        self.content = read_bytes(path, MAX_TOML_BYTES)
        text, self.notes = decode(path, self.content)
        try:
            self.data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(_syntax_fault(path, text, str(error))) from None
        self._lines = _key_lines(text)
        version = self.data.get("format", FORMAT)
        if type(version) is not int or version != FORMAT:
            cause = f"this version of earthbench reads format {FORMAT}, not {version!r}"
            raise InputError(self.fault(("format",), cause))

    def fault(self, location: Location, cause: str) -> Fault:
        """Return a fault at a key, or at the nearest table above it that the file has."""
        known = (location[:n] for n in range(len(location), 0, -1))
        line = next((self._lines[prefix] for prefix in known if prefix in self._lines), None)
        return Fault(self.path, cause, line, field_name(location))

    def refuse(self, location: Location, cause: str) -> None:
        """Record a fault."""
        self.faults.append(self.fault(location, cause))

    def check(self, model: type[M], data: Any, *places: Location) -> M | None:
        """Validate ``data``, which was merged from these places; the first that has a key wins."""
        try:
            return model.model_validate(data)
        except ValidationError as error:
            for detail in error.errors():
                location = self.find(detail["loc"], *places)
                self.faults.append(self.fault(location, explain(model, detail)))
        return None

    def find(self, key: Location, *places: Location) -> Location:
        """Locate a key of merged tables, in the first of their places that has it or a list around
        it.
        """
        options = [(*place, *key) for place in places or [()]]
        lists = [(*place, *key[:1]) for place in places if key[:1] == ("layers",)]
        for option in options:
            if option in self._lines:
                return option
        for option, holder in zip(options, lists, strict=False):
            if holder in self._lines:
                return option
        return options[0]


def field_name(location: Sequence[str | int]) -> str:
    """Return a key's path, with the tables of an array counted from 1: ``layers[2].phi``."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).lstrip(".")


def explain(model: type[BaseModel], detail: ErrorDetails) -> str:
    """Why a value was refused, in the words of a TOML file rather than of Python."""
    kind, value = detail["type"], detail["input"]
    if kind == "extra_forbidden" and "density" in (key := str(detail["loc"][-1])):
        if re.search("rel|index", key):
            return "unknown key; no method uses a relative density, but a test's tags can hold it"
        return 'unknown key; call it unit_weight, and under [units] write unit_weight = "g/cm3"'
    if kind == "extra_forbidden":
        return "unknown key; " + _near_key(model, detail["loc"])
    if kind == "missing":
        return "is required"
    if kind == "inconsistent":
        return detail["msg"]
    if kind == "value_error":
        return detail["msg"].removeprefix("Value error, ")
    wanted = {
        "float_type": "must be a number",
        "model_type": "must be a table",
        "dict_type": "must be a table",
        "tuple_type": "must be a list (tables in a list are headed [[like.this]])",
    }.get(kind, detail["msg"].replace("Input should", "must"))
    return f"{wanted}, not {value!r:.60}"


def _near_key(model: type[BaseModel], location: Location) -> str:
    key, table = str(location[-1]), model
    for part in location[:-1]:
        if part in table.model_fields:
            table = _table_model(table.model_fields[str(part)].annotation) or table
    if table is model or key not in model.model_fields:
        for name, field in model.model_fields.items():
            if key in getattr(_table_model(field.annotation), "model_fields", ()):
                return f"it belongs under [{name}]"
        return suggest(key, table.model_fields)
    return "it belongs above the first table"


def _table_model(annotation: Any) -> type[BaseModel] | None:
    kinds = (annotation, *get_args(annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)


def _syntax_fault(path: Path, text: str, message: str) -> Fault:
    place = re.search(r" \(at line (\d+), column \d+\)", message)
    if not place:
        return Fault(path, f"is not valid TOML: {message}", text.count("\n") + 1)
    line = int(place[1])
    quoted = text.split("\n")[line - 1].strip()
    if angle := re.search(r"(\w+)\s*=\s*(-?[\d.]+)\s*[°º]\s*(\d+['′])?", quoted):
        key, degrees, minutes = angle.groups()
        written = f'"{degrees}°{minutes}"' if minutes else f'{degrees} or {key} = "{degrees}°"'
        return Fault(path, f"a degree sign needs quotation marks; write {key} = {written}", line)
    return Fault(path, f"is not valid TOML: {message[: place.start()]}, in {quoted!r:.80}", line)


def _key_lines(text: str) -> dict[Location, int]:
    """Return the line of each table and key, since tomllib keeps no positions."""
    lines: dict[Location, int] = {}
    counts: dict[Location, int] = {}
    table: Location = ()
    for number, line in enumerate(text.split("\n"), start=1):
        if header := _HEADER.match(line):
            table, names = (), _names(header[2])
            for index, name in enumerate(names, start=1):
                table = (*table, name)
                lines.setdefault(table, number)
                if header[1] == "[[" and index == len(names):
                    counts[table] = counts.get(table, -1) + 1
                if table in counts:
                    table = (*table, counts[table])
            lines.setdefault(table, number)
        elif key := _KEY.match(line[:200]):
            names = _names(key[1])
            for count in range(1, len(names) + 1):
                lines.setdefault((*table, *names[:count]), number)
    return lines


def _names(dotted: str) -> list[str]:
    return ["".join(groups) for groups in _PART.findall(dotted)]
