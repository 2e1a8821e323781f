"""Who gets repeated runs and who leads, on hand-made tables and a model whose means are given."""

import math
from collections import Counter

import numpy as np

from support.beliefs import Given
from tuner.model.dataset import Dataset
from tuner.model.encoding import Encoding
from tuner.runs.observations import Observation, Observations
from tuner.runs.run import RunKey, Status
from tuner.scenario.loading import load_without_target
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.incumbency import Incumbency
from tuner.search.guided.racing import Racing
from tuner.search.guided.standings import Standings
from tuner.search.pairs import Pairs
from tuner.search.parts import parts_for
from tuner.search.problem import SearchProblem

DEFAULT = 9


class LowerIsBetter:
    """It believes that the cost is 1 + x / 9."""

    def __init__(self, variance):
        self.variance = variance

    def fit(self, dataset, criterion):
        belief = Given(lambda centred: centred + 1.5, self.variance, dataset.training_data(criterion))
        belief.noise = 1.0
        return belief


class Round:
    """`costs` has each value's, on the first pairs."""

    def __init__(self, costs, variance=1e-6):
        document = {"parameters": {"x": {"from": 0, "to": 9, "type": "int", "default": DEFAULT}}}
        problem = SearchProblem.of(load_without_target(document, []).scenario, (), None)
        self.parts = parts_for(problem)._replace(model=LowerIsBetter(variance))
        self.pairs = Pairs(problem)
        self.runs = Observations(
            Observation(RunKey((x,), *pair), Status.CRASHED if math.isnan(cost) else Status.OK, (cost,))
            for x, own in costs.items()
            for pair, cost in zip(self.pairs, own, strict=False)
        )
        self.dataset = Dataset(self.runs, problem.goal, Encoding(problem.space), is_noisy=True)
        self.standings = Standings(problem, self.parts, self.dataset, Incumbency(problem, self.runs, math.inf))

    @property
    def incumbent(self):
        return self.standings.front[0].configuration[0]

    def raced(self, count):
        allocation = Allocation(self.parts.settings.pool, self.runs, self.pairs, None)
        allocation.may_repeat = lambda _: True
        racing = Racing(self.parts.settings.races, self.dataset, self.standings, (DEFAULT,))
        racing.plan(allocation, count, np.random.default_rng(1))
        return [request.key for request in allocation.requests]


def test_one_with_few_runs_leads_only_if_the_model_is_sure():
    costs = {DEFAULT: [2, 2, 2], 5: [1.5] * 3, 1: [1.1]}
    assert Round(costs).incumbent == 1
    assert Round(costs, variance=1).incumbent == 5


def test_the_best_challenger_is_brought_up_to_enough_runs_on_the_incumbents_pairs():
    state = Round({DEFAULT: [2, 2, 2], 5: [1.5], 1: [1.1]}, variance=4)
    assert state.raced(2) == [RunKey((1,), *state.pairs[index]) for index in (1, 2)]


def test_an_incumbent_that_lacks_runs_gets_a_third_of_the_races():
    state = Round({DEFAULT: [2], 1: [1.1]}, variance=4)
    assert Counter(key.configuration[0] for key in state.raced(3)) == {DEFAULT: 1, 1: 2}


def test_a_small_saving_buys_no_crash():
    assert Round({DEFAULT: [2] * 20, 7: [math.nan] + [1.8] * 19}).incumbent == DEFAULT


def test_an_incumbent_that_fails_meets_the_best_that_does_not():
    state = Round({DEFAULT: [2, math.nan, 2, math.nan, 2, 2], 8: [1.9], 2: [math.nan]}, variance=0.1)
    assert state.raced(5) == [RunKey((8,), *state.pairs[index]) for index in range(1, 6)]
