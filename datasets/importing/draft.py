"""Editing a dataset's folder, keeping the comments and layout of its TOML."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT

from ...solvers.case import Case
from ..files.text import decode, read_bytes
from ..model import Parameter
from ..stored.loader import MANIFEST
from ..stored.schema import UnitsTable
from ..stored.setups import converted, size
from .importer import Imported

# tomlkit leaves no blank line around a table that it inserts.
_CRAMPED = re.compile(r'(?<=["}]\n)(?=\[\[?tests[\w.]*\]\]?$)', re.MULTILINE)


class Draft:
    """A folder that may or may not hold a dataset yet."""

    def __init__(self, folder: Path) -> None:
        self.folder, path = folder, folder / MANIFEST
        text = decode(path, read_bytes(path))[0] if path.exists() else "format = 1\n"
        self.document: Any = tomlkit.parse(text.rstrip("\n") + "\n")
        self._units = UnitsTable.model_validate(self.document.unwrap().get("units", {}))

    def test(self, name: str) -> Any:
        """The table of the test with this id, or ``None``."""
        return next((t for t in self.document.get("tests", ()) if t["id"] == name), None)

    def add_test(self, name: str, case: Case) -> None:
        # Under a shared [case], a default left unsaid would take the shared value.
        dumped = case.model_dump(
            mode="json",
            exclude={"format"},
            exclude_none=True,
            exclude_unset="case" not in self.document,
        )
        dumped = {key: value for key, value in dumped.items() if value != {}}
        _append(
            self.document, "tests", {"id": name, "case": converted(dumped, self._units, back=True)}
        )

    def set_parameters(self, name: str, parameters: Mapping[str, Parameter]) -> None:
        test = self.test(name)
        for key, each in parameters.items():
            spread = each.uncertainty and each.uncertainty / size(self._units, key)
            entry = tomlkit.inline_table()
            entry.update(_filled({"origin": each.origin, "uncertainty": spread, "note": each.note}))
            test.setdefault("parameters", {})[key] = entry

    def set_scalar(self, name: str, entry: dict[str, Any]) -> None:
        """Add an observation, in place of any of the same quantity."""
        test = self.test(name)
        earlier = test.get("observations", [])
        for index in reversed(range(len(earlier))):
            if earlier[index]["quantity"] == entry["quantity"]:
                del earlier[index]
        _append(test, "observations", _filled(entry))

    def set_profile(self, name: str, imported: Imported, details: dict[str, Any]) -> None:
        """Write the points and keep their original, in place of any earlier profile."""
        test, points = self.test(name), imported.points
        test.pop("profiles", None)
        width = 3 if any(row.uncertainty for row in points.rows) else 2
        lines = [",".join([points.axis, "pressure", "uncertainty"][:width])]
        lines += [
            ",".join("" if v is None else repr(v) for v in row[1 : width + 1])
            for row in points.rows
        ]
        file = self._write(f"{name}.csv", "\n".join([*lines, ""]).encode())
        plain = re.sub(r"[^\w.-]", "_", imported.path.name)[-40:]
        entry = {
            "file": file,
            "length_unit": imported.length_unit,
            "pressure_unit": imported.pressure_unit,
            **details,
            "original": self._write(f"original/{name}-{plain}", imported.content),
            "original_sha256": hashlib.sha256(imported.content).hexdigest(),
        }
        _append(test, "profiles", _filled(entry))

    def save(self) -> None:
        text = _CRAMPED.sub("\n", tomlkit.dumps(self.document))
        (self.folder / MANIFEST).write_bytes(text.encode(errors="replace"))

    def _write(self, name: str, content: bytes) -> str:
        """Under this name, or a numbered one if it is taken."""
        wanted = path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        number = 1
        while path.exists():
            number += 1
            path = wanted.with_stem(f"{wanted.stem}-{number}")
        path.write_bytes(content)
        return path.relative_to(self.folder).as_posix()


def _filled(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value not in (None, "")}


def _append(owner: Any, key: str, table: dict[str, Any]) -> None:
    """Add to a list of tables, in the form in which the list is already written."""
    if key not in owner:
        owner[key] = [table]
    elif isinstance(owner[key], AoT):
        owner[key].append(table)
    else:
        inline = tomlkit.inline_table()
        inline.update(table)
        owner[key].append(inline)
