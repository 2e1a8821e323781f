"""Searches on many workers: `search.width`, planning beside the runs, and GPUs."""

import logging
import threading
from random import Random

import pytest

import tuner
from support.tuning import asked, drive, records, write
from tuner.context.searching import Searching
from tuner.search.guided.planner import Planner

SQUARE = {name: {"from": 0.0, "to": 1.0} for name in "xy"}


def bowl(c, _, seed):
    return (c["x"] - 0.3) ** 2 + (c["y"] - 0.8) ** 2 + Random(seed).gauss(0, 0.01)


def job(body, **more):
    write("t.py", f"import os, time\ndef run(c, instance, seed):\n    {body}")
    return {"target": {"python": "t:run", **more.pop("target", {})}, "parameters": SQUARE, **more}


@pytest.mark.parametrize("deterministic", [False, True])
@pytest.mark.parametrize("width", [1, 7, 64])
def test_the_width_is_kept_open_from_the_first_run_to_the_last(width, deterministic):
    given = {"parameters": SQUARE, "target": {"deterministic": deterministic}, "search": {"width": width}}
    total = 20 + 3 * width
    search, owed = tuner.Search(given, runs=total), []
    for told in range(total):
        owed += search.ask(1000)
        assert len(owed) == min(width, total - told)
        run = owed.pop(0)
        search.tell(run, bowl(run.configuration, None, run.seed))
    assert search.done


def test_a_wide_search_gives_one_answer_in_any_order():
    given = {"parameters": SQUARE, "search": {"width": 24}}
    search, rng, owed = tuner.Search(given, runs=200), Random(1), []
    while not search.done:
        owed += search.ask(rng.randrange(1, 30))
        run = owed.pop(rng.randrange(len(owed)))
        search.tell(run, bowl(run.configuration, None, run.seed))
    assert search.best == drive(given, bowl, runs=200)[0].best == pytest.approx({"x": 0.3, "y": 0.8}, abs=0.1)


def test_the_width_limits_a_race_and_leaves_its_answer():
    narrow, free = ({"parameters": SQUARE, "search": {"method": "focused", **more}} for more in ({"width": 3}, {}))
    assert len(tuner.Search(narrow).ask(50)) == 3
    assert drive(narrow, bowl, runs=60)[0].best == drive(free, bowl, runs=60)[0].best


def test_a_wide_job_resumes_as_if_unbroken():
    given = job("return c['x'] + seed % 10 / 50", search={"width": 40})
    tuner.tune(given, out="whole", runs=520, workers=1)
    tuner.tune(given, out="parts", runs=450, workers=2)
    tuner.tune(given, out="parts", runs=520, workers=2)
    assert asked("parts") == asked("whole") and len(records("parts", "search")) == 1


def test_runs_start_while_the_search_plans(monkeypatch):
    plan, start, started, waits = Planner.plan, Searching._start, threading.Event(), []

    def plan_slowly(self, planned):
        if planned == 16:
            started.clear()
            waits.append(started.wait(60))
        return plan(self, planned)

    def note_start(self, *arguments, **options):
        before = len(self._under_way)
        start(self, *arguments, **options)
        if len(self._under_way) > before:
            started.set()

    monkeypatch.setattr(Planner, "plan", plan_slowly)
    monkeypatch.setattr(Searching, "_start", note_start)
    tuner.tune(job("time.sleep(0.02); return c['x']", search={"width": 16}), out="out", runs=30, workers=1)
    assert waits == [True]


@pytest.mark.parametrize(("width", "is_told"), [(2, True), (3, False)])
def test_a_user_is_told_of_workers_that_the_width_leaves_idle(width, is_told, caplog):
    with caplog.at_level(logging.WARNING):
        tuner.tune(job("time.sleep(0.05); return 1", search={"width": width}), out="out", runs=12, workers=3)
    assert caplog.text.count("about 2 of the 3 workers busy. `search: {width: 12}`") == is_told


def test_each_worker_has_its_own_gpus_also_after_a_crash(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "4,5,6,7,8")
    body = (
        "own = os.environ['CUDA_VISIBLE_DEVICES']; os.mkdir(own); time.sleep(0.05); os.rmdir(own)\n"
        "    if c['x'] > 0.8: os._exit(1)\n"
        "    return {'cost': 1, 'gpus': own}"
    )
    tuner.tune(job(body, target={"gpus": 2}, search={"width": 8}), out="out", runs=24)
    runs = records("out", "run")
    assert {run["measurements"]["gpus"] for run in runs if run["status"] == "ok"} == {"4,5", "6,7"}
    assert not any("FileExistsError" in run.get("cause", "") for run in runs)


def test_a_machine_without_gpus_says_so(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    with pytest.raises(tuner.InputError, match=r"`target\.gpus` is 1, and this machine shows 0"):
        tuner.tune(job("return 1", target={"gpus": 1}), out="out")
