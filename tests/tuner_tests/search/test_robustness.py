"""Targets and spaces that could blind a search, or end it."""

import math
import statistics
from collections import defaultdict
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.tuning import METHODS, drive
from tuner.objective.objective import Objective
from tuner.objective.penalties import Penalties
from tuner.scenario.loading import load
from tuner.space.sampling import Sampler

EXACT = {"deterministic": True}
RISING = {
    "parameters": {f"p{k}": {"from": 0.0, "to": 1.0, "default": 0.1 * k} for k in range(8)},
    "forbidden": [f"p{k} >= p{k + 1}" for k in range(7)],
}


def penalised(costs, instances=None, **objective):
    instances = np.array(instances or [0] * len(costs))
    costs = np.array(costs, float)
    return np.flatnonzero(
        np.isnan(Penalties(Objective(**objective), instances, costs).as_failures(instances, costs))
    ).tolist()


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ([1, 2, 3, 1e6], [3]),
        ([-3, 1e300, -2, -1, 1e3], [1, 4]),
        ([1, 2, 3, 1e6, 3e6, 1.1e6], [3, 4, 5]),
        ([1, 2, 3, 50], []),
        ([1, 1, 1, 1e6], []),  # nothing shows how far costs usually lie apart
        ([1, 1.00001, 1.00002, 1.1, 5, 9], []),  # a cluster at the optimum
    ],
)
def test_a_penalty_lies_beyond_a_wide_gap(costs, expected):
    assert penalised(costs) == expected
    assert penalised([-cost for cost in costs], maximize=True) == expected


def test_a_hard_instance_is_no_penalty_but_a_shared_one_is_found_on_few_runs():
    assert penalised([1, 2, 3, 1e6, 1e6 + 1], [0, 0, 0, 1, 1]) == []
    assert penalised([1, 1e6, 2, 3, 1e6], [0, 0, 1, 2, 3]) == [1, 4]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=30))
def test_penalties_are_always_the_worst_costs(costs):
    found = penalised(costs)
    others = [cost for index, cost in enumerate(costs) if index not in found]
    assert others and all(costs[index] > max(others) for index in found)


@pytest.mark.parametrize(("penalty", "maximize"), [(1e6, False), (1e3, False), (1e30, True)])
def test_a_huge_cost_does_not_blind_the_model(penalty, maximize):
    def truth(c):
        return penalty if c["a"] > 0.2 else sum((value + 0.55) ** 2 for value in c.values())

    def cost(c, _, seed):
        return (truth(c) + Random(repr((c, seed))).gauss(0, 0.05)) * (-1 if maximize else 1)

    parameters = {name: {"from": -1.0, "to": 1.0, "default": -0.9} for name in "ab"}
    document = {"parameters": parameters, "objective": {"maximize": maximize}}
    # The default lies 0.245 above the optimum, and the best of 200 random points about 0.006 if there is no noise.
    assert statistics.mean(truth(drive(document, cost, runs=200, seed=seed)[0].best) for seed in (1, 2)) < 0.01


def test_a_rare_penalty_still_counts_in_the_mean():
    def cost(c, _, seed):
        rng = Random(repr((c, seed)))
        return 1e6 if c["x"] == "risky" and rng.random() < 0.15 else rng.gauss(1 if c["x"] == "risky" else 9, 0.1)

    assert drive({"parameters": {"x": ["risky", "safe"]}}, cost, runs=200)[0].best == {"x": "safe"}


@pytest.mark.parametrize("method", METHODS)
def test_rules_that_allow_one_point_in_40320_do_not_end_the_search(method):
    document = {**RISING, "target": EXACT, "search": {"method": method}}
    search, runs = drive(document, lambda c, *_: -sum(c.values()), runs=100)
    assert len(runs) == 100 and sum(search.best.values()) > 4.5  # the default has 2.8, and the average point 4
    assert all(list(run.configuration.values()) == sorted(run.configuration.values()) for run in runs)


def test_samples_under_tight_rules_are_spread_like_uniform_ones():
    """The k-th of eight sorted uniform numbers has the mean k / 9."""
    sampler = Sampler(load(RISING).scenario.space)
    means = np.mean([sampler.sample(Random(seed)) for seed in range(300)], axis=0)
    assert means == pytest.approx(np.arange(1, 9) / 9, abs=0.07)


def test_a_search_moves_along_an_equality():
    parameters = {name: {"from": 0, "to": 30_000, "type": "int", "default": 10_000} for name in "abc"}
    document = {"parameters": parameters, "forbidden": ["a + b + c != 30000"], "target": EXACT}
    search, _ = drive(document, lambda c, *_: abs(c["a"] - 20_000) + abs(c["b"] - 3_000), runs=60)
    assert sum(search.best.values()) == 30_000 and abs(search.best["a"] - 20_000) < 1_500


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("instances", [1, 5, 12])
def test_a_deterministic_answer_is_never_worse_than_a_configuration_that_ran_everywhere(method, instances):
    def truth(c, instance, _=None):
        return (sum(c.values()) / 90 + Random(repr((c, instance))).random()) * 3**instance

    parameters = {name: {"from": 0, "to": 30, "step": 1} for name in "abc"}
    document = {"parameters": parameters, "target": EXACT, "train": {"instances": list(range(instances))}}
    search, runs = drive({**document, "search": {"method": method}}, truth, runs=120)
    costs = defaultdict(list)
    for run in runs:
        costs[repr(run.configuration)].append(truth(run.configuration, run.instance))
    lowest = min((math.fsum(own) for own in costs.values() if len(own) == instances), default=math.inf)
    assert math.fsum(truth(search.best, instance) for instance in range(instances)) <= lowest
