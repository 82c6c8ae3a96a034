"""Writing a file so that it is either whole or as it was."""

import secrets
import shutil
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# A scratch folder that is so many seconds old was left by a process that was killed.
ABANDONED = 24 * 3600


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Yield a new folder within another, and remove it afterwards, with any that were abandoned.

    It has its parent's permissions. On Windows, files from ``mkdtemp`` would stay private.
    """
    parent.mkdir(parents=True, exist_ok=True)
    for old in parent.glob(".unfinished-*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > ABANDONED:
                shutil.rmtree(old)
    folder = parent / f".unfinished-{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path of the same name, which takes the place of ``path`` on success."""
    with scratch_folder(path.parent) as folder:
        yield folder / path.name
        try:
            (folder / path.name).replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Let the last few renames finish whatever the keyboard says."""
    main = threading.current_thread() is threading.main_thread()
    signals = (signal.SIGINT, signal.SIGTERM) if main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in signals}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
