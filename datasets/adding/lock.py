"""Replacing a dataset's folder, one writer at a time, so that no test is ever lost."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from ..files.atomic import uninterrupted


@contextmanager
def turn_to_write(target: Path) -> Iterator[Path]:
    """Wait for any other writer to a dataset, and yield an empty folder beside it to work in.

    The lock is the operating system's, so it ends with its process, however that ends.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".unfinished-{target.name}")
    with _locked(target.with_name(f".{target.name}.lock")):
        _clear(scratch, target)
        scratch.mkdir()
        try:
            yield scratch
        finally:
            _clear(scratch, target)


def put_in_place(draft: Path, target: Path) -> None:
    """Swap a finished folder for the dataset's own, which is set aside in the working folder."""
    with uninterrupted():
        if target.exists():
            target.rename(draft.with_name(".replaced"))
        draft.rename(target)


def _clear(scratch: Path, target: Path) -> None:
    """Remove a working folder, first putting back a dataset that a failed writer had set aside."""
    aside = scratch / ".replaced"
    if aside.exists() and not target.exists():
        aside.rename(target)
    shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock file, and remove it at the end."""
    descriptors: list[int] = []
    while True:
        with FileLock(path, on_acquired=descriptors.append):
            if os.fstat(descriptors[-1]).st_nlink == 0:
                continue  # the writer before this one has removed the file that it waited on
            try:
                yield
            finally:
                with suppress(OSError):  # on Windows the library removes it
                    path.unlink()
            return
