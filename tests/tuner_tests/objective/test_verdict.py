"""The verdict answers the user's objective."""

import re
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tuner
from support.shared import ROOT
from tuner.objective.objective import Objective
from tuner.objective.verdict import judge

OBJECTIVES = [Objective(name) for name in ("mean", "median", "q90", "geomean")] + [Objective(per_instance=True)]
SWITCH = {"x": {"values": [0, 1], "default": 1}}
NOISES = {
    "normal": lambda rng, shape: rng.normal(10, 1, shape),
    "skewed": lambda rng, shape: rng.lognormal(0, 3, shape),
    "disasters": lambda rng, shape: np.where(rng.random(shape) < 0.1, 100.0, 1.0),
}


def judged(costs, baseline, objective=OBJECTIVES[0]):
    costs, baseline = np.atleast_2d(costs, baseline)
    return judge(objective, costs, baseline, over_instances=len(costs) >= 5)


@pytest.mark.parametrize("objective", OBJECTIVES, ids=lambda one: one.aggregate)
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("shape", [(1, 51), (30, 1), (5, 6)])
def test_with_no_gain_it_rarely_says_better(objective, noise, shape):
    rng = np.random.default_rng(1)
    scales = 10.0 ** rng.integers(-3, 3, (shape[0], 1))
    verdicts = [judged(*NOISES[noise](rng, (2, *shape)) * scales, objective).verdict for _ in range(200)]
    assert verdicts.count("better") <= 0.05 * len(verdicts)


def test_on_normal_costs_the_interval_is_students():
    costs, baseline = np.random.default_rng(1).normal([[9], [10]], 1, (2, 200))
    gain = judged(costs, baseline).gain
    expected = stats.ttest_rel(baseline, costs).confidence_interval()
    assert (gain.low, gain.high) == pytest.approx(expected, abs=0.015)
    assert gain.relative == pytest.approx(1 - costs.mean() / baseline.mean())


@given(st.integers(0, 999), st.sampled_from(OBJECTIVES), st.sampled_from([(1, 12), (7, 3), (20, 1)]))
def test_swapping_the_sides_or_the_direction_mirrors_the_gain(seed, objective, shape):
    costs, baseline = np.random.default_rng(seed).lognormal(size=(2, *shape))
    gain = judged(costs, baseline, objective).gain
    upwards = judged(costs, baseline, Objective(objective.aggregate, True, objective.per_instance)).gain
    assert gain.low <= gain.size <= gain.high
    assert upwards[:3] == pytest.approx((-gain.size, -gain.high, -gain.low))
    if not objective.per_instance:  # whose units depend on the baseline
        assert judged(baseline, costs, objective).gain.size == pytest.approx(-gain.size)


def test_a_gain_on_one_large_instance_does_not_speak_for_others():
    baseline = np.ones((20, 5))
    costs = baseline + 0.1
    baseline[0] = 1e9
    assert judged(costs, baseline).verdict == "no_difference"


def test_a_gain_on_every_instance_is_found_whatever_their_sizes():
    baseline = 10.0 ** np.arange(12)[:, None]
    assert judged(baseline / 2, baseline).verdict == "better"


@pytest.mark.parametrize("instances", [5, 30])
def test_instances_that_differ_at_random_show_no_gain_however_many_repeats(instances):
    rng = np.random.default_rng(1)
    costs = rng.normal(10, 0.1, (200, 2, instances, 20)) + rng.normal(0, 1, (200, 2, instances, 1))
    assert sum(judged(*pair).verdict == "better" for pair in costs) <= 10


@pytest.mark.parametrize(
    ("cost", "failures", "verdict", "reversed_verdict"),
    [
        (0.1, 1, "better", "worse"),  # 0.9 is saved 29 times, and 9 is paid once
        (0.95, 1, "no_difference", "no_difference"),  # a small saving buys no crash
        (0.95, 12, "worse", "better"),
        (0.001, 7, "no_difference", "worse"),  # fewer crashes do not excuse any cost
        (1.0, 30, "worse", "better"),
    ],
)
def test_failures_have_a_price(cost, failures, verdict, reversed_verdict):
    costs = np.full(30, cost)
    costs[:failures] = np.nan
    assert (judged(costs, np.ones(30)).verdict, judged(np.ones(30), costs).verdict) == (verdict, reversed_verdict)


def compare(cost, **keys):
    """x = 0 against the default, x = 1."""
    scenario = {"target": {"python": cost}, "parameters": SWITCH, "test": {}}
    result = tuner.compare({**scenario, "compare": {"other": {"parameters": {"x": 0}}}}, overrides=keys, workers=1)
    return result.details["comparisons"]["other"] | {"runs": result.runs["test"]}


def rare_disaster(c, instance, seed):
    return 10 if c["x"] else 100 if Random(seed).random() < 0.2 else 8


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(("aggregate", "verdict"), [("mean", "worse"), ("median", "better"), ("q90", "worse")])
def test_the_objective_decides_and_a_typical_run_that_disagrees_is_named(aggregate, verdict):
    found = compare(rare_disaster, objective={"aggregate": aggregate}, test={"repeats": 300})
    assert found["verdict"] == verdict
    assert found["gain"]["size"] == pytest.approx(found["aggregate_cost"]["baseline"] - found["aggregate_cost"]["own"])
    assert any("typical run disagrees" in text for text in found["warnings"]) == (verdict == "worse")


@pytest.mark.usefixtures("quick")
def test_chance_crashes_hide_no_gain():
    def cost(c, instance, seed):
        return None if Random(repr((c, seed))).random() < 0.1 else 1 + 9 * c["x"]

    found = compare(cost, test={"repeats": 60})
    assert found["verdict"] == "better" and found["failed"] > 0
    assert found["gain"]["size"] - found["gain"].get("by_failures", 0) == pytest.approx(9)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(
    ("gain", "verdict", "runs"), [(9, "better", 30), (0.5, "better", 150), (0, "no_difference", 150)]
)
def test_stages_go_on_until_the_answer_is_clear_or_the_allowance_is_spent(gain, verdict, runs):
    found = compare(lambda c, i, seed: 10 - gain * (1 - c["x"]) + Random(repr((c, seed))).gauss(0, 1))
    assert (found["verdict"], found["runs"]) == (verdict, 2 * runs)


def test_the_first_line_gives_the_gain_and_a_test_cut_between_stages_has_no_verdict():
    scenario = {"target": {"python": lambda c, i, s: 8 + 2 * c["x"] + s % 7 / 1024}, "parameters": SWITCH, "test": {}}
    whole = tuner.tune(scenario, runs=200, workers=1, out="out")
    assert whole.details["gain"] == pytest.approx({"size": 2, "low": 2, "high": 2, "relative": 0.2}, rel=1e-3)
    assert whole.runs["test"] == 200
    assert "The gain is +2 (+20.0%), with a 95% interval of +2 to +2." in Path("out/report.html").read_text()
    lines = Path("out/journal.jsonl").read_text().splitlines(keepends=True)
    Path("out/journal.jsonl").write_text("".join(lines[:-90]))
    assert tuner.tune(scenario, runs=200, workers=1, out="out", test=False).verdict == "untested"
    assert tuner.tune(scenario, runs=200, workers=1, out="out").details == whole.details


def test_only_the_objective_and_the_models_warp_read_its_flags():
    flags = re.compile(r'(?<!")objective\.(sign|maximize|quantile|per_instance|is_geometric|penalty)\b')
    files = [path for path in (ROOT / "tuner").rglob("*.py") if path.parent.name != "objective"]
    assert {path.name for path in files if flags.search(path.read_text())} == {"response.py", "units.py"}


def test_one_odd_run_on_a_steady_instance_hides_no_gain_on_all_the_others():
    costs, baseline = np.random.default_rng(1).normal([[[9]], [[10]]], 0.5, (2, 40, 11))
    costs[0] = baseline[0] = 10 + 1e-6 * np.arange(11)
    costs[0, 0] = 11
    assert judged(costs, baseline, Objective(per_instance=True)).verdict == "better"
