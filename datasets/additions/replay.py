"""Confirming that a dataset's recipes still give its stored points."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import Fault, InputError
from ..files.text import read_bytes
from ..files.toml import TomlFile
from ..formats.loader import MANIFEST
from ..formats.points import Line, curve_lines, profile_lines
from ..importer.reader import Reader
from ..importer.recipe import read_recipe
from ..importer.source import cut
from ..units import find_unit
from .draft import StoredFile, stored_files


class Replay(NamedTuple):
    """How many files of points were made again, and what is wrong with any of them."""

    files: int
    faults: list[Fault]


def replay(folder: Path) -> Replay:
    """Read each original file by its recipe, in a dataset that has no faults of its own."""
    manifest = TomlFile(folder / MANIFEST)
    count, faults = 0, []
    for entry in _entries(manifest.data):
        original = folder / entry["original"]
        if not original.is_file() or _checksum(original) != entry.get("original_sha256"):
            continue  # the dataset's own notes say so
        count += 1
        try:
            faults += _differences(folder, entry)
        except InputError as error:
            faults += error.faults
    return Replay(count, list(dict.fromkeys(faults)))


def _entries(manifest: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for test in manifest["tests"]:
        for entry in (*test.get("profiles", ()), *test.get("curves", ())):
            if entry.get("recipe") and entry.get("original"):
                yield entry


def _checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _differences(folder: Path, entry: dict[str, Any]) -> list[Fault]:
    recipe = read_recipe(folder / entry["recipe"])
    reader = Reader(cut(folder / entry["original"], recipe.encoding), recipe)
    path = folder / entry["file"]
    read = curve_lines if "quantity" in entry else profile_lines
    stored = read(path, read_bytes(path))
    cause = f"is not what the recipe {entry['recipe']} gives"
    lines = []
    for made in stored_files(reader.profiles, reader.curves):
        if _has_the_units(entry, made):
            lines.append(_first_difference(stored, made))
    if not lines:
        return [Fault(path, f"{cause}: {MANIFEST} gives it other units")]
    return [] if None in lines else [Fault(path, cause, max(filter(None, lines)))]


def _has_the_units(entry: dict[str, Any], made: StoredFile) -> bool:
    return all(
        value in (entry.get(key), find_unit(entry.get(key, ""))) for key, value in made.keys.items()
    )


def _first_difference(stored: list[Line], made: StoredFile) -> int | None:
    """Return the first line that differs. A stated uncertainty, or a pixel, may have raised one."""
    for (line, cells), row in zip(stored, made.rows, strict=False):
        *values, uncertainty = row
        if [cells.get(name) for name in made.header[:-1]] != values:
            return line
        if cells.get("uncertainty", 0.0) < (uncertainty or 0.0):
            return line
    if len(stored) == len(made.rows):
        return None
    return stored[min(len(stored) - 1, len(made.rows))][0]
