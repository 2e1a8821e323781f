"""Which instance, seed and cap a run gets."""

from collections import Counter

import numpy as np
import pytest

from tuner.runs.observations import Observation, Observations
from tuner.runs.run import RunKey, Status
from tuner.scenario.loading import load_without_target
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.run_times import RunTimes
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.search.settings import Capping, Pool


def allocation(times=(), weights=None, *, deterministic=False, yardsticks=None):
    """Configuration i has taken `times[i]` on each of the first four pairs."""
    document = {"parameters": {"x": {"from": 0, "to": 999, "type": "int"}}, "train": {"instances": [0, 1]}}
    scenario = load_without_target(document | {"target": {"deterministic": deterministic}}, []).scenario
    pairs = Pairs(SearchProblem.of(scenario, (), None))
    runs = Observations(
        Observation(RunKey((x,), *pairs[index]), Status.OK, (seconds,))
        for x, seconds in enumerate(times)
        for index in range(4)
    )
    run_times = None if yardsticks is None else RunTimes(Capping(), runs, [(x,) for x in yardsticks], 20.0)
    return Allocation(Pool(), runs, pairs, weights, run_times), runs


def test_instances_get_runs_by_their_weights_but_for_an_even_share():
    planned, runs = allocation([1.0], np.array([0.9, 0.1]))
    for x in range(1, 397):
        planned.explore((x,))
    first = next(iter(runs.instance_ids))
    assert runs.runs_by_instance[first] / 400 == pytest.approx(0.85 * 0.9 + 0.15 / 2, abs=0.005)


def test_a_race_takes_the_rivals_pairs_first_and_never_repeats_one():
    planned, runs = allocation([1.0])
    planned.may_repeat = lambda _: True
    planned.race((7,), 9, (0,))
    pairs = [request.key.pair for request in planned.requests]
    assert pairs[:4] == list(runs.pairs_of((0,))) and len(set(pairs)) == 9


@pytest.mark.parametrize("deterministic", [False, True])
def test_unless_a_repeat_is_worth_it_each_instance_is_run_once(deterministic):
    planned, _ = allocation(deterministic=deterministic)
    planned.race((7,), 9)
    planned.explore((7,))
    assert Counter(request.key.instance for request in planned.requests) == {0: 1, 1: 1}


@pytest.mark.parametrize(("yardsticks", "cap"), [([0, 1], 3.0), ([2, 3], 15.0), ([4, 5], None), ([], None)])
def test_a_proposal_is_capped_at_three_times_the_yardsticks_time(yardsticks, cap):
    planned, _ = allocation([1.0, 1.0, 5.0, 5.0, 8.0, 8.0], yardsticks=yardsticks)
    planned.explore((7,))
    planned.explore((8,), fidelity=0.1)
    planned.race((9,), 1)
    assert [request.cap for request in planned.requests] == [cap, None, None]
