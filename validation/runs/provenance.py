"""Which code, with which dependencies, computed a result."""

import hashlib
import json
import os
import platform
import re
import subprocess
import time
from collections.abc import Iterator
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from ...solvers import lazy

SOLVERS = ("solvers", "fem")
EVERYTHING = (*SOLVERS, "datasets", "validation", "reports")


def _folder(package: str) -> Path:
    return Path(import_module(f"earthbench.{package}").__path__[0]).resolve()


@cache
def dependencies() -> dict[str, str]:
    """Return the installed version of each package that earthbench needs."""
    needed = (line for line in metadata.requires("earthbench") or () if "extra ==" not in line)
    return {(name := re.split(r"[^\w.-]", line)[0]): metadata.version(name) for line in needed}


def _files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        yield from (Path(parent, name) for name in sorted(names))


@cache
def source_digest(packages: tuple[str, ...] = EVERYTHING) -> str:
    """Return a checksum of every file of these packages, committed or not."""
    digest = hashlib.sha256()
    for folder in map(_folder, packages):
        for path in _files(folder):
            digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def edited_while_running(packages: tuple[str, ...] = EVERYTHING) -> bool:
    """Tell whether a file has changed since this process began to import earthbench.

    Modules load on first use, so the process may then hold any mixture of old code and new, which
    no digest describes.
    """
    now = time.time_ns()
    for path in (path for package in packages for path in _files(_folder(package))):
        try:
            status = path.stat()
        except OSError:
            return True
        # A date in the future is an archive's or another machine's, not an edit.
        if any(lazy.FIRST_IMPORT_NS < t <= now for t in (status.st_mtime_ns, status.st_ctime_ns)):
            return True
    return False


def fingerprint(packages: tuple[str, ...]) -> str:
    """Return a checksum of everything that could change these packages' answers."""
    facts = [source_digest(packages), dependencies(), platform.python_version(), platform.machine()]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def revision() -> str | None:
    """Return the commit of the checkout, or the one that pip installed; unknown for a wheel."""
    root = _folder("solvers").parent
    if (root / ".git").exists():
        command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--abbrev=12"]
        try:
            return subprocess.run(
                command, capture_output=True, text=True, check=True
            ).stdout.strip()
        except (OSError, subprocess.CalledProcessError):
            return None
    origin = json.loads(metadata.distribution("earthbench").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id", "")[:12] or None


def provenance() -> dict[str, Any]:
    return {
        "version": metadata.version("earthbench"),
        "revision": revision(),
        "source_sha256": "unknown: edited while running"
        if edited_while_running()
        else source_digest(),
        "python": platform.python_version(),
        "dependencies": dependencies(),
    }
