"""`search.history`."""

import logging
import math
import statistics
from pathlib import Path
from random import Random

import pytest

import tuner
from support.tuning import METHODS, drive, records, write
from tuner.context.earlier_results import read_earlier_runs
from tuner.scenario.loading import load

MIXED = {"mode": ["fast", "slow"], "rate": {"from": 0.0, "to": 2.0}, "n": {"values": [1, 2], "when": {"mode": "slow"}}}
CLEAN = "mode,rate,n,instance,cost\nfast,0.5,,a,1.25\nslow,1.5,2,b,-3\nslow,1,1,b,\n"
CUBE = {name: {"from": 0.0, "to": 1.0} for name in "abcdef"}


def read(content, **more):
    Path("h.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    warnings = []
    (runs,) = read_earlier_runs(
        load({"parameters": MIXED, "search": {"history": "h.csv"}, **more}), None, warnings.append
    )
    return [(*run.key[:2], None if math.isnan(run.values[0]) else run.values[0]) for run in runs], warnings


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Trials, May\n\n" + CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace("mode,rate", " Mode , RATE").replace("cost", "Cost").replace("fast", "FAST"),
        CLEAN.replace("b,\n", "b,NaN\n").replace(",2,", ",2.0,").replace("-3", "\u22123"),
    ],
)
def test_a_table_is_read_however_it_was_saved(content):
    assert read(content) == ([((0, 0.5, None), 0, 1.25), ((1, 1.5, 1), 1, -3), ((1, 1.0, 0), 1, None)], [])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("mode,rate,n,loss\nfast,1,,2", "h.csv:1: it has no header with `cost`"),
        ("mode,n,cost\nfast,,2", "h.csv:1: .*no column for the parameter `rate`"),
        ("mode,rate,n,cost\nfast,1,,2\nfast,1,,cheap", "h.csv:3: found `cheap` under `cost`"),
        ("mode,rate,n,cost\nfast,high,,2", "h.csv:2: found `high` under `rate`"),
        ("mode,rate,n,cost\nfast,0,5,,2", "h.csv:2: it has 5 fields"),
        ('mode,rate,n,cost\nfast,0.5,,"1,234"', "h.csv:2: .*decimals or thousands"),
        ("mode,rate,n,cost,cost\nfast,1,,2,3", "two columns are named `cost`"),
        ("mode,rate,n,cost\nfast,7,,2", r"no successful run that can be used \(rate: 7.0 is outside"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(content, said):
    with pytest.raises(tuner.InputError, match=said):
        read(content)


def test_runs_outside_the_space_or_on_test_instances_are_left_out_aloud():
    runs, warnings = read(CLEAN + "fast,9,,a,1\nfast,,,a,1\n", train={"instances": ["a"]}, test={"instances": ["b"]})
    assert runs == [((0, 0.5, None), 0, 1.25)]
    assert "2 of its runs are on test instances" in warnings[0] and "2 of its runs lie outside" in warnings[1]


def bowl(c, *_, shift=0.0):
    return sum(abs(value - 0.15 * k - 0.1 - shift) ** 1.5 for k, value in enumerate(c.values()))


def write_trials(sign, count=150):
    rng = Random(0)
    trials = [{name: rng.random() for name in CUBE} for _ in range(count)]
    rows = (",".join(map(str, [*c.values(), sign * 10 * bowl(c, shift=0.02)])) for c in trials)
    write("h.csv", "\n".join([",".join([*CUBE, "cost"]), *rows]))
    return trials


def regret(runs, history):
    given = {"parameters": CUBE, "target": {"deterministic": True}, "search": {"history": history}}
    return statistics.mean(bowl(drive(given, bowl, runs=runs, seed=seed)[0].best) for seed in (1, 2, 3))


def test_a_related_history_finds_most_of_what_is_missed_and_a_misleading_one_does_no_harm():
    alone = regret(30, [])
    write_trials(1)
    assert regret(15, ["h.csv"]) < regret(15, []) / 4
    write_trials(-1)
    assert regret(30, ["h.csv"]) < alone + 0.2 * (bowl(dict.fromkeys(CUBE, 0.5)) - alone)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_tries_the_best_of_a_history_early(method):
    best = min(write_trials(1, 2000), key=lambda c: bowl(c, shift=0.02))
    given = {"parameters": CUBE, "target": {"deterministic": True}, "search": {"method": method, "history": "h.csv"}}
    assert best in [run.configuration for run in drive(given, bowl, runs=4)[1]]


def test_a_folder_serves_as_history_and_is_no_evidence(caplog):
    write("t.py", "def run(c, instance, seed): return abs(c['x'] - 37) + seed % 7 / 100")
    given = {
        "target": {"python": "t:run"},
        "parameters": {"x": {"from": 0, "to": 999, "step": 1}},
        "test": {"repeats": 5},
    }
    old = tuner.tune(given, out="old", runs=80)
    with_history = {**given, "search": {"history": [Path("old")]}}
    new = tuner.tune(with_history, out="new", runs=20, seed=2)
    assert abs(new.best["x"] - 37) <= abs(old.best["x"] - 37) + 3
    assert (new.runs["search"], new.runs["test"]) == (20, 10)
    with caplog.at_level(logging.INFO):
        tuner.tune(with_history, out="new", runs=25, seed=2)
    assert len(records("new", "search")) == 1
    with pytest.raises(tuner.InputError, match=r"search\.history\.0: it is this job's own folder"):
        tuner.tune(with_history, out="old")
    with pytest.raises(tuner.InputError, match="does not exist"):
        tuner.tune({**given, "search": {"history": "gone"}})
