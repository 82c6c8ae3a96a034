"""A dataset once it has been read: everything in m, kN, kPa and degrees."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from ..solvers.case import Case
from ..solvers.notebook import html_card
from ..solvers.result import Side
from .errors import Fault
from .quantities import QUANTITIES, Structure

Origin = Literal["measured", "assumed", "recovered", "fitted", "unstated"]
Obtained = Literal["recorded", "tabulated", "digitised", "derived", "unstated"]
Basis = Literal["independent", "calibrated", "unstated"]

# The fields of an observation that its JSON has.
_SHOWN = (
    "quantity", "depth", "displacement", "value", "uncertainty", "obtained", "note", "calibration",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Observation:
    """One measured number.

    Parameters
    ----------
    quantity : str
        One of 'pressure' [kPa], 'thrust_horizontal' [kN/m], 'moment' [kN·m/m], 'height' [m],
        'slip_angle' [°] and 'overturning_ratio' [-], with the signs of a `Result`.
    value : float
        In the quantity's unit.
    depth : float, optional
        Of a pressure, below the top of the wall [m].
    uncertainty : float, optional
        One standard deviation, in the quantity's unit.
    side : {'below', 'above'}
        The layer of a pressure that lies on a boundary.
    obtained : {'recorded', 'tabulated', 'digitised', 'derived', 'unstated'}
        How the value was got.
    note : str, optional
        Anything else that a reader should know.
    file : pathlib.Path, optional
        Where it is stored.
    line : int, optional
        Its line there.
    displacement : float, optional
        Of the wall when it was measured, as in a `Wall`. Without one it is the limit state's [m].
    calibration : float, optional
        The relative standard deviation of the instrument's gain. It is one error, shared by all the
        readings of this quantity in the group that state the same value [-].
    """

    quantity: str
    value: float
    depth: float | None = None
    uncertainty: float | None = None
    side: Side = "below"
    obtained: Obtained = "unstated"
    note: str = ""
    file: Path | None = field(default=None, compare=False)
    line: int | None = field(default=None, compare=False)
    displacement: float | None = None
    calibration: float | None = None


@dataclass(frozen=True)
class Parameter:
    """Where a number of a test's case came from.

    Parameters
    ----------
    origin : {'measured', 'assumed', 'recovered', 'fitted', 'unstated'}
        It is recovered from other printed numbers, or fitted to this same test.
    uncertainty : float, optional
        One standard deviation, in the unit of that number in a `Case`.
    note : str, optional
        Anything else that a reader should know.
    """

    origin: Origin
    uncertainty: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Publication:
    """The work from which one test comes, where that is not its dataset's.

    Parameters
    ----------
    citation : str
        Its bibliographic reference.
    through : str, optional
        The work in which it was read, if another.
    url : str, optional
        Its address.
    licence : str, optional
        Its terms.
    reference : mapping, optional
        Its citation as BibTeX fields, such as ``author``, ``title``, ``journal`` and ``year``.
    """

    citation: str
    through: str = ""
    url: str = ""
    licence: str = ""
    reference: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class WallTest:
    """One wall and what was measured on it, which may be nothing yet.

    Parameters
    ----------
    id : str
        Its name within the dataset.
    case : Case
        The wall and its ground.
    observations : tuple of Observation, optional
        The measurements.
    parameters : mapping, optional
        A `Parameter` for keys of the case, such as ``phi``, or ``phi.2`` for the second layer's.
    structure : Structure, optional
        Needed for an overturning ratio.
    note : str, optional
        Anything else that a reader should know.
    pending : str, optional
        Where its pressures are still to be read from.
    limit : float, optional
        The displacement of the stage that is the limit state. By default no stage is [m].
    group : str, optional
        A name for the tests that share its sand or its rig, and so its errors. By default it is the
        dataset's group or, if that has none, the tests of one ``source`` are a group.
    computed : mapping, optional
        Other programs' predictions for it, as a tuple of `Observation` by each program's name. They
        are scored as a method's are, and are never taken for measurements.
    source : Publication, optional
        Its own, in a dataset that gathers the tests of several works.
    tags : mapping, optional
        Words by which tests are put in sub-groups, such as ``{'density': 'loose'}``.
    excluded : str, optional
        The reason why it is shown, but enters no statistic.
    """

    id: str
    case: Case
    observations: tuple[Observation, ...] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    structure: Structure | None = None
    note: str = ""
    pending: str = ""
    limit: float | None = None
    group: str = ""
    computed: Mapping[str, tuple[Observation, ...]] = field(default_factory=dict)
    source: Publication | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    excluded: str = ""

    @property
    def points(self) -> list[Observation]:
        """The pressures, at every stage, in the order of their files."""
        return [each for each in self.observations if each.quantity == "pressure"]

    @property
    def stages(self) -> dict[float | None, "WallTest"]:
        """The test at each displacement in m, in order; None, if any, is last and the limit."""
        found: dict[float | None, list[Observation]] = {}
        for each in self.observations:
            found.setdefault(each.displacement, []).append(each)
        order = sorted(found, key=lambda stage: math.inf if stage is None else stage)
        return {stage: replace(self, observations=tuple(found[stage])) for stage in order}

    @property
    def at_limit(self) -> "WallTest":
        """The test with only those observations that are of the limit state."""
        kept = tuple(o for o in self.observations if o.displacement in (None, self.limit))
        return replace(self, observations=kept)

    @property
    def basis(self) -> Basis:
        """Whether it is ``independent``, ``calibrated`` or ``unstated``, from its parameters."""
        origins = {parameter.origin for parameter in self.parameters.values()}
        if "fitted" in origins:
            return "calibrated"
        return "unstated" if "unstated" in origins or not origins else "independent"


@dataclass(frozen=True)
class Known:
    """A value from elsewhere, to set beside a fitted one. ``value`` is in m, kN, kPa and degrees,
    and ``written`` is how the dataset gives it, if that is in another unit."""

    name: str
    parameter: str
    value: float
    written: str = ""


@dataclass(frozen=True)
class FitRequest:
    """A back-analysis that a dataset asks the report for; the fields are the arguments of ``fit``.
    ``line`` is where it stands in ``dataset.toml``."""

    title: str
    method: str
    free: tuple[str, ...]
    tie: float | None = None
    joint: bool = False
    tests: tuple[str, ...] = ()
    quantities: tuple[str, ...] = ()
    options: Mapping[str, float | str] = field(default_factory=dict)
    beside: tuple[Known, ...] = ()
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Dataset:
    """The tests of one source, in m, kN, kPa and degrees.

    Parameters
    ----------
    id : str
        The name of its folder.
    title : str
        One line on what it is.
    citation : str
        Its bibliographic reference.
    tests : tuple of WallTest
        The walls.
    through : str, optional
        The work in which it was read, if another.
    url : str, optional
        The source's address.
    licence : str, optional
        The source's terms.
    caveats : tuple of str, optional
        What a reader should know before trusting it.
    checksum : str, optional
        The SHA-256 of its files.
    folder : pathlib.Path, optional
        Where it was read from.
    notes : tuple of Fault, optional
        What looked suspicious on reading it.
    fits : tuple, optional
        The back-analyses that its file asks the report for, beyond those of φ and δ.
    group : str, optional
        The group of those tests that name none. By default it is the dataset's id. Datasets that
        give the same name are one group, whatever its capitals and spaces.
    made_up : bool, default False
        Whether its numbers are made up, as an example's are. Every page of a report then says so.
    reference : mapping, optional
        Its citation as BibTeX fields, such as ``author``, ``title``, ``journal`` and ``year``.
    """

    id: str
    title: str
    citation: str
    tests: tuple[WallTest, ...]
    through: str = ""
    url: str = ""
    licence: str = ""
    caveats: tuple[str, ...] = ()
    checksum: str = ""
    folder: Path | None = field(default=None, compare=False)
    notes: tuple[Fault, ...] = field(default=(), compare=False)
    fits: tuple[FitRequest, ...] = ()
    group: str = ""
    made_up: bool = False
    reference: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, value in _respelt(self, _spellings([self])).items():
            object.__setattr__(self, name, value)

    def group_of(self, test: WallTest) -> str:
        """Name the group of one of its tests.

        Parameters
        ----------
        test : WallTest
            One of its tests.

        Returns
        -------
        str
            The test's own group, or else the dataset's; or else the citation of the test's own
            source, or else the dataset's id.
        """
        return test.group or self.group or self.source_of(test)

    def source_of(self, test: WallTest) -> str:
        """Name the source of one of its tests.

        Parameters
        ----------
        test : WallTest
            One of its tests.

        Returns
        -------
        str
            The citation of the test's own source, or else the dataset's id.
        """
        return test.source.citation if test.source else self.id

    def __repr__(self) -> str:
        return f"<Dataset {self.id!r} with the tests {[test.id for test in self.tests]}>"

    def _repr_html_(self) -> str:
        rows = []
        for test in self.tests:
            counts = Counter(QUANTITIES[each.quantity].label for each in test.observations)
            measured = ", ".join(f"{label} ({count})" for label, count in counts.items())
            case = test.case
            rows.append((test.id, case.state, case.wall.height, measured or None, test.basis))
        notes = [f"Source: {self.citation}"]
        if self.through:
            notes.append(f"Known here only through: {self.through}")
        return html_card(
            f"Dataset {self.id}: {self.title}",
            ("test", "state", "height (m)", "measured", "basis"),
            rows,
            [*notes, *self.caveats],
        )

    def to_dict(self) -> dict[str, Any]:
        """Give the dataset as JSON data.

        Returns
        -------
        dict
            As ``earthbench show`` prints it, in m, kN, kPa and degrees.
        """
        heading = ("id", "title", "citation", "through", "url", "licence", "caveats", "checksum")
        tests = [
            {
                "id": test.id,
                "case": test.case.model_dump(mode="json"),
                "parameters": {name: vars(each) for name, each in test.parameters.items()},
                "limit": test.limit,
                "group": self.group_of(test),
                "source": asdict(test.source) if test.source else None,
                "tags": dict(test.tags),
                "excluded": test.excluded,
                "structure": vars(test.structure) if test.structure else None,
                "observations": _as_json(test.observations),
                "computed": {name: _as_json(values) for name, values in test.computed.items()},
            }
            for test in self.tests
        ]
        return {**{key: getattr(self, key) for key in heading}, "tests": tests}


def with_groups_joined(datasets: Iterable[Dataset]) -> list[Dataset]:
    """Spell alike the names of groups that differ only in their capitals and spaces."""
    sources = list(datasets)
    spellings = _spellings(sources)
    changes = [_respelt(dataset, spellings) for dataset in sources]
    pairs = zip(sources, changes, strict=True)
    return [replace(dataset, **change) if change else dataset for dataset, change in pairs]


def _spellings(datasets: Sequence[Dataset]) -> dict[str, str]:
    """Return the spelling to use for each group's name that is not already so spelt.

    A dataset's id is kept as it is, and is preferred. Otherwise the shortest is taken, so that the
    choice does not depend on the order of the tests.
    """
    ids = {dataset.id for dataset in datasets}
    names = {dataset.group_of(test) for dataset in datasets for test in dataset.tests}
    chosen: dict[str, str] = {}
    found = {}
    for name in sorted(names, key=lambda name: (name not in ids, len(name), name)):
        letters = " ".join(unicodedata.normalize("NFC", name).casefold().split())
        if chosen.setdefault(letters, name) != name and name not in ids:
            found[name] = chosen[letters]
    return found


def _respelt(dataset: Dataset, spellings: Mapping[str, str]) -> dict[str, Any]:
    """Return those fields of a dataset that these spellings change."""
    changes: dict[str, Any] = {}
    if dataset.group in spellings:
        changes["group"] = spellings[dataset.group]
    tests = []
    for test in dataset.tests:
        group = test.group or ("" if dataset.group else dataset.source_of(test))
        tests.append(replace(test, group=spellings[group]) if group in spellings else test)
    if any(new is not old for new, old in zip(tests, dataset.tests, strict=True)):
        changes["tests"] = tuple(tests)
    return changes


def _as_json(observations: tuple[Observation, ...]) -> list[dict[str, Any]]:
    return [{key: getattr(each, key) for key in _SHOWN} for each in observations]
