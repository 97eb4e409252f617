"""What marks a study file, and the steps that bring an older one up to date. The layout is in docs/study-file.md."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

FORMAT = "kingpost study"
FORMAT_VERSION = 1
STUDY_SUFFIXES = (".h5", ".hdf5")
SIGNATURE = b"\x89HDF\r\n\x1a\n"

# From that version to the next, given the part (contents, definition, record or result) and its JSON data.
MIGRATIONS: dict[int, Callable[[str, Any], Any]] = {}


def migrated(part: str, data: Any, version: int) -> Any:
    for step in range(version, FORMAT_VERSION):
        data = MIGRATIONS[step](part, data)
    return data


def run_name(number: int) -> str:
    return f"{number:06d}"


def is_study_file(path: Path) -> bool:
    """By its extension or its first bytes."""
    if path.suffix.lower() in STUDY_SUFFIXES:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(SIGNATURE)) == SIGNATURE
    except OSError:
        return False
