"""The sources of a report's methods and datasets, as BibTeX.

A source is stored as one line of text. An entry takes from it the authors, year, title and DOI
where they can be told, and keeps the rest as it stands. Nothing is looked up or added.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..datasets.model import Dataset
from ..solvers.method import Method
from .latex import escape

_DATED = re.compile(r"(?P<authors>[^();:]{1,200}?),? \((?P<year>\d{4})[a-z]?\)[.,]?\s*(?P<rest>.*)")
_DOI = re.compile(r"[\s.,]*(?:doi: ?|https?://doi\.org/)(10\.[\w./-]*\w)\.?")
_TITLED = re.compile(r"(?P<title>(?:[^\s.]+ ){3,}[^\s.]+)(?:\. (?P<rest>.*))?")
_VOLUME = re.compile(r"\d+(\(\d+\))?, (from p\. )?\d")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[ -]?)+")


@dataclass
class Entry:
    """``used_for`` names the methods and datasets that rest on it."""

    key: str
    citation: str
    fields: dict[str, str]
    used_for: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [f"  {name} = {{{value}}},\n" for name, value in self.fields.items()]
        return f"@misc{{{self.key},\n{''.join(lines)}}}\n"


def entries(methods: Iterable[Method], datasets: Iterable[Dataset]) -> list[Entry]:
    """One for each distinct source, with a key that no other has."""
    cited = [(method.name, method.source, "") for method in methods]
    for dataset in datasets:
        through = f"; known here only through {dataset.through}" if dataset.through else ""
        cited += [(dataset.id, dataset.citation + through, dataset.url)]
        cited += [(dataset.id, dataset.through, "")] if dataset.through else []
    found: dict[str, Entry] = {}
    for name, citation, url in cited:
        text = " ".join(citation.split())
        # A pointer to a section or a table does not make another work.
        work = re.sub(r", (§|Table |Fig\. |pp\. )[\d.-]*\d", "", text.partition("; ")[0])
        if work not in found:
            key, fields = _parsed(work + "".join(text.partition("; ")[1:]), url, name)
            taken = {entry.key for entry in found.values()}
            keys = (key + f"-{number}" * (number > 1) for number in range(1, len(found) + 2))
            found[work] = Entry(next(each for each in keys if each not in taken), text, fields)
        if name not in found[work].used_for:
            found[work].used_for.append(name)
    return list(found.values())


def _parsed(text: str, url: str, name: str) -> tuple[str, dict[str, str]]:
    work, _, note = text.partition("; ")
    doi = _DOI.search(work)
    work, key, fields = _DOI.sub("", work), name, {}
    if dated := _DATED.fullmatch(work):
        key, work = dated["authors"].split(",")[0].split(" et al")[0] + dated["year"], dated["rest"]
        fields = {"author": _authors(dated["authors"]), "year": dated["year"]}
        titled = _TITLED.fullmatch(work)
        if titled and not _VOLUME.search(titled["title"]):
            fields["title"], work = f"{{{escape(titled['title'])}}}", titled["rest"] or ""
    else:
        fields["key"] = escape(name)
    others = {"howpublished": escape(work), "note": escape(note), "doi": doi[1] if doi else ""}
    # Styles set an address as it stands, so nothing in it may be a command.
    others["url"] = re.sub(r"[\s{}\\^]", lambda each: f"%{ord(each[0]) & 255:02X}", url)
    letters = unicodedata.normalize("NFKD", key).encode("ascii", "ignore").decode().lower()
    key = re.sub(r"[^a-z0-9-]", "", letters)[:40]
    return key if key[:1].isalpha() else f"source{key}", fields | {
        name: value for name, value in others.items() if value
    }


def _authors(text: str) -> str:
    """``Chen, Q., Zhang, Y. & Zhou, X.`` and its like, joined by ``and``."""
    listed, others = re.subn(r",? et al\.?$", "", text)
    names: list[str] = []
    for part in filter(None, map(str.strip, re.split(r",|&|\band\b", listed))):
        if names and _INITIALS.fullmatch(part) and "," not in names[-1]:
            names[-1] += f", {escape(part)}"
        else:
            names.append(f"{{{escape(part)}}}")
    return " and ".join([*names, *["others"] * others])
