"""What a report is asked to cover, and the study file that names it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from ...datasets.catalogue import Catalogue, load_datasets, narrowed
from ...datasets.errors import InputError
from ...datasets.files.toml import TomlFile
from ...datasets.formats.loader import MANIFEST
from ...solvers.arguments import listed
from ...solvers.case import Model
from ...solvers.method import Method, OptionError
from ..runs import registry
from .options import setting_of


@dataclass(frozen=True)
class Request:
    """The datasets, and the methods with their options set.

    The methods that the user has ``named`` are never folded away. Only a report that ``is_full``
    has the pages that need no dataset. It makes sub-groups ``by`` these tags, and without ``fits``
    it makes only the back-analyses that are asked for by name.
    """

    catalogue: Catalogue
    methods: list[Method]
    named: set[str]
    fem: bool
    is_full: bool
    by: tuple[str, ...] = ()
    fits: bool = True


class _Keys(Model):
    format: Literal[1] = 1
    datasets: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    plugins: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    fem: Annotated[bool, Field(strict=True)] = True
    options: dict[str, dict[str, Any]] = Field(default_factory=dict)
    by: tuple[str, ...] | str = ()
    fits: Annotated[bool, Field(strict=True)] = True


@dataclass(frozen=True)
class StudyFile:
    """What a study asks for, with paths that hold from the working folder."""

    datasets: list[Path] = field(default_factory=list)
    only: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    fem: bool = True
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    by: tuple[str, ...] = ()
    fits: bool = True


def chosen_methods(wanted: tuple[str | Method, ...], fem: bool) -> list[Method]:
    """Return the methods that are named or, if none is, all that there are."""
    chosen = registry.chosen_methods(wanted) if wanted else registry.methods(numerical=fem)
    for method in chosen:
        if method.numerical and not fem:
            raise OptionError(f"{method.name} is asked for, but the numerical methods are left out")
    return chosen


def read_study(path: Path) -> StudyFile:
    """Read a study and load its plug-ins, or raise ``InputError`` with the line of each fault."""
    file = TomlFile(path)
    keys = file.check(_Keys, file.data)
    if keys is None:
        raise InputError(*file.faults)
    datasets = _existing(file, "datasets", keys.datasets)
    for plugin in _existing(file, "plugins", keys.plugins):
        registry.load_plugin(plugin)
    only = []
    for name in keys.only:
        is_a_folder = (path.parent / name / MANIFEST).is_file()
        only.append(str(path.parent / name) if is_a_folder else name)
    if not file.faults:
        _check_datasets(file, datasets, only)
        _check_methods(file, keys)
    if file.faults:
        raise InputError(*file.faults)
    return StudyFile(
        datasets, only, list(keys.methods), keys.fem, keys.options, listed(keys.by), keys.fits
    )


def _existing(file: TomlFile, key: str, names: tuple[str, ...]) -> list[Path]:
    found = []
    for name in names:
        path = file.path.parent / name
        if "\0" in name or not path.exists():
            file.refuse((key,), f"there is no {name!r} beside the study")
        else:
            found.append(path)
    return found


def _check_datasets(file: TomlFile, folders: list[Path], only: list[str]) -> None:
    catalogue = Catalogue()
    try:
        catalogue = load_datasets(folders)
    except InputError as error:
        file.refuse(("datasets",), str(error))
    try:
        narrowed(catalogue, [] if file.faults else only)
    except OptionError as error:
        file.refuse(("only",), str(error).removeprefix("`only`: "))


def _check_methods(file: TomlFile, keys: _Keys) -> None:
    try:
        chosen = {method.name: method for method in chosen_methods(keys.methods, keys.fem)}
    except OptionError as error:
        file.refuse(("methods",), str(error))
        return
    for name, own in keys.options.items():
        if name not in chosen:
            file.refuse(("options", name), f"{name!r} is not among the methods that are run")
            continue
        for key, given in own.items():
            try:
                setting_of(chosen[name], key, given)
            except OptionError as error:
                file.refuse(("options", name, key), str(error))
