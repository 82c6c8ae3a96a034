"""Case files."""

from os import PathLike
from pathlib import Path

from earthbench.datasets.errors import InputError
from earthbench.datasets.files.toml import TomlFile
from earthbench.solvers.case import Case


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file, or raise ``InputError`` with the line and field of each fault."""
    file = TomlFile(Path(path))
    case = file.check(Case, file.data)
    if case is None:
        raise InputError(*file.faults)
    return case
