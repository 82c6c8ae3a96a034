"""Editing a dataset's folder, keeping the comments and layout of its TOML."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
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
from .reading import Imported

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

    def remove(self, name: str, scalars: Collection[int], files: Collection[str]) -> None:
        """Take out of a test its observations with these indices, and its entries for these
        files."""
        test = self.test(name)
        for key in ("observations", "profiles", "curves"):
            entries = test.get(key, [])
            for index in reversed(range(len(entries))):
                if (
                    index in scalars
                    if key == "observations"
                    else Path(entries[index]["file"]).as_posix() in files
                ):
                    del entries[index]
            if key in test and not entries:
                del test[key]

    def add_scalar(self, name: str, entry: dict[str, Any]) -> None:
        _append(self.test(name), "observations", _filled(entry))

    def add_file(self, name: str, imported: Imported, details: dict[str, Any]) -> None:
        """Write what was read from a file, and keep the file itself."""
        plain = re.sub(r"[^\w.-]", "_", imported.path.name)[-40:]
        original = {
            "original": self._write(f"original/{name}-{plain}", imported.content),
            "original_sha256": hashlib.sha256(imported.content).hexdigest(),
        }
        for profile in imported.profiles:
            rows = [(p.displacement, p.position, p.pressure, p.uncertainty) for p in profile.rows]
            entry = {
                "file": self._write(f"{name}.csv", _csv([profile.axis, "pressure"], rows)),
                "length_unit": profile.length_unit,
                "pressure_unit": profile.pressure_unit,
                "displacement_unit": profile.displacement_unit,
            }
            _append(self.test(name), "profiles", _filled({**entry, **details, **original}))
        for curve in imported.curves:
            about = {"quantity": curve.quantity, "unit": curve.unit, **details}
            if imported.profiles:  # the stated uncertainty is that of the pressures
                about["uncertainty"] = None
            if curve.displacement_unit is None:
                for row in curve.rows:
                    spread = row.uncertainty or about["uncertainty"]
                    self.add_scalar(name, {**about, "value": row.value, "uncertainty": spread})
                continue
            content = _csv(["value"], [row[1:] for row in curve.rows])
            entry = {
                "file": self._write(f"{name}-{curve.quantity}.csv", content),
                "displacement_unit": curve.displacement_unit,
            }
            _append(self.test(name), "curves", _filled({**entry, **about, **original}))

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


def _csv(names: list[str], rows: Sequence[tuple[float | None, ...]]) -> bytes:
    """Rows have a displacement first and an uncertainty last; either is left out if none has it."""
    header = ["displacement", *names, "uncertainty"]
    kept = [i for i in range(len(header)) if any(row[i] is not None for row in rows)]
    lines = [",".join("" if row[i] is None else repr(row[i]) for i in kept) for row in rows]
    return "\n".join([",".join(header[i] for i in kept), *lines, ""]).encode()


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
