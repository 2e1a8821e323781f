"""The contract of every pair of features: it works, resumes and is the same on any workers, or is refused by name."""

import itertools
from pathlib import Path
from random import Random

import pytest

import tuner
from support.tuning import asked, records, write
from tuner.api.job import Job, Options
from tuner.context.observer import Observer
from tuner.findings.findings import Findings
from tuner.report import tables
from tuner.scenario.loading import Override, load
from tuner.selection import forests

pytestmark = pytest.mark.usefixtures("quick")
RUNS = 44
UNIT = {"from": 0.0, "to": 1.0, "default": 0.9}
FEATURES = {
    "limits": {"limits": [{"of": "size", "at_most": 1.6}]},
    "front": {"objective": [{"of": "cost"}, {"of": "size"}]},
    "capping": {"target.cost": "wall-time", "target.cutoff": 100},
    "fidelity": {"fidelity": {"name": "epochs", "from": 1, "to": 9}},
    "history": {"search.history": "history.csv"},
    "portfolio": {"portfolio": {"size": 2}},
    "patience": {"budget.patience": 30},
    "stop_at": {"budget.stop_at": 0.1},
    "repeat": {"search.repeat": 2, "search.validation_runs": 12},
    "width": {"search.width": 6},
    "deterministic": {"target.deterministic": True},
    "per-instance": {"objective": {"scale": "per-instance"}},
    "focused": {"search.method": "focused"},
    "ablation": {},
}
# Each with words that its message must have.
REFUSED = {
    ("limits", "per-instance"): "a front or a limit needs values with units",
    ("limits", "focused"): "`focused` cannot serve `limits`",
    ("front", "portfolio"): "portfolio cannot be combined with several objectives",
    ("front", "stop_at"): "`stop_at` watches one objective",
    ("front", "per-instance"): "a front or a limit needs values with units",
    ("front", "focused"): "`focused` cannot serve several objectives",
    ("fidelity", "focused"): "`focused` cannot serve `fidelity`",
    ("portfolio", "patience"): "portfolio cannot be combined with `budget.patience`",
    ("portfolio", "stop_at"): "portfolio cannot be combined with `budget.stop_at`",
    ("portfolio", "repeat"): "portfolio cannot be combined with `search.repeat`",
    ("portfolio", "focused"): "portfolio cannot be combined with the method `focused`",
    ("stop_at", "per-instance"): "no unit to state a goal in",
}
NOT_CAPPED = {"front": "front", "portfolio": "portfolio", "per-instance": "raw mean"}


def truth(c):
    return 1 + 20 * (c["x"] - 0.2) ** 2 + 2 * (c["y"] - 0.6) ** 2


def exact(c, instance, seed):
    return {"cost": truth(c) * (1 + instance["n"] / 20) * (1 + (9 - c.get("epochs", 9)) / 50), "size": 2 - c["x"]}


def noisy(c, instance, seed):
    return {name: value * Random(repr((c, seed, name))).gauss(1, 0.01) for name, value in exact(c, instance, 0).items()}


def overrides_of(pair):
    keys = {key: value for name in pair for key, value in FEATURES[name].items()}
    if {"front", "per-instance"} == set(pair):
        keys["objective"] = [{"scale": "per-instance"}, {"of": "size"}]
    return keys


@pytest.fixture(autouse=True)
def small(monkeypatch):
    monkeypatch.setattr(forests, "TREES_OF_A_FOLD", 5)
    monkeypatch.setattr(forests, "MAX_TREES", 10)
    rows = ({"x": x / 4, "y": y / 2} for x in range(5) for y in range(3))
    write("history.csv", "x,y,cost,size\n" + "".join(f"{c['x']},{c['y']},{truth(c)},{2 - c['x']}\n" for c in rows))


@pytest.mark.parametrize("pair", list(itertools.combinations(FEATURES, 2)), ids="+".join)
def test_a_pair_of_features(pair):
    scenario = {
        "target": {"python": exact if "deterministic" in pair else noisy},
        "parameters": {"x": UNIT, "y": UNIT},
        "train": {"grid": {"n": [0, 1, 2]}},
        "test": {"grid": {"n": [3, 4, 5, 6, 7]}, "repeats": 1},
        "budget": {"runs": RUNS},
    }

    def tune(out, workers):
        return tuner.tune(scenario, overrides=overrides_of(pair), out=out, workers=workers)

    if pair in REFUSED:
        with pytest.raises(tuner.InputError, match=REFUSED[pair]):
            tune("whole", 1)
        return
    whole = tune("whole", 1)
    assert min(truth(point["configuration"]) for point in whole.front) < truth(whole.default) / 2
    for name in pair:
        assert IS_IN_USE.get(name, lambda *_: True)(whole, pair), name

    lines = Path("whole/journal.jsonl").read_text().splitlines(keepends=True)
    write("resumed/journal.jsonl", "".join(lines[: len(lines) // 2]))
    resumed = tune("resumed", 3)
    assert (resumed.best, resumed.recommended, resumed.verdict) == (whole.best, whole.recommended, whole.verdict)
    if "capping" not in pair:  # a run that was made ahead may have had another cap, and so a cost where this has none
        assert asked("resumed") == asked("whole")

    if "ablation" in pair:
        job = Job(
            load(scenario, [Override(*item, "overrides") for item in overrides_of(pair).items()]),
            Path("whole"),
            Options(1),
            Observer(),
        )
        job.ablate(6)
        findings = Findings(job.recorded)
        columns, rows = tables.ablation(findings, findings.ablation)
        assert len(rows) > 1 and ("mean size" in columns) == bool({"limits", "front"} & set(pair))


def is_capped(result, pair):
    if reason := next((NOT_CAPPED[name] for name in pair if name in NOT_CAPPED), None):
        return reason in result.details["skipped"]["capping"]
    return any(ask.get("cap") for ask in records(result.folder, "asked"))


def follows_history(result, pair):
    """Its best, or its best within the limit, is among the first things to be tried."""
    return {"x": 0.5 if "limits" in pair else 0.25, "y": 0.5} in [run[0] for run in asked(result.folder)[:12]]


IS_IN_USE = {
    "limits": lambda result, _: 2 - result.best["x"] <= 1.6 + 0.02 and result.details["limits"],
    "front": lambda result, _: len(result.front) > 1,
    "capping": is_capped,
    "fidelity": lambda result, _: result.runs["short"],
    "history": follows_history,
    "portfolio": lambda result, _: records(result.folder, "portfolio"),
    "repeat": lambda result, _: len(result.details["searches"]) == 2 and result.runs["validation"],
    "deterministic": lambda result, _: [record["is_noisy"] for record in records(result.folder, "noise")] == [False],
}
