"""Wilcoxon's two tests between a pair of solvers, both two-sided, and Holm's correction for making several."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.arrays import Vector


class Contest(NamedTuple):
    """How often the first solver had the lower, an equal and the higher cost."""

    wins: int
    ties: int
    losses: int
    lead: float  # the test's statistic less its expected value: positive when it favours the first
    p: float


def signed_rank(first: Vector, second: Vector) -> Contest:
    """For costs that belong together, one pair for each problem. Equal pairs are left out."""
    from scipy import stats

    differ = first != second
    gains = second[differ] - first[differ]
    signed_ranks = np.sign(gains) * stats.rankdata(np.abs(gains))  # the same test, and finite where a cost is not
    p = float(stats.wilcoxon(signed_ranks).pvalue) if len(gains) > 1 else 1.0
    wins = int(np.count_nonzero(gains > 0))
    return Contest(wins, len(first) - len(gains), len(gains) - wins, float(signed_ranks.sum()) / 2, p)


def rank_sum(first: Vector, second: Vector) -> Contest:
    """For independent runs on one problem (Mann and Whitney's form). Every run meets every run of the other."""
    from scipy import stats

    ordered = np.sort(second)
    losses = int(np.searchsorted(ordered, first, side="left").sum())
    ties = int(np.searchsorted(ordered, first, side="right").sum()) - losses
    wins = len(first) * len(second) - ties - losses
    p = float(stats.mannwhitneyu(first, second).pvalue) if wins or losses else 1.0
    return Contest(wins, ties, losses, (wins - losses) / 2, p)


def holm(p_values: Sequence[float]) -> list[float]:
    """Each p-value raised so that the chance of any false finding in the whole family stays below the level."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for step, index in enumerate(np.argsort(p_values, kind="stable")):
        highest = max(highest, (len(p_values) - step) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted
