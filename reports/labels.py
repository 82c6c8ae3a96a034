"""How a page or a figure names a method, or several that give the same numbers.

A `Label` is the key of a row or a line. `shown` turns it into words, with the `Names` of the
report that is being made.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from ..solvers.method import Method
from . import words

DAGGER = "†"
OUTSIDE_NOTE = f"{DAGGER} The wall is outside the method's assumptions."
JOIN = " = "


@dataclass(frozen=True, order=True)
class Label:
    """The names of methods that coincide, and whether the wall is outside their assumptions."""

    members: tuple[str, ...]
    is_outside: bool = False

    @classmethod
    def of(cls, method: object) -> "Label":
        """Return the label of a method's name. A label is returned as it is."""
        return method if isinstance(method, Label) else cls((str(method),))

    @property
    def first(self) -> str:
        """The method that stands for the others."""
        return self.members[0]

    def __str__(self) -> str:
        """Write it as a figure's CSV file has it, as in ``coulomb = trial-wedge †``."""
        return marked(JOIN.join(self.members), self.is_outside)


class Daggered(str):
    """Text in which we have put a dagger, which a table's footnote must then explain."""


def marked(text: str, is_outside: object) -> str:
    """Put a dagger after a text, if it is about a method that is outside its assumptions."""
    return Daggered(f"{text} {DAGGER}") if is_outside else text


def unqualified(name: str) -> str:
    """Return the method of a result's name, which may go on as in ``fem, ψ = 0° assumed``."""
    return name.partition(",")[0]


@dataclass(frozen=True)
class Names:
    """The display name of each method, and the methods that the user has ``named``."""

    titles: Mapping[str, str] = field(default_factory=dict)
    named: tuple[str, ...] = ()

    @classmethod
    def of_methods(cls, methods: Iterable[Method], named: Iterable[str] = ()) -> "Names":
        """Take each method's title, or its name if it has none."""
        return cls({each.name: each.title or each.name for each in methods}, tuple(sorted(named)))

    def is_named(self, label: Label) -> bool:
        """Tell whether the user asked for one of a label's methods, which is then never hidden."""
        return any(name in self.named for name in label.members)

    def is_folded(self, label: Label) -> bool:
        """Tell whether a label's row or line is put out of sight at first."""
        return label.is_outside and not self.is_named(label)

    def of(self, label: Label) -> str:
        """Return the display name of a label's first method, and of any that the user named."""
        first, *others = label.members
        kept = [first, *(name for name in others if name in self.named)]
        return marked(JOIN.join(map(self._title, kept)), label.is_outside)

    def note(self, label: Label) -> str:
        """Return the footnote that names a label's other methods, or nothing if it has none."""
        first, *others = label.members
        unnamed = [self._title(name) for name in others if name not in self.named]
        if not unnamed:
            return ""
        verb = "gives" if len(unnamed) == 1 else "give"
        return f"{words.listing(unnamed)} {verb} the same values as {self._title(first)}."

    def _title(self, name: str) -> str:
        """Return one method's display name, with whatever qualifies it."""
        method = unqualified(name)
        return self.titles.get(name) or self.titles.get(method, method) + name.removeprefix(method)


_names: ContextVar[Names] = ContextVar("names")


@contextmanager
def naming(names: Names) -> Iterator[None]:
    """Show labels by these names, while pages or figures are made."""
    token = _names.set(names)
    try:
        yield
    finally:
        _names.reset(token)


def shown(method: object) -> str:
    """Return the display name of a label, or of a method's name."""
    return _names.get(Names()).of(Label.of(method))
