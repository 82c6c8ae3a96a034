"""Answers kept on disk by their input and by the code that computes them."""

import hashlib
import os
import pickle
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from io import BufferedIOBase
from pathlib import Path
from typing import Generic, TypeVar

from ...datasets.files.atomic import replacing
from ...solvers.method import OptionError
from . import provenance

T = TypeVar("T")

SEAL_BYTES = hashlib.sha256().digest_size
LIMIT_MB = 1000
_ENTRY = re.compile(r"[0-9a-f]{16}/[0-9a-f]{64}")


def default_folder() -> Path:
    """EARTHBENCH_CACHE, or else the user's cache folder."""
    if chosen := os.environ.get("EARTHBENCH_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("earthbench")


def limit() -> float:
    """Return the most bytes to keep: EARTHBENCH_CACHE_MB, or else ``LIMIT_MB``, in millions."""
    text = os.environ.get("EARTHBENCH_CACHE_MB") or str(LIMIT_MB)
    if not re.fullmatch(r"\d+(\.\d+)?", text, re.ASCII):
        raise OptionError(f"EARTHBENCH_CACHE_MB must be a number of megabytes, not {text!r}")
    return 1e6 * float(text)


def prune(folder: Path, most: float) -> None:
    """Delete the entries that were used longest ago, until the rest fit; and no other file."""
    entries = []
    for path in folder.glob("*/*"):
        if _ENTRY.fullmatch(f"{path.parent.name}/{path.name}"):
            with suppress(OSError):  # another process may be pruning too
                entries.append(((status := path.stat()).st_mtime_ns, status.st_size, path))
    excess = sum(size for _, size, _ in entries) - most
    for _, size, path in sorted(entries):
        if excess <= 0:
            return
        excess -= size
        with suppress(OSError):
            path.unlink()
            path.parent.rmdir()


def usable(packages: tuple[str, ...]) -> bool:
    """Tell whether the code that is loaded is the code on disk, by which entries are keyed."""
    if provenance.edited_while_running(packages):
        warnings.warn(
            "earthbench's source has changed since it was imported, so the cache is not used; "
            "restart Python to run the new code",
            stacklevel=1,
        )
        return False
    return True


@dataclass(frozen=True)
class Entry(Generic[T]):
    """A task and the file for its answer. Calling it computes the answer and stores it at once,
    in whichever process, so that an interrupted run loses only what was under way."""

    task: Callable[[], T]
    path: Path
    packages: tuple[str, ...]

    @classmethod
    def of(
        cls, folder: Path, packages: tuple[str, ...], inputs: str, task: Callable[[], T]
    ) -> "Entry[T]":
        """Make the entry of a task that runs the code of these packages."""
        name = hashlib.sha256(inputs.encode()).hexdigest()
        return cls(task, folder.absolute() / provenance.fingerprint(packages)[:16] / name, packages)

    def stored(self) -> T | None:
        """Return the answer, or ``None`` if the file is missing or damaged."""
        try:
            with self.path.open("rb") as file:
                if file.read(SEAL_BYTES) != self._seal(file):
                    return None
                file.seek(SEAL_BYTES)
                answer: T = pickle.load(file)
        except OSError:
            return None
        with suppress(OSError):
            os.utime(self.path)
        return answer

    def __call__(self) -> T:
        answer = self.task()
        if not usable(self.packages):  # this may be a worker, or the edit made meanwhile
            return answer
        try:
            self._store(answer)
        except OSError as error:
            warnings.warn(f"nothing is being cached: {error.strerror}", stacklevel=1)
        return answer

    def _store(self, answer: T) -> None:
        """Write a seal and then the answer, which may be too large to copy in memory."""
        with replacing(self.path) as temporary, temporary.open("w+b") as file:
            file.seek(SEAL_BYTES)
            pickle.dump(answer, file)
            seal = self._seal(file)
            file.seek(0)
            file.write(seal)

    def _seal(self, file: BufferedIOBase) -> bytes:
        """Return a checksum of the entry's name and of the answer in its file."""
        file.seek(SEAL_BYTES)
        named = partial(hashlib.sha256, self.path.name.encode())
        return hashlib.file_digest(file, named).digest()


def checksums(tasks: Sequence[Callable[[], object]]) -> list[str]:
    """Return a checksum of each task's state. An argument that several share is read only once."""
    import joblib

    by_identity: dict[int, str] = {}
    found = []
    for task in tasks:
        parts = (task.func, task.keywords, *task.args) if type(task) is partial else (task,)
        for part in parts:
            if id(part) not in by_identity:
                by_identity[id(part)] = joblib.hash(part, "sha1")
        found.append(" ".join(by_identity[id(part)] for part in parts))
    return found


def remembered(folder: Path | None, inputs: str, task: Callable[[], T]) -> T:
    """Return the answer of a task that depends only on these inputs and earthbench's code."""
    if folder is None or not usable(provenance.EVERYTHING):
        return task()
    entry, most = Entry.of(folder, provenance.EVERYTHING, inputs, task), limit()
    if (answer := entry.stored()) is None:
        answer = entry()
        prune(folder, most)
    return answer
