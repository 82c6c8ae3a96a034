"""Putting a finished report in its folder, beside whatever else the user keeps there."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..datasets.errors import Fault, InputError
from ..datasets.files.atomic import scratch_folder, uninterrupted
from ..validation.comparison.report_values import RESULTS_FORMAT

MANIFEST = "report.json"


@contextmanager
def staged(out: Path, record: dict[str, Any]) -> Iterator[Path]:
    """Yield a folder to write the report in.

    Only when it is complete does it replace the last one.

    The manifest lists a report's files, and no other file is ever replaced or deleted.
    """
    previous = _listed(out)
    with scratch_folder(out) as stage:
        yield stage
        files = sorted(p.relative_to(stage).as_posix() for p in stage.rglob("*") if p.is_file())
        refuse_strangers(out, files)
        with uninterrupted():
            _replace(stage, out, record, previous, files)


def _replace(
    stage: Path, out: Path, record: dict[str, Any], previous: set[str], files: list[str]
) -> None:
    """Put every file in place or, if one is refused, leave the last report as it was."""
    kept, touched = stage / ".kept", []
    for name in [*previous, MANIFEST]:
        if (out / name).is_file():
            _keep(out / name, kept / name)
    name = MANIFEST
    try:
        # Claimed first, so that even a kill in the next instant leaves no orphan files.
        _write_manifest(stage, out, record, sorted({*previous, *files}))
        touched.append(MANIFEST)
        for name in files:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).replace(out / name)
            touched.append(name)
        for name in sorted(previous.difference(files)):
            _remove(out, name)
            touched.append(name)
        name = MANIFEST
        _write_manifest(stage, out, record, files)
    except OSError as error:
        for each in reversed(touched):
            if (kept / each).exists():
                (out / each).parent.mkdir(parents=True, exist_ok=True)
                (kept / each).replace(out / each)
            else:
                _remove(out, each)
        cause = f"{error.strerror}; is it open in another program? The last report is unchanged"
        raise OSError(error.errno, cause, str(out / name)) from None


def _keep(file: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        copy.hardlink_to(file)
    except OSError:  # not every file system has links
        shutil.copy2(file, copy)


def refuse_strangers(out: Path, files: list[str]) -> None:
    """Raise ``InputError`` if writing these files would replace any that no report wrote."""
    if out.exists() and not out.is_dir():
        raise InputError(Fault(out, "is not a folder"))
    ours = _listed(out)
    if ours:
        ours.add(MANIFEST)
    strangers = [name for name in [*files, MANIFEST] if name not in ours and (out / name).exists()]
    if strangers:
        cause = "was not written by a report and would be replaced; move it or choose another `out`"
        raise InputError(*(Fault(out / name, cause) for name in strangers))


def _listed(out: Path) -> set[str]:
    try:
        names = json.loads((out / MANIFEST).read_text(encoding="utf-8"))["files"]
        return {name for name in names if out.resolve() in (out / name).resolve().parents}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _write_manifest(stage: Path, out: Path, record: dict[str, Any], files: list[str]) -> None:
    text = json.dumps(
        {"format": RESULTS_FORMAT, **record, "files": files}, indent=2, ensure_ascii=False
    )
    (stage / MANIFEST).write_text(text + "\n", encoding="utf-8")
    (stage / MANIFEST).replace(out / MANIFEST)


def _remove(out: Path, name: str) -> None:
    (out / name).unlink(missing_ok=True)
    with suppress(OSError):  # a folder that still holds something stays
        for parent in Path(name).parents[:-1]:
            (out / parent).rmdir()
