"""Adding a table of tests: each row becomes a test of the dataset, by the table's recipe."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from ...solvers.arguments import listed
from ...solvers.case import Case
from ...solvers.parameters import KEYS
from ..errors import Fault, InputError, suggest
from ..files.numbers import Decimal
from ..files.text import decode
from ..files.toml import TomlFile
from ..formats.loader import MANIFEST, read_folder
from ..formats.schema import check_id
from ..importer.proposal.questions import Stated
from ..importer.proposal.table_proposer import propose_table
from ..importer.source import Source, cut
from ..importer.table_reader import Entry, Rows, on_one_line
from ..importer.table_recipe import MOST_ROWS, TableRecipe, is_of_the_case, read_table_recipe
from ..model import Dataset, Obtained, Parameter
from .addition import check_target, short_name
from .draft import copy_folder, keep_original, store

RECIPE_SUFFIX = ".recipe.toml"


@dataclass(frozen=True)
class _Table:
    """A table that has been read, and what the user says of all its tests."""

    source: Source
    recipe: TableRecipe
    tests: dict[int, Entry]
    citation: str
    title: str
    obtained: Obtained
    parameters: Mapping[str, Parameter]


def add_table(
    file: str | PathLike[str],
    into: str | PathLike[str],
    name: str,
    *,
    columns: Sequence[str] = (),
    units: Sequence[str] = (),
    series: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    recipe: str | PathLike[str] | None = None,
    case: Case | None = None,
    changes: Mapping[str, Any] | None = None,
    citation: str = "",
    title: str = "",
    obtained: Obtained | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    append: bool = False,
    force: bool = False,
    dry_run: bool = False,
) -> tuple[Dataset, TableRecipe]:
    """Make or extend a dataset from a table that has a row for each test, all or nothing.

    Parameters
    ----------
    file : str or path-like
        Delimited text or a workbook, with up to 5,000 tests under a header.
    into : str or path-like
        A folder of datasets.
    name : str
        The dataset's id, which names its folder there.
    columns : sequence of str, optional
        The roles that the headers do not give, as 'K_horizontal=K', 'phi=Angle' or 'tag=Dr'. A role
        is a key of the case, 'state', 'thrust' (horizontal), 'thrust_inclined', 'K_horizontal',
        'K_inclined', 'moment', 'resultant' (its height), 'slip_angle', 'uncertainty', 'name',
        'reference', 'group', 'note', 'excluded', 'tag', or '-' to skip the column.
    units : sequence of str, optional
        The units that the headers do not give, as 'gamma=pcf'.
    series : str, optional
        The name or number of the sheet, if there are several.
    decimal : {'point', 'comma'}, optional
        The decimal mark, where the numbers leave it in doubt.
    encoding : str, optional
        A legacy code page, such as 'cp1251'.
    recipe : str or path-like, optional
        A recipe that was made for this table, or for another that has the same columns.
    case : Case, optional
        The wall that gives whatever a row lacks.
    changes : mapping, optional
        Keys for the rows that lack them, in m, kN, kPa and degrees. They win over `case`.
    citation : str, optional
        Of the table itself. It is needed unless every row has a reference.
    title : str, optional
        Of a new dataset.
    obtained : {'recorded', 'tabulated', 'digitised', 'derived', 'unstated'}, optional
        How the values were got.
    parameters : mapping, optional
        A `Parameter` for keys of the case, such as ``phi``. A row's own uncertainty wins.
    append : bool, default False
        Extend a dataset that exists.
    force : bool, default False
        Replace a dataset that exists. It cannot go with `append`.
    dry_run : bool, default False
        Check it all and return what would be stored, but change nothing.

    Returns
    -------
    dataset : Dataset
        As it now reads back, with the new tests last. Its ``notes`` are those on the table.
    recipe : object
        Its ``as_toml()`` says how the tests were made.

    Raises
    ------
    InputError
        With every faulty row, or with the argument that would settle a doubt. Nothing is changed.
    """
    try:
        target = Path(into) / check_id(name)
    except ValueError as error:
        raise InputError(Fault("`name`", str(error))) from None
    if append and force:
        raise InputError(Fault("`force`", "cannot go with `append` for a table; choose one"))
    earlier = None if recipe is None else read_table_recipe(Path(recipe))
    encoding = encoding or (earlier.encoding if earlier else None)
    source = cut(Path(file), encoding, MOST_ROWS)
    stated = Stated(listed(columns), listed(units), series=series)
    proposed, notes = propose_table(source, stated, earlier)
    given = {"encoding": encoding, "decimal": decimal, "case": case}
    amended = {key: value for key, value in given.items() if value is not None}
    values = {short_name(key): value for key, value in (changes or {}).items()}
    used = proposed.model_copy(update=amended | {"changes": proposed.changes | values})
    rows = Rows(source, used, is_cited=bool(on_one_line(citation)))
    origins = {short_name(key): value for key, value in (parameters or {}).items()}
    for key in origins:
        if not is_of_the_case(key):
            raise InputError(Fault("an origin", f"{key!r} is unknown; {suggest(key, KEYS)}"))
    about = on_one_line(citation), on_one_line(title), obtained or "unstated", origins
    table = _Table(source, used, rows.tests, *about)
    drafted, stored = store(target, partial(_drafted, target, table, append, force), dry_run)
    return replace(stored or drafted, notes=(*notes, *rows.notes, *drafted.notes)), used


def _drafted(target: Path, table: _Table, append: bool, force: bool, folder: Path) -> Dataset:
    """Write the dataset as it is to be in a new folder, and read it back.

    Its notes and faults are given at the lines of the table.
    """
    check_target(target, append or force)
    path = table.source.path
    base = read_folder(target) if append and target.exists() else None
    citation = table.citation or f"The works that are cited in {on_one_line(path.name)}"
    folder.mkdir()
    if base:
        text = _text_to_extend(base, table)
        copy_folder(target, folder)
    else:
        head = {"format": 1, "title": table.title or target.name}
        head |= {"made_up": table.recipe.made_up or None, "source": {"citation": citation}}
        text = tomli_w.dumps(_without_blanks(head))
    original = keep_original(folder, "table", path, table.source.content)
    (folder / f"{original}{RECIPE_SUFFIX}").write_bytes(table.recipe.as_toml().encode())

    tests, notes = _completed(table, base, original)
    blocks = ["\n" + tomli_w.dumps({"tests": [_without_blanks(test)]}) for test in tests]
    (folder / MANIFEST).write_bytes("".join([text, *blocks]).encode(errors="replace"))
    starts = list(accumulate(part.count("\n") for part in (text, *blocks)))
    lines = list(table.tests)

    def at_their_rows(faults: Sequence[Fault]) -> Iterator[Fault]:
        for fault in faults:
            if fault.file == folder / MANIFEST and fault.line and fault.line > starts[0]:
                line = lines[bisect_right(starts, fault.line - 1) - 1]
                cause = fault.cause.replace("[units]", "`units`")
                yield Fault(path, cause, line, (fault.field or "").rpartition(".")[2])

    try:
        dataset = read_folder(folder)
    except InputError as error:
        raise InputError(*(list(at_their_rows(error.faults)) or error.faults)) from None
    return replace(dataset, notes=(*notes, *at_their_rows(dataset.notes)))


def _text_to_extend(base: Dataset, table: _Table) -> str:
    """Return a dataset's own TOML, if the table's tests would mean the same at its end."""
    assert base.folder is not None
    file = TomlFile(base.folder / MANIFEST)
    text = decode(file.path, file.content)[0]
    is_shared = file.data.keys() & {"case", "units", "parameters"}
    originals = {test["row"]["table"] for test in file.data["tests"] if "row" in test}
    recipes = [read_table_recipe(base.folder / f"{each}{RECIPE_SUFFIX}") for each in originals]
    sheets = {(each.file_sha256, each.sheet_number) for each in recipes}
    if is_shared or not re.search(r"^\s*\[\[tests\]\]", text, re.MULTILINE):
        cause = "has a shared [case], [units] or [parameters], or no [[tests]]"
    elif table.recipe.made_up and not base.made_up:
        cause = "is not made up, as the table is"
    elif table.title and table.title != base.title:
        cause = "has a title already"
    elif (table.recipe.file_sha256, table.recipe.sheet_number) in sheets:
        cause = "has this table already"
    else:
        return text.rstrip("\n") + "\n"
    raise InputError(Fault(base.folder, f"{cause}, so `append` cannot add the table to it"))


def _completed(
    table: _Table, base: Dataset | None, original: str
) -> tuple[list[Entry], list[Fault]]:
    """Give each test its id, source and origins, and return them with notes on any new names."""
    path, faults, notes, tests = table.source.path, [], [], []
    held = {(test.id.casefold(), base.source_of(test)) for test in base.tests} if base else set()
    taken = {name for name, _ in held}
    for line, test in table.tests.items():
        name, reference = test["id"], test["source"]["citation"]
        source = {"citation": reference, "through": table.citation}
        if not reference:
            is_the_datasets = base is None or base.citation == table.citation
            source = {} if is_the_datasets else {"citation": table.citation}
        wanted = _as_id(name) or f"line-{line}"
        if name and base and (wanted.casefold(), source.get("citation", base.id)) in held:
            faults.append(Fault(path, f"{base.id} has the test {name!r:.40} already", line))
        free = wanted
        while free.casefold() in taken:
            free += f"-line-{line}"
        taken.add(free.casefold())
        note = test["note"]
        if name and free != name:
            note = f"The table calls it {name}. {note}".strip()
            why = "is taken" if free != wanted else "cannot name a file"
            if free != name.replace(" ", "-"):
                notes.append(Fault(path, f"{name!r:.40} {why}, so the test is called {free}", line))
        origins = {key: dict(vars(each)) for key, each in table.parameters.items()}
        for key, spread in test["parameters"].items():
            origins.setdefault(key, {"origin": "unstated"})["uncertainty"] = spread
        observations = [each | {"obtained": table.obtained} for each in test["observations"]]
        own = {"id": free, "source": source, "note": note, "parameters": origins}
        own |= {"observations": observations, "row": {"table": original, "line": line}}
        tests.append(test | own)
    if faults:
        raise InputError(*faults)
    return tests, notes


def _as_id(name: str) -> str:
    """Return the nearest id to a name, which is empty if there is none."""
    text = re.sub(r"[^\w.-]+", "-", name).encode()[:60].decode(errors="ignore").strip("-._")
    try:
        return check_id(text)
    except ValueError:
        return ""


def _without_blanks(value: Any) -> Any:
    """Leave out of any tables the keys that are empty, since TOML has no value for nothing."""
    if isinstance(value, dict):
        kept = {key: each for key, each in value.items() if each not in (None, "", {}, [])}
        return {key: _without_blanks(each) for key, each in kept.items()}
    return list(map(_without_blanks, value)) if isinstance(value, list) else value
