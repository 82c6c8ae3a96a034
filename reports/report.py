"""The main job: from datasets to a folder of pages, tables and figures."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

from ..datasets.catalogue import load_datasets
from ..datasets.errors import InputError
from ..validation.running.provenance import provenance
from ..validation.running.runner import Runner
from ..validation.study import run_study
from . import contents
from .csv import write_csv
from .document import Equation, Figure, Page, walk
from .figures.equations import typeset
from .figures.style import Picture, render
from .folder import refuse_strangers, staged
from .html import render_html
from .markdown import render_markdown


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
    """

    index: Path
    failures: list[str]
    broken: dict[Path, InputError]


def write_report(
    out: str | PathLike[str] = "build/report",
    datasets: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    *,
    fem: bool = True,
    runner: Runner | None = None,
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

    Returns
    -------
    Report
        Where it is, and what went wrong.

    Raises
    ------
    InputError
        If a folder of datasets is missing, or a file that no report wrote would be replaced.
    OSError
        If the folder cannot be written.
    """
    folder, runner = Path(out), runner or Runner()
    refuse_strangers(folder, ["index.html", "report.md", "results.csv"])
    study = run_study(load_datasets(datasets), fem, runner)
    record = {
        **provenance(),
        "methods": [method.name for method in study.comparison.methods],
        "datasets": {dataset.id: dataset.checksum for dataset in study.comparison.datasets},
    }
    pages = contents.pages(study, record)
    stamp = f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}"
    with staged(folder, record) as stage:
        for name, table in contents.tables(study).items():
            write_csv(table, stage / name)
        widths = _draw(pages, stage / "figures", runner)
        texts = {page.file: render_html(page, contents.NAVIGATION, stamp, widths) for page in pages}
        for name, text in {**texts, "report.md": render_markdown(pages, stamp)}.items():
            (stage / name).write_text(text, encoding="utf-8", newline="\n")
    return Report(folder / "index.html", study.failures, study.catalogue.broken)


def _draw(pages: list[Page], folder: Path, runner: Runner) -> dict[str, int]:
    """Write every picture, and return each one's width on a page."""
    tasks: dict[str, Callable[[], Picture]] = {}
    for block in (block for page in pages for block in walk(page.blocks)):
        if isinstance(block, Figure):
            tasks[block.name] = partial(render, block.draw, "png", "svg")
        elif isinstance(block, Equation):
            tasks[block.name] = partial(typeset, block.latex)
    widths = {}
    pictures = runner.map("Drawing the figures", list(tasks.values()), cached=True)
    for name, picture in zip(tasks, pictures, strict=True):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for suffix, content in picture.files.items():
            (folder / f"{name}.{suffix}").write_bytes(content)
        widths[name] = picture.width
    return widths
