"""The baselines as tables of text, and what differs between two sets of them.

A baseline shows that nothing has changed, not that anything is right.
"""

import csv
import io
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd
from regression import derived, solving, walls

from earthbench.datasets import load_datasets
from earthbench.fem.methods import NUMERICAL
from earthbench.solvers.analytic import ANALYTIC
from earthbench.solvers.description import describe, wall_facts
from earthbench.validation.comparison import report_values
from earthbench.validation.comparison.changes import MovedProfile, difference

FOLDER = Path(__file__).parent / "baselines"
# The analytic tolerance is far above what another BLAS or libm can cause. A fit stops within a
# tolerance of its own, and finds its interval to 0.2% of its width.
ANALYTIC_TOLERANCE, FIT_TOLERANCE = 1e-6, 5e-4
# Other rounding can lead to another adapted mesh. So a load may move by this much more than the
# error that its solve states, and what follows the mesh more closely by that much more.
LOAD_TOLERANCE, PROFILE_TOLERANCE, FIXED_MESH_TOLERANCE = 0.02, 0.08, 2e-3
LOADS = ("thrust_horizontal", "thrust_water", "moment", "details_moment", "factor")
STATED_ERRORS = ("details_mesh_error", "details_gap")
# An estimate of error may be several times as large on another mesh, and may then draw a warning.
ESTIMATE_TOLERANCE, ANY_CHANGE = 0.9, 1.0
ESTIMATES = (
    *STATED_ERRORS, "band", "details_fluctuation", "details_elements", "details_height_error",
)  # fmt: skip
SINGULAR_CORNERS, CORNER_TOLERANCE = ("pressure_at_0H", "pressure_at_1H"), 0.6
# These describe the path of a numerical solve, which rounding may change altogether.
INCIDENTAL = ("iterations", "residual", "violation", "steps", "displacement", "heel_force")


@dataclass(frozen=True)
class Run:
    """The rows of the baselines, each one's numbers, and the derived tables."""

    rows: list
    answers: list
    derived: dict

    @property
    def errors(self):
        """Why each derived table that is missing could not be made."""
        return {name: table for name, table in self.derived.items() if isinstance(table, str)}

    def only(self, wanted, left_out):
        """With the rows that are wanted, and without some derived tables."""
        tables = {name: table for name, table in self.derived.items() if name not in left_out}
        return Run([*compress(self.rows, wanted)], [*compress(self.answers, wanted)], tables)

    def tables(self):
        """Each baseline as the text of a CSV file."""
        records = {}
        for row, answer in zip(self.rows, self.answers, strict=True):
            left_out = {"profile", *(f"details_{name}" for name in INCIDENTAL)}
            left_out |= {name for name in answer if name.startswith("details_error from")}
            kept = {name: value for name, value in answer.items() if name not in left_out}
            records.setdefault(row.table, []).append({"wall": row.name, **kept})
        frames = {name: _tidy(pd.DataFrame(own)) for name, own in records.items()}
        frames |= {name: table for name, table in self.derived.items() if name not in self.errors}
        return {
            name: frame.to_csv(index=False, float_format="%.9g", lineterminator="\n")
            for name, frame in frames.items()
        }


def _tidy(table):
    """With the columns in an order that does not depend on the rows."""
    first = [name for name in ("wall", "status", "warnings", *solving.SCALARS) if name in table]
    return table[[*first, *sorted(set(table.columns) - set(first))]]


def rows_of(everything):
    if everything:
        return [*walls.numerical_rows(NUMERICAL), *walls.analytic_rows(ANALYTIC)]
    return walls.analytic_rows(ANALYTIC, tiers=["quick"])


def run(everything):
    """Solve everything with the code that is imported."""
    with solving.workers() as pool:
        tables = pool.submit(derived.derived_tables, derived.makers_of(everything))
        rows = rows_of(everything)
        return Run(rows, solving.solve_all(pool, [row.job for row in rows]), tables.result())


def stored(everything):
    """The committed baselines, as ``Run.tables`` gives them."""
    paths = sorted(FOLDER.glob("*/*.csv" if everything else "quick/*.csv"))
    return {f"{path.parent.name}/{path.stem}": path.read_text("utf-8") for path in paths}


def changes(old, new, rows, same_machine=False):
    """The difference between two sets of tables. On one machine no tolerance need be wide."""
    names = [name for name in dict.fromkeys([*new, *old]) if old.get(name) != new.get(name)]
    exact = _exact_thrusts(old, new)
    old, new = _without_what_agrees(old, new, names)
    sides = []
    for tables in (old, new):
        parts = [_values(name, tables[name]) for name in names if name in tables]
        values = pd.concat(parts, ignore_index=True) if parts else _values("", "wall\n")
        if same_machine:
            values = values.assign(tolerance=0.0, floor=1e-9)
        sides.append(_with_exact(report_values.with_walls(values, _facts(rows, values)), exact))
    return difference(*sides, ANALYTIC_TOLERANCE)


def _without_what_agrees(old, new, names):
    """Drop the solves whose lines are the same, which saves comparing them. Those on the plainest
    walls stay, to show which keys are not common to all."""
    old, new = dict(old), dict(new)
    for name in names:
        sides = [tables.get(name, "").splitlines(keepends=True) for tables in (old, new)]
        if all(sides) and sides[0][0] == sides[1][0] and sides[0][0].startswith("wall,status"):
            same = set(sides[0][1:]) & set(sides[1][1:])
            same -= set(sorted(same, key=lambda line: (line.count("="), line))[:20])
            old[name], new[name] = ("".join(x for x in lines if x not in same) for lines in sides)
    return old, new


def _facts(rows, values):
    """The words, features and keys of each wall that is among the values."""
    wanted, facts = set(values["case"]), {}
    for dataset in [*load_datasets().datasets, derived.staged()] if len(wanted) else ():
        facts |= {f"{dataset.id}/{test.id}": wall_facts(test.case) for test in dataset.tests}
    for row in rows:
        if row.name in wanted and row.name not in facts:
            own = wall_facts(row.case)
            options = [f"{name}={value}" for name, value in row.options.items()]
            own["wall"] += f"; with {', '.join(options)}" if options else ""
            own["keys"] = ";".join([own["keys"], *(f"the option {name}" for name in row.options)])
            facts[row.name] = own
    return facts


def _read(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def _values(name, text):
    table, stem = _read(text), name.partition("/")[2]
    if stem in report_values.READERS:
        values = report_values.table_values(stem, table)
        # A made-up test judges nothing.
        values.loc[values["dataset"] == derived.staged().id, "measure"] = ""
        if name.startswith("numerical"):
            return values.assign(tolerance=2 * LOAD_TOLERANCE)
        return values.assign(tolerance=FIT_TOLERANCE, floor=1e-6) if stem == "fits" else values
    if "method" not in table:
        table["method"] = stem.removesuffix("-on-a-fixed-mesh")
    if "status" not in table:
        table["status"] = "ok"
    long = table.melt(["method", "wall", "status"], var_name="quantity", value_name="cell")
    # The thrust carries the status of a solve that has no numbers.
    is_kept = (long["cell"] != "") | (long["quantity"] == "thrust_horizontal")
    long = long[is_kept].rename(columns={"wall": "case"})
    number = pd.to_numeric(long["cell"], errors="coerce").replace([np.inf, -np.inf], np.nan)
    is_text = number.isna() & (long["cell"] != "")
    values = long.assign(
        table=name, value=number, status=long["status"].mask(is_text, long["cell"])
    )
    values["is_derived"] = values["quantity"].astype(str).str.startswith(("warnings", "details"))
    stated = number.where(values["quantity"].isin(STATED_ERRORS), 0.0)
    errors = stated.groupby(values["case"]).transform("max")
    pairs = zip(values["quantity"], errors, strict=True)
    values["tolerance"] = [_tolerance(name, quantity, error) for quantity, error in pairs]
    # A pressure or a thrust that is next to nothing is compared with the others on its wall.
    kind = values["quantity"].astype(str).str.extract("^(pressure|thrust)", expand=False)
    largest = number.abs().groupby([values["case"], kind.fillna("")]).transform("max")
    values["floor"] = (values["tolerance"] * largest).where(kind.notna(), 1e-9)
    return report_values.completed(values)


def _tolerance(table, quantity, stated_error):
    if not table.startswith("numerical"):
        return ANALYTIC_TOLERANCE
    if quantity.startswith(ESTIMATES):
        return ESTIMATE_TOLERANCE
    if table.endswith("fixed-mesh"):
        return FIXED_MESH_TOLERANCE
    if quantity == "warnings":
        return ANY_CHANGE
    if quantity in SINGULAR_CORNERS:
        return CORNER_TOLERANCE
    return stated_error + (LOAD_TOLERANCE if quantity.startswith(LOADS) else PROFILE_TOLERANCE)


def _exact_thrusts(old, new):
    """By wall: slip-line's thrust where it is exact, and has not itself moved."""
    sides = []
    for tables in (old, new):
        own = [text for name, text in tables.items() if name.endswith("/slip-line")]
        rows = [row for text in own for row in csv.DictReader(io.StringIO(text))]
        sides.append({r["wall"]: r["thrust_horizontal"] for r in rows if r.get("warnings") == "0"})
    before, after = sides
    return {
        wall: float(thrust)
        for wall, thrust in after.items()
        if np.isclose(float(thrust), float(before.get(wall, "nan")), ANALYTIC_TOLERANCE, 0)
    }


def _with_exact(values, exact):
    walls_alone = values["case"].astype(str).str.replace(r" \S+:\S+", "", regex=True)
    known = walls_alone.map(exact).where(values["quantity"] == "thrust_horizontal")
    return values.assign(
        reference=values["reference"].where(known.isna(), known),
        known=values["known"].where(known.isna(), "exact"),
    )


def moved_profiles(old, new):
    """The profiles that differ between two runs of the same rows, the largest change first."""
    found = []
    for row, before, after in zip(new.rows, old.answers, new.answers, strict=True):
        if "profile" not in before or "profile" not in after:
            continue
        is_finite = np.isfinite(before["profile"]) & np.isfinite(after["profile"])
        depth = row.case.wall.height * solving.SHARES[is_finite]
        was, now = before["profile"][is_finite], after["profile"][is_finite]
        size, change = max(np.linalg.norm(was), np.linalg.norm(now)), np.linalg.norm(now - was)
        if change > ANALYTIC_TOLERANCE * size:
            curves = np.column_stack([depth, was]), np.column_stack([depth, now]), np.empty((0, 2))
            found.append(MovedProfile(row.method, describe(row.case), *curves, change / size))
    return sorted(found, key=lambda each: -each.change)
