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
from .figures.picture import FORMATS, Picture, picture
from .finishing import finished
from .html import render_html, table_files
from .labels import Names
from .markdown import render_markdown

# So many are drawn in less time than it takes to start other processes.
FEW_FIGURES = 8
# In a report on more tests than this, a figure that is folded away is saved as SVG alone.
MANY_TESTS = 30


def files(
    study: Study, record: Mapping[str, Any], runner: Runner, all_formats: bool
) -> Iterator[tuple[str, bytes]]:
    """Yield the path and the content of each file."""
    sources = bibtex.entries(study.comparison.methods, study.comparison.datasets)
    yield "references.bib", "\n".join(map(str, sources)).encode()
    for name, table in contents.tables(study).items():
        yield name, csv_bytes(table)

    names = contents.names(study)
    pages = finished(contents.pages(study, record, sources), names)
    pictures = {}
    brief = len(study.comparison.results) > MANY_TESTS and not all_formats
    for name, drawn in pictures_of(pages, names, runner, brief):
        pictures[name] = drawn._replace(files=dict.fromkeys(drawn.files, b""))
        for suffix, content in drawn.files.items():
            yield f"figures/{name}.{suffix}", content

    stamp = f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}"
    navigation = contents.navigation(study, pages)
    for page in pages:
        yield page.file, render_html(page, navigation, stamp, pictures)
        for name, block in table_files(page).items():
            yield f"{name}.csv", shown_as_csv(block)
            yield f"{name}.tex", latex.table(block).encode()
    yield "report.md", render_markdown(pages, stamp, pictures).encode()


def pictures_of(
    pages: Sequence[Page], names: Names, runner: Runner, brief: bool
) -> Iterator[tuple[str, Picture]]:
    """Return every figure and equation by its name. If ``brief``, folded ones are only SVG."""
    in_view = {each.name for page in pages for each in page.blocks if isinstance(each, Figure)}
    tasks: dict[str, Callable[[], Picture]] = {}
    for block in (block for page in pages for block in walk(page.blocks)):
        if isinstance(block, Figure):
            formats = FORMATS if block.name in in_view or not brief else ()
            tasks[block.name] = partial(picture, replace(block, caption=""), names, formats)
        elif isinstance(block, Equation):
            tasks[block.name] = partial(typeset, block.latex)
    if len(tasks) <= FEW_FIGURES:
        runner = replace(runner, jobs=1)
    drawn = runner.map("Drawing the figures", list(tasks.values()), cached=True)
    return zip(tasks, drawn, strict=True)
