"""Finding the stored logs that an earlier release reduced wrongly."""

from collections.abc import Iterator

import numpy as np

from ..errors import Fault, InputError
from ..importer.proposal.proposer import Proposal
from ..importer.proposal.zeros import zeroed
from ..importer.reader import Reader
from ..importer.readings import Record
from ..importer.recipe import Recipe
from ..importer.source import Source


def misread_log(source: Source, recipe: Recipe, stored: Reader, is_computed: bool) -> list[Fault]:
    """Remark on a log that an older recipe reduces to other points than ``add`` now would."""
    if recipe.reduction > 1 or not stored.records:
        return []
    causes = []
    for block in recipe.blocks:
        left_out = [each.header for each in block.columns if each.note == "another series"]
        if block.load_cells and left_out:
            causes.append(f"its thrust is one column's alone, without {left_out[0]!r}")
    try:
        renewed = recipe.model_copy(update={"reduction": 2})
        renewed, _ = zeroed(source, renewed, Proposal((), [], None, []), is_computed)
        today = Reader(source, renewed)
    except InputError as error:
        causes.append(error.faults[0].cause)
    else:
        causes += today.doubts
        for old, new in zip(stored.records, today.records, strict=False):
            causes += _difference(old, new)
    again = "If it was misread, add the file again without its recipe"
    return [Fault(source.path, f"{cause}. {again}") for cause in causes[:1]]


def _difference(old: Record, new: Record) -> Iterator[str]:
    """Say where two reductions of one column differ by more than 2% of its largest stage."""
    if len(old.stages) != len(new.stages):
        yield f"{len(old.stages)} stages of {old.title!r} were stored, but it has {len(new.stages)}"
    elif len(old.stages):
        for size, was, now in zip(old.stages, old.at_stages, new.at_stages, strict=True):
            if abs(was - now) > 0.02 * np.abs(new.at_stages).max():
                stage = f"{old.title!r} at {size:g} {old.displacement_unit}"
                yield f"{stage} was stored as {was:.4g}, but its rows give {now:.4g}"
    elif len(old.lines) != len(new.lines):
        yield f"{old.title!r} was stored with marks for no reading among its rows"
    elif (share := np.mean(new.is_kept != old.is_kept)) > 0.1:
        yield f"{share:.0%} of its rows were wrongly taken for loading or for unloading"
