"""How the results of repeated runs are spread: in figures, as a box, and as a band along the search."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.arrays import Matrix, Vector

WHISKER_REACH = 1.5  # of the box's height, after Tukey


class Box(NamedTuple):
    low: float
    first_quartile: float
    median: float
    third_quartile: float
    high: float
    outliers: tuple[float, ...]


def standard_deviation(values: Sequence[float]) -> float | None:
    """Of a sample. It is computed in fractions: equal values give exactly 0, and 1e-200 does not underflow."""
    return statistics.stdev(values) if len(values) > 1 else None


def box(values: Vector) -> Box:
    first, median, third = np.quantile(values, [0.25, 0.5, 0.75]).tolist()
    reach = WHISKER_REACH * (third - first)
    within = (values >= first - reach) & (values <= third + reach)
    low, high = values[within].min(initial=first), values[within].max(initial=third)
    return Box(float(low), first, median, third, float(high), tuple(values[~within].tolist()))


def held(counts: Vector, costs: Vector, grid: Vector) -> Vector:
    """A run's cost at each count of `grid`: the latest one recorded, and infinite before the first."""
    return np.concatenate([[np.inf], costs])[np.searchsorted(counts, grid, side="right")]


def quartiles(costs: Matrix) -> Matrix:
    """Three rows, the quartiles of each column of `costs`. One that depends on a failed run is infinite."""
    ordered = np.sort(costs, axis=0)
    rows = []
    for share in (0.25, 0.5, 0.75):
        below, beyond = divmod(share * (len(ordered) - 1), 1)
        lower = ordered[int(below)]
        rows.append((1 - beyond) * lower + beyond * ordered[int(below) + 1] if beyond else lower)
    return np.array(rows)
