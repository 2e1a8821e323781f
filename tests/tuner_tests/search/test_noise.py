"""With nothing declared, the search learns the noise, and repeats a run only where that pays."""

import statistics
from random import Random

import pytest

import tuner
from support.tuning import drive

PARAMETERS = {name: {"from": 0.0, "to": 1.0, "default": 0.9} for name in "xyz"}


def bowl(values):
    """The default's is 1.08."""
    return sum((values[name] - 0.3) ** 2 for name in "xyz")


def with_noise(truth, deviation):
    return lambda values, instance, seed: truth(values) + Random(repr((values, instance, seed))).gauss(0, deviation)


def repeats(runs):
    return len(runs) - len({repr((run.configuration, run.instance)) for run in runs})


@pytest.mark.parametrize("deviation", [0, 0.02])
def test_twenty_runs_with_slight_noise_go_to_new_configurations_and_find_most_of_the_gain(deviation):
    searches = [
        drive({"parameters": PARAMETERS}, with_noise(bowl, deviation), runs=20, seed=seed) for seed in (1, 2, 3)
    ]
    assert max(repeats(runs) for _, runs in searches) <= 2
    assert max(bowl(search.best) for search, _ in searches) < 0.05


def test_unrelated_choices_under_heavy_noise_are_repeated_until_the_best_is_known():
    document = {"parameters": {"choice": [f"c{number}" for number in range(8)]}}
    cost = with_noise(lambda values: 1.0 - (values["choice"] == "c5"), 0.7)
    search, runs = drive(document, cost, runs=100, seed=1)
    assert search.best == {"choice": "c5"}
    assert statistics.mode(run.configuration["choice"] for run in runs) == "c5"


def test_a_small_space_is_covered_before_any_run_is_repeated():
    costs = dict(zip("abcdefghijkl", Random(1).sample(range(12), 12), strict=True))
    search, runs = drive({"parameters": {"choice": list(costs)}}, lambda values, *_: costs[values["choice"]], runs=20)
    assert len({run.configuration["choice"] for run in runs[:14]}) == 12
    assert costs[search.best["choice"]] == 0


def test_a_limit_is_shown_to_hold_with_a_few_repeats():
    document = {"parameters": PARAMETERS, "limits": [{"of": "x", "at_least": 0.5}]}
    search, runs = drive(document, lambda values, *_: {"cost": bowl(values), "x": values["x"]}, runs=40)
    assert repeats(runs) <= 4
    assert 0.5 <= search.front[0]["configuration"]["x"] < 0.55


def test_three_of_three_hundred_parameters_are_found():
    idle = {f"p{number}": {"from": 0.0, "to": 1.0} for number in range(297)}
    search, _ = drive({"parameters": idle | PARAMETERS}, with_noise(bowl, 0.02), runs=70)
    assert bowl(search.best) < 0.15


def test_under_a_budget_of_time_quick_instances_get_most_runs_and_slow_ones_most_time():
    document = {
        "target": {"cost": "cpu-time", "cutoff": 100},
        "parameters": PARAMETERS,
        "train": {"instances": [0.1, 0.2, 0.3, 10.0]},
        "budget": {"target_time": 150},
    }
    search = tuner.Search(document)
    times = {size: [] for size in document["train"]["instances"]}
    while sum(map(sum, times.values())) < 150:
        (run,) = search.ask()
        seconds = run.instance * (1 + bowl(run.configuration))
        search.tell(run, seconds, timed_out=seconds > run.cutoff)
        times[run.instance].append(min(seconds, run.cutoff))
    assert len(times[0.1]) > 5 * len(times[10.0])
    assert sum(times[10.0]) > 75
