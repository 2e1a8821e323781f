"""`budget.stop_at` and `budget.patience`."""

import math
from random import Random

import pytest

import tuner
from support.tuning import METHODS, asked, drive, write
from tuner.objective.objective import Objective
from tuner.objective.progress import reaches

LINE = {"x": {"from": 0, "to": 100, "step": 1, "default": 90}}


def distance(c, *_):
    return abs(c["x"] - 30)


def document(method, **budget):
    return {"parameters": LINE, "target": {"deterministic": True}, "search": {"method": method}, "budget": budget}


@pytest.mark.parametrize("method", METHODS)
def test_a_deterministic_search_ends_with_the_run_that_reaches_the_goal(method):
    search, runs = drive(document(method, stop_at=2), distance)
    assert [distance(run.configuration) <= 2 for run in runs] == [False] * (len(runs) - 1) + [True]
    assert search.best == runs[-1].configuration and not search.ask()


def test_a_goal_to_maximise_is_reached_from_below():
    given = {**document("guided", stop_at=-2), "objective": {"maximize": True}}
    search, runs = drive(given, lambda c, *_: -distance(c))
    assert distance(search.best) <= 2 and len(runs) < 30


@pytest.mark.parametrize("method", METHODS)
def test_patience_counts_from_the_last_gain(method):
    _, runs = drive(document(method, patience=15), distance)
    costs = [distance(run.configuration) for run in runs]
    assert len(costs) - 1 - costs.index(min(costs)) == 15


def test_a_lucky_run_does_not_reach_the_goal_and_noise_does_not_renew_patience():
    def noise(c, _, seed):
        return Random(repr((c, seed))).gauss(0, 1)

    assert len(drive({"parameters": LINE, "budget": {"runs": 150, "stop_at": -1.5}}, noise)[1]) == 150
    assert len(drive({"parameters": LINE, "budget": {"runs": 3000, "patience": 60}}, noise)[1]) < 600


@pytest.mark.parametrize(
    ("costs", "aggregate", "expected"),
    [
        ([1, 2, 3], "mean", True),  # the one-sided bound is 2 + 2.92 / √3 = 3.69
        ([1, 2, 4], "mean", False),  # 2.33 + 2.92 · 0.88 = 4.91
        ([1, 1], "mean", False),
        ([1, 1, 1, math.nan], "mean", False),
        ([1, 2, 3, 3], "median", False),  # four heads in a row: p = 0.06
        ([1, 2, 3, 3, 3], "median", True),
    ],
)
def test_a_goal_needs_a_confidence_bound(costs, aggregate, expected):
    by_pair = {(0, seed): cost for seed, cost in enumerate(costs)}
    assert reaches(Objective(aggregate), by_pair, 4, 1, math.inf) is expected


def test_a_job_that_stopped_stays_stopped_and_goes_on_without_the_key():
    write("t.py", "def run(c, instance, seed): return abs(c['x'] - 30)")
    given = {**document("guided", runs=60, patience=8), "target": {"python": "t:run", "deterministic": True}}
    first = tuner.tune(given, out="out", workers=2)
    assert first.details["searches"][0]["ending"] == "8 runs brought no gain (`patience`)"
    assert tuner.tune(given, out="out").runs == first.runs
    tuner.tune({**given, "budget": {"runs": 60}}, out="out")
    tuner.tune({**given, "budget": {"runs": 60}}, out="unbroken", workers=1)
    assert asked("out") == asked("unbroken")


def test_a_goal_needs_an_objective_with_units():
    with pytest.raises(tuner.InputError, match=r"budget\.stop_at: .*no unit"):
        tuner.Search({**document("guided", stop_at=1), "objective": {"scale": "per-instance"}})


def test_patience_ends_a_search_whose_front_is_complete():
    given = document("guided", patience=12, runs=500) | {"objective": [{"of": "a"}, {"of": "b"}]}
    search, runs = drive(given, lambda c, *_: {"a": c["x"] // 40, "b": 2 - c["x"] // 40})
    assert len(runs) < 30 and {point["values"]["a"] for point in search.front} == {0, 1, 2}
