"""``earthbench methods``, ``datasets`` and ``show``."""

from dataclasses import asdict

import typer

from ..datasets.model import Observation, WallTest
from ..datasets.quantities import QUANTITIES
from ..reports.words import MISSING, number
from ..solvers.description import describe
from ..solvers.method import Method
from ..validation.runs import registry
from . import arguments, output

MOST_ROWS = 60


def methods(plugin: arguments.Plugins = None, json: arguments.Json = False) -> None:
    """List the methods, with domain and source."""
    arguments.load(plugin)
    listed = registry.methods()
    if json:
        output.print_json({"methods": [_method_record(method) for method in listed]})
        return
    rows = []
    for method in listed:
        options = [f"option {option.name}: {option.help}" for option in method.options]
        rows.append([method.name, "\n".join([method.domain.describe(), *options]), method.source])
    output.print_table(["method", "domain", "source"], rows, "l", ruled=True)


def _method_record(method: Method) -> dict[str, object]:
    return {
        "name": method.name,
        "summary": method.summary,
        "source": method.source,
        "numerical": method.numerical,
        "domain": asdict(method.domain),
        "options": [{"name": o.name, "default": o.default, "help": o.help} for o in method.options],
    }


def datasets(folders: arguments.Folders = None, json: arguments.Json = False) -> None:
    """List the datasets, with what they hold and their source."""
    from ..datasets.catalogue import load_datasets

    catalogue = load_datasets(folders or ())
    records = [
        {
            "id": dataset.id,
            "title": dataset.title,
            "tests": len(dataset.tests),
            "observations": sum(len(test.observations) for test in dataset.tests),
            "citation": dataset.citation,
        }
        for dataset in catalogue.datasets
    ]
    if json:
        output.print_json({"datasets": records})
    else:
        rows = ([str(value) for value in record.values()] for record in records)
        output.print_table(["id", "title", "tests", "values", "source"], rows, "llrrl", ruled=True)
    for error in catalogue.broken.values():
        output.complain("error", *error.faults)
    if catalogue.broken:
        raise typer.Exit(output.BAD_INPUT)


def show(name: arguments.DatasetName, json: arguments.Json = False) -> None:
    """Show a dataset, in m, kN, kPa and degrees."""
    from ..datasets.catalogue import load_dataset

    dataset = load_dataset(name)
    if json:
        output.print_json(dataset.to_dict())
        return
    output.say(f"{dataset.id}: {dataset.title}\nSource: {dataset.citation}")
    if dataset.through:
        output.say(f"Known here only through: {dataset.through}")
    for caveat in dataset.caveats:
        output.say(f"Caveat: {caveat}")
    for test in dataset.tests:
        _show_test(test)


def _show_test(test: WallTest) -> None:
    output.say(f"\nTest {test.id}: {describe(test.case)}")
    if test.source:
        output.say(f"Source: {test.source.citation}")
    if test.source and test.source.through:
        output.say(f"Known here only through: {test.source.through}")
    if test.tags:
        output.say("Tags: " + ", ".join(f"{name} = {value}" for name, value in test.tags.items()))
    if test.excluded:
        output.say(f"Excluded from the statistics: {test.excluded}")
    output.say(", ".join(f"{name} {each.origin}" for name, each in test.parameters.items()))
    if test.pending and not test.points:
        output.say(f"Pressures still to be digitised: {test.pending}")
    for program, values in test.computed.items():
        output.say(f"Computed by {program}, and not listed here: {len(values):,} values")
    if test.limit is not None:
        output.say(f"The limit state is the stage at {1000 * test.limit:.6g} mm")
    if test.observations:
        _show_observations(test.observations)
    if len(test.observations) > MOST_ROWS:
        output.say(f"and {len(test.observations) - MOST_ROWS:,} more; --json gives them all")


def _show_observations(observations: tuple[Observation, ...]) -> None:
    is_staged = any(each.displacement is not None for each in observations)
    rows = []
    for each in observations[:MOST_ROWS]:
        quantity = QUANTITIES[each.quantity]
        moved = [number(each.displacement and 1000 * each.displacement)] if is_staged else []
        depth = MISSING if each.depth is None else f"{each.depth:.6g}"
        numbers = [*moved, depth, f"{each.value:.6g}", number(each.uncertainty, 2)]
        rows.append([quantity.label, *numbers, quantity.unit, each.obtained])
    moved = ["moved (mm)"] if is_staged else []
    header = ["quantity", *moved, "depth (m)", "value", "±", "unit", "obtained"]
    output.print_table(header, rows, "lrrrrl" if is_staged else "lrrrl")
