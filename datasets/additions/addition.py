"""Adding measurements: a new dataset, another test, or the points of a shipped set-up."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...solvers.arguments import listed
from ...solvers.case import Case
from ...solvers.parameters import KEYS, ParameterName, full_name, with_values
from ..catalogue import load_dataset
from ..errors import Fault, InputError, suggest
from ..files.toml import explain, field_name
from ..formats.loader import MANIFEST, read_folder
from ..formats.schema import check_id, check_program
from ..importer.readings import Imported
from ..model import Dataset, Observation, Obtained, Parameter, WallTest
from ..quantities import QUANTITIES
from ..units import parse_displacement
from .draft import Draft, copy_folder, store


@dataclass(frozen=True)
class Scalar:
    """An observation other than a pressure, in any unit of its kind.

    Parameters
    ----------
    quantity : {'thrust_horizontal', 'moment', 'height', 'slip_angle', 'overturning_ratio'}
        What was measured, with the sign of a `Result`.
    value : float
        In `unit`.
    unit : str
        Such as 'kN/m' or 'lb/ft'.
    uncertainty : float, optional
        One standard deviation, in `unit`.
    """

    quantity: str
    value: float
    unit: str
    uncertainty: float | None = None


@dataclass(frozen=True, kw_only=True)
class Addition:
    """What to add to one test.

    The wall is `case`, or else that of the test which already has this id in the dataset or in
    `setup`.

    Parameters
    ----------
    points : Imported, optional
        A pressure profile or a test log, from `import_points`.
    scalars : Scalar or sequence of Scalar, optional
        Other observations.
    case : Case, optional
        The wall of a new test.
    setup : str, optional
        The shipped id or the folder of a dataset to take the wall from.
    test : str, optional
        The test's id; a new test is numbered by default.
    citation : str, optional
        The source; a new dataset needs it.
    title : str, optional
        Of a new dataset.
    obtained : {'recorded', 'tabulated', 'digitised', 'derived', 'unstated'}, optional
        How the values were got.
    uncertainty : float, optional
        One standard deviation of every pressure, in the unit of `points`.
    parameters : mapping, optional
        A `Parameter` for keys of the case, such as ``phi``.
    displacement : str, optional
        Of the wall when `scalars` were measured, such as '2 mm'. By default, the limit state's.
    limit : str, optional
        The displacement of the stage that is the limit state, unless `points` names it.
    changes : mapping, optional
        Keys of the case that differ in this new test, such as ``{'movement': 'rotation-base'}``, in
        m, kN, kPa and degrees. With no `case` or `setup`, they change the dataset's first wall.
    computed_by : str, optional
        The name of another program, if the values are its prediction and not a measurement.
    """

    points: Imported | None = None
    scalars: Sequence[Scalar] = ()
    case: Case | None = None
    setup: str | None = None
    test: str | None = None
    citation: str = ""
    title: str = ""
    obtained: Obtained | None = None
    uncertainty: float | None = None
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    displacement: str | None = None
    limit: str | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)
    computed_by: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "scalars", listed(self.scalars))


def add_to_dataset(
    into: str | PathLike[str],
    name: str,
    addition: Addition,
    *,
    append: bool = False,
    force: bool = False,
    finish: Callable[[Path, WallTest], None] | None = None,
    dry_run: bool = False,
) -> tuple[Dataset, WallTest]:
    """Make or extend a dataset on disk, all at once or not at all.

    Writers to one dataset take turns, whatever processes they are in.

    Parameters
    ----------
    into : str or path-like
        A folder of datasets.
    name : str
        The dataset's id, which names its folder there.
    addition : Addition
        The measurements and their wall.
    append : bool, default False
        Extend a dataset that exists.
    force : bool, default False
        Replace a dataset that exists; with `append`, only what the test has of the same kind
        at the same stage.
    finish : callable, optional
        ``finish(folder, test)`` may put more files in the folder before it takes its place.
    dry_run : bool, default False
        Check it all and return what would be stored, but change nothing.

    Returns
    -------
    dataset : Dataset
        As it now reads back.
    test : WallTest
        The test that was added to.

    Raises
    ------
    InputError
        If the addition is incomplete or clashes with what is there. Nothing is changed.
    """
    for argument, text in (("`name`", name), ("`test`", addition.test or "a")):
        try:
            check_id(text)
        except ValueError as error:
            raise InputError(Fault(argument, str(error))) from None
    if addition.computed_by is not None:
        _check_computed(addition, addition.computed_by)
    target = Path(into) / name
    drafted: list[tuple[Dataset, WallTest]] = []

    def write(folder: Path) -> str:
        drafted.clear()
        drafted.append(_drafted(folder, target, addition, append, force))
        return drafted[0][1].id

    def finish_draft(folder: Path, _: str) -> None:
        _dataset, test = drafted.pop()  # so that a long log is not held twice as it is read back
        if finish:
            finish(folder, test)

    test_id, stored = store(target, write, dry_run, finish_draft)
    dataset = stored or drafted[0][0]
    return dataset, next(each for each in dataset.tests if each.id == test_id)


def _check_computed(addition: Addition, program: str) -> None:
    try:
        check_program(program)
    except ValueError as error:
        raise InputError(Fault("`computed_by`", str(error))) from None
    if addition.limit or (addition.points and addition.points.limit):
        cause = "names a measured stage; a computed result with no displacement is the limit's"
        raise InputError(Fault("`limit`", cause))
    for scalar in addition.scalars:
        quantity = QUANTITIES.get(scalar.quantity)
        if quantity and quantity.needs_structure:
            cause = f"give a computed moment, not {quantity.with_article}"
            raise InputError(Fault("`scalars`", cause))


def _drafted(
    folder: Path, target: Path, addition: Addition, append: bool, force: bool
) -> tuple[Dataset, WallTest]:
    """Write the dataset as it is to be in a new folder, and read it back."""
    check_target(target, append or force)
    base = read_folder(target) if append and target.exists() else None
    setup = load_dataset(addition.setup) if addition.setup else None
    if base is None and setup and setup.id == target.name:
        base = setup  # under its own id a set-up is copied whole, so that the copy stands in for it
    wall = _wall(addition, base, setup)
    _check_moment(addition.points, wall.case)
    if not (base or setup or addition.citation.strip()):
        raise InputError(Fault("`citation`", "a new dataset needs its source"))
    if addition.points is None and not (addition.scalars or addition.limit):
        raise InputError(Fault("`points`", "give these, or `scalars`"))

    folder.mkdir()
    if base and base.folder:
        copy_folder(base.folder, folder)
    draft = Draft(folder)
    if base is None:
        _describe(draft, target.name, addition, setup)
    elif draft.test(wall.id) is not None:
        _make_room(draft, base, wall.id, addition, force)
    _edit(draft, wall, addition)
    return _read_back(folder, wall)


def check_target(target: Path, may_exist: bool) -> None:
    """Refuse a folder that is no dataset's own, or one that would be overwritten unasked."""
    if target.is_symlink() or (target.exists() and not (target / MANIFEST).is_file()):
        raise InputError(
            Fault(target, "exists and is not a dataset's own folder; choose another `name`")
        )
    if target.exists() and not may_exist:
        cause = "exists already; `append=True` adds to it and `force=True` replaces it"
        raise InputError(Fault(target, cause))


def wall_of(addition: Addition, extended: Path | None) -> Case:
    """Return the wall that an addition is for, in a new dataset or in the one that it extends."""
    base = read_folder(extended) if extended and extended.exists() and not addition.case else None
    return _wall(addition, base, load_dataset(addition.setup) if addition.setup else None).case


def _check_moment(points: Imported | None, case: Case) -> None:
    """Refuse a moment of load cells that is not this wall's."""
    recipe = points.recipe if points else None
    if recipe and any(cell.position for block in recipe.blocks for cell in block.load_cells):
        if case.wall.batter:
            cause = "load cells give the moment only of a vertical wall; leave their depths out"
            raise InputError(Fault("`columns`", cause))
        if recipe.height not in (None, case.wall.height):
            cause = (
                f"their moment is about the foot of a wall {recipe.height:g} m high, not this one"
            )
            raise InputError(Fault("`points`", cause))


def _wall(addition: Addition, base: Dataset | None, setup: Dataset | None) -> WallTest:
    """Return the id, the case and the parameters of the test that is added to."""
    taken = [test.id for test in base.tests] if base else []
    if addition.case and setup:
        raise InputError(Fault("`case`", "cannot go with `setup`, which gives the wall"))
    numbered = (f"test-{n}" for n in count(len(taken) + 1))
    new_id = addition.test or next(each for each in numbered if each not in taken)
    if addition.case:
        wall = WallTest(new_id, addition.case)
    elif addition.changes and base and not setup:
        wall = replace(base.tests[0], id=new_id)
    else:
        wall = _named_test(addition.test, setup or base)
    if wall.id in taken and (addition.case or addition.changes):
        argument = "`case`" if addition.case else "`changes`"
        cause = f"the test {wall.id} has its wall; leave {argument} out, or name a new `test`"
        raise InputError(Fault(argument, cause))
    return _changed(wall, addition.changes) if addition.changes else wall


def _named_test(name: str | None, owner: Dataset | None) -> WallTest:
    if owner is None:
        raise InputError(Fault("`case`", "give the wall, or else `setup`"))
    tests = {test.id: test for test in owner.tests}
    name = name or (owner.tests[0].id if len(tests) == 1 else "")
    if name not in tests:
        cause = f"name a test of {owner.id} ({suggest(name, tests)}), or give `case` for a new one"
        raise InputError(Fault("`test`", cause))
    return tests[name]


def _changed(wall: WallTest, changes: Mapping[str, Any]) -> WallTest:
    """Return the test with these keys of its case changed. Their origins are no longer known."""
    changes = {short_name(name): value for name, value in changes.items()}
    known = ["state", *KEYS]
    for name in changes:
        if name != "state" and not ParameterName.parse(name).key:
            raise InputError(Fault("`changes`", f"{name!r} is unknown; {suggest(name, known)}"))
    try:
        of_the_wall = {name: value for name, value in changes.items() if name != "state"}
        data = with_values(wall.case, of_the_wall).model_dump(mode="json", exclude_defaults=True)
        case = Case.model_validate(data | {"state": changes.get("state", wall.case.state)})
    except LookupError as error:
        raise InputError(Fault("`changes`", str(error))) from None
    except ValidationError as error:
        faults = [
            Fault("`changes`", explain(Case, e), field=field_name(e["loc"])) for e in error.errors()
        ]
        raise InputError(*faults) from None
    changed = {ParameterName.parse(name).key for name in changes}
    kept = {k: v for k, v in wall.parameters.items() if ParameterName.parse(k).key not in changed}
    return replace(wall, case=case, parameters=kept)


def short_name(name: str) -> str:
    """Take a key as a case file has it, such as ``box.length``, as well as by its own name."""
    for key in KEYS.values():
        if name == ".".join([*key.table, str(key.field)]):
            return key.name
    return full_name(name)


def _describe(draft: Draft, name: str, addition: Addition, setup: Dataset | None) -> None:
    draft.document["title"] = addition.title.strip() or (setup.title if setup else name)
    citation = addition.citation.strip() or (setup.citation if setup else "")
    through = {"through": setup.through} if setup and setup.through else {}
    draft.document["source"] = {"citation": citation, **through}


def _make_room(draft: Draft, base: Dataset, name: str, addition: Addition, force: bool) -> None:
    """Refuse, or with ``force`` take out, what the test has of the same kind at the same stage."""
    test = next(each for each in base.tests if each.id == name)
    new = _kinds_and_stages(addition, test.case)
    program = addition.computed_by
    held = test.computed.get(program, ()) if program else test.observations
    clashes, kept_files = [], []
    for each in held:
        if (each.quantity, each.displacement) in new:
            clashes.append(each)
        else:
            kept_files.append(each.file)
    if clashes and not force:
        cause = f"the test {name} has a {_described(clashes[0])} already; `force=True` replaces it"
        raise InputError(Fault("`test`", cause))

    assert base.folder is not None
    manifest = base.folder / MANIFEST
    files = {each.file for each in clashes if each.file and each.file != manifest}
    for file in kept_files:
        if file in files:
            cause = f"that stage is one of several in {file}; replace them all, or edit that file"
            raise InputError(Fault("`force`", cause))
    scalars = [each for each in held if each.file == manifest]
    indices = [index for index, each in enumerate(scalars) if each in clashes]
    paths = [file.relative_to(base.folder).as_posix() for file in files]
    draft.remove(name, program, indices, paths)


def _kinds_and_stages(addition: Addition, case: Case) -> set[tuple[str, float | None]]:
    try:
        moved = parse_displacement(addition.displacement, case) if addition.displacement else None
    except ValueError as error:
        raise InputError(Fault("`displacement`", str(error))) from None
    read = addition.points.observations(case) if addition.points else []
    found = {(each.quantity, each.displacement) for each in read}
    return found | {(scalar.quantity, moved) for scalar in addition.scalars}


def _described(observation: Observation) -> str:
    what = "profile" if observation.depth is not None else QUANTITIES[observation.quantity].label
    stage = observation.displacement
    return what if stage is None else f"{what} at {1000 * stage:g} mm"


def _edit(draft: Draft, wall: WallTest, addition: Addition) -> None:
    name, parameters = wall.id, dict(addition.parameters)
    if draft.test(name) is None:
        draft.add_test(name, wall.case)
        unstated = ("unit_weight", "phi", "delta", *draft.document.get("parameters", ()))
        parameters = {
            **dict.fromkeys(unstated, Parameter("unstated")),
            **wall.parameters,
            **parameters,
        }
    draft.set_parameters(name, parameters)

    citation, points = addition.citation.strip(), addition.points
    note = "" if citation == draft.document["source"]["citation"] else citation
    if limit := (points and points.limit) or addition.limit:
        draft.test(name)["limit"] = limit
    for scalar in addition.scalars:
        about = {"displacement": addition.displacement, "obtained": addition.obtained or "unstated"}
        draft.add_scalar(
            name, {**vars(scalar), **about, "note": note, "computed_by": addition.computed_by}
        )
    if points:
        obtained = addition.obtained or points.obtained
        details = {"uncertainty": addition.uncertainty, "obtained": obtained, "note": note}
        details["computed_by"] = addition.computed_by
        floored = points.with_uncertainty(addition.uncertainty) if points.figure else points
        draft.add_file(name, floored, details)
    draft.save()


def _read_back(folder: Path, wall: WallTest) -> tuple[Dataset, WallTest]:
    """Read the draft, and refuse a wall that has taken on a key of the dataset's shared case."""
    try:
        dataset = read_folder(folder)
    except InputError as error:
        faults = (replace(fault, file="the new test", line=None) for fault in error.faults)
        raise InputError(*faults) from None
    test = next(each for each in dataset.tests if each.id == wall.id)
    for key in KEYS.values():
        if key.default is None and key.is_used(test.case) and not key.is_used(wall.case):
            cause = f"has no {key.name}, so it would take that of the dataset's shared [case]"
            raise InputError(Fault("`case`", cause))
    return dataset, test
