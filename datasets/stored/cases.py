"""Case files."""

from os import PathLike
from pathlib import Path

from ...solvers.case import Case
from ..errors import InputError
from ..files.toml import TomlFile


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file.

    Parameters
    ----------
    path : str or path-like
        A TOML file.

    Returns
    -------
    Case
        In m, kN, kPa and degrees.

    Raises
    ------
    InputError
        With every fault that was found, each with its file and line.
    """
    file = TomlFile(Path(path))
    case = file.check(Case, file.data)
    if case is None:
        raise InputError(*file.faults)
    return case
