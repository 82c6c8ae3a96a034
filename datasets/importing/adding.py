"""Adding measurements: a new dataset, another test, or the points of a shipped set-up."""

import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from ...solvers.case import Case
from ...solvers.listing import listed
from ..catalogue import load_dataset
from ..errors import Fault, InputError, suggest
from ..files.atomic import uninterrupted
from ..model import QUANTITIES, Dataset, Obtained, Parameter, WallTest
from ..stored.loader import MANIFEST, read_folder
from ..stored.schema import check_id
from ..units import parse_displacement
from .converting import as_observations, with_uncertainty
from .draft import Draft
from .reading import Imported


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
    target = Path(into) / name
    _check_target(target, append or force)
    base = read_folder(target) if append and target.exists() else None
    setup = load_dataset(addition.setup) if addition.setup else None
    # Under its own id a set-up is copied whole, so that the copy can stand in for it.
    base = base or (setup if setup and setup.id == name else None)
    test, source = _find_test(addition, base, setup)
    if not (base or setup or addition.citation.strip()):
        raise InputError(Fault("`citation`", "a new dataset needs its source"))
    if addition.points is None and not (addition.scalars or addition.limit):
        raise InputError(Fault("`points`", "give these, or `scalars`"))

    if not dry_run:
        target.parent.mkdir(parents=True, exist_ok=True)
    beside = None if dry_run else target.parent
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=beside) as scratch:
        stage = Path(scratch) / name
        stage.mkdir()
        if base and base.folder:
            shutil.copytree(base.folder, stage, copy_function=shutil.copyfile, dirs_exist_ok=True)
            stage.chmod(stage.stat().st_mode | 0o700)  # an installed copy may be read-only
        draft = Draft(stage)
        if base is None:
            _describe(draft, name, addition, setup)
        _make_room(draft, base, test, addition, force)
        _edit(draft, test, source, addition)
        dataset, written = _read_back(stage, test, addition.case)
        if dry_run:
            return dataset, written
        if finish:
            finish(stage, written)
        _swap(stage, target, Path(scratch) / ".replaced")
    dataset = read_folder(target)
    return dataset, next(each for each in dataset.tests if each.id == test)


def _check_target(target: Path, may_exist: bool) -> None:
    if target.is_symlink() or (target.exists() and not (target / MANIFEST).is_file()):
        raise InputError(
            Fault(target, "exists and is not a dataset's own folder; choose another `name`")
        )
    if target.exists() and not may_exist:
        cause = "exists already; `append=True` adds to it and `force=True` replaces it"
        raise InputError(Fault(target, cause))


def _find_test(
    addition: Addition, base: Dataset | None, setup: Dataset | None
) -> tuple[str, WallTest | None]:
    """The test's id, and the test that gives its wall if ``case`` does not."""
    if addition.case and setup:
        raise InputError(Fault("`case`", "cannot go with `setup`, which gives the wall"))
    if addition.case:
        taken = {test.id for test in base.tests} if base else set()
        if addition.test in taken:
            cause = f"the test {addition.test} has its wall; leave `case` out, or name a new `test`"
            raise InputError(Fault("`case`", cause))
        numbered = (f"test-{n}" for n in range(len(taken) + 1, 2 * len(taken) + 2))
        return addition.test or next(name for name in numbered if name not in taken), None
    owner = setup or base
    if owner is None:
        raise InputError(Fault("`case`", "give the wall, or else `setup`"))
    tests = {test.id: test for test in owner.tests}
    name = addition.test or (owner.tests[0].id if len(tests) == 1 else "")
    if name not in tests:
        cause = f"name a test of {owner.id} ({suggest(name, tests)}), or give `case` for a new one"
        raise InputError(Fault("`test`", cause))
    return name, tests[name]


def _describe(draft: Draft, name: str, addition: Addition, setup: Dataset | None) -> None:
    draft.document["title"] = addition.title.strip() or (setup.title if setup else name)
    citation = addition.citation.strip() or (setup.citation if setup else "")
    through = {"through": setup.through} if setup and setup.through else {}
    draft.document["source"] = {"citation": citation, **through}


def _make_room(
    draft: Draft, base: Dataset | None, name: str, addition: Addition, force: bool
) -> None:
    """Refuse, or with ``force`` take out, what the test has of the same kind at the same stage."""
    test = next((each for each in base.tests if each.id == name), None) if base else None
    if not (base and base.folder and test):
        return
    try:
        moved = addition.displacement and parse_displacement(addition.displacement, test.case)
    except ValueError as error:
        raise InputError(Fault("`displacement`", str(error))) from None
    new = {
        (scalar.quantity, None if addition.displacement is None else moved)
        for scalar in addition.scalars
    }
    if addition.points:
        new |= {(o.quantity, o.displacement) for o in as_observations(addition.points, test.case)}
    clashes = [o for o in test.observations if (o.quantity, o.displacement) in new]
    if clashes and not force:
        what = "profile" if clashes[0].depth is not None else QUANTITIES[clashes[0].quantity].label
        when = "" if (stage := clashes[0].displacement) is None else f" at {1000 * stage:g} mm"
        cause = f"the test {name} has a {what}{when} already; `force=True` replaces it"
        raise InputError(Fault("`test`", cause))

    manifest, files = base.folder / MANIFEST, {o.file for o in clashes}
    lost = [
        o
        for o in test.observations
        if o.file in files - {manifest} and (o.quantity, o.displacement) not in new
    ]
    if lost:
        cause = (
            f"that stage is one of several in {lost[0].file}; replace them all, or edit that file"
        )
        raise InputError(Fault("`force`", cause))
    scalars = [o for o in test.observations if o.file == manifest]
    draft.remove(
        name,
        [index for index, o in enumerate(scalars) if (o.quantity, o.displacement) in new],
        [file.relative_to(base.folder).as_posix() for file in files if file],
    )


def _edit(draft: Draft, name: str, source: WallTest | None, addition: Addition) -> None:
    parameters = dict(addition.parameters)
    case = addition.case or (source.case if source else None)
    if draft.test(name) is None and case:
        draft.add_test(name, case)
        unstated = ("unit_weight", "phi", "delta", *draft.document.get("parameters", ()))
        known = source.parameters if source else {}
        parameters = {**dict.fromkeys(unstated, Parameter("unstated")), **known, **parameters}
    draft.set_parameters(name, parameters)

    own, points = addition.citation.strip(), addition.points
    note = own if own != draft.document["source"]["citation"] else ""
    if limit := (points and points.limit) or addition.limit:
        draft.test(name)["limit"] = limit
    for scalar in addition.scalars:
        about = {"displacement": addition.displacement, "obtained": addition.obtained or "unstated"}
        draft.add_scalar(name, {**vars(scalar), **about, "note": note})
    if points:
        obtained = addition.obtained or ("digitised" if points.digitised else "unstated")
        details = {"uncertainty": addition.uncertainty, "obtained": obtained, "note": note}
        floored = with_uncertainty(points, addition.uncertainty) if points.figure else points
        draft.add_file(name, floored, details)
    draft.save()


def _read_back(stage: Path, name: str, case: Case | None) -> tuple[Dataset, WallTest]:
    try:
        dataset = read_folder(stage)
        test = next(each for each in dataset.tests if each.id == name)
    except InputError as error:
        faults = (replace(fault, file="the new test", line=None) for fault in error.faults)
        raise InputError(*faults) from None
    if case and case.ground.water_depth is None and test.case.ground.water_depth is not None:
        raise InputError(
            Fault("`case`", "is dry, but the dataset's shared [case] has a water table")
        )
    if case and case.box.length is None and test.case.box.length is not None:
        raise InputError(Fault("`case`", "has no box, but the dataset's shared [case] has one"))
    if case and case.box.delta is None and test.case.box.delta is not None:
        raise InputError(Fault("`case`", "needs box.delta, or it would take the dataset's own"))
    return dataset, test


def _swap(stage: Path, target: Path, aside: Path) -> None:
    with uninterrupted():
        if target.exists():
            target.rename(aside)
        try:
            stage.rename(target)
        except OSError:
            if aside.exists():
                aside.rename(target)
            raise
