"""From a digitiser's export, a lab sheet or a log to measurements: cut, propose, and read."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...solvers.case import Case
from ...solvers.listing import listed
from ..errors import InputError
from ..files.numbers import Decimal
from .cutting.source import Source, cut
from .imported import Imported
from .proposing import options, reuse
from .proposing.ask import Question, Stated, question
from .proposing.proposer import propose, tables_in_file
from .proposing.zeroing import zeroed
from .recipe import Recipe, read_recipe
from .summary import summary

# An answer to one question may raise the next, up to so many.
MOST_QUESTIONS = 5


def import_points(
    file: str | PathLike[str],
    *,
    columns: Sequence[str] = (),
    units: Sequence[str] = (),
    series: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    displacement: Sequence[str] = (),
    limit: str | None = None,
    zero: bool | None = None,
    width: str | None = None,
    stages: Sequence[str] = (),
    offsets: Sequence[str] = (),
    recipe: str | PathLike[str] | None = None,
    case: Case | None = None,
    computed: bool = False,
) -> Imported:
    """Read a pressure profile or a test log from a digitiser's export, a lab sheet or a logger.

    What is stated here wins over the file's header, with a note.

    Parameters
    ----------
    file : str or path-like
        Delimited text, a workbook (xlsx, xls or ods) or a WebPlotDigitizer project.
    columns : sequence of str, optional
        From left to right: 'depth', 'height' (above the foot), 'elevation' (negative below the
        top), 'pressure', 'coefficient' (pressure over γz), 'uncertainty', 'displacement', 'thrust',
        'moment', 'resultant' (its height), 'stage', 'series', 'pressure@0.2m' for a cell at that
        depth, 'pressure@height 0.2m' for one so far above the foot, or '-' to skip one. Or by name,
        as 'pressure=Measured'. By default the header says.
    units : sequence of str, optional
        In the same order, such as 'm' and 'kPa'; or by role or name, with a factor if need be, as
        'pressure=-1 kPa'. By default the header says.
    series : str, optional
        The name or number of the curve or sheet, if there are several.
    decimal : {'point', 'comma'}, optional
        The decimal mark, where the numbers leave it in doubt.
    encoding : str, optional
        A legacy code page, such as 'cp1251'.
    displacement : str or sequence of str, optional
        Of the wall, such as '2 mm' or '0.1% H': one for each series. A unit alone is that of the
        file's own displacements.
    limit : str, optional
        The stage that is the limit state: its name, its displacement, or 'last'.
    zero : bool, optional
        Whether to count the displacement from where the log starts, in the direction of travel. By
        default it is taken as written, with a note or a question if it does not start near zero.
    width : str, optional
        Of the wall, such as '0.5 m'. It turns a load cell's force into thrust.
    stages : sequence of str, optional
        The displacements to which a raw log is reduced, such as '0', '0.5' and '1 mm'.
    offsets : sequence of str, optional
        What each column of readings shows under no load, in its own unit: from left to right, or
        by name, as 'P1=0.31'.
    recipe : str or path-like, optional
        A recipe that was made for this file, or for another that has the same columns.
    case : Case, optional
        The wall. It is needed only if one of `stages` and the log is relative to its height.
    computed : bool, default False
        Whether the file holds another program's results, so that a column named after one is read.

    Returns
    -------
    Imported
        Its ``points`` are in the file's own ``length_unit`` and ``pressure_unit``, its ``curves``
        hold any other quantity, and its ``notes`` say what was inferred or passed over. Its
        ``recipe.as_toml()`` says how the points were made.

    Raises
    ------
    InputError
        If the file is faulty or ambiguous; the message names the argument that would settle it.
    """
    earlier = None if recipe is None else read_recipe(Path(recipe))
    if earlier and not encoding:
        encoding = earlier.encoding
    source = cut(Path(file), encoding)
    stated = Stated(
        listed(columns),
        listed(units),
        listed(displacement),
        listed(stages),
        listed(offsets),
        series,
        decimal,
        limit,
        zero,
        width,
        computed,
    )
    attempt = _Attempt(source, encoding, earlier, case)
    try:
        return attempt.read(stated)
    except Question as first:
        raise Question(*first.faults, answer=attempt.working(stated, first.answer)) from None


class _Attempt:
    """One file, to be read under one set of options after another."""

    def __init__(
        self, source: Source, encoding: str | None, earlier: Recipe | None, case: Case | None
    ) -> None:
        self._source, self._earlier, self._case = source, earlier, case
        self._about = {
            "file_sha256": hashlib.sha256(source.content).hexdigest(),
            "encoding": encoding,
        }

    def read(self, stated: Stated) -> Imported:
        """Propose a recipe, or amend the earlier one, and read the file by it."""
        source, earlier, path = self._source, self._earlier, self._source.path
        if earlier and (stated.columns or stated.units):
            raise question(path, "the `recipe` gives the columns and their units; edit it instead")
        tables = list(tables_in_file(source, stated))
        is_its_own = earlier is not None and earlier.file_sha256 == self._about["file_sha256"]
        is_its_own = is_its_own and stated.series is None and stated.zero is None
        if earlier is None:
            proposal = propose(source, tables, stated)
        elif is_its_own:
            proposal = reuse.unchanged(source, tables, earlier, stated)
        else:
            proposal = reuse.fitted(source, tables, earlier, stated)

        recipe = Recipe(blocks=proposal.blocks) if earlier is None else earlier
        recipe = recipe.model_copy(
            update={**self._about, "blocks": proposal.blocks, "limit": proposal.limit}
        )
        if earlier:
            recipe = options.with_stated_displacements(path, recipe, stated)
        recipe = options.amended(path, recipe, stated, self._case)
        if is_its_own:  # as it was edited, so it stands
            return summary(source, recipe, proposal)
        return summary(source, *zeroed(source, recipe, proposal))

    def working(self, stated: Stated, answer: dict[str, Any]) -> dict[str, Any]:
        """Return an answer with those of the questions that follow, if the file is then read."""
        for _ in range(MOST_QUESTIONS if answer else 0):
            try:
                self.read(replace(stated, **answer))
            except Question as following:
                if answer | following.answer == answer:
                    break
                answer = answer | following.answer
            except InputError:
                break
            else:
                return answer
        return {}
