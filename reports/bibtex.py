"""The sources of a report's methods and datasets, as BibTeX.

An entry holds the fields that are stored with its source. Nothing is looked up or guessed.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..datasets.model import Dataset, Publication
from ..solvers.method import Method
from ..validation.comparison.other_programs import is_computed
from ..validation.runs.registry import is_ours
from .latex import escape

# Each kind of entry, by the field that marks it. It needs an author, a title and a year too.
_KINDS = {
    "journal": "article",
    "booktitle": "inproceedings",
    "school": "phdthesis",
    "institution": "techreport",
    "publisher": "book",
}


@dataclass
class Entry:
    """One work."""

    key: str
    kind: str
    fields: dict[str, str]

    def __str__(self) -> str:
        lines = [f"  {name} = {{{value}}},\n" for name, value in self.fields.items()]
        return f"@{self.kind}{{{self.key},\n{''.join(lines)}}}\n"


class _Source(NamedTuple):
    name: str
    citation: str
    reference: Mapping[str, str]
    note: str = ""
    url: str = ""


def entries(methods: Iterable[Method], datasets: Iterable[Dataset]) -> list[Entry]:
    """Return an entry for each distinct work, with a key that no other has."""
    found: dict[str, Entry] = {}
    for source in _sources(methods, datasets):
        work = repr(source.reference or source.citation)
        if work not in found:
            key = _key(source, {entry.key for entry in found.values()})
            kind = _kind(source.reference)
            found[work] = Entry(key, kind, _fields(source, kind))
    return list(found.values())


def _sources(methods: Iterable[Method], datasets: Iterable[Dataset]) -> Iterator[_Source]:
    """Yield every source but those of built-in methods for which we hold no reference."""
    for method in methods:
        if method.reference or not (is_ours(method) or is_computed(method)):
            yield _Source(method.name, method.source, method.reference)
    for dataset in datasets:
        yield _of_a_work(dataset.id, dataset)
        for test in dataset.tests:
            if test.source:
                yield _of_a_work(test.source.citation, test.source)


def _of_a_work(name: str, work: Dataset | Publication) -> _Source:
    through = f"Known here only through {work.through}" if work.through else ""
    return _Source(name, work.citation, work.reference, through, work.url)


def _kind(reference: Mapping[str, str]) -> str:
    if reference.keys() >= {"author", "title", "year"}:
        for name, kind in _KINDS.items():
            if name in reference:
                return kind
    return "misc"


def _key(source: _Source, taken: set[str]) -> str:
    """Make a key of the first author and the year, or else of the method's or dataset's name."""
    first_author = re.split(",| and ", source.reference.get("author", ""))[0]
    stem = (first_author or source.name) + source.reference.get("year", "")
    letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9-]", "", letters)[:40]
    if not stem[:1].isalpha():
        stem = f"source{stem}"
    key, number = stem, 1
    while key in taken:
        number += 1
        key = f"{stem}-{number}"
    return key


def _fields(source: _Source, kind: str) -> dict[str, str]:
    fields = {name: escape(text) for name, text in source.reference.items()}
    if "title" in fields:
        fields["title"] = f"{{{fields['title']}}}"  # so that no style lowers a name's capital
    if "pages" in fields:
        fields["pages"] = re.sub("[-–]+", "--", escape(source.reference["pages"].replace("–", "-")))
    if "author" not in fields:
        fields["key"] = escape(source.name)
    if kind == "misc" and not fields.keys() >= {"title", "doi"}:
        fields["howpublished"] = escape(source.citation)  # a style prints no other field of these
    fields["note"] = escape(source.note)
    fields["doi"] = _address(source.reference.get("doi", ""))
    fields["url"] = _address(source.url)
    return {name: text for name, text in fields.items() if text}


def _address(text: str) -> str:
    """Encode what could be a command, since styles set an address as it stands."""
    return re.sub(r"[\s{}\\^]", lambda each: f"%{ord(each[0]) & 255:02X}", text)
