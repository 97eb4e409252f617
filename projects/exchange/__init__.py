"""Files of other programs: drawings, spreadsheets and pictures."""

from collections.abc import Sequence
from pathlib import Path

__all__ = ["convert"]


def convert(
    inputs: Sequence[str | Path], output: str | Path, model: str | None = None, tolerance: float | None = None
) -> list[str]:
    """Convert by file extension, and return warnings.

    `model` names one model of several. Ends of lines within `tolerance`, in the file's units, become one node.
    """
    from projects.exchange.converting import convert_files  # it imports reports, which import this package's tables

    return convert_files([Path(path) for path in inputs], Path(output), model, tolerance)
