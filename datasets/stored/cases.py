"""Case files."""

from os import PathLike
from pathlib import Path

from ...solvers.case import Case
from ..errors import InputError
from ..files.toml import TomlFile


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file, or raise ``InputError`` with the line and field of each fault."""
    file = TomlFile(Path(path))
    case = file.check(Case, file.data)
    if case is None:
        raise InputError(*file.faults)
    return case
