import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.statistics.pairs import holm, rank_sum, signed_rank
from solvers.statistics.ranks import Ranking, critical_difference, friedman, undistinguished
from solvers.statistics.spread import box, held, quartiles, standard_deviation

INF = math.inf
costs = st.lists(st.sampled_from([-2.0, 0.0, 1e-300, 1.0, 1.5, 7.0, INF]), min_size=6, max_size=6).map(np.array)


def test_friedman_of_a_unanimous_order_has_the_closed_form():
    ranking = friedman(np.array([[1.0, 2.0, INF]] * 7) * np.arange(1, 8)[:, None])
    assert ranking.mean_ranks == (1, 2, 3)
    assert ranking.p == pytest.approx(math.exp(-7))  # χ² = N·(k − 1) = 14, with two degrees of freedom


def test_friedman_of_two_solvers_is_the_sign_test_and_ties_decide_nothing():
    ranking = friedman(np.array([[0.0, 1.0]] * 6 + [[INF, INF]] * 2))
    assert ranking.mean_ranks == (1.125, 1.875)
    assert ranking.p == pytest.approx(2 / 2**6)
    assert friedman(np.ones((5, 4)))[:2] == ((2.5,) * 4, 1.0)


@pytest.mark.parametrize(("solvers", "q"), [(2, 1.960), (4, 2.569), (10, 3.164)])
def test_the_critical_difference_follows_the_table_of_nemenyis_test(solvers, q):
    assert critical_difference(solvers, 14) == pytest.approx(q * math.sqrt(solvers * (solvers + 1) / 84), rel=3e-4)


def test_groups_are_the_largest_and_need_friedman_to_part():
    ranking = Ranking((3.5, 1.0, 1.8, 2.6, 5.0), 0.001, 1.0, 20)
    assert undistinguished(ranking) == [(1.0, 1.8), (1.8, 2.6), (2.6, 3.5)]
    assert undistinguished(ranking._replace(p=0.06)) == [(1.0, 5.0)]


def test_signed_rank_counts_the_sign_patterns():
    # One loss, of the least size: 2 of the 2^8 patterns are as extreme on each side. A failure is the largest gain.
    contest = signed_rank(np.array([0.5, 0, 0, 0, 0, 0, 0, 0, INF]), np.array([0, 1, 2, 3, 4, 5, 6, INF, INF]))
    assert contest[:3] == (7, 1, 1)
    assert contest.p == pytest.approx(4 / 2**8)


def test_rank_sum_counts_the_arrangements():
    contest = rank_sum(np.arange(5.0), np.array([10, 11, 12, 13, INF]))
    assert contest[:3] == (25, 0, 0)
    assert contest.p == pytest.approx(2 / math.comb(10, 5))


@given(costs, costs)
def test_both_tests_are_symmetric_and_defined_with_ties_and_failures(first, second):
    for test in (rank_sum, signed_rank):
        one, other = test(first, second), test(second, first)
        assert 0 < one.p <= 1
        assert (one.wins, one.lead, one.p) == (other.losses, -other.lead, pytest.approx(other.p))
        assert test(first, first).p == 1


def test_holm_steps_down_and_never_falls():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


def test_the_deviation_is_a_samples_at_any_scale():
    assert standard_deviation([1e-200, 3e-200]) == pytest.approx(math.sqrt(2) * 1e-200, abs=0)
    assert standard_deviation([0.1] * 7) == 0
    assert standard_deviation([1.0]) is None


def test_a_box_leaves_out_what_lies_beyond_its_whiskers():
    assert box(np.array([1.0, 2, 3, 4, 100])) == (1, 2, 3, 4, 4, (100,))


def test_a_band_holds_the_last_value_and_counts_failed_runs():
    assert held(np.array([5.0, 9]), np.array([3.0, 1]), np.array([1.0, 5, 8, 50])).tolist() == [INF, 3, 3, 1]
    table = np.random.default_rng(1).random((6, 4))
    assert quartiles(table) == pytest.approx(np.quantile(table, [0.25, 0.5, 0.75], axis=0))
    assert quartiles(np.array([[1], [2], [3], [INF], [INF]])).ravel().tolist() == [2, 3, INF]
