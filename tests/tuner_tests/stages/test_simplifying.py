"""The simplification stage, and the recommendation."""

from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuner
from support.tuning import command, records, scenario_of, write
from tuner.objective.non_inferiority import Evidence, NonInferiority, Tolerance
from tuner.objective.objective import Objective
from tuner.space.simpler import changes, reset, rounded

pytestmark = pytest.mark.usefixtures("quick")
UNIT = {"from": 0.0, "to": 1.0, "default": 0.5}
BEST = {"p3": 0.15, "p11": 0.85, "p20": 0.2}


def three_matter(c):
    return 1 + sum(5 * (c[name] - best) ** 2 for name, best in BEST.items())


def job(cost, parameters, runs, *, deterministic=True, workers=1, out=None, **more):
    given = {"target": {"python": cost, "deterministic": deterministic}, "parameters": parameters, **more}
    return tuner.tune(given, runs=runs, workers=workers, out=out)


@pytest.mark.parametrize(("noise", "runs"), [(0, 120), (0.05, 300)])
def test_three_of_thirty_parameters(noise, runs):
    def cost(c, instance, seed):
        return three_matter(c) + Random(repr((c, seed))).gauss(0, noise)

    result = job(cost, {f"p{i}": UNIT for i in range(30)}, runs, deterministic=not noise)
    changed = {name for name, value in result.recommended.items() if value != 0.5}
    assert BEST.keys() <= changed and len(changed) <= 5 < sum(value != 0.5 for value in result.best.values())
    found, kept = (three_matter(result.default) - three_matter(one) for one in (result.best, result.recommended))
    assert kept >= 0.95 * found
    assert all(value == round(value, 4) for value in result.recommended.values())
    assert result.runs["search"] == runs and 0 < result.runs["simplification"] <= 0.2 * runs
    intervals = result.details["importance_intervals"]
    assert intervals["p0"] == "not detected" and result.details["importance"]["p0"] == 0
    assert intervals["p3"]["low"] < result.details["importance"]["p3"] < intervals["p3"]["high"]


def test_real_runs_keep_a_change_that_the_model_cannot_see():
    def cost(c, instance, seed):
        return 1.0 if (c["a"], c["b"]) == ("y", "q") else 2.0

    parameters = {"a": ["x", "y"], "b": ["p", "q"], "c": ["u", "v", "w"], "d": ["u", "v", "w"]}
    result = job(cost, parameters, 36, start=[{"a": "y", "b": "q", "c": "v", "d": "w"}], budget={"simplify": 1})
    assert result.recommended == {"a": "y", "b": "q", "c": "u", "d": "u"}


def test_rounding_does_not_leave_a_narrow_optimum():
    result = job(lambda c, i, s: 1 - (abs(c["x"] - 0.2345) < 1e-4), {"x": UNIT}, 40, start=[{"x": 0.234512345}])
    assert result.recommended == {"x": 0.2345}


def test_the_test_judges_the_recommendation_on_any_number_of_workers():
    def cost(c, instance, seed):
        return 1 + (c["x"] - 0.2) ** 2 + 0.01 * Random(repr((c, seed))).random()

    options = {"deterministic": False, "test": {"repeats": 8}}
    one, two = (job(cost, {"x": UNIT, "idle": UNIT}, 60, workers=workers, **options) for workers in (1, 2))
    assert one.recommended == two.recommended == one.details["tuned"] != one.best
    assert one.verdict == "better" and one.recommended["idle"] == 0.5
    values = {record["id"]: record["values"] for record in records(one.folder, "configuration")}
    tested = [values[run["configuration"]] for run in records(one.folder, "run") if run["stage"] == "test"]
    assert all(configuration in (one.default, one.recommended) for configuration in tested)


def test_with_no_share_nothing_is_simplified_and_a_later_share_makes_only_its_own_runs():
    arguments = lambda c, i, s: abs(c["x"] - 0.3), {"x": UNIT, "idle": UNIT}, 40
    plain = job(*arguments, budget={"simplify": 0}, out="out")
    assert plain.recommended == plain.best and "simplification" not in plain.runs
    later = job(*arguments, out="out")
    assert later.best == plain.best and later.recommended["idle"] == 0.5
    assert (
        job(*arguments, out="out").runs == later.runs == plain.runs | {"simplification": later.runs["simplification"]}
    )


def test_noise_alone_leads_to_the_default():
    result = job(lambda c, i, s: Random(repr((c, s))).random(), {"x": UNIT, "y": UNIT}, 80, deterministic=False)
    assert result.recommended == result.default and "keep the default" in result.details["summary"][-1]


def test_a_configuration_that_is_worse_in_the_test_is_not_offered():
    write("t.py", "def run(c, instance, seed):\n    return c['x'] if instance < 9 else -c['x']")
    write(
        "s.yaml",
        """
        target: {python: 't:run', deterministic: true}
        parameters: {x: {values: [1, 2], default: 2}}
        train: {instances: [1]}
        test: {instances: [10, 11, 12, 13, 14, 15, 16, 17]}
        """,
    )
    shown = command("s.yaml").stdout
    assert "is worse than the default" in shown and "keep the default" in shown and "paste" not in shown
    assert "paste" not in Path("tune-output/s-seed1/report.html").read_text()
    result = tuner.load("tune-output/s-seed1")
    assert (result.best, result.recommended) == ({"x": 1}, {"x": 2})


@pytest.mark.parametrize(
    ("objective", "simpler", "evidence"),
    [
        (Objective(), [10.2, 10.2], Evidence.HARMLESS),  # 0.2 of a gain of 90
        (Objective(), [15, 15], Evidence.HARMFUL),
        (Objective(), [12, 12], Evidence.HARMFUL),  # little of the gain, but a fifth of the cost
        (Objective("geomean"), [12, 12], Evidence.HARMFUL),
        (Objective(per_instance=True), [12, 12], Evidence.HARMFUL),
        (Objective(), [9, np.nan], Evidence.HARMFUL),
    ],
)
def test_what_is_given_up_by_hand(objective, simpler, evidence):
    default, tuned, simpler = np.array([[100, 100], [10, 10], simpler], float)[..., None]
    scales = NonInferiority(objective, default, tuned, is_exact=True)
    assert scales.weigh(tuned, simpler, Tolerance(of_gain=0.03, of_cost=0.05)) is evidence


@given(seed=st.integers(0, 10**6), digits=st.integers(1, 4), indices=st.sets(st.integers(0, 4)))
def test_simpler_forms_stay_in_the_space(seed, digits, indices):
    space = scenario_of(
        """
        parameters:
          mode: [a, b]
          rate: {from: 1.0e-5, to: 0.73, log: true, when: {mode: [b]}}
          low: {from: -7.25, to: 3.31}
          high: {from: low, to: 9.0}
          size: {from: 1, to: 100000, type: int}
        forbidden: ["mode == 'a' and size > 70000"]
        """
    ).space
    rng = Random(seed)
    configuration = space.assemble(lambda _, values: values.sample(rng)) or space.default
    for simpler in filter(None, (reset(space, configuration, indices), rounded(space, configuration, digits))):
        assert space.recognise(space.values(simpler)) == simpler
    assert changes(space, reset(space, configuration, range(5))) == []
