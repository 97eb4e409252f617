"""What marks a study file, and the steps that bring an older one up to date. The layout is in docs/study-file.md."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

FORMAT = "kingpost study"
FORMAT_VERSION = 1
SIGNATURE = b"\x89HDF\r\n\x1a\n"

Contents = dict[str, Any]  # the file's JSON texts, parsed: `models`, `experiments`, `runs` and `definitions`
MIGRATIONS: dict[int, Callable[[Contents], Contents]] = {}  # from that version to the next


def migrated(contents: Contents, version: int) -> Contents:
    for step in range(version, FORMAT_VERSION):
        contents = MIGRATIONS[step](contents)
    return contents


def is_study_file(path: Path) -> bool:
    """By its extension or its first bytes."""
    if path.suffix.lower() in (".h5", ".hdf5"):
        return True
    try:
        with path.open("rb") as file:
            return path.is_file() and file.read(len(SIGNATURE)) == SIGNATURE
    except OSError:
        return False
