"""How a key of a case is declared.

Each field of a case carries one ``Key``. Its unit, its name in a sweep or a fit, its words in a
description, the feature that a method must declare to take it, and the values that it has on random
and baseline walls all follow from that.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic.fields import FieldInfo

Unit = Literal["", "°", "m", "kPa", "kN/m", "kN/m³"]
# The sizes of a wall in which a range may be measured: its height H, the weight γH of a column of
# its soil, and so on. A range in φ or in c belongs to a key that may not exceed that property.
Scale = Literal["1", "H", "γ", "γH", "γH²", "φ", "c"]
# What sets a case apart from a smooth, vertical, translating wall in level, dry sand.
Feature = str


@dataclass(frozen=True)
class Range:
    """Values from ``low`` to ``high``, as multiples of the scale ``per``.

    ``needs`` names the keys without which such a value is invalid or has no effect. In a list of
    tables, a ``cumulative`` value is added to that of the table before. A ``mirrored`` depth below
    the foot of the wall may as well lie as far above its top.
    """

    low: float
    high: float
    per: Scale = "1"
    needs: tuple[str, ...] = ()
    cumulative: bool = False
    mirrored: bool = False


@dataclass(frozen=True, eq=False)
class Key:
    """The declaration of one key of a case.

    Attributes
    ----------
    label : str
        What a reader calls it: a symbol such as φ, or a few words.
    unit : str
        Its unit; none for a pure number, a choice or a switch.
    name : str
        Its name in a sweep or a fit, where that is not the key itself.
    feature : str or mapping or None
        The feature that it gives a case, or one for each of its choices. A method that does not
        declare the feature refuses the case. By default the key is a feature of its own, which no
        method has declared. ``None`` says that every method may take it or leave it.
    present : callable, optional
        Whether a case has the feature. By default it has when the key is off its default value.
    topic : str
        What a wall that uses the key is said to have, where that is not the feature.
    usual : tuple of Range
        The values that real walls have, for random and baseline walls. Each range is a kind of
        wall that the baselines must hold, such as rising ground and falling ground.
    extreme : tuple of Range
        Rarer values, at which a method may take another path or refuse. The baselines use them.
    fitted : Range, optional
        Where a back-analysis searches. Without it the key cannot be fitted.
    always_shown : bool
        Whether a description gives it even at its default value.
    """

    label: str
    unit: Unit = ""
    name: str = ""
    feature: Feature | Mapping[str, Feature] | None = ""
    present: Callable[[Any], bool] | None = None
    topic: str = ""
    usual: tuple[Range, ...] = ()
    extreme: tuple[Range, ...] = ()
    fitted: Range | None = None
    always_shown: bool = False


def key_of(name: str, field: FieldInfo) -> Key:
    """Return a field's declaration. A field that has none is a feature that no method takes."""
    for annotation in field.metadata:
        if isinstance(annotation, Key):
            return annotation
    return Key(label=name)
