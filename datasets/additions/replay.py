"""Confirming that a dataset's recipes still give its stored points."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import Fault, InputError
from ..files.text import read_bytes
from ..files.toml import TomlFile
from ..formats.loader import MANIFEST
from ..formats.measurements import OUTSIDE
from ..formats.points import Readings, Table, read_table
from ..importer.proposal.units import misreadings
from ..importer.reader import Reader
from ..importer.recipe import read_recipe
from ..importer.source import cut
from ..importer.table_reader import Rows
from ..importer.table_recipe import MOST_ROWS, TableRecipe, read_table_recipe
from ..units import find_unit
from .misread_logs import misread_log
from .table import RECIPE_SUFFIX

AS_SAVED = "The stored points were misread so; correct the file, and add it again"


class Replay(NamedTuple):
    """How many files were read again, what is wrong with any of them, and any warnings."""

    files: int
    faults: list[Fault]
    notes: list[Fault]


def replay(folder: Path) -> Replay:
    """Read each original file by its recipe, in a dataset that has no faults of its own."""
    manifest = TomlFile(folder / MANIFEST)
    count, faults, notes = 0, [], list[Fault]()
    for entry in _entries(manifest.data):
        original = folder / entry["original"]
        if not original.is_file() or _checksum(original) != entry.get("original_sha256"):
            continue  # the dataset's own notes say so
        count += 1
        found = _faults(folder, entry, notes, as_saved=False)
        if found and not _faults(folder, entry, notes, as_saved=True):
            notes += [replace(fault, cause=f"{fault.cause}. {AS_SAVED}") for fault in found]
        else:
            faults += found
    for name, indices in _tables(manifest.data).items():
        original = folder / name
        try:
            if "\0" in name or not original.resolve().is_relative_to(folder.resolve()):
                raise InputError(manifest.fault(("tests", indices[0], "row"), OUTSIDE))
            recipe = read_table_recipe(folder / f"{name}{RECIPE_SUFFIX}")
            if not original.is_file() or _checksum(original) != recipe.file_sha256:
                notes.append(Fault(original, "is missing, or no longer has its recorded checksum"))
                continue
            count += 1
            faults += _unlike_their_rows(manifest, indices, original, recipe)
        except InputError as error:
            faults += error.faults
    return Replay(count, list(dict.fromkeys(faults)), list(dict.fromkeys(notes)))


def _tables(manifest: dict[str, Any]) -> dict[str, list[int]]:
    """Return the indices of the tests that were made from each stored table."""
    found: dict[str, list[int]] = {}
    for index, test in enumerate(manifest["tests"]):
        if "row" in test:
            found.setdefault(test["row"]["table"], []).append(index)
    return found


def _unlike_their_rows(
    manifest: TomlFile, indices: list[int], original: Path, recipe: TableRecipe
) -> Iterator[Fault]:
    """Yield each wall or value that is not the table's. A test may have gained more since."""

    def numbers(test: dict[str, Any]) -> set[tuple[Any, ...]]:
        keys = ("quantity", "value", "unit")
        return {tuple(map(each.get, keys)) for each in test.get("observations", ())}

    made = Rows(cut(original, recipe.encoding, MOST_ROWS), recipe).tests
    for index in indices:
        stored = manifest.data["tests"][index]
        line = stored["row"]["line"]
        cause = f"is not what the recipe gives for line {line} of {stored['row']['table']}"
        if line not in made or made[line]["case"] != stored.get("case"):
            yield manifest.fault(("tests", index, "case"), cause)
        elif not numbers(made[line]) <= numbers(stored):
            yield manifest.fault(("tests", index, "observations"), cause)


def _entries(manifest: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for test in manifest["tests"]:
        for entry in (*test.get("profiles", ()), *test.get("curves", ())):
            if entry.get("recipe") and entry.get("original"):
                yield entry


def _checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _faults(folder: Path, entry: dict[str, Any], notes: list[Fault], as_saved: bool) -> list[Fault]:
    """Return how a stored file differs from its original, and add any misreading to the notes."""
    try:
        recipe = read_recipe(folder / entry["recipe"])
        source = cut(folder / entry["original"], recipe.encoding, as_saved=as_saved)
        reader = Reader(source, recipe)
    except InputError as error:
        return list(error.faults)
    notes += misreadings(source, recipe)
    path = folder / entry["file"]
    notes += misread_log(source, recipe, reader, "computed_by" in entry)
    axis, stored = read_table(path, read_bytes(path), is_a_curve="quantity" in entry)
    cause = f"is not what the recipe {entry['recipe']} gives"
    lines = []
    for made in (*reader.profiles, *reader.curves):
        if _has_the_units(entry, made) and made.axis == axis:
            lines.append(_first_difference(stored, made.table))
    if not lines:
        return [Fault(path, f"{cause}: {MANIFEST} gives it other units")]
    return [] if None in lines else [Fault(path, cause, max(filter(None, lines)))]


def _has_the_units(entry: dict[str, Any], made: Readings) -> bool:
    return all(
        value in (entry.get(key), find_unit(entry.get(key, ""))) for key, value in made.keys.items()
    )


def _first_difference(stored: Table, made: Table) -> int | None:
    """Return the first line that differs. A stated uncertainty, or a pixel, may have raised one."""
    ours, theirs = made[: len(stored)], stored[: len(made)]
    differs = np.nan_to_num(theirs["uncertainty"]) < ours["uncertainty"]
    for name in ("displacement", "position", "value"):
        differs |= ~np.isclose(ours[name], theirs[name], rtol=0, atol=0, equal_nan=True)
    if differs.any():
        return int(stored.line[differs.argmax()])
    return None if len(stored) == len(made) else int(stored.line[min(len(stored) - 1, len(made))])
