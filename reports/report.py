"""The main job: from datasets to a folder of pages, tables and figures."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from ..datasets.catalogue import load_datasets, narrowed
from ..datasets.errors import Fault, InputError
from ..solvers.arguments import listed
from ..solvers.description import wall_facts
from ..solvers.method import Method
from ..validation.runs import registry
from ..validation.runs.cache import remembered
from ..validation.runs.plugins import origin_of
from ..validation.runs.provenance import provenance
from ..validation.runs.runner import Runner, steps_of
from ..validation.studies.options import configured, option_record, settings_of, tuning_warnings
from ..validation.studies.study_file import Request, chosen_methods
from .folder import refuse_strangers, staged


@dataclass(frozen=True)
class Report:
    """A report that has been written.

    Parameters
    ----------
    index : pathlib.Path
        Its first page.
    failures : list of str
        The solves that did not converge and the checks that failed.
    broken : dict
        An `InputError` for the folder of each dataset that was left out.
    faults : list of Fault, optional
        Of each fit that a dataset asks for and that cannot be made.
    warnings : list of str, optional
        Of each option that was to be fitted, but ends on a bound or has no effect.
    """

    index: Path
    failures: list[str]
    broken: dict[Path, InputError]
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def write_report(
    out: str | PathLike[str] = "build/report",
    datasets: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    *,
    fem: bool = True,
    runner: Runner | None = None,
    only: str | Iterable[str] = (),
    methods: str | Method | Iterable[str | Method] = (),
    options: Mapping[str, Mapping[str, Any]] | None = None,
    all_formats: bool = False,
    by: str | Iterable[str] = (),
    fits: bool = True,
) -> Report:
    """Run every method on every test, and write the pages, tables and figures.

    Parameters
    ----------
    out : str or path-like, default 'build/report'
        The folder. The last report there is replaced, and no other file.
    datasets : str or path-like, or an iterable of them, optional
        Folders of your own datasets, to report on beside the shipped ones.
    fem : bool, default True
        Whether to run the numerical methods, which take minutes.
    runner : Runner, optional
        By default one process and no cache.
    only : str or iterable of str, optional
        Report on just these datasets, by id or folder, without the verification and the papers.
    methods : str or Method, or an iterable of them, optional
        Likewise, on just these methods.
    options : mapping, optional
        By a method's name and then an option's, as in a study file: a value that was stated
        beforehand, ``{'value': 0.7, 'origin': 'fitted'}`` for one that was tuned on these tests, or
        ``{'fit': True}`` to have it fitted here and judged on tests that are left out.
    all_formats : bool, default False
        Whether to save every figure as PDF and PNG too. Otherwise a report on more than 30 tests
        saves the figures that are folded away as SVG alone, which is quicker.
    by : str or iterable of str, optional
        Tags, or 'movement', by which to give the bias and scatter of sub-groups.
    fits : bool, default True
        Whether to back-analyse every test and calibrate every method. The fits that a dataset or
        an option asks for are made either way.

    Returns
    -------
    Report
        Where it is, and what went wrong.

    Raises
    ------
    InputError
        If a folder of datasets is missing, or a file that no report wrote would be replaced.
    OptionError
        If a dataset, a method or a tag is unknown.
    OSError
        If the folder cannot be written.
    """
    folder, runner = Path(out), runner or Runner()
    refuse_strangers(folder, ["index.html", "report.md", "results.csv"])
    names: tuple[str, ...] = listed(only)
    wanted = (methods,) if isinstance(methods, str | Method) else tuple(methods)
    chosen, catalogue = chosen_methods(wanted, fem), load_datasets(datasets)
    if names:
        catalogue = narrowed(catalogue, names)
    settings = settings_of(chosen, options or {})
    chosen = [configured(method, settings, catalogue.datasets) for method in chosen]
    theirs = [method for method in chosen if not registry.is_ours(method)]
    record = {
        **provenance(),
        "methods": [method.name for method in chosen],
        "datasets": {dataset.id: dataset.checksum for dataset in catalogue.datasets},
        "plugins": registry.plugin_checksums() | {m.name: origin_of(m) for m in theirs},
        "options": option_record(chosen),
    }
    named = {method.name for method in (chosen if wanted else theirs)}
    request = Request(catalogue, chosen, named, fem, not (names or wanted), listed(by), fits)
    make = partial(_made, request, record, runner, all_formats)
    if not theirs:
        remarks = [(each.folder, each.notes) for each in catalogue.datasets]
        broken = {place: error.faults for place, error in catalogue.broken.items()}
        facts = (
            record,
            fem,
            all_formats,
            request.by,
            fits,
            bool(names),
            bool(wanted),
            remarks,
            broken,
            catalogue.replaced,
        )
        contents, failures, faults = remembered(runner.cache, repr(facts), make)
    else:
        contents, failures, faults = make()
    walls = {
        f"{dataset.id}/{test.id}": wall_facts(test.case)
        for dataset in catalogue.datasets
        for test in dataset.tests
    }
    with staged(folder, {**record, "walls": walls}) as stage:
        for name, content in contents.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(content)
    return Report(
        folder / "index.html", failures, catalogue.broken, faults, tuning_warnings(chosen)
    )


def _made(
    request: Request,
    record: dict[str, Any],
    runner: Runner,
    all_formats: bool,
) -> tuple[dict[str, bytes], list[str], list[Fault]]:
    """Return the files by their paths, the failures, and the faults of the requested fits."""
    # These take longer to import than a cached report takes to write.
    from ..validation.report_results import expected_seconds, report_results
    from .contents import files

    tests = sum(len(dataset.tests) for dataset in request.catalogue.datasets)
    figures = tests + (35 if request.is_full else 3)
    computing, drawing = steps_of(runner, sum(expected_seconds(request)), figures)
    study = report_results(request, computing)
    faults = [asked.fault for asked in study.requested if asked.fault]
    return dict(files(study, record, drawing, all_formats)), study.failures, faults
