"""The statistics, against SciPy, NumPy and hand-worked cases."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated
from tuner.objective.side_by_side import values_by_instance
from tuner.statistics import half_samples, paired, ranks

PAIRS = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=2, max_size=30).map(
    lambda p: np.array(p, float).T
)


def test_the_rank_sum_test_by_hand():
    # U = 0 of 16, with mean 8 and variance 12: z = 7.5 / sqrt(12).
    sample = np.array([[1.0, 2, 3, 4], [9, 9, 9, 9], [5, 6, 7, np.inf]])
    directions, p_values = ranks.rank_sum_test(sample, np.array([[5.0, 6, 7, 8], [9, 9, 9, 9], [1, 2, 3, 4]]))
    assert directions.tolist() == [1, 0, -1]
    assert p_values == pytest.approx([0.03038, 1, 0.03038], abs=1e-5)


@given(PAIRS)
def test_the_effect_is_cliffs_delta(pair):
    found = ranks.overall_effect(pair[:1], pair[1:], over_instances=False)
    assert found.size == pytest.approx(np.sign(pair[1][:, None] - pair[0]).mean())
    assert -1 <= found.low <= found.size <= found.high <= 1


@pytest.mark.parametrize("shape", [(1, 51), (100, 1), (60, 11)])
def test_with_no_effect_the_effects_interval_misses_zero_as_often_as_it_says(shape):
    rng = np.random.default_rng(1)
    found = [ranks.overall_effect(*rng.normal(size=(2, *shape)), over_instances=shape[0] >= 10) for _ in range(1000)]
    assert 0.02 <= np.mean([not effect.low <= 0 <= effect.high for effect in found]) <= 0.065


@given(PAIRS, st.sampled_from(["mean", "median", "q90", "geomean"]))
def test_aggregates_agree_with_numpy(pair, name):
    costs = pair[0] + 1
    expected = {
        "mean": costs.mean(),
        "median": np.median(costs),
        "q90": np.quantile(costs, 0.9),
        "geomean": stats.gmean(costs),
    }
    assert aggregated(Objective(name), np.append(costs, np.nan)) == pytest.approx(expected[name])


def test_holm_by_hand():
    assert ranks.holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_a_failure_on_an_instance_costs_ten_times_the_baselines_cost():
    costs = np.array([[[1, 1], [5, 5]], [[2, 2], [0, np.nan]], [[2, 2], [6, 6]]])
    assert values_by_instance(Objective(), costs).tolist() == [[1, 2, 2], [5, 45, 6]]


@given(st.integers(0, 40), st.integers(1, 40))
def test_the_sign_test_is_twice_a_binomial_tail(wins, losses):
    tail = sum(math.comb(wins + losses, k) for k in range(min(wins, losses) + 1)) / 2 ** (wins + losses)
    assert paired.sign_test(wins, losses) == pytest.approx(min(2 * tail, 1))


@pytest.mark.parametrize("seed", range(20))
def test_half_samples_invert_the_sign_flip_test(seed):
    differences = np.random.default_rng(seed).standard_cauchy(9) + 1
    low = half_samples.central_interval(half_samples.means(differences[:, None]), 0.95).low

    def p_value(shift):
        return stats.permutation_test(
            [differences - shift], np.mean, permutation_type="samples", alternative="greater"
        ).pvalue

    assert p_value(low - 1e-9) <= 0.025 < p_value(low + 1e-9)


@given(st.lists(st.integers(0, 50), min_size=2, max_size=7), st.sampled_from([0.1, 0.5, 0.9]))
def test_quantiles_of_halves_agree_with_numpy(values, share):
    halves = [half for size in range(1, len(values) + 1) for half in itertools.combinations(values, size)]
    expected = [np.quantile(half, share, method="inverted_cdf") for half in halves]
    assert sorted(half_samples.quantiles(np.array(values, float)[:, None], share)) == sorted(expected)


@pytest.mark.parametrize("events", [1, 2, 5, 10])
def test_the_long_tail_reaches_as_far_as_a_poisson_counts_exact_bound(events):
    costs = np.zeros((5000, 1))
    costs[:events] = 5000
    bound = paired.long_tail_interval(costs, 0.95, use_t=False).high
    assert bound == pytest.approx(stats.chi2.ppf(0.975, 2 * events + 2) / 2, rel=0.02)


@given(PAIRS)
def test_ranks_and_their_tests_agree_with_scipy(pair):
    np.testing.assert_array_equal(ranks.mid_ranks(pair), stats.rankdata(pair, axis=1))
    sample, baseline = pair[:1], pair[1:, 1:]
    theirs = stats.mannwhitneyu(sample, baseline, axis=1, method="asymptotic")
    direction, p_value = ranks.rank_sum_test(sample, baseline)
    assert p_value == pytest.approx(np.nan_to_num(theirs.pvalue, nan=1.0))
    assert direction == np.sign(sample.size * baseline.size / 2 - theirs.statistic)
    if np.ptp(pair):
        groups = np.array_split(pair.ravel(), 3)
        assert ranks.kruskal_wallis(groups) == pytest.approx(stats.kruskal(*groups).pvalue)


def test_ranks_of_infinite_and_missing_values():
    found = ranks.mid_ranks(np.array([[np.inf, 1, np.inf], [2, np.nan, 1]]))
    np.testing.assert_array_equal(found, [[2.5, 1, 2.5], [np.nan] * 3])
