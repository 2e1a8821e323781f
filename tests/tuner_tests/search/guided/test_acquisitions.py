"""The acquisitions, against integrals and simulation."""

import numpy as np
import pytest
from scipy import stats

from support.beliefs import Given, at
from tuner.search.guided.acquisitions import Constrained, ExpectedImprovement, HypervolumeImprovement
from tuner.search.guided.beliefs import Beliefs
from tuner.search.guided.thompson import drawn_winners

RISING = Given(lambda x: x, 0.25)
FALLING = Given(lambda x: -x, 0.25)
NO_LIMITS = np.zeros(0)


def improvement(mean, deviation, best):
    return stats.norm(mean, deviation).expect(lambda response: best - response, ub=best)


def test_expected_improvement_has_a_column_for_each_exploration():
    found = ExpectedImprovement(Beliefs([RISING], NO_LIMITS, np.array([[0.2], [1.0]])), [1, 3])(at(0, 1))
    expected = [[improvement(mean, 0.5 * factor, 0.2) for factor in (1, 3)] for mean in (0, 1)]
    assert np.exp(found) == pytest.approx(np.array(expected), rel=1e-4)


def test_a_pending_run_takes_the_promise_from_its_point_and_lowers_the_best():
    acquisition = ExpectedImprovement(Beliefs([RISING], NO_LIMITS, np.array([[0.2]])), [1])
    pending, other = np.exp(acquisition.given(at(0))(at(0, 0.5)))[:, 0]
    assert pending < 0.005 and other == pytest.approx(improvement(0.5, 0.5, 0.0), rel=1e-4)


def test_a_limit_multiplies_by_the_chance_of_meeting_it_and_only_what_meets_it_is_to_be_beaten():
    beliefs = Beliefs([RISING, FALLING], np.array([-0.5]), np.array([[0.0, 0.0], [0.8, -0.8]]))
    found = np.exp(Constrained(ExpectedImprovement(beliefs, [1]))(at(0.6)))
    assert found.item() == pytest.approx(improvement(0.6, 0.5, 0.8) * stats.norm(-0.6, 0.5).cdf(-0.5), rel=1e-4)


def test_until_something_meets_the_limits_the_chance_alone_counts():
    beliefs = Beliefs([RISING, FALLING], np.array([-0.5]), np.array([[0.0, 0.0]]))
    found = np.exp(Constrained(ExpectedImprovement(beliefs, [1]))(at(0, 2)))[:, 0]
    assert found == pytest.approx(stats.norm([0, -2], 0.5).cdf(-0.5))


def test_hypervolume_improvement_prefers_the_gap_in_the_front():
    beliefs = Beliefs([RISING, FALLING], NO_LIMITS, np.array([[-2.0, 2.0], [-1.5, 1.5], [2.0, -2.0]]))
    crowded, gap = HypervolumeImprovement(beliefs, [1])(at(-1.7, 0.3))[:, 0]
    assert gap > crowded + 1


def test_thompson_sampling_picks_each_as_often_as_it_is_best():
    beliefs = Beliefs([RISING], NO_LIMITS, np.zeros((1, 1)))
    winners = drawn_winners(beliefs, [RISING.predict(at(0, 0.5))], 4000, np.random.default_rng(1))
    assert winners.count(0) / 4000 == pytest.approx(stats.norm.cdf(0.5 / np.sqrt(0.5)), abs=0.02)
