"""Finding datasets: those shipped, and those in users' folders."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from ..solvers.method import OptionError
from .errors import Fault, InputError, suggest
from .formats.loader import MANIFEST, read_folder
from .model import Dataset, with_groups_joined

SHIPPED = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Catalogue:
    """The datasets that were found, and the errors of those that could not be read.

    Parameters
    ----------
    datasets : list of Dataset
        Those that were read.
    broken : dict
        An `InputError` for each folder that was not.
    replaced : list of str
        The ids of shipped datasets whose place a user's own has taken.
    """

    datasets: list[Dataset] = field(default_factory=list)
    broken: dict[Path, InputError] = field(default_factory=dict)
    replaced: list[str] = field(default_factory=list)


def shipped_ids() -> list[str]:
    """Return the ids of the datasets that come with the package."""
    return sorted(path.parent.name for path in SHIPPED.glob(f"*/{MANIFEST}"))


def locate(dataset: str | PathLike[str]) -> Path:
    """Return the folder of a dataset given by its path or, failing that, its shipped id."""
    path = Path(dataset)
    if path.name == MANIFEST and path.is_file():
        return path.parent
    if str(dataset) in shipped_ids() and not (path / MANIFEST).is_file():
        return SHIPPED / path
    if not path.is_dir():
        cause = f"is neither a folder nor a shipped dataset; {suggest(path.name, shipped_ids())}"
        raise InputError(Fault(path, cause))
    return path


def load_dataset(dataset: str | PathLike[str]) -> Dataset:
    """Read one dataset.

    Parameters
    ----------
    dataset : str or path-like
        Its folder, or the id of a shipped one.

    Returns
    -------
    Dataset
        In m, kN, kPa and degrees, whatever the units of its files.

    Raises
    ------
    InputError
        With every fault that was found, each with its file and line.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> load_dataset("tsagareli-1965").tests[0].observations[0].value
    8.51
    """
    return read_folder(locate(dataset))


def load_datasets(folders: str | PathLike[str] | Iterable[str | PathLike[str]] = ()) -> Catalogue:
    """Read the shipped datasets, and any of your own.

    Parameters
    ----------
    folders : str or path-like, or an iterable of them, optional
        Each is a dataset or a folder of datasets. One with a shipped id takes that one's place.

    Returns
    -------
    Catalogue
        A dataset with faults is listed in its ``broken``, and does not stop the others.

    Raises
    ------
    InputError
        If a folder is missing or holds no dataset.

    Examples
    --------
    >>> from earthbench.datasets import load_datasets
    >>> "leygue-1885" in [each.id for each in load_datasets().datasets]
    True
    """
    found = {name: read_folder(SHIPPED / name) for name in shipped_ids()}
    catalogue, owners = Catalogue(), dict[str, Path]()
    parents = [folders] if isinstance(folders, str | PathLike) else folders
    for folder in (each for parent in parents for each in _members(Path(parent))):
        name = folder.resolve().name
        try:
            if name in owners and owners[name].resolve() != folder.resolve():
                raise InputError(Fault(folder, f"has the same id as {owners[name]}"))
            dataset = read_folder(folder)
        except InputError as error:
            catalogue.broken[folder] = error
            continue
        if name in found and name not in owners:
            catalogue.replaced.append(name)
        found[name], owners[name] = dataset, folder
    catalogue.datasets.extend(with_groups_joined(found.values()))
    return catalogue


def narrowed(catalogue: Catalogue, only: Sequence[str]) -> Catalogue:
    """Keep only these datasets, each named by its id or its folder.

    One that is broken is an error.
    """
    known = {dataset.id: dataset for dataset in catalogue.datasets}
    broken = {folder.resolve().name: error for folder, error in catalogue.broken.items()}
    found = {}
    for name in only:
        if name in broken:
            raise broken[name]
        if name in known:
            found[name] = known[name]
        elif (Path(name) / MANIFEST).is_file():
            dataset = read_folder(Path(name))
            found[dataset.id] = dataset
        else:
            hint = suggest(name, known)
            raise OptionError(f"`only`: {name!r} is no dataset's id or folder; {hint}")
    replaced = [name for name in catalogue.replaced if name in found]
    return Catalogue(with_groups_joined(found.values()), replaced=replaced)


def _members(parent: Path) -> list[Path]:
    if (parent / MANIFEST).is_file():
        return [parent]
    if not parent.is_dir():
        raise InputError(Fault(parent, "is not a folder"))
    members = [path for path in parent.iterdir() if path.is_dir() and path.name[0] != "."]
    if not members:
        raise InputError(Fault(parent, f"holds no {MANIFEST} and no folders of datasets"))
    return sorted(members)
