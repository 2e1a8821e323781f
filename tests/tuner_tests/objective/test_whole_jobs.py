"""Failures, limits and scales, in whole jobs whose right answer is known."""

import math
from random import Random

import pytest

import tuner
from support.tuning import drive

pytestmark = pytest.mark.usefixtures("quick")
MODES = {"mode": {"values": ["usual", "other"], "default": "usual"}}
UNSEEN = {"train": {"instances": list(range(10))}, "test": {"instances": list(range(100, 130))}}


def tune(function, runs=60, seed=1, target=(), **keys):
    scenario = {"target": {"python": function, **dict(target)}, "parameters": MODES, **keys}
    return tuner.tune(scenario, runs=runs, seed=seed, workers=1)


def luck(*key):
    return Random(repr(key)).gauss(1, 0.01)


def hangs(c, instance):
    return c["mode"] == "other" and instance >= 100 and instance % 6 == 0


def test_time_outs_that_the_test_alone_meets_outweigh_a_speed_up():
    def seconds(c, instance, seed):
        return 99 if hangs(c, instance) else (4 if c["mode"] == "usual" else 2) * luck(c, seed)

    result = tune(seconds, target={"cost": "wall-time", "cutoff": 50}, **UNSEEN)
    assert result.best == {"mode": "other"} and result.recommended == result.default
    assert result.details["gain"]["size"] < 0


def test_a_time_out_counts_in_a_limit_on_time():
    def measure(c, instance, seed):
        if hangs(c, instance):
            raise TimeoutError
        return {"cost": (2 if c["mode"] == "usual" else 1) * luck(c, seed), "wall-time": 0.0}

    result = tune(measure, target={"cutoff": 6}, limits=[{"of": "wall-time", "at_most": 0.5}], **UNSEEN)
    (limit,) = result.details["limits"]
    assert limit["value"] == pytest.approx(1.0) and not limit["met"] and result.recommended == result.default


def test_fewer_crashes_do_not_excuse_any_cost():
    def cost(c, instance, seed):
        return 1000 * luck(seed) if c["mode"] == "other" else None if instance % 8 == 0 else luck(seed)

    assert tune(cost, **UNSEEN).recommended == {"mode": "usual"}


def test_rare_disasters_count_when_each_instance_has_its_own_scale():
    def cost(c, instance, seed):
        risky = 20 if Random(repr((instance, seed))).random() < 0.05 else 0.8  # its mean is 1.76
        return 10 ** (instance % 4) * (luck(instance, seed) if c["mode"] == "usual" else risky)

    test = {"instances": list(range(100)), "repeats": 2}
    scenario = {"target": {"python": cost}, "parameters": MODES, "objective": {"scale": "per-instance"}, "test": test}
    result = tuner.compare(scenario | {"compare": {"risky": {"parameters": {"mode": "other"}}}}, workers=1)
    assert result.details["comparisons"]["risky"]["gain"]["size"] < 0


def test_logarithms_have_no_relative_gain():
    result = tune(lambda c, i, s: math.log10({"usual": 1.01, "other": 0.9}[c["mode"]] * luck(c, s)), test={})
    assert result.verdict == "better" and result.details["gain"]["relative"] is None


def test_a_default_that_misses_a_limit_by_chance_does_not_lose_to_twice_the_cost():
    def measure(c, instance, seed):
        size, cost = (9.9, 1) if c["mode"] == "usual" else (5, 2)
        return {"cost": cost * luck(seed), "size": Random(repr((c, seed))).gauss(size, 1)}

    results = [tune(measure, seed=seed, limits=[{"of": "size", "at_most": 10}], test={}) for seed in range(1, 11)]
    assert sum(one.recommended != one.default for one in results) <= 1  # now and then, a 95% interval is wrong


def test_a_value_on_the_bound_meets_it():
    def measure(c, instance, seed):
        return {"cost": 2, "rate": 0.05} if c["mode"] == "usual" else {"cost": 1, "rate": 0.1}

    limits = [{"of": "rate", "at_most": 0.1}]
    result = tune(measure, target={"deterministic": True}, limits=limits, train={"instances": [1, 2, 3]})
    assert result.recommended == {"mode": "other"}


@pytest.mark.parametrize("seed", [1, 2])
def test_a_limit_of_zero_does_not_stall_the_search(seed):
    scenario = {
        "target": {"deterministic": True},
        "parameters": {"load": {"from": 0.0, "to": 1.0, "default": 0.1}, "idle": {"from": 0.0, "to": 1.0}},
        "limits": [{"of": "errors", "at_most": 0}],
    }

    def measure(c, instance, seed):
        return {"cost": -c["load"], "errors": max(math.ceil(50 * (c["load"] - 0.6)), 0)}

    assert 0.55 < drive(scenario, measure, runs=50, seed=seed)[0].best["load"] <= 0.6


def test_idle_parameters_are_reset_although_the_default_breaks_a_limit():
    def measure(c, instance, seed):
        return {"cost": (5 if c["mode"] == "usual" else 2) * luck(c, seed), "delay": 45 if c["mode"] == "usual" else 10}

    parameters = MODES | {name: {"from": 1, "to": 100, "type": "int", "default": 50} for name in "ab"}
    result = tune(measure, 120, parameters=parameters, limits=[{"of": "delay", "at_most": 40}])
    assert result.recommended == {"mode": "other", "a": 50, "b": 50}


def test_luck_is_not_recommended_when_a_noisy_target_is_declared_deterministic():
    parameters = {"x": {"from": 0.0, "to": 1.0}}
    noise = Random(1)
    result = tune(lambda c, i, s: noise.random(), 90, target={"deterministic": True}, parameters=parameters)
    assert result.recommended == result.default
    assert any("gave another result" in note for note in result.details["advice"])


def test_a_target_that_ignores_its_seed_is_not_better_on_new_seeds():
    result = tune(lambda c, i, s: 1 + (c["mode"] == "usual"), test={})
    assert result.verdict == "untested" and result.recommended == {"mode": "other"}


def test_timings_are_judged_only_against_runs_made_in_turn_with_them():
    def compare(machine_speed, names):
        with open("speed", "w") as file:
            file.write(str(machine_speed))
        return tuner.compare(scenario | {"compare": {x: {"parameters": {"x": x}} for x in names}}, out="out", workers=1)

    def seconds(c, instance, seed):
        with open("speed") as file:
            return luck(c, seed) / float(file.read())

    target = {"python": seconds, "cost": "wall-time"}
    scenario = {"target": target, "parameters": {"x": ["a", "b", "c"]}, "test": {"repeats": 20}}
    compare(1, "b")
    later = compare(2, "bc")
    assert abs(later.details["comparisons"]["c"]["gain"]["relative"]) < 0.02
    assert compare(4, "bc").runs == later.runs
