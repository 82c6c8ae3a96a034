"""Editing a copy of a dataset's folder, and putting it in place, one writer at a time.

The comments and the layout of its TOML are kept.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import tomlkit
from filelock import FileLock
from tomlkit.items import AoT

from ...solvers.case import Case
from ..files.atomic import uninterrupted
from ..files.text import decode, read_bytes
from ..formats.cases import converted, size
from ..formats.loader import MANIFEST, read_folder
from ..formats.schema import UnitsTable
from ..importer.readings import Imported
from ..model import Dataset, Parameter

T = TypeVar("T")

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
        """Return the table of the test with this id, or ``None``."""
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

    def remove(
        self, name: str, program: str | None, scalars: Collection[int], files: Collection[str]
    ) -> None:
        """Take out a test's entries for these files, and some of one program's single values."""
        test = self.test(name)
        if scalars and not program:
            test.pop("row", None)  # it is no longer what a table's recipe gives
        for key in ("observations", "profiles", "curves"):
            entries = test.get(key, [])
            own = [i for i, entry in enumerate(entries) if entry.get("computed_by") == program]
            if key == "observations":
                gone = [own[index] for index in scalars]
            else:
                gone = [i for i in own if Path(entries[i]["file"]).as_posix() in files]
            for index in sorted(gone, reverse=True):
                del entries[index]
            if key in test and not entries:
                del test[key]

    def add_scalar(self, name: str, entry: dict[str, Any]) -> None:
        _append(self.test(name), "observations", _filled(entry))

    def add_file(self, name: str, imported: Imported, details: dict[str, Any]) -> None:
        """Write what was read from a file, and keep the file itself and its recipe."""
        original = keep_original(self.folder, name, imported.path, imported.content)
        kept = {
            "original": original,
            "original_sha256": hashlib.sha256(imported.content).hexdigest(),
        }
        if imported.recipe:
            kept["recipe"] = _write(
                self.folder, f"{original}.recipe.toml", imported.recipe.as_toml().encode()
            )
        for stored in (*imported.profiles, *imported.curves):
            entry = {**stored.keys, **details}
            quantity = entry.get("quantity")
            # The stated uncertainty is that of the pressures, or else of the first curve.
            if quantity and (imported.points.rows or quantity != imported.curves[0].quantity):
                entry["uncertainty"] = None
            if quantity and not entry["displacement_unit"]:
                for _, _, value, spread in stored.rows:
                    measured = {"value": value, "uncertainty": spread or entry["uncertainty"]}
                    self.add_scalar(name, entry | measured)
                continue
            parts = filter(None, [name, details["computed_by"] and "computed", quantity])
            file = _write(self.folder, f"{'-'.join(parts)}.csv", stored.as_csv())
            table = _filled({"file": file, **entry, **kept})
            _append(self.test(name), "curves" if quantity else "profiles", table)

    def save(self) -> None:
        text = _CRAMPED.sub("\n", tomlkit.dumps(self.document))
        (self.folder / MANIFEST).write_bytes(text.encode(errors="replace"))


def copy_folder(stored: Path, folder: Path) -> None:
    """Copy a dataset's files into the folder in which it is to be edited."""
    shutil.copytree(stored, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
    folder.chmod(folder.stat().st_mode | 0o700)  # an installed copy may be read-only


def keep_original(folder: Path, prefix: str, path: Path, content: bytes) -> str:
    """Copy a user's file into a dataset's folder, and return its name there."""
    safe_name = re.sub(r"[^\w.-]", "_", path.name)[-40:]
    return _write(folder, f"original/{prefix}-{safe_name}", content)


def _write(folder: Path, name: str, content: bytes) -> str:
    """Write a file under this name, or a numbered one if it is taken, and return the name."""
    wanted = path = folder / name
    path.parent.mkdir(exist_ok=True)
    number = 1
    while path.exists():
        number += 1
        path = wanted.with_stem(f"{wanted.stem}-{number}")
    path.write_bytes(content)
    return path.relative_to(folder).as_posix()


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


def store(
    target: Path,
    write: Callable[[Path], T],
    dry_run: bool,
    finish: Callable[[Path, T], None] | None = None,
) -> tuple[T, Dataset | None]:
    """Have a dataset written in a new folder, and put that in its place unless it is a dry run.

    Return what ``write`` does, and the dataset if it was stored.
    """
    if dry_run or not target.parent.exists():  # a refusal must not leave even an empty folder
        with tempfile.TemporaryDirectory() as scratch:
            written = write(Path(scratch) / target.name)
    if dry_run:
        return written, None
    with turn_to_write(target) as scratch_folder:
        folder = scratch_folder / target.name
        written = write(folder)
        if finish:
            finish(folder, written)
        put_in_place(folder, target)
        return written, read_folder(target)


@contextmanager
def turn_to_write(target: Path) -> Iterator[Path]:
    """Wait for any other writer to a dataset, and yield an empty folder beside it to work in.

    The lock is the operating system's, so it ends with its process, however that ends.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".unfinished-{target.name}")
    with _locked(target.with_name(f".{target.name}.lock")):
        _clear(scratch, target)
        scratch.mkdir()
        try:
            yield scratch
        finally:
            _clear(scratch, target)


def put_in_place(draft: Path, target: Path) -> None:
    """Swap a finished folder for the dataset's own, which is set aside in the working folder."""
    with uninterrupted():
        if target.exists():
            target.rename(draft.with_name(".replaced"))
        draft.rename(target)


def _clear(scratch: Path, target: Path) -> None:
    """Remove a working folder, first putting back a dataset that a failed writer had set aside."""
    aside = scratch / ".replaced"
    if aside.exists() and not target.exists():
        aside.rename(target)
    shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock file, and remove it at the end."""
    descriptors: list[int] = []
    while True:
        with FileLock(path, on_acquired=descriptors.append):
            if os.fstat(descriptors[-1]).st_nlink == 0:
                continue  # the writer before this one has removed the file that it waited on
            try:
                yield
            finally:
                with suppress(OSError):  # on Windows the library removes it
                    path.unlink()
            return
