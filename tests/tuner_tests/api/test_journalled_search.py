"""A search that is driven from outside, and keeps a journal."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import tuner
from support.tuning import command, drive, records, write

JOB = {"parameters": {"x": {"from": 0.0, "to": 1.0, "default": 0.9}, "k": [1, 2]}, "budget": {"runs": 12}}


def cost(values, *_):
    return (values["x"] - 0.3) ** 2 + values["k"]


def finish(search):
    runs = []
    while not search.done:
        for run in search.pending or search.ask():
            runs.append(run)
            search.tell(run, cost(run.configuration))
    return runs


def test_a_search_that_is_opened_anew_for_every_call_makes_the_same_runs():
    whole, runs = drive(JOB, cost)
    for expected in runs:
        (run,) = tuner.Search(JOB, out="out").ask()
        assert (run.id, run.configuration, run.seed) == (expected.id, expected.configuration, expected.seed)
        tuner.Search(JOB, out="out").tell(run, cost(run.configuration))
    assert tuner.Search(JOB, out="out").done and tuner.load("out").recommended == whole.best
    assert len(records("out", "search")) == 1


def test_a_lost_run_is_listed_and_the_search_goes_on_once_it_is_told():
    first = tuner.Search(JOB, out="out")
    lost, *others = first.ask(100)
    for run in others:
        first.tell(run, cost(run.configuration))
    second = pickle.loads(pickle.dumps(first))
    assert second.ask() == [] and second.pending == [lost]
    second.tell(lost.id, None)
    assert first.pending == [] and len(finish(first)) == 12 - 1 - len(others)


@pytest.mark.parametrize("out", [None, "out"])
@pytest.mark.parametrize("before", [0, 3])
def test_a_configuration_by_hand_comes_next_and_counts(out, before):
    search = tuner.Search(JOB, out=out)
    for run in search.ask(before):
        search.tell(run, cost(run.configuration))
    search.enqueue({"x": 0.3})
    search = pickle.loads(pickle.dumps(search))
    runs = finish(search)
    assert runs[0].configuration == {"x": 0.3, "k": 1} and len(runs) == 12 - before
    result = search.result()
    assert result.best == search.best == {"x": 0.3, "k": 1} and result.runs["search"] == 12
    assert result.verdict == "untested" and (result.folder / "report.html").exists()


def test_bad_calls_are_refused_and_lose_nothing():
    search = tuner.Search(JOB, out="out")
    first, second = search.ask(2)
    search.tell(first, 1.0)
    for call, said in {
        lambda: search.tell(first, 2.0): "run 1 was told already; those still owed are 2",
        lambda: search.tell(9, 2.0): "run 9 has not been asked for",
        lambda: search.tell(second, "fast"): "tell one number",
        lambda: search.tell(tuner.Search(JOB).ask()[0], 1): "another search's",
        lambda: search.enqueue({"x": 7}): "enqueue: x: 7 is outside",
        lambda: tuner.Search(JOB, out="out", seed=2): "holds seed 1",
    }.items():
        with pytest.raises(tuner.InputError, match=said):
            call()
    assert search.pending == [second] and len(records("out", "run")) == 1


def test_calls_from_the_command_line_at_once_lose_nothing():
    write("s.yaml", "parameters: {x: {from: 0.0, to: 1.0}}\nlimits: {of: size, at_most: 5}\nbudget: {runs: 4}")
    with ThreadPoolExecutor(4) as pool:
        runs = [json.loads(done.stdout) for done in pool.map(lambda _: command("ask", "s.yaml", cwd="."), range(4))]
        assert sorted(run["id"] for run in runs) == [1, 2, 3, 4]
        assert json.loads(command("ask", "s.yaml").stdout)["pending"] == [1, 2, 3, 4]
        for words, said in {"1 2,5 size=1": "no number", "1 2": "`size` is missing", "7 --failed": "run 7"}.items():
            done = command("tell", "s.yaml", *words.split())
            assert done.returncode == 2 and said in done.stderr
        told = (["1", "-2.5", "size=1"], ["2", "cost=3", "size=2"], ["3", "--failed"])
        assert all(
            done.returncode == 0 for done in pool.map(lambda one: command("tell", "s.yaml", *one, cwd="."), told)
        )
    assert [run["id"] for run in json.loads(command("ask", "s.yaml", "--pending").stdout)] == [4]
    assert "The search is over" in command("tell", "s.yaml", 4, 1, "size=9").stdout
    assert json.loads(command("ask", "s.yaml").stdout)["done"]
    assert {run["offer"]: run.get("cost") for run in records(Path("tune-output/s-seed1"), "run")} == {
        1: -2.5,
        2: 3,
        3: None,
        4: 1,
    }
