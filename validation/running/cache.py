"""Answers kept on disk by their input and by the code that computes them."""

import hashlib
import os
import pickle
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from ...datasets.files.atomic import replacing

T = TypeVar("T")

SEAL_BYTES = hashlib.sha256().digest_size


def default_folder() -> Path:
    """EARTHBENCH_CACHE, or else the user's cache folder."""
    if chosen := os.environ.get("EARTHBENCH_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("earthbench")


@dataclass(frozen=True)
class Entry(Generic[T]):
    """A task and the file for its answer. Calling it computes the answer and stores it at once,
    in whichever process, so that an interrupted run loses only what was under way."""

    task: Callable[[], T]
    path: Path

    @classmethod
    def of(cls, folder: Path, code: str, inputs: str, task: Callable[[], T]) -> "Entry[T]":
        return cls(
            task, folder.absolute() / code[:16] / hashlib.sha256(inputs.encode()).hexdigest()
        )

    def stored(self) -> T | None:
        """The answer, or ``None`` if the file is missing or damaged."""
        try:
            content = self.path.read_bytes()
        except OSError:
            return None
        seal, payload = content[:SEAL_BYTES], content[SEAL_BYTES:]
        if seal != self._seal(payload):
            return None
        answer: T = pickle.loads(payload)
        return answer

    def __call__(self) -> T:
        answer = self.task()
        payload = pickle.dumps(answer)
        try:
            with replacing(self.path) as temporary:
                temporary.write_bytes(self._seal(payload) + payload)
        except OSError as error:
            warnings.warn(f"nothing is being cached: {error.strerror}", stacklevel=1)
        return answer

    def _seal(self, payload: bytes) -> bytes:
        return hashlib.sha256(self.path.name.encode() + payload).digest()
