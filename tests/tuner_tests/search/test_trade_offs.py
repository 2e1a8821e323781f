"""Named measurements, limits, fronts and fidelity. The targets have optima that can be worked out by hand."""

import csv
import json
import math
import pickle
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tuner
from support.tuning import asked, command, drive, records, write
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.objective.assessment import Assessment
from tuner.objective.dominance import non_dominated, thinned
from tuner.objective.goal import Goal, Limit
from tuner.objective.objective import Objective
from tuner.report import comparison_tables
from tuner.runs.run import Outcome, Status
from tuner.search.guided.hypervolume import Axis, Hypervolume

SPACE = {"x": {"from": 0.0, "to": 1.0, "default": 0.2}, "y": {"from": 0.0, "to": 1.0, "default": 0.9}}
FRONT = [{"of": "size"}, {"of": "time"}]
TARGET = """
    from random import Random

    def pack(c, instance, seed):
        noise = 1 + Random(f"{seed} {c}").gauss(0, 0.01)
        waste = (c["y"] - 0.3) ** 2
        return {"size": (2 - c["x"] + waste) * noise, "time": (1 + c["x"] + waste) * noise, "note": "=a", "idle": 7}
"""


def pack(c, instance, seed):
    """Its front is y = 0.3, where size + time = 3."""
    noise = 1 + Random(f"{seed} {c}").gauss(0, 0.01)
    waste = (c["y"] - 0.3) ** 2
    return {"size": (2 - c["x"] + waste) * noise, "time": (1 + c["x"] + waste) * noise}


def scenario(**keys):
    write("t.py", TARGET)
    usual = {"objective": {"of": "size"}, "budget": {"runs": 80}, "test": {"repeats": 20}}
    return {"target": {"python": "t:pack"}, "parameters": SPACE, **usual, **keys}


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), min_size=1, max_size=12))
def test_dominance_is_that_of_the_definition(points):
    expected = {p for p in points if not any(q != p and all(np.less_equal(q, p)) for q in points)}
    found = [points[row] for row in non_dominated(np.array(points, float))]
    assert sorted(found) == sorted(expected)


def test_thinning_keeps_the_ends_and_drops_near_twins():
    assert thinned(np.array([[0, 9], [4, 4], [4.01, 3.9], [9, 0]]), 3) == [0, 2, 3]


def test_a_certain_points_expected_hypervolume_gain_is_its_area():
    line = np.array([-9.0, 9.0])
    hypervolume = Hypervolume([Axis(line, line)] * 2, np.array([[-3.0, -1.0], [-1.0, -3.0]]))
    gain = hypervolume.log_expected_gain(np.array([[-2.5, -2.0]]), np.zeros((1, 2)))
    assert math.exp(gain[0]) == pytest.approx(1.5 * 1.0, rel=1e-3)


def assessment(sizes, times, goal=None):
    goal = goal or Goal([Objective(measurement="size")], [Limit(Objective(measurement="time"), 2.0)])
    rng = np.random.default_rng(int(100 * np.mean(times)))
    runs = zip(sizes + rng.normal(0, 0.1, 40), times + rng.normal(0, 0.1, 40), strict=True)
    return Assessment(goal, [[Outcome(Status.OK, {"size": s, "time": t}) for s, t in runs]], False, False)


@pytest.mark.parametrize(
    ("own", "baseline", "verdict"),
    [
        ((1, 1), (5, 1), "better"),
        ((1, 3), (5, 1), "worse"),  # its gain does not count
        ((5, 1), (1, 3), "better"),  # nor does the baseline's
        ((1, 3), (5, 4), "no_difference"),  # neither can be used
    ],
)
def test_limits_decide_before_the_objective(own, baseline, verdict):
    assert assessment(*own).against(assessment(*baseline)).verdict == verdict


@pytest.mark.parametrize(("own", "verdict"), [((1, 1), "better"), ((1, 3), "no_difference"), ((3, 3), "worse")])
def test_of_several_objectives_none_may_be_worse(own, verdict):
    goal = Goal([Objective(measurement="size"), Objective(measurement="time")])
    assert assessment(*own, goal).against(assessment(2, 2, goal)).verdict == verdict


def test_a_limits_interval_is_close_to_students_and_ignores_how_fixed_instances_differ():
    times = np.random.default_rng(1).normal(0, 1, (3, 8))
    outcomes = [[Outcome(Status.OK, {"cost": time}) for time in row] for row in times + np.array([[0], [50], [900]])]
    _, low, high = Assessment(Goal([Objective()]), outcomes, False, False).estimate(Objective())
    assert high - low == pytest.approx(2 * stats.t.ppf(0.975, 23) * stats.sem(times.ravel()), rel=0.3)


@pytest.mark.parametrize("bound", [{"of": "time", "at_most": 1.6}, {"of": "size", "at_least": 1.4}])
def test_the_search_goes_up_to_a_limit_and_not_past_it(bound):
    search, _ = drive({"parameters": SPACE, "objective": {"of": "size"}, "limits": [bound]}, pack, runs=150)
    size = 2 - search.best["x"] + (search.best["y"] - 0.3) ** 2
    assert 1.4 <= size < 1.5
    assert [point["configuration"] for point in search.front] == [search.best]


def test_a_front_is_found_and_survives_pickling():
    search, _ = drive({"parameters": SPACE, "objective": FRONT}, pack, runs=120)
    points = [point["configuration"] for point in search.front]
    assert len(points) >= 5 and np.ptp([point["x"] for point in points]) > 0.8
    assert np.median([abs(point["y"] - 0.3) for point in points]) < 0.12
    assert search.best in points and pickle.loads(pickle.dumps(search)).front == search.front


def test_a_missing_measurement_is_named(caplog):
    search = tuner.Search({"parameters": SPACE, "objective": FRONT})
    search.tell(search.ask()[0], {"size": 1, "Time": 2})
    assert "`time` is missing (found `size`, `Time`)" in caplog.text


@pytest.mark.parametrize("sign", [1, -1])
def test_short_runs_are_trusted_as_far_as_they_deserve(sign):
    def error(c, instance, seed):
        full = (c["x"] - 0.7) ** 2 + (c["y"] - 0.3) ** 2
        return full if c["epoch"] == 27 else 2 + sign * full

    fidelity = {"name": "epoch", "from": 1, "to": 27}
    search, runs = drive({"parameters": SPACE, "fidelity": fidelity, "target": {"deterministic": True}}, error, runs=20)
    epochs = [run.configuration["epoch"] for run in runs]
    assert set(epochs) == {3, 27} and 19 < sum(epochs) / 27 <= 20
    assert search.best == pytest.approx({"x": 0.7, "y": 0.3}, abs=0.08)
    assert search.best_cost == error(search.best | {"epoch": 27}, None, 1)


def test_a_job_under_a_limit_that_the_default_breaks():
    result = tuner.tune(scenario(limits=[{"of": "time", "at_most": 1.3}]), out="out")
    (limit,) = result.details["limits"]
    assert limit["met"] and limit["low"] <= limit["value"] <= limit["high"]
    assert result.verdict == "better" and result.recommended == pytest.approx(result.best, abs=0.01)
    assert "meets the limits that the default breaks" in result.details["summary"][0]
    row = next(csv.DictReader(Path("out/runs.csv").read_text().splitlines()))
    assert (row["idle"], row["note"]) == ("7.0", "'=a") and float(row["memory"]) > 1e6 and row["cpu-time"]
    assert "<td>idle</td>" in Path("out/report.html").read_text()


@pytest.mark.usefixtures("no_files")
@pytest.mark.parametrize("test", [True, False])
def test_if_nothing_meets_the_limits_the_nearest_is_shown(test):
    result = tuner.tune(scenario(limits=[{"of": "time", "at_most": 0.5}], budget={"runs": 60}), test=test)
    assert result.verdict != "better" and result.front == [] and not result.details["limits"][0]["met"]
    assert result.best["x"] < 0.15 and "must be at most 0.5" in " ".join(result.details["summary"])


@pytest.mark.usefixtures("no_files")
def test_simplifying_keeps_a_change_that_only_a_limit_needs():
    def target(c, instance, seed):
        return {"size": 2 - c["x"], "time": c["x"] + c["y"]}

    keys = {"limits": [{"of": "time", "at_most": 1.2}], "budget": {"runs": 40}, "test": {"instances": [1, 2]}}
    result = tuner.tune(scenario(**keys) | {"target": {"python": target, "deterministic": True}})
    tuned = result.details["tuned"]
    assert tuned["x"] > 0.9 and tuned["x"] + tuned["y"] <= 1.2


def test_a_front_is_confirmed_drawn_and_picked_from():
    result = tuner.tune(scenario(objective=FRONT), out="out")
    assert result.best in [point["configuration"] for point in result.front]
    assert json.loads(Path("out/result.json").read_text())["front"] == result.front
    assert len(Path("out/front.csv").read_text().splitlines()) == 1 + len(result.front)
    assert "front" in result.figures()

    values = {record["id"]: record["values"] for record in records("out", "configuration")}
    runs = records("out", "run")
    first = result.front[0]
    own = [
        run for run in runs if run["stage"] == "validation" and values[run["configuration"]] == first["configuration"]
    ]
    assert np.mean([run["measurements"]["time"] for run in own]) == pytest.approx(first["values"]["time"])
    assert {run["seed"] for run in own}.isdisjoint(run["seed"] for run in runs if run["stage"] == "search")

    expected = result.pick(at_most={"time": 1.5})
    assert expected in [point for point in result.front if point["values"]["time"] <= 1.5][:2]
    for number, point in enumerate(result.front[:3], start=1):
        assert result.pick(number) == point == result.pick(at_most={"time": f"{point['values']['time']:.4g}"})
    assert result.pick(at_most={"size": 9}) == result.front[-1]
    done = command("pick", "out", "--at-most", "time=1.5", "--json")
    assert json.loads(done.stdout)["configuration"] == expected["configuration"]
    for bounds, said in (
        ({"time": 0.1}, "the nearest has"),
        ({"tim": 1}, "did you mean `time`"),
        ({"time": "x"}, "`x`"),
    ):
        with pytest.raises(tuner.InputError, match=said):
            result.pick(at_most=bounds)


@pytest.mark.usefixtures("no_files")
def test_all_three_keys_resume_and_give_the_same_on_any_workers():
    fidelity = {"name": "share", "from": 0.1, "to": 1}
    given = scenario(objective=FRONT, limits=[{"of": "time", "at_most": 1.8}], fidelity=fidelity)
    whole = tuner.tune(given, out="whole", runs=25, workers=1)
    tuner.tune(given, out="parts", runs=12, workers=3)
    parts = tuner.tune(given, out="parts", runs=25, workers=2)
    assert asked("whole") == asked("parts") and (whole.front, whole.best) == (parts.front, parts.best)
    assert whole.runs["short"] > 25 and "share" not in whole.best
    assert tuner.tune(given, out="whole", runs=25).runs == whole.runs
    with pytest.raises(tuner.InputError, match=r"fidelity\.to: 1 -> 2"):
        tuner.tune(given, out="whole", overrides={"fidelity.to": 2})
    with pytest.raises(tuner.InputError, match="lack the measurement `speed`"):
        tuner.tune(given | {"objective": {"of": "speed"}}, out="whole")


@pytest.mark.usefixtures("no_files")
def test_a_command_gives_measurements_and_an_unreadable_one_is_named():
    measure = {"size": {"regex": r"size (\S+)"}, "time": {"regex": r"time (\S+)"}}
    target = {"command": "echo size {x} time {y}", "measure": measure, "deterministic": True}
    given = {"target": target, "parameters": {"x": [2, 1], "y": [3, "slow"]}, "objective": FRONT}
    result = tuner.tune(given, out="out")
    assert result.front == [{"configuration": {"x": 1, "y": 3}, "values": {"size": 1, "time": 3}}]
    assert all("`time`" in run["cause"] for run in records("out", "run") if run["status"] != "ok")
    assert result.runs["failed"]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"objective": FRONT, "search": {"method": "focused"}}, "`focused` cannot serve several objectives"),
        ({"limits": {"of": "a", "at_most": 1}, "search": {"method": "random"}}, "`random` cannot serve `limits`"),
        ({"fidelity": {"name": "n", "from": 1, "to": 9}, "search": {"method": "basic"}}, "cannot serve `fidelity`"),
        ({"limits": [{"of": "a"}]}, "add `at_most` or `at_least`"),
        ({"limits": [{"of": "memory", "at_most": "lots"}]}, "a size such as 2GB"),
        ({"limits": [{"of": "a", "at_least": 2, "at_most": 1}]}, "exchange them"),
        ({"objective": [{"of": name} for name in "abcde"]}, "at most 4"),
        ({"objective": [{"of": "a"}] * 2}, "listed twice"),
        ({"fidelity": {"name": "x", "from": 1, "to": 9}}, "`x` is under `parameters`"),
        ({"fidelity": {"name": "n", "from": 9, "to": 1}}, "less than `to`"),
    ],
)
def test_bad_keys_are_refused_by_name(keys, said):
    with pytest.raises(tuner.InputError, match=said):
        tuner.Search({"parameters": SPACE, **keys})


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(("bound", "binds"), [(1.5, True), (5, False)])
def test_the_advice_names_a_limit_that_binds(bound, binds):
    result = tuner.tune(scenario(objective={"of": "size"}, limits=[{"of": "time", "at_most": bound}]), workers=1)
    assert any("holds the mean size back" in note for note in result.details["advice"]) == binds


@pytest.mark.usefixtures("no_files")
def test_a_trade_off_is_named_alike_in_every_table():
    given = scenario(objective=FRONT, test={"repeats": 30}, compare={"far": {"parameters": {"x": 0.6}}})
    found = tuner.compare(given, out="out", workers=1).details["comparisons"]["far"]
    assert found["trades_off"] and [one["verdict"] for one in found["objectives"]] == ["better", "worse"]
    columns, rows = comparison_tables.overall_figures(Findings(RecordedJob.read(Path("out"))).comparison)
    row = dict(zip(columns, next(row for row in rows if row[0] == "far"), strict=True))
    assert row["verdict"] == "different trade-offs"
    assert (row["gain in mean size"], row["gain in mean time"]) == pytest.approx((0.4, -0.4), abs=0.02)
