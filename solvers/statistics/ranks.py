"""Friedman's mean ranks, and Nemenyi's critical difference between them (Demšar, JMLR 7, 2006)."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from solvers.arrays import Matrix

SIGNIFICANCE = 0.05


class Ranking(NamedTuple):
    mean_ranks: tuple[float, ...]  # 1 is best; ties share the mean of their ranks
    p: float  # of so large a difference, were all solvers alike
    critical_difference: float
    blocks: int


def friedman(costs: Matrix) -> Ranking:
    """`costs` has a row for each block, such as a problem, and a column for each of two or more solvers."""
    from scipy import stats

    blocks, solvers = costs.shape
    ranks = stats.rankdata(costs, axis=1)
    decided = int(np.count_nonzero(np.ptp(ranks, axis=1)))
    if not decided:
        p = 1.0
    elif solvers == 2:  # the test is then the sign test, which is exact
        p = stats.binomtest(int(np.count_nonzero(ranks[:, 0] == 1)), decided).pvalue
    else:
        p = stats.friedmanchisquare(*ranks.T).pvalue
    return Ranking(tuple(ranks.mean(axis=0).tolist()), float(p), critical_difference(solvers, blocks), blocks)


def critical_difference(solvers: int, blocks: int) -> float:
    """Two mean ranks differ significantly when they are at least this far apart."""
    return _range_quantile(solvers) * math.sqrt(solvers * (solvers + 1) / (12 * blocks))


@cache
def _range_quantile(solvers: int) -> float:
    from scipy import stats

    return float(stats.studentized_range.ppf(1 - SIGNIFICANCE, solvers, math.inf))


def undistinguished(ranking: Ranking) -> list[tuple[float, float]]:
    """The first and last rank of each largest group that is not told apart: all, unless Friedman's test finds any."""
    difference = ranking.critical_difference if ranking.p < SIGNIFICANCE else math.inf
    ordered, groups, reached = sorted(ranking.mean_ranks), [], 0
    for first, rank in enumerate(ordered):
        last = sum(other - rank < difference for other in ordered) - 1
        if last > max(first, reached):
            groups.append((rank, ordered[last]))
            reached = last
    return groups
