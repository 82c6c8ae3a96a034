"""The walls of the baselines, derived from the declarations of the keys and the methods.

A wall depends only on its state and on the names of its variants, so every method meets the same
walls, and a new key or method adds rows without changing any.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, product

from earthbench.solvers import Case
from earthbench.solvers.common.reach import HISTORY
from earthbench.solvers.parameters import features, keys_of
from earthbench.validation.verification.seeded_walls import drawn_wall, share, uneven, variants_of

# The keys of a busy wall. Adding to them would change rows that exist.
BUSY = ("delta", "batter", "slope", "surcharge", "cohesion")


@dataclass(frozen=True)
class Row:
    """One solve, and the baseline that holds it."""

    table: str
    method: str
    case: Case
    options: dict = field(default_factory=dict)

    @property
    def name(self):
        """Every number of the wall, and the options."""
        return " ".join([wall_name(self.case), *(f"{k}:{v}" for k, v in self.options.items())])

    @property
    def job(self):
        """The same as plain data, which any revision can take."""
        return self.method, self.case.model_dump(mode="json", exclude_unset=True), self.options


@cache
def wall_name(case):
    words = [case.state]
    for key in keys_of(type(case)):
        if key.is_used(case) or (key.is_required and key.values(case)):
            values = [f"{v:g}" if isinstance(v, float) else str(v) for v in key.values(case)]
            words.append(f"{key.name}={'/'.join(values)}")
    return " ".join(words)


@cache
def wall(state, names, model=Case):
    """The wall with these variants, or None if they exclude one another."""
    variants = [variants_of(model)[name] for name in names]
    return drawn_wall(state, variants, f"{state} {sorted(names)}", model)


def takes(method, case):
    """Whether the method declares every feature of the wall."""
    declared = {*method.domain.covers, *method.domain.tolerates}
    return case is not None and declared.issuperset(features(case))


def settings(method):
    """Each option of a method off its default: at every other choice, or at one drawn number."""
    for option in method.options:
        if option.choices:
            yield from ({option.name: c} for c in option.choices if c != option.default)
            continue
        drawn = share(method.name, option.name)
        if option.default:
            value = option.default * (0.55 + 0.3 * drawn)
        elif option.low > 0:
            value = math.sqrt(option.low * option.high) * (0.8 + 0.6 * drawn)
        else:
            value = option.low + (option.high - option.low) * (0.2 + 0.3 * drawn)
        value = round(value) if isinstance(option.default, int) else uneven(value)
        yield {option.name: min(max(value, option.low), option.high)}


def analytic_rows(methods, model=Case, tiers=("quick", "more")):
    """Every method in every state: each key and option alone, and each pair of those it takes."""
    rows = {}
    for tier, method in product(tiers, methods):
        for state in method.domain.states:
            for names, options, is_quick in _combinations(method, state, model):
                if is_quick != (tier == "quick"):
                    continue
                case = wall(state, with_required(method, state, names, model), model)
                if case is not None:
                    row = Row(f"{tier}/{method.name}", method.name, case, options)
                    rows.setdefault((method.name, row.name), row)
    return list(rows.values())


def _combinations(method, state, model):
    """The variants and the options of each row, and whether it is in the quick check."""
    variants = variants_of(model)
    yield (), {}, True
    for name in variants:
        yield (name,), {}, True

    # A pair is of two keys. Where a key has several ranges, the pair draws one of them.
    taken = {}
    for name in variants:
        if takes(method, wall(state, (name,), model)) and not variants[name].is_extreme:
            taken.setdefault(name.partition("#")[0], []).append(name)

    def one_of(key, *partner):
        return taken[key][int(len(taken[key]) * share(state, key, *partner))]

    def is_quick(*pair):
        """Whether this is the one state in which the quick check solves the pair.

        It leaves out pairs with a key that the method is not expected to respond to: one that no
        method must declare, that it only tolerates, or that has no bearing on a limit state.
        """
        for key in (variants[taken[name][0]].key for name in pair if isinstance(name, str)):
            if key.feature is None and not key.is_required:
                return False
            if key.feature in [*method.domain.tolerates, *(HISTORY * (state != "at-rest"))]:
                return False
        states = method.domain.states
        return state == states[int(len(states) * share("quick", *sorted(map(str, pair))))]

    for first, second in combinations(taken, 2):
        names = (one_of(first, second), one_of(second, first))
        # Each pair is on a rough wall in one limit state, and on a smooth one in the other.
        is_rough = (share(*sorted((first, second))) < 0.5) == (state == "active")
        if is_rough and "delta" in taken and "delta" not in (first, second):
            names = ("delta", *names)
        yield names, {}, is_quick(first, second)

    # Some terms act only where three or four keys meet, so each key is also put on a busy wall.
    # An extreme value meets each of that wall's keys, and the other keys that have a feature.
    busy = [key for key in BUSY if key in taken]
    for key in taken:
        for left_out in (None, *busy):
            others = [one_of(k, key, left_out) for k in busy if k not in (key, left_out)]
            yield (*others, one_of(key, left_out)), {}, left_out is None and is_quick(key)
    for name in variants:
        if variants[name].is_extreme and takes(method, wall(state, (name,), model)):
            for key in taken:
                if variants[taken[key][0]].key.feature and (key in busy or is_quick(key, [name])):
                    yield (one_of(key, name), name), {}, False

    many_choices = [option.name for option in method.options if len(option.choices) > 4]
    for options in settings(method):
        yield (), options, True
        is_one_of_many = any(name in many_choices for name in options)
        for key in taken:
            yield (one_of(key, options),), options, is_quick(key, options) and not is_one_of_many
    for first, second in combinations(settings(method), 2):
        if first.keys() != second.keys():
            yield ("delta",), first | second, True


def with_required(method, state, names, model=Case):
    """The variants, after one for each feature that the method cannot do without."""
    required = []
    for feature in method.domain.requires:
        giving = [v for v in variants_of(model).values() if v.key.feature == feature]
        own = [each.name for each in giving if each.key is giving[0].key]
        if not set(own) & set(names):
            required.append(own[int(len(own) * share(state, feature, sorted(names)))])
    return (*required, *names)


# A numerical solve takes seconds, so its walls have many keys each. They are put together so that
# each key matters: a floor under passive soil, a stiffness at a small displacement. A key that is
# in none of them gets a wall of its own.
NUMERICAL_WALLS = (
    ("active", "delta"),
    ("passive", "delta floor surcharge kv"),
    ("active", "delta kh kv#2 slope#2 batter movement=rotation-base"),
    ("active", "thickness saturated_unit_weight water_unit_weight adhesion layer_delta"),
    ("active", "delta box_length#2 box_delta floor movement=rotation-top"),
    ("passive", "phi#2 adhesion pivot_depth batter#2"),
    ("passive", "delta cohesion rise strip_pressure kh"),
    ("active", "delta box_length#2 floor young_modulus poisson ocr stiffness_exponent"),
    ("active", "delta load surcharge pivot_depth#2 k0"),
    ("active", "delta displacement young_modulus poisson stiffness_exponent ocr floor"),
    ("passive", "delta cohesion displacement thickness water_depth young_modulus floor"),
    ("at-rest", "delta k0 poisson strip_pressure surcharge box_length floor"),
    ("active", "delta side_delta gravity water_depth"),
    ("active", "delta dilation"),
)
ELEMENTS = {"elements": 500}


def numerical_rows(methods, model=Case):
    """By wall and then by method, the order in which the methods share their work."""
    cases = [wall(state, tuple(names.split()), model) for state, names in NUMERICAL_WALLS]
    listed = list(cases)
    for name, variant in variants_of(model).items():
        if not (variant.is_extreme or any(variant.key.is_used(case) for case in listed)):
            cases.append(wall("active", (name,), model))
    rows = []
    for case in cases:
        for method in methods:
            if method.domain.refusal(case) is None:
                rows.append(Row(f"numerical/{method.name}", method.name, case, ELEMENTS))
    for method in methods:
        for options in settings(method):
            # Averaging acts only on the last of the listed walls, whose soil dilates less.
            case = listed[-1] if "averaging" in options else listed[0]
            if "elements" not in options:
                rows.append(Row(f"numerical/{method.name}", method.name, case, ELEMENTS | options))
    # A mesh that is not adapted is the same on every machine, so these rows are held tightly.
    fixed = {"elements": 300, "passes": 0, "tolerance": 1e-4}
    for case in cases:
        if all(layer.dilation is None for layer in case.layers):
            rows.append(Row("numerical/fem-on-a-fixed-mesh", "fem", case, fixed))
    return rows
