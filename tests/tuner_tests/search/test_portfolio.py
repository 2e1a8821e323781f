"""Portfolios. The targets' best settings on each instance can be worked out by hand."""

import json
import math
import pickle
import shutil
from pathlib import Path
from random import Random

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor

import tuner
from support.tuning import asked, command, drive, write
from tuner.objective.additive import AdditiveLosses
from tuner.objective.goal import Goal
from tuner.objective.objective import Objective
from tuner.runs.observations import Observation, Observations
from tuner.runs.run import Outcome, RunKey, Status
from tuner.scenario.loading import load
from tuner.search.pairs import Pairs
from tuner.search.portfolio.groups import groups_of
from tuner.search.portfolio.table import LossTable
from tuner.search.problem import SearchProblem
from tuner.selection import forests
from tuner.selection.bins import Column, TrainingFeatures
from tuner.selection.members import complementary
from tuner.selection.rule import Forest, Rule

# `plain` costs 5 everywhere. `small` and `large` cost 1 on their own sizes, and 11 on the others.
TARGET = """
    def run(c, instance, seed):
        if c["method"] in ("plain", "poor"):
            return 5 if c["method"] == "plain" else 20
        return 1 if (c["method"] == "small") == (instance["size"] < 50) else 11
"""
METHODS = {"method": {"values": ["poor", "plain", "small", "large"], "default": "poor"}}


@pytest.fixture(autouse=True)
def few_trees(monkeypatch):
    monkeypatch.setattr(forests, "TREES_OF_A_FOLD", 10)
    monkeypatch.setattr(forests, "MAX_TREES", 20)


def sizes(*bounds):
    return {"instances": [{"size": size} for size in range(*bounds) if abs(size - 50) > 10]}


def scenario(**keys):
    write("t.py", TARGET)
    target = {"python": "t:run", "deterministic": True, "cutoff": 30}
    usual = {"train": sizes(0, 101, 4), "test": sizes(3, 100, 6), "portfolio": {"size": 2}}
    return {"target": target, "parameters": METHODS, **usual, **keys}


def test_specialists_displace_the_all_rounder_and_are_tested_against_it():
    result = tuner.tune(scenario(), out="out", workers=1)
    assert result.best == {"method": "plain"}
    assert sorted(one["method"] for one in result.portfolio) == ["large", "small"]
    assert result.choose({"size": 7, "other": "x"}) == {"method": "small"}
    assert result.verdict == "better" and result.details["gain"]["size"] == pytest.approx(19)
    against = result.details["against_single_best"]
    assert against["verdict"] == "better" and against["gain"]["size"] == pytest.approx(4)
    assert "size <= 50: member" in Path("out/summary.md").read_text()
    assert result.runs["test"] == 3 * len(sizes(3, 100, 6)["instances"])
    assert tuner.load("out").choose({"SIZE": "90"}) == {"method": "large"}
    with pytest.raises(tuner.InputError, match=r"no feature `sise`.*did you mean `size`"):
        result.choose({"sise": 7})

    shutil.copy("out/portfolio.json", "rule.json")
    assert command("choose", "rule.json", "size=93").stdout == "{'method': 'large'}\n"
    write("f.csv", "name;size\na;3\nb;80\n")
    chosen = command("choose", "out", "--features", "f.csv", "--instance", "a", "--json")
    assert json.loads(chosen.stdout)["configuration"] == {"method": "small"}
    refused = command("choose", "out", "size=big")
    assert refused.returncode == 2 and "the feature `size` is `big`" in refused.stderr


@pytest.mark.parametrize(("seconds", "gain"), [(1, 3), (4.5, None)])
def test_the_features_time_counts_against_the_rule(seconds, gain):
    result = tuner.tune(scenario(features=lambda one: {**one, "feature_time": seconds}), out="out", workers=1)
    if gain:
        assert result.details["against_single_best"]["gain"]["size"] == pytest.approx(gain)
    else:
        assert result.portfolio == [{"method": "plain"}] and result.details["gain"]["size"] == 15


def test_the_features_time_can_take_a_run_past_its_cutoff():
    objective = Objective("par10", penalty=100.0)
    run = Outcome(Status.OK, {"cost": 8.0})
    assert [objective.cost(objective.delayed(run, seconds, 10)) for seconds in (0, 1.5, 3)] == [8, 9.5, 100]


def test_a_member_that_gives_a_wrong_answer_in_the_test_is_never_chosen():
    document = scenario()
    document["target"]["check"] = {"python": lambda c, one, _: (c["method"], one["size"]) != ("large", 99)}
    result = tuner.tune(document, out="out", workers=1)
    assert result.verdict == "worse" and result.portfolio == [{"method": "plain"}] == [result.choose({"size": 99})]
    assert json.loads(Path("out/portfolio.json").read_text())["rule"] is None


def by_kind(c, instance, seed):
    own = 1 if (c["method"] == "small") == (instance % 2 == 0) else 11
    return {"poor": 20, "plain": 5}.get(c["method"], own) + Random(f"{c} {seed}").gauss(0, 1)


def test_useless_features_keep_the_single_best():
    document = {"parameters": METHODS, "train": {"instances": range(60)}, "portfolio": None}
    search, _ = drive(
        document | {"features": lambda i: {n: Random(f"{i} {n}").random() for n in "abc"}}, by_kind, runs=240
    )
    assert search.portfolio == [search.best] == [search.choose({"a": 0.5})] == [{"method": "plain"}]


def test_two_instances_suffice_where_seeds_can_be_held_out():
    document = {"parameters": METHODS, "train": {"instances": [0, 1]}, "portfolio": {"size": 3}}
    search, _ = drive(document | {"features": lambda i: {"kind": ["Even", "Odd"][i]}}, by_kind, runs=80)
    assert [search.choose({"kind": kind})["method"] for kind in ("even", "odd")] == ["small", "large"]


@pytest.mark.parametrize("objective", [{}, {"maximize": True}, {"aggregate": "median"}, {"scale": "per-instance"}])
def test_a_failure_is_worse_than_every_success(objective):
    objective = Objective(objective.get("aggregate", "mean"), "maximize" in objective, "scale" in objective)
    instances = np.array([0, 0, 0, 1, 1, 1])
    costs = np.array([1, 2, math.nan, 500, 300, 400])
    losses = AdditiveLosses(objective, instances, costs).of(instances, costs)
    assert losses.argmax() == 2 and (losses[0] < losses[1]) != objective.maximize


def two_optima(c, instance, seed):
    best = 0.2 if instance["dimension"] < 20 else 0.8
    return (c["x"] - best) ** 2 + (c["y"] - 0.5) ** 2 + Random(f"{c} {seed}").gauss(0, 0.005)


WIDE = {
    "parameters": {name: {"from": 0.0, "to": 1.0, "default": 0.05} for name in "xy"},
    "train": {"grid": {"dimension": [5, 10, 30, 50], "number": {"from": 1, "to": 6}}},
    "portfolio": {"size": 2},
}


def test_in_a_wide_space_each_group_gets_its_optimum_and_a_pickle_goes_on_alike():
    search, runs = drive(WIDE, two_optima, runs=220)
    assert len(runs) == 220
    for dimension, best in ((10, 0.2), (40, 0.8)):
        assert search.choose({"dimension": dimension}) == pytest.approx({"x": best, "y": 0.5}, abs=0.12)
    assert pickle.loads(pickle.dumps(search)).portfolio == search.portfolio


def test_workers_and_a_break_change_nothing():
    document = WIDE | {"target": {"python": two_optima}}
    whole = tuner.tune(document, out="whole", workers=1, runs=150)
    tuner.tune(document, out="parts", workers=3, runs=135)
    parts = tuner.tune(document, out="parts", workers=2, runs=150)
    assert asked("whole") == asked("parts") and whole.portfolio == parts.portfolio and len(whole.portfolio) == 2


def test_the_saved_rule_chooses_as_the_forest_that_it_came_from(monkeypatch):
    rng = np.random.default_rng(1)
    features, new = rng.integers(-1, 9, size=(2, 80, 5))
    losses = rng.random((80, 3))
    grown = ExtraTreesRegressor(7, min_samples_leaf=2, random_state=1).fit(features, losses)
    monkeypatch.setattr(forests, "_grown", lambda *_: grown)
    forest = forests.forest_for([Column(feature=name) for name in "abcde"], features, losses, [0, 1, 2], None, 1)
    again = Forest.model_validate_json(forest.model_dump_json())
    assert Rule(again).choices_by_bins(new) == grown.predict(new).argmin(axis=1).tolist()
    looping = forest.model_dump()
    looping["trees"][0]["rights"][0] = 0
    with pytest.raises(ValueError, match="damaged"):
        Forest.model_validate(looping)


def test_members_stay_within_the_size_and_none_is_idle():
    losses = np.array([[4, 0, 9, 9, 0.001], [4, 9, 0, 9, 9], [4, 9, 9, 3, 9]], float)
    assert [complementary(losses, losses, size) for size in (1, 5)] == [[0], [1, 2, 3]]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"search": {"method": "focused"}}, "the method `focused`"),
        ({"objective": [{"of": "cost"}, {"of": "memory"}]}, "several objectives"),
        ({"budget": {"patience": 5}}, "`budget.patience`"),
        ({"train": {"instances": ["a", "b"]}}, "needs `features`"),
        ({"portfolio": {"size": 0}}, "portfolio.size: found `0`"),
    ],
)
def test_what_a_portfolio_cannot_serve_is_refused_by_name(keys, said):
    with pytest.raises(tuner.InputError, match=said):
        tuner.tune(scenario(**keys), out="out")


def test_members_are_found_though_expected_losses_tie():
    for seed in range(200):
        expected, losses = np.random.default_rng(seed).integers(3, size=(2, 6, 4)).astype(float)
        members = complementary(expected, losses, 3)
        assert members == sorted(set(members)) and 1 <= len(members) <= 3


@pytest.mark.parametrize(("candidates", "expected"), [(0, []), (1, []), (2, [set(range(10)), set(range(10, 20))])])
def test_groups_take_two_candidates_to_show(candidates, expected):
    space = load({"parameters": {"x": ["a", "b"]}}).scenario.space
    halves = np.arange(20)[:, None] // 10
    features = TrainingFeatures([Column(feature="half", cuts=[0.5])], halves, np.zeros(20))
    problem = SearchProblem(space, Goal([Objective()]), 20, seed=1, deterministic=True, features=features)
    pairs = Pairs(problem)
    costs = Observations(
        Observation(RunKey((x,), *pair), Status.OK, (float(x == pair[0] // 10),))
        for x in range(candidates)
        for pair in pairs
    )
    assert groups_of(problem, LossTable(problem, pairs, costs), 3) == expected


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(("bound", "members"), [(6, ["large", "small"]), (2, ["plain", "small"])])
def test_a_limit_holds_for_the_rules_choices_over_all_instances(bound, members):
    def run(c, instance, seed):
        suits = (c["method"] == "small") == (instance["size"] < 50)
        cost = {"plain": 5, "poor": 20}.get(c["method"], 1 if suits else 11)
        return {"cost": cost, "disk": 9 if c["method"] == "large" else 1}

    given = scenario(limits=[{"of": "disk", "at_most": bound}], target={"python": run, "deterministic": True})
    result = tuner.tune(given, workers=1)
    assert sorted(one["method"] for one in result.portfolio) == members


def test_choose_refuses_a_feature_that_it_does_not_know_and_reads_a_lone_row():
    instances = [{"shape": [size, 3], "kind": size % 3} for size in range(0, 100, 5)]
    write("shaped.py", "import t\ndef run(c, i, s): return t.run(c, {'size': i['shape'][0]}, s)")
    given = scenario(train={"instances": instances}, target={"python": "shaped:run", "deterministic": True})
    del given["test"]
    result = tuner.tune(given, out="out", workers=1)
    assert result.choose({"shape": [90, 3], "note": "x"}) == {"method": "large"}
    assert "no feature `colour`" in command("choose", "out", "shape=[90,3]", "kind=1", "colour=red").stderr
    write("row.csv", "shape[0],kind\n90,1\n")
    assert command("choose", "out", "--features", "row.csv").stdout == "{'method': 'large'}\n"
