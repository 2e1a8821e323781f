"""Runs that report as they go, and are stopped when they cannot win."""

import math
import sys

import pytest

import tuner
from support.tuning import asked, records, write
from tuner.runs.curve import Bounds
from tuner.runs.run import Outcome, Status
from tuner.targets.reporting import PrintedReports, Reports

EPOCHS = 16
JOB = {
    "parameters": {"x": {"from": 0.0, "to": 1.0, "default": 0.5}, "y": {"from": 0.0, "to": 1.0, "default": 0.5}},
    "fidelity": {"name": "epochs", "from": 1, "to": EPOCHS, "reported": True},
    "budget": {"runs": 14, "simplify": 0},
}


def loss(c, epoch):
    return (c["x"] - 0.3) ** 2 + (c["y"] - 0.6) ** 2 + 1 / epoch


def train(c, instance, seed):
    for epoch in range(1, c["epochs"] + 1):
        tuner.current_run().report(epoch, loss(c, epoch))


def epochs_used(folder):
    return [run["curve"][-1][0] if run["status"] == "capped" else EPOCHS for run in records(folder, "run")]


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize("sign", [1, -1])
def test_stopped_runs_count_for_their_share_and_are_no_failures(sign):
    def signed(c, instance, seed):
        for epoch in range(1, c["epochs"] + 1):
            tuner.current_run().report(epoch, sign * loss(c, epoch))

    result = tuner.tune(JOB | {"target": {"python": signed}, "objective": {"maximize": sign < 0}}, out="out")
    used = epochs_used("out")
    assert 13 * EPOCHS < sum(used) <= 14 * EPOCHS and len(used) > 18
    assert result.runs["failed"] == 0 and sign * result.best_cost == pytest.approx(1 / EPOCHS, abs=0.01)


@pytest.mark.usefixtures("quick")
def test_the_runs_depend_neither_on_the_workers_nor_on_a_break():
    job = JOB | {"target": {"python": train}}
    tuner.tune(job, out="whole", workers=1)
    for runs in (7, 14):
        tuner.tune(job, out="parts", workers=3, runs=runs)
    assert asked("parts") == asked("whole") and len(records("parts", "search")) == 1


@pytest.mark.usefixtures("no_files")
def test_a_command_and_a_function_are_stopped_alike():
    write(
        "train.py",
        """
        import sys
        x, y, epochs = map(float, sys.argv[1:])
        for epoch in range(1, int(epochs) + 1):
            print(f"epoch {epoch}: loss {(x - 0.3) ** 2 + (y - 0.6) ** 2 + 1 / epoch}")
        print("done in 3 s")
        """,
    )
    command = {"command": f"{sys.executable} -S train.py {{x}} {{y}} {{epochs}}"}
    tuner.tune(JOB | {"target": command | {"progress": {"regex": r"epoch (\d+): loss (\S+)"}}}, out="command", runs=9)
    tuner.tune(JOB | {"target": {"python": train}}, out="function", runs=9)
    assert asked("command") == asked("function") and min(epochs_used("command")) < EPOCHS


def test_a_caller_is_told_when_to_stop():
    search, used = tuner.Search(JOB), []
    while not search.done:
        for run in search.ask():
            last = next((e for e in range(1, EPOCHS) if search.report(run, e, loss(run.configuration, e))), EPOCHS)
            search.tell(run, loss(run.configuration, last))
            used.append(last)
    assert min(used) == 1 and sum(used) <= 14 * EPOCHS and search.best_cost == loss(search.best, EPOCHS)


@pytest.mark.parametrize(
    ("output", "status", "curve"),
    [
        (b"1 9\n2 4\n4 2\n8 7", Status.OK, ((2, 4), (4, 2))),
        (b"step loss\r2 4\r5 3.5\r6 0\n", Status.CAPPED, ((2, 4), (5, 3.5))),
        (b"3 nan\n", Status.NOT_FINITE, ()),
    ],
)
def test_the_first_report_past_its_bound_decides_however_the_output_is_cut(output, status, curve):
    for size in (1, 100):
        reports = Reports(Bounds((2, 4, 6), (5, 3, math.inf), 1, 8))
        printed = PrintedReports(r"(\S+) (\S+)", reports)
        for first in range(0, len(output), size):
            printed.feed(0, output[first : first + size])
        printed.finish()
        outcome = reports.applied_to(Outcome.of_cost(1.0))
        assert (outcome.status, outcome.curve) == (status, curve)


def test_a_target_can_be_called_by_hand():
    assert train({"x": 0, "y": 0, "epochs": 3}, None, 1) is None and tuner.current_run().build is None


def test_a_command_must_say_where_it_reports():
    with pytest.raises(tuner.InputError, match=r"add `target\.progress`"):
        tuner.Search(JOB | {"target": {"command": "train {parameters}"}})
