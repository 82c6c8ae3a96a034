"""How a page or a figure names a method, or several that give the same numbers.

A label is the methods' own names, as in ``coulomb = trial-wedge †``. It stays the key of a row or
a line, and `Names` turns it into words only when it is shown.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from ..solvers.method import Method
from . import words

WARNED = "†"
OUTSIDE_NOTE = f"{WARNED} The wall is outside the method's assumptions."
JOIN = " = "
# These characters of private use enclose a label within a sentence.
_OPEN, _CLOSE = "\ue000", "\ue001"
IN_TEXT = re.compile(f"{_OPEN}([^{_OPEN}{_CLOSE}]*){_CLOSE}")


def mark(warned: object) -> str:
    """Return the dagger of a method that is outside its assumptions, or nothing."""
    return f" {WARNED}" if warned else ""


def label_of(names: Iterable[str], outside: object = False) -> str:
    """Return the label of methods that coincide, marked if the wall breaks their assumptions."""
    return JOIN.join(names) + mark(outside)


def members(label: str) -> list[str]:
    """Return the names of the methods in a label."""
    return label.removesuffix(mark(True)).split(JOIN)


def is_outside(label: str) -> bool:
    """Tell whether a label's methods are outside their assumptions."""
    return label.endswith(WARNED)


def shown(label: object) -> str:
    """Set a label in a sentence, where the finished page gives its display name."""
    return f"{_OPEN}{label}{_CLOSE}"


@dataclass(frozen=True)
class Names:
    """The display name of each method, and the methods that the user has ``named``."""

    titles: Mapping[str, str] = field(default_factory=dict)
    named: tuple[str, ...] = ()

    @classmethod
    def of_methods(cls, methods: Iterable[Method], named: Iterable[str] = ()) -> "Names":
        """Take each method's title, or its name if it has none."""
        return cls({each.name: each.title or each.name for each in methods}, tuple(sorted(named)))

    def is_named(self, label: str) -> bool:
        """Tell whether the user asked for one of a label's methods, which is then never hidden."""
        return any(name in self.named for name in members(label))

    def is_folded(self, label: str) -> bool:
        """Tell whether a label's row or line is put out of sight at first."""
        return is_outside(label) and not self.is_named(label)

    def of(self, label: str) -> str:
        """Return the display name of a label's first method, and of any that the user named."""
        first, *others = self._members(label)
        kept = [first, *(name for name in others if name in self.named)]
        return JOIN.join(map(self._title, kept)) + mark(is_outside(label))

    def note(self, label: str) -> str:
        """Return the footnote that names a label's other methods, or nothing if it has none."""
        first, *others = self._members(label)
        unnamed = [self._title(name) for name in others if name not in self.named]
        if not unnamed:
            return ""
        verb = "gives" if len(unnamed) == 1 else "give"
        return f"{words.listing(unnamed)} {verb} the same values as {self._title(first)}."

    def notes(self, labels: Iterable[str]) -> Iterator[str]:
        """Yield each distinct footnote of these labels."""
        yield from filter(None, dict.fromkeys(map(self.note, labels)))

    def in_text(self, text: str) -> str:
        """Replace each label that is set in a text by its display name."""
        return IN_TEXT.sub(lambda found: self.of(found[1]), text)

    def _members(self, label: str) -> list[str]:
        """Split a label of methods. Any other text, such as ``δ = φ``, stays whole."""
        names = members(label)
        is_of_methods = all(name in self.titles for name in names)
        return names if is_of_methods else [JOIN.join(names)]

    def _title(self, name: str) -> str:
        """Return one method's display name. A qualifier, as in ``fem, ψ = 0``, is kept."""
        method, comma, qualifier = name.partition(", ")
        return self.titles.get(name) or self.titles.get(method, method) + comma + qualifier
