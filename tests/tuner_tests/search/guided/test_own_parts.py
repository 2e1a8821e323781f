"""A new model or acquisition needs no edit to the tuner: these two are defined here, and nowhere else."""

from random import Random

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor

from tuner.model.belief import Belief
from tuner.model.response import Warp, respond
from tuner.runs.run import Outcome, RunRecord, Status
from tuner.scenario.loading import load_without_target
from tuner.search.driver import Driver
from tuner.search.guided.acquisitions import Acquisition
from tuner.search.guided.strategy import GuidedSearch
from tuner.search.methods import finalists_of
from tuner.search.parts import parts_for, within_limits
from tuner.search.problem import SearchProblem

PARAMETERS = {name: {"from": 0.0, "to": 1.0, "default": 0.9} for name in "xyz"}


class ForestBelief(Belief):
    """Each tree is one draw."""

    def __init__(self, data):
        super().__init__(data, respond(data.sample, data.objective, Warp(logs=False, log_offset=None)))
        known = data.locate(data.sample.configurations).coordinates
        self.trees = ExtraTreesRegressor(12, random_state=0).fit(known, self.response.values).estimators_

    def by_tree(self, points):
        return np.array([tree.predict(points.coordinates.astype(np.float32), check_input=False) for tree in self.trees])

    def predict(self, points, ids=None):
        by_tree = self.by_tree(points)
        return by_tree.mean(axis=0), np.atleast_2d(np.cov(by_tree.T))

    def draws(self, scales, rng):
        chosen = rng.integers(len(self.trees), size=len(scales))

        def evaluate(points):
            by_tree = self.by_tree(points)
            return by_tree.mean(axis=0)[:, None] + (by_tree[chosen] - by_tree.mean(axis=0)).T * scales

        return evaluate


class RandomForest:
    fits = 0

    def fit(self, dataset, criterion):
        self.fits += 1
        return ForestBelief(dataset.training_data(criterion))


class ConfidenceBound(Acquisition):
    calls = 0

    def __call__(self, points):
        ConfidenceBound.calls += 1
        means, variances = self.beliefs.marginals(points, slice(1))
        return np.multiply(self.explorations, np.sqrt(np.maximum(variances, 0))) / 2 - means


def distance(values):
    return sum((value - 0.3) ** 2 for value in values.values())


def searched(changes, *, noise=0.0, limits=()):
    document = {"parameters": PARAMETERS, "target": {"deterministic": not noise}, "budget": {"runs": 60}}
    scenario = load_without_target(document | {"limits": list(limits)}, []).scenario
    problem = SearchProblem.of(scenario, (), None)
    driver = Driver(GuidedSearch(problem, parts_for(problem)._replace(**changes)), problem)
    driver.limit(scenario, ())
    while not driver.ending:
        ((key, *_),) = driver.ask(1, speculate=False)
        values = scenario.space.values(key.configuration)
        cost = distance(values) + Random(repr(key)).gauss(0, noise)
        driver.tell(RunRecord(len(driver.runs) + 1, key, Outcome(Status.OK, {"cost": cost, "x": values["x"]})))
        list(driver.advance())
    return scenario.space.values(finalists_of(driver.strategy, problem)[0])


@pytest.mark.parametrize("noise", [0.0, 0.02])
def test_a_random_forest_is_a_model(noise):
    forest = RandomForest()
    assert distance(searched({"model": forest}, noise=noise)) < 0.05  # the default's is 1.08
    assert forest.fits > 5


def test_a_confidence_bound_is_an_acquisition():
    before = ConfidenceBound.calls
    assert distance(searched({"acquisition": ConfidenceBound})) < 0.001
    assert ConfidenceBound.calls > before


def test_both_work_under_a_limit():
    parts = {"model": RandomForest(), "acquisition": within_limits(ConfidenceBound)}
    best = searched(parts, limits=[{"of": "x", "at_least": 0.5}])
    assert best["x"] >= 0.5 and distance(best) < 0.04 + 0.1
