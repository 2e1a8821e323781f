"""Resuming, and all that can happen to a result folder."""

import json
import logging
import shutil
from pathlib import Path
from random import Random

import pytest

import tuner
from support.shared import ROOT
from support.tuning import asked, command, records, write
from tuner.context import replaying
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.records import FORMAT
from tuner.journal.workspace import Workspace
from tuner.report.exports import details

pytestmark = pytest.mark.usefixtures("quick")
FIXTURE = ROOT / "tests" / "fixtures" / "format-1"
JOURNAL = Path("out/journal.jsonl")


@pytest.fixture(autouse=True)
def files():
    write(
        "job/t.py",
        """
        import random

        def run(c, instance, seed):
            return abs(c["x"] - 6) + c["y"] + random.Random(repr((c, seed))).gauss(0, 0.3)
        """,
    )
    write("job/a.dat", "first")
    write(
        "job/s.yaml",
        """
        target: {python: "t:run", cutoff: 10s}
        parameters: {x: {from: 1, to: 9, step: 1, default: 2}, y: {from: 0.0, to: 1.0}}
        train: {files: "*.dat"}
        test: {repeats: 10}
        search: {method: focused}
        budget: {runs: 50}
        """,
    )


def tune(out="out", scenario="job/s.yaml", **options):
    return tuner.tune(scenario, out=out, workers=1, **options)


def test_a_finished_job_runs_nothing_again():
    first, before = tune(), JOURNAL.read_bytes()
    assert tune() == first and JOURNAL.read_bytes() == before


@pytest.mark.parametrize(("method", "runs"), [("focused", 50), ("basic", 33), ("guided", 37), ("guided", 420)])
def test_a_larger_budget_continues_in_a_moved_folder(method, runs, caplog):
    overrides = {"search.method": method}
    tune("job/out", runs=runs, overrides=overrides)
    shutil.move("job", "moved")
    with caplog.at_level(logging.INFO):
        resumed = tune("moved/out", "moved/s.yaml", runs=runs + 60, overrides=overrides)
    assert f"budget.runs: {runs} -> {runs + 60}" in caplog.text and "restored" in caplog.text
    assert resumed.best == tune("whole", "moved/s.yaml", runs=runs + 60, overrides=overrides).best
    assert asked("moved/out") == asked("whole") and len(records("moved/out", "search")) == 1


def test_a_journal_cut_at_any_byte_resumes_to_the_same_result():
    whole, content, rng = tune("whole"), Path("whole/journal.jsonl").read_bytes(), Random(1)
    for cut in (0, 5, content.index(b"\n"), *rng.sample(range(len(content)), 12)):
        write(JOURNAL, "").write_bytes(content[:cut])
        assert tune().details == whole.details


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        (lambda: {"target.cutoff": 5}, "target.cutoff: 10.0 -> 5.0"),
        (lambda: {"fixed.z": 1}, r"fixed.z: \(not set\) -> 1"),
        (lambda: write("job/b.dat", "") and {}, "b.dat"),
        (lambda: write("job/a.dat", "other") and {}, "a.dat has changed"),
        (lambda: write("job/t.py", "def run(c, i, s): return c['x']") and {}, "t.py has changed"),
    ],
)
def test_a_change_in_what_makes_costs_must_be_accepted(change, shown):
    tune()
    before, overrides = JOURNAL.read_bytes(), change()
    with pytest.raises(tuner.InputError, match=f"(?s){shown}.*--accept-changes"):
        tune(overrides=overrides)
    assert JOURNAL.read_bytes() == before
    assert tune(overrides=overrides, accept_changes=True, runs=60).runs["search"] == 60
    assert JOURNAL.read_bytes().startswith(before) and records("out", "scenario")[-1]["accepted"]


def test_another_seed_needs_another_folder():
    tune()
    with pytest.raises(tuner.InputError, match="holds seed 1"):
        tune(seed=2)


@pytest.mark.parametrize(
    "overrides", [{"parameters.x.to": 12}, {"parameters.x.to": 4}, {"search.method": "guided"}, {}]
)
def test_a_search_that_works_differently_goes_on_from_the_recorded_runs(overrides, monkeypatch):
    tune()
    before = asked("out")
    if not overrides:  # a later release, which draws other random numbers and does not even say so
        monkeypatch.setattr("tuner.search.problem.SearchProblem.random", lambda self, *purpose: Random(repr(purpose)))
    tune(overrides=overrides, runs=80)
    result = tune(overrides=overrides, runs=110)
    assert asked("out")[:50] == before and result.runs["search"] == 110
    assert len(records("out", "search")) == 2
    assert len({repr(run[:2]) for run in asked("out")}) == [run["stage"] for run in records("out", "run")].count(
        "search"
    )


def test_a_folder_of_format_1_opens_whole_and_resumes_in_a_later_release(monkeypatch):
    shutil.copytree(FIXTURE, "old")
    stored, found = (
        json.loads((FIXTURE / "out/result.json").read_text()),
        details(Findings(RecordedJob.read(Path("old/out")))),
    )
    for key in ("best", "default", "runs", "verdict", "verdict_scope", "searches", "usage"):
        assert found[key] == stored[key]
    assert found["effect"] == pytest.approx(stored["effect"]) and Findings(RecordedJob.read(Path("old/out"))).ablation
    again = tune("old/out", "old/scenario.yaml")
    assert (again.runs, again.best) == (stored["runs"], stored["best"])
    monkeypatch.setattr(replaying, "SEARCH_VERSIONS", dict.fromkeys(replaying.SEARCH_VERSIONS, 999))
    assert tune("old/out", "old/scenario.yaml", runs=40).runs["search"] == 80


@pytest.mark.parametrize("name", ["format-2", "format-3", "format-4", "format-5", "format-6"])
def test_a_later_folder_opens_whole_and_resumes_in_a_later_release(name, monkeypatch):
    shutil.copytree(FIXTURE.with_name(name), "old")
    stored = json.loads(Path("old/out/result.json").read_text())
    found = details(Findings(RecordedJob.read(Path("old/out"))))
    for key in ("best", "default", "runs", "verdict", "verdict_scope", "searches", "usage"):
        assert found[key] == stored[key]
    assert found["gain"] == pytest.approx(stored["gain"])
    assert found["tuned"] == stored.get("tuned", stored["best"])
    assert tune("old/out", "old/scenario.yaml").runs == stored["runs"]  # what was tested is not simplified anew
    monkeypatch.setattr(replaying, "SEARCH_VERSIONS", dict.fromkeys(replaying.SEARCH_VERSIONS, 999))
    more = stored["runs"]["search"] + 10
    longer = tune("old/out", "old/scenario.yaml", runs=more)
    is_used_up = name == "format-6" and longer.runs["search"] == 9 * 2 * 2  # each configuration on both instances
    assert longer.runs["search"] == more or is_used_up


def test_a_stored_rule_and_a_stored_front_give_the_same_answers():
    stored = FIXTURE.with_name("format-4")
    result = tuner.load(stored / "out")
    assert [result.choose({"size": size})["method"] for size in (5, 95)] == ["small", "large"]
    assert command("choose", stored / "out" / "portfolio.json", "size=95").stdout == "{'method': 'large'}\n"
    front = tuner.load(stored / "front")
    assert front.front == json.loads((stored / "front" / "result.json").read_text())["front"]
    assert front.pick(at_most={"time": 3})["configuration"] == {"level": 3}


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda lines: [*lines[:9], lines[9][:20], *lines[10:]], "journal.jsonl:10: .*damaged"),
        (lambda lines: [*lines[:9], '{"type":"run"}', *lines[10:]], "journal.jsonl:10: .*damaged"),
        (lambda lines: [line for line in lines if '"run":3,"stage"' not in line], "damaged"),
        (lambda lines: [lines[0].replace(f'"format":{FORMAT}', '"format":99'), *lines[1:]], "format 99.*upgrade"),
        (lambda lines: ["my notes"], "not a journal"),
    ],
)
def test_a_damaged_or_newer_journal_is_reported_and_left_alone(damage, said):
    tune()
    JOURNAL.write_text(content := "\n".join(damage(JOURNAL.read_text().splitlines())) + "\n")
    with pytest.raises(tuner.InputError, match=said):
        tune()
    assert JOURNAL.read_text() == content


def test_a_second_tuner_is_refused():
    first = Workspace(Path("out"))
    with pytest.raises(tuner.InputError, match="in use"):
        tune()
    first.journal.close()
    assert tune().runs["search"] == 50


def test_a_job_whose_first_runs_all_fail_stops_and_can_be_mended():
    write("job/t.py", "def run(c, i, s): return len(open(i.replace('a.dat', 'needed')).read()) + c['x']")
    with pytest.raises(tuner.RunError, match=r"(?s)runs all failed.*FileNotFoundError.*t\.run\(\{'x': 2"):
        tune(runs=1000)
    assert len(records("out", "run")) < 60
    write("job/needed", "")
    assert tune().runs["failed"] == 0
