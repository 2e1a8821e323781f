"""Every method, on made-up costs."""

import math
from collections import Counter
from random import Random

import pytest

import tuner
from support.tuning import METHODS, drive

BOWL = {"x": {"from": 0.0, "to": 1.0, "default": 0.9}, "k": {"from": 0, "to": 10, "step": 1, "default": 1}}


def luck(*inputs):
    return Random(repr(inputs))


def bowl(c, instance, seed):
    return 5 * (c["x"] - 0.3) ** 2 + abs(c["k"] - 7) / 5 + (instance or 0) + luck(c, seed).gauss(0, 0.05)


def document(method, parameters=BOWL, **more):
    return {"parameters": parameters, **more, "search": {"method": method, **more.get("search", {})}}


def keys(runs):
    return [(repr(run.configuration), run.instance, run.seed) for run in runs]


# The default lies 3.0 above the optimum. The middle of the space, where a search that learns nothing ends, 0.6.
@pytest.mark.parametrize(("method", "regret"), [("guided", 0.01), ("focused", 0.05), ("basic", 0.1), ("random", 0.1)])
def test_it_improves_within_an_exact_budget_and_repeats_no_run(method, regret):
    missed = []
    for seed in (1, 2, 3):
        search, runs = drive(document(method, train={"instances": [0, 5, 9]}), bowl, runs=403, seed=seed)
        assert len(set(keys(runs))) == len(runs) == 403
        assert all(1 <= run.seed < 2**31 for run in runs)
        missed.append(5 * (search.best["x"] - 0.3) ** 2 + abs(search.best["k"] - 7) / 5)
    assert sum(missed) / len(missed) < regret


@pytest.mark.parametrize("method", METHODS)
def test_results_in_any_order_give_the_same_answer(method):
    expected, needed = drive(document(method), bowl, runs=150)
    search, rng, owed, made = tuner.Search(document(method), runs=150), Random(1), [], []
    while not search.done:
        owed += search.ask(8 - len(owed))
        made.append(run := owed.pop(rng.randrange(len(owed))))
        search.tell(run, bowl(run.configuration, run.instance, run.seed))
    assert search.best == expected.best
    assert set(keys(needed)) <= set(keys(made))


@pytest.mark.parametrize("method", METHODS)
def test_a_larger_budget_continues_a_smaller_one(method):
    short, long = (keys(drive(document(method), bowl, runs=runs)[1]) for runs in (47, 90))
    assert long[:47] == short != keys(drive(document(method), bowl, runs=47, seed=2)[1])


@pytest.mark.parametrize("method", METHODS)
def test_a_deterministic_space_is_used_up(method):
    parameters = {"x": ["a", "b", "c"], "y": {"values": [1, 2], "when": {"x": "c"}}}
    given = document(method, parameters, target={"deterministic": True})
    search, runs = drive(given, lambda c, *_: {"a": 2, "b": 3, "c": 3}[c["x"]] - c.get("y", 0), runs=100)
    assert len(runs) == 4 and search.best == {"x": "c", "y": 2}


@pytest.mark.parametrize("method", METHODS)
def test_a_small_noisy_space_gets_more_seeds(method):
    search, runs = drive(
        document(method, {"x": ["a", "b", "c"]}), lambda c, _, s: (c["x"] != "b") + luck(c, s).gauss(0, 0.3), runs=100
    )
    assert len(runs) == 100 and search.best == {"x": "b"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("maximize", [False, True])
def test_a_configuration_that_fails_is_never_the_answer(method, maximize):
    def cost(c, instance, seed):
        return math.nan if c["k"] < 3 and instance == 1 else c["k"] * (-1 if maximize else 1)

    given = document(method, {"k": BOWL["k"]}, train={"instances": [0, 1]}, objective={"maximize": maximize})
    assert drive(given, cost, runs=300)[0].best == {"k": 3}


@pytest.mark.parametrize("method", ["guided", "basic"])
@pytest.mark.parametrize(
    ("aggregate", "best"), [("mean", "steady"), ("median", "wild"), ("geomean", "wild"), ("q95", "steady")]
)
def test_the_objective_decides(method, aggregate, best):
    def cost(c, _, seed):
        rng = luck(c, seed)
        return rng.uniform(0.9, 1.1) * (4 if c["x"] == "steady" else 60 if rng.random() < 0.2 else 1)

    given = document(method, {"x": ["steady", "wild"]}, objective={"aggregate": aggregate})
    assert drive(given, cost, runs=300)[0].best == {"x": best}


@pytest.mark.parametrize("method", ["guided", "basic"])
@pytest.mark.parametrize(("scale", "best"), [("raw", 0), ("per-instance", 1)])
def test_per_instance_scale_lets_instances_weigh_alike(method, scale, best):
    def cost(c, instance, seed):
        return (1000 * c["x"] if instance == 0 else -c["x"]) + luck(c, seed).gauss(0, 0.01)

    given = document(method, {"x": [0, 1]}, train={"instances": [0, 1, 2, 3]}, objective={"scale": scale})
    assert drive(given, cost, runs=120)[0].best == {"x": best}


@pytest.mark.parametrize("method", ["guided", "focused"])
def test_ranges_are_searched_to_fine_resolution(method):
    parameters = {"x": {"from": 0.0, "to": 1.0}, "n": {"from": 1, "to": 1000, "type": "int"}}
    given = document(method, parameters, target={"deterministic": True})
    search, _ = drive(given, lambda c, *_: (c["x"] - 0.123456) ** 2 + ((c["n"] - 777) / 1000) ** 2, runs=300)
    assert abs(search.best["x"] - 0.123456) < 2e-3 and abs(search.best["n"] - 777) <= 2


@pytest.mark.parametrize("method", METHODS)
def test_given_starts_are_tried_first(method):
    start = {"x": 0.31234, "k": 7}
    search, runs = drive(document(method, start=[start]), lambda c, *_: c != start, runs=40)
    assert next(run.configuration for run in runs if run.configuration["x"] != 0.9) == start == search.best


@pytest.mark.parametrize("method", METHODS)
def test_capping_never_spins_on_an_incumbent_that_takes_no_time(method):
    search = tuner.Search(document(method, target={"cost": "cpu-time", "cutoff": 5}), runs=120)
    cutoffs = []
    while not search.done:
        (run,) = search.ask()
        seconds = 0.0 if run.configuration["k"] <= 5 else 1.0
        search.tell(run, seconds, timed_out=seconds > run.cutoff)
        cutoffs.append(run.cutoff)
    assert 0 < min(cutoffs) < 1 and search.best["k"] <= 5


def test_the_guided_search_caps_its_first_proposals_also_on_new_instances():
    given = document("guided", target={"cost": "cpu-time", "cutoff": 100}, train={"instances": list(range(500))})
    search, cutoffs = tuner.Search(given, runs=6), []
    while not search.done:
        (run,) = search.ask()
        search.tell(run, 2.0)
        cutoffs.append((run.configuration == {"x": 0.9, "k": 1}, run.cutoff))
    assert cutoffs[:3] == [(True, 100)] * 3
    assert {cutoff for is_default, cutoff in cutoffs if not is_default} == {3 * 2.0}


@pytest.mark.parametrize(
    "cost",
    [
        lambda c, s: 0.0,
        lambda c, s: max(c["x"] - 0.5, 0),
        lambda c, s: round(4 * c["x"]) - 1e9,
        lambda c, s: 10 ** (250 * c["x"]),
        lambda c, s: 1e-200 * c["x"],
        lambda c, s: c["x"] * 5 + 0.1 * math.tan(luck(c, s).uniform(-1.55, 1.55)),
        lambda c, s: None if luck(c, s).random() < 0.1 or c["x"] > 0.8 else c["x"],
    ],
    ids=["constant", "zeros", "tied-negative", "huge", "tiny", "heavy-tailed", "crashing"],
)
@pytest.mark.filterwarnings("error")
def test_the_guided_search_copes_with_odd_costs_on_fifty_runs(cost):
    search, runs = drive(document("guided"), lambda c, _, seed: cost(c, seed), runs=50)
    assert len(runs) == 50 and (search.best["x"] < 0.6 or cost({"x": 0.9}, 1) == 0)


def test_the_guided_answer_has_been_run_enough_to_trust():
    search, runs = drive(document("guided", train={"instances": [0, 1, 2]}), bowl, runs=400)
    assert Counter(repr(run.configuration) for run in runs)[repr(search.best)] >= 8


def test_the_guided_search_spends_its_runs_where_costs_vary():
    def cost(c, instance, seed):
        return 400.0 if instance else 100 * c["x"] + luck(c, seed).gauss(0, 30)

    _, runs = drive(document("guided", train={"instances": list(range(5))}), cost, runs=200)
    assert sum(run.instance == 0 for run in runs) > 120


def test_a_run_is_told_once():
    search = tuner.Search(document("focused"))
    (run,) = search.ask()
    search.tell(run, 1.0)
    with pytest.raises(tuner.InputError, match="told already"):
        search.tell(run, 1.0)
