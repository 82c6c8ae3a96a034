"""Case files."""

from os import PathLike
from pathlib import Path

from ...solvers.case import Case
from ..errors import Fault, InputError
from ..files.toml import TomlFile
from .schema import UnitsTable
from .setups import converted
from .unit_slips import unit_slips


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file.

    Parameters
    ----------
    path : str or path-like
        A TOML file, in m, kN and kPa unless it has a ``[units]`` table.

    Returns
    -------
    Case
        In m, kN, kPa and degrees.

    Raises
    ------
    InputError
        With every fault that was found, each with its file and line.
    """
    return read_case_with_notes(Path(path))[0]


def read_case_with_notes(path: Path) -> tuple[Case, list[Fault]]:
    """Return the case, and a note on each number that looks as if it were in another unit."""
    file = TomlFile(path)
    data = dict(file.data)
    units = file.check(UnitsTable, data.pop("units", {}), ("units",))
    case = file.check(Case, converted(data, units or UnitsTable()))
    if case is None or file.faults:
        raise InputError(*file.faults)
    return case, [file.fault(*slip) for slip in unit_slips(case, units)]
