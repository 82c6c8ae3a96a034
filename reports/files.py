"""A study as the files of a report."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..validation.running.runner import Runner
from ..validation.study import Study
from . import bibtex, contents, latex
from .csv import csv_bytes, shown_as_csv
from .document import Equation, Figure, Page, walk
from .figures.equations import typeset
from .figures.picture import Picture, picture
from .finishing import finished
from .html import render_html, table_files
from .labels import Names
from .markdown import render_markdown

# So many are drawn in less time than it takes to start other processes.
FEW_FIGURES = 8


def files(study: Study, record: Mapping[str, Any], runner: Runner) -> Iterator[tuple[str, bytes]]:
    """Yield the path and the content of each."""
    sources = bibtex.entries(study.comparison.methods, study.comparison.datasets)
    yield "references.bib", "\n".join(map(str, sources)).encode()
    for name, table in contents.tables(study).items():
        yield name, csv_bytes(table)

    names = contents.names(study)
    pages = finished(contents.pages(study, record, sources), names)
    pictures = {}
    for name, drawn in pictures_of(pages, names, runner):
        pictures[name] = drawn._replace(files={})
        for suffix, content in drawn.files.items():
            yield f"figures/{name}.{suffix}", content

    stamp = f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}"
    navigation = contents.navigation(study, pages)
    for page in pages:
        yield page.file, render_html(page, navigation, stamp, pictures).encode()
        for name, block in table_files(page).items():
            yield f"{name}.csv", shown_as_csv(block)
            yield f"{name}.tex", latex.table(block).encode()
    notes = {name: drawn.notes for name, drawn in pictures.items()}
    yield "report.md", render_markdown(pages, stamp, notes).encode()


def pictures_of(
    pages: Sequence[Page], names: Names, runner: Runner
) -> Iterator[tuple[str, Picture]]:
    """Return every figure and equation, by its name."""
    tasks: dict[str, Callable[[], Picture]] = {}
    for block in (block for page in pages for block in walk(page.blocks)):
        if isinstance(block, Figure):
            tasks[block.name] = partial(picture, replace(block, caption=""), names)
        elif isinstance(block, Equation):
            tasks[block.name] = partial(typeset, block.latex)
    if len(tasks) <= FEW_FIGURES:
        runner = replace(runner, jobs=1)
    drawn = runner.map("Drawing the figures", list(tasks.values()), cached=True)
    return zip(tasks, drawn, strict=True)
