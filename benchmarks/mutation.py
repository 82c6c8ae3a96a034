"""How many random slips in the source the baselines notice.

    python benchmarks/mutation.py [PART [MUTANTS [SEED]]]

PART is solvers, fem, units or scoring. The slips are cosmic-ray's. Its runner edits files in place
and starts the tests afresh for each, so here a forked process imports the mutated module from
memory, and stops at the first row that moves. It needs Linux or macOS.

A slip that the baselines pass may change no result at all. To tell, the analytic methods solve
other walls, with several keys each and in ranges half as wide again as the usual ones. For
fem, the second opinion is the same rows at the tolerance of ``--against``. The units and the
scoring have none, so each of their survivors must be read.
"""

import os
import random
import re
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.machinery import SourceFileLoader
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import common
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from regression import baseline_tables, derived, solving, walls  # noqa: E402

from earthbench.solvers.analytic import ANALYTIC  # noqa: E402
from earthbench.solvers.keys import Range  # noqa: E402
from earthbench.validation.verification.seeded_walls import Variant, drawn_wall, variants_of  # noqa: E402

PARTS = {
    "solvers": ["solvers/**/*.py"],
    "fem": ["fem/**/*.py"],
    "units": ["datasets/units.py", "datasets/formats/cases.py"],
    "scoring": [
        f"validation/comparison/{name}.py"
        for name in ("scores", "statistics", "predictions", "table")
    ],
}
OPERATORS = [
    *(f"ReplaceBinaryOperator_{pair}" for pair in ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul")),
    *(f"ReplaceComparisonOperator_{pair}" for pair in ("Lt_Gt", "Gt_Lt", "LtE_GtE", "GtE_LtE")),
    *(f"ReplaceComparisonOperator_{pair}" for pair in ("Eq_NotEq", "NotEq_Eq")),
    *(f"ReplaceComparisonOperator_{pair}" for pair in ("Lt_LtE", "Gt_GtE", "LtE_Lt", "GtE_Gt")),
    "ReplaceUnaryOperator_Delete_USub",
    "ReplaceAndWithOr",
    "ReplaceOrWithAnd",
    "NumberReplacer",
]
# The limits of a key or an option say which inputs there are, and compute nothing.
DECLARATION = re.compile(r"\b(Range|Field)\(|\blow=")
OTHER_WALLS, ROWS_AT_A_TIME, MOST_SECONDS = 100, 40, 150
QUICK, ALL, CRASH = "caught by the quick check", "caught by --all", "does not import, or hangs"
MISSED, NO_EFFECT = "missed", "changes no result"


@dataclass(frozen=True)
class Mutant:
    path: Path
    operator: str
    occurrence: int
    line: int
    function: str  # the outermost one that holds the slip; empty at the top of a module or a class

    @property
    def source(self) -> str:
        operator = get_operator(f"core/{self.operator}")()
        return str(mutate_code(self.path.read_text("utf-8"), operator, self.occurrence))

    def __str__(self) -> str:
        changed = self.source.splitlines()[self.line - 1].strip()
        return f"{self.path.relative_to(ROOT)}:{self.line} {self.operator}: {changed}"


def mutants_of(part: str) -> Iterator[Mutant]:
    for path in sorted(path for pattern in PARTS[part] for path in ROOT.glob(pattern)):
        lines = path.read_text("utf-8").splitlines()
        nodes = list(ast_nodes(get_ast(path.read_text("utf-8"))))
        functions = [node for node in nodes if node.type == "funcdef"]
        for name in OPERATORS:
            operator = get_operator(f"core/{name}")()
            places = [place for node in nodes for place in operator.mutation_positions(node)]
            for occurrence, ((line, _), _) in enumerate(places):
                around = [f.name.value for f in functions if f.start_pos[0] < line < f.end_pos[0]]
                if not DECLARATION.search(lines[line - 1]):
                    yield Mutant(path, name, occurrence, line, around[0] if around else "")


def widened(variant: Variant) -> Variant:
    usual = variant.value
    if not isinstance(usual, Range):
        return variant
    more = (usual.high - usual.low) / 4
    low = max(usual.low - more, usual.low / 4) if usual.low >= 0 else usual.low - more
    return replace(variant, value=replace(usual, low=low, high=usual.high + more))


def other_rows(chance: random.Random) -> Iterator[Any]:
    """Walls that are in no baseline, for each method from the keys that it takes."""
    variants = variants_of()
    phi = Variant("phi", variants["phi#2"].key, Range(10, 52))
    for method in ANALYTIC:
        for number in range(OTHER_WALLS):
            state = chance.choice(method.domain.states)
            usual = [name for name, variant in variants.items() if not variant.is_extreme]
            taken = [name for name in usual if walls.takes(method, walls.wall(state, (name,)))]
            names = ["delta"] * chance.randint(0, 1) + chance.sample(taken, chance.randint(0, 5))
            names = walls.with_required(method, state, tuple(names))
            case = drawn_wall(state, [phi, *(widened(variants[n]) for n in names)], number)
            options = chance.choice([{}, chance.choice([{}, *walls.settings(method)])])
            if case is not None:
                yield walls.Row(f"other/{method.name}", method.name, case, options)


def reference(rows: list[Any]) -> list[tuple[Any, dict[str, Any], set[tuple[str, str]]]]:
    """Each row, its numbers, and the file and name of each function that its solve calls."""
    found = []
    for row in rows:
        called: set[Any] = set()
        sys.setprofile(lambda frame, *_, called=called: called.add(frame.f_code))
        answer = solving.solve_job(row.job)
        sys.setprofile(None)
        ours = [code for code in called if "earthbench" in code.co_filename]
        found.append((row, answer, {(_resolved(c.co_filename), c.co_name) for c in ours}))
    return found


@cache
def _resolved(file: str) -> str:
    return str(Path(file).resolve())


def import_mutated(mutant: Mutant) -> None:
    """Forget earthbench, so that this process imports it again with the slip."""
    source, original = mutant.source, SourceFileLoader.get_code

    def get_code(loader: Any, name: str) -> Any:
        if Path(loader.path).resolve() == mutant.path:
            return compile(source, loader.path, "exec")
        return original(loader, name)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign]
    if "@kernel" in source:  # machine code on disk would hide the slip
        import numba

        numba.config.CACHE_DIR = tempfile.mkdtemp(dir=SCRATCH.name)
    for name in [name for name in sys.modules if name.startswith("earthbench")]:
        del sys.modules[name]
    __import__("earthbench.validation.runs.registry")


def moves(known: list[Any], mutant: Mutant, same_machine: bool = False) -> bool:
    """Whether any of these rows moves. Only those that call the mutated file are solved, and of
    an analytic method only those that call the mutated function, unless no row does."""
    file, is_numerical = str(mutant.path), known[0][0].table.startswith("numerical")
    calling = [each for each in known if (file, mutant.function) in each[2]]
    if is_numerical or not calling:  # compiled and cached functions are not seen to be called
        calling = [each for each in known if any(own == file for own, _ in each[2])]
    if not (calling or mutant.function):
        calling = known
    size = 3 if is_numerical else ROWS_AT_A_TIME
    for start in range(0, len(calling), size):
        rows, before, _ = zip(*calling[start : start + size], strict=True)
        after = [solving.solve_job(row.job) for row in rows]
        if repr(after) != repr(list(before)):
            old, new = (baseline_tables.Run(rows, each, {}).tables() for each in (before, after))
            if not baseline_tables.changes(old, new, [], same_machine).changes.empty:
                return True
    return False


def tables_move(same_machine: bool) -> bool:
    now = baseline_tables.Run([], [], derived.derived_tables(derived.TABLES))
    old = baseline_tables.Run([], [], KNOWN["derived"]).tables()
    return (
        bool(now.errors)
        or not baseline_tables.changes(old, now.tables(), [], same_machine).changes.empty
    )


def verdict(part: str, mutant: Mutant) -> str:
    try:
        import_mutated(mutant)
    except Exception:
        return CRASH
    checks: list[tuple[str, Callable[[], bool]]] = {
        "solvers": [
            (QUICK, lambda: moves(KNOWN["quick"], mutant)),
            (QUICK, lambda: tables_move(False)),
            (ALL, lambda: moves(KNOWN["more"], mutant)),
            (MISSED, lambda: moves(KNOWN["other"], mutant)),
        ],
        "fem": [
            (ALL, lambda: moves(KNOWN["numerical"], mutant)),
            (MISSED, lambda: moves(KNOWN["numerical"], mutant, same_machine=True)),
        ],
    }.get(part, [(QUICK, lambda: tables_move(False))])
    return next((name for name, check in checks if check()), NO_EFFECT)


def judge(task: tuple[str, Mutant]) -> tuple[Mutant, str]:
    """In a process of its own, which a slip may hang or kill."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            os.write(writing, verdict(*task).encode())
        finally:
            os._exit(0)
    os.close(writing)
    os.waitpid(child, 0)
    with os.fdopen(reading) as answer:
        return task[1], answer.read() or CRASH


KNOWN: dict[str, Any] = {}
SCRATCH = tempfile.TemporaryDirectory()


def prepare(part: str, chance: random.Random) -> None:
    rows = baseline_tables.rows_of(everything=True)
    groups = {"solvers": ["quick", "more", "other"], "fem": ["numerical"]}.get(part, [])
    rows += other_rows(chance) if part == "solvers" else []
    with get_context("fork").Pool(2) as pool:
        tables = pool.apply_async(derived.derived_tables, [derived.TABLES])
        for name in groups:
            own = [row for row in rows if row.table.startswith(name)]
            if name != "numerical":  # whose methods share their work on a wall
                chance.shuffle(own)
            halves = pool.map(reference, [own[: len(own) // 2], own[len(own) // 2 :]])
            KNOWN[name] = halves[0] + halves[1]
        KNOWN["derived"] = tables.get()


def main(part: str = "solvers", count: str = "300", seed: str = "0") -> None:
    chance = random.Random(int(seed))
    every = list(mutants_of(part))
    chosen = chance.sample(every, min(int(count), len(every)))
    prepare(part, chance)
    counts: Counter[str] = Counter()
    with get_context("fork").Pool(2) as pool:
        for mutant, found in pool.imap_unordered(judge, [(part, each) for each in chosen]):
            counts[found] += 1
            if found != QUICK:
                print(f"{counts.total()}, {found}: {mutant}", file=sys.stderr, flush=True)
    names = (QUICK, ALL, MISSED, NO_EFFECT, CRASH)
    common.header("part", "slips", *names, "caught, of those that run and change a result")
    caught = counts[QUICK] + counts[ALL]
    rate = f"{caught / max(caught + counts[MISSED], 1):.1%}"
    common.row([part, f"{len(chosen)} of {len(every)}", *(counts[name] for name in names), rate])


if __name__ == "__main__":
    main(*sys.argv[1:])
