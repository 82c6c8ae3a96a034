"""What each release offered is still there. A release's folder is never edited."""

import copy
import json
import runpy
from pathlib import Path

import pytest
from released.surface import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


@pytest.fixture(scope="module")
def today(shipped_report, runner):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EARTHBENCH_CACHE", str(runner.cache))
        return surface(shipped_report)


def broken_calls(old, new, place):
    """A catch-all may become named arguments: the release's program passes each of them."""
    before, after = ([k for k, v in each.items() if v[0] in POSITIONAL] for each in (old, new))
    if after[: len(before)] != before:
        yield f"{place}: the order {before} became {after}"
    catch_all = any(kind == "VAR_KEYWORD" for kind, _ in old.values())
    for name, (kind, default) in old.items():
        if kind == "VAR_KEYWORD":
            continue
        if name not in new or new[name][0] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{place}: {name} is gone, or is passed another way"
        elif default not in ("required", new[name][1]):
            yield f"{place}: the default of {name} changed"
    for name, (kind, default) in new.items():
        if name not in old and default == "required" and "VAR" not in kind and not catch_all:
            yield f"{place}: {name} is new and required"


def losses(old, new, place=""):
    """Whatever the old surface has that the new one lacks."""
    if place.startswith("/names/") and (place.endswith("/arguments") or "/methods/" in place):
        yield from broken_calls(old, new, place)
    elif isinstance(old, dict):
        for key, value in old.items():
            if key in new:
                yield from losses(value, new[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif place.startswith("/columns/"):
        if new[: len(old)] != old:
            yield f"{place}: {old} became {new}"
    elif isinstance(old, list):
        yield from (f"{place}: {each} is gone" for each in old if each not in new)
    elif place.endswith("/required"):  # a flag that may now be left out can still be given
        if new and not old:
            yield f"{place}: is now required"
    elif place.endswith("/repeatable"):  # and one that may now be repeated can be given once
        if old and not new:
            yield f"{place}: can no longer be repeated"
    elif old != new:
        yield f"{place}: {old} became {new}"


@every_release
def test_names_arguments_flags_keys_and_columns(release, today):
    assert list(losses(json.loads((release / "surface.json").read_text()), today)) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda s: s["names"].pop("solvers.stress_ratio"),
        lambda s: s["names"]["validation.fit"]["arguments"].pop("joint"),
        lambda s: s["names"]["validation.diff"]["arguments"].update(x=["KEYWORD_ONLY", "required"]),
        lambda s: s["names"]["solvers.Profile"]["methods"]["at"].pop("depths"),
        lambda s: s["names"]["solvers.Result"]["attributes"].remove("moment"),
        lambda s: s["commands"]["methods"].pop("--json"),
        lambda s: s["commands"]["methods"]["--json"].update(required=True),
        lambda s: s["json"]["solve fem"].remove("/results/details/mesh_error"),
        lambda s: s["columns"]["results.csv"].reverse(),
    ],
)
def test_a_loss_is_noticed(today, damage):
    damaged = copy.deepcopy(today)
    damage(damaged)
    assert list(losses(today, damaged))


@every_release
def test_program_and_plugin(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(release / "program.py"))
    assert capsys.readouterr().out == "finished\n"
