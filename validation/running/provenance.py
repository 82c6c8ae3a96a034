"""Which code, with which dependencies, computed a result."""

import hashlib
import json
import platform
import re
import subprocess
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

SOLVERS = ("solvers", "fem")
EVERYTHING = (*SOLVERS, "datasets", "validation", "reports")


def _folder(package: str) -> Path:
    return Path(import_module(f"earthbench.{package}").__path__[0]).resolve()


@cache
def dependencies() -> dict[str, str]:
    """The installed version of each package that earthbench needs."""
    needed = (line for line in metadata.requires("earthbench") or () if "extra ==" not in line)
    return {(name := re.split(r"[^\w.-]", line)[0]): metadata.version(name) for line in needed}


@cache
def source_digest(packages: tuple[str, ...] = EVERYTHING) -> str:
    """Of every file of these packages, committed or not."""
    digest = hashlib.sha256()
    for folder in map(_folder, packages):
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def fingerprint(packages: tuple[str, ...]) -> str:
    """Changes whenever anything does that could change these packages' answers."""
    facts = [source_digest(packages), dependencies(), platform.python_version(), platform.machine()]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def revision() -> str | None:
    """The commit of the checkout, or the one that pip installed; unknown for a wheel."""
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
        "source_sha256": source_digest(),
        "python": platform.python_version(),
        "dependencies": dependencies(),
    }
