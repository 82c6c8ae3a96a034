"""``earthbench solve``."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..datasets.files.atomic import replacing
from ..fem.solution import Solution
from ..reports.words import MISSING, number
from ..solvers.case import Case
from ..solvers.description import describe
from ..solvers.method import OptionError
from ..solvers.plasticity.slip_line import SlipLines
from ..solvers.result import SCALARS, Result
from ..solvers.side_friction import ASSUMPTIONS, FACTOR
from ..validation.runs.registry import chosen_methods, share_options
from ..validation.runs.runner import Job, Runner
from . import arguments, output

HEADER = (
    "method", "thrust\nkN/m", "vertical\nkN/m", "water\nkN/m", "moment\nkN·m/m", "height\nm",
    "crack\nm", "slip\n°",
)  # fmt: skip


def solve(
    file: arguments.CaseFile,
    method: arguments.Methods = None,
    depths: Annotated[
        str | None, typer.Option(metavar="1,2.5", help="Give the pressure at these depths (m).")
    ] = None,
    option: arguments.Options = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the wall and the profiles (PNG, SVG or PDF)."),
    ] = None,
    net: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw slip-line's net (PNG, SVG or PDF).")
    ] = None,
    vtu: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Export a numerical method's mesh and fields."),
    ] = None,
    plugin: arguments.Plugins = None,
    json: arguments.Json = False,
    verbose: arguments.Verbose = False,
) -> None:
    """Solve one wall."""
    arguments.load(plugin)
    case, methods = arguments.case(file), chosen_methods(method)
    options = share_options(methods, arguments.pairs("--option", option))
    wanted = _depths(case, depths)
    arguments.check_picture("--plot", plot)
    arguments.check_picture("--net", net)
    if net and all(each.name != "slip-line" for each in methods):
        raise OptionError("--net needs --method slip-line")
    if vtu and sum(each.numerical for each in methods) != 1:
        raise OptionError("--vtu needs exactly one numerical --method, such as fem")
    with output.progress() as progress:
        jobs = [Job(each, case, own) for each, own in zip(methods, options, strict=True)]
        results = Runner(progress=progress).solve("Solving", jobs)
    unwritten = _write_files(case, results, plot, net, vtu)
    if json:
        output.print_json({"results": [result.to_dict(wanted or None) for result in results]})
    else:
        _print(case, results, wanted)
    output.complain(
        "error", *(f"{path} was not written: there is nothing to show" for path in unwritten)
    )
    if unwritten or any(result.status == "not-converged" for result in results):
        raise typer.Exit(output.FAILED)


def _depths(case: Case, text: str | None) -> list[float]:
    depths = [arguments.finite("--depths", word) for word in arguments.words(text)]
    for depth in depths:
        if not 0 <= depth <= case.wall.height:
            raise OptionError(
                f"--depths: {depth:g} is not on the wall, 0 to {case.wall.height:g} m"
            )
    return depths


def _write_files(
    case: Case, results: list[Result], plot: Path | None, net: Path | None, vtu: Path | None
) -> list[Path]:
    """Write the files that were asked for, and return those for which no result has any content."""
    lines = next((r.solution for r in results if isinstance(r.solution, SlipLines)), None)
    fields = next((r.solution for r in results if isinstance(r.solution, Solution)), None)
    if plot or net:
        from ..reports.figures import drawing, section

        title = f"{case.state} pressure"
        if plot:
            drawing.save(partial(section.wall_and_pressures, case, results), plot)
        if net and lines:
            drawing.save(partial(section.nets, {title: (case, lines)}), net)
    if vtu and fields:
        with replacing(vtu) as temporary:
            fields.write_vtu(temporary)
    return [path for path, content in ((net, lines), (vtu, fields)) if path and not content]


def _print(case: Case, results: list[Result], depths: list[float]) -> None:
    output.say(describe(case) + "\n")
    solved = [result for result in results if result.status == "ok"]
    if solved:
        output.print_table(HEADER, map(_row_of_loads, solved))
    _print_side_factor(solved)
    if solved and depths:
        output.say("\nHorizontal pressure (kPa)")
        header = ["method", *(f"{depth:g} m" for depth in depths)]
        output.print_table(header, [_row_of_pressures(result, depths) for result in solved])
    _print_notes(results)


def _print_side_factor(solved: list[Result]) -> None:
    """Give the factor, which is the same for every method, and what its assumptions do to it."""
    details = solved[0].details if solved else {}
    if not isinstance(factor := details.get(FACTOR), float):
        return
    output.say(f"\nSide factor {factor:.3f}: the soil's pressures above are multiplied by it.")
    for assumption, detail in ASSUMPTIONS.items():
        if isinstance(change := details.get(detail), float):
            output.say(f"It is uncertain by {abs(change):.3f}, since {assumption} is assumed.")


def _row_of_loads(result: Result) -> list[str]:
    name = f"{result.method} †" if result.warnings else result.method
    return [name, *(number(getattr(result, quantity)) for quantity in SCALARS)]


def _row_of_pressures(result: Result, depths: list[float]) -> list[str]:
    if result.profile is None:
        return [result.method, *[MISSING] * len(depths)]
    return [result.method, *map(number, result.profile.at(depths))]


def _print_notes(results: list[Result]) -> None:
    """Print each note once, with the methods that it concerns. The warnings come first."""
    notes: dict[tuple[str, str], list[str]] = defaultdict(list)
    for result in results:
        for warning in result.warnings:
            notes["†", warning].append(result.method)
    for result in results:
        if result.reason:
            notes[result.status.replace("-", " ") + ":", result.reason].append(result.method)
        if details := _details(result):
            notes["details of", details].append(result.method)
    if notes:
        output.say()
    for (kind, text), names in notes.items():
        output.say(f"{kind} {', '.join(names)}: {text}")


def _details(result: Result) -> str:
    """List a result's details in one line, but for the side factor, which has its own."""
    parts = []
    for name, value in result.details.items():
        if value is not None and not name.startswith(FACTOR):
            shown = number(value, 3) if isinstance(value, float) else value
            parts.append(f"{name.replace('_', ' ')} {shown}")
    return ", ".join(parts)
