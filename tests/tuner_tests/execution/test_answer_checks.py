"""Wrong answers bar their configuration, and crashes may be retried."""

import inspect
import sys
from pathlib import Path

import pytest

import tuner
from support.tuning import METHODS, asked, records, script, write

pytestmark = pytest.mark.usefixtures("no_files")
GAP = {"gap": {"from": 0, "to": 9, "step": 1, "default": 0}}


def solver(c, instance, seed):
    """A wider gap is cheaper. From 6 on, it misses the optimum of one instance."""
    return {"cost": 10 - c["gap"], "optimum": 100 * instance + 1e-9 * c["gap"] + (c["gap"] >= 6 and instance == 2)}


def tune(target, runs=80, out="out", workers=1, **keys):
    scenario = {"target": target, "parameters": GAP, "train": {"instances": [1, 2]}, **keys}
    return tuner.tune(scenario, runs=runs, out=out, workers=workers)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("aggregate", ["mean", "par1"])
def test_a_configuration_with_a_wrong_answer_is_never_chosen(method, aggregate):
    target = {"python": solver, "cutoff": 4, "check": {"same": "optimum", "tolerance": 1e-6}}
    result = tune(target, 150, search={"method": method}, objective={"aggregate": aggregate})
    assert result.best == {"gap": 5} and result.runs["reference"] == 2
    wrong = [run for run in records("out", "run") if run["status"] == "wrong"]
    assert wrong and all("201" in run["cause"] and "baseline's is 200" in run["cause"] for run in wrong)


def test_checked_searches_ask_the_same_on_any_number_of_workers_and_after_a_resume():
    target = {"python": solver, "check": {"same": "optimum", "tolerance": 1e-6}}
    tune(target, out="one"), tune(target, 33, "many", workers=3), tune(target, out="many", workers=3)
    assert asked("one") == asked("many")


def test_a_wrong_answer_in_the_test_keeps_the_default():
    target = {"python": solver, "check": {"same": "optimum", "tolerance": 1e-6}}
    result = tune(target, train={"instances": [1]}, test={"instances": [2, 3]})
    assert (result.verdict, result.best, result.details["usage"]) == ("worse", {"gap": 0}, None)


@pytest.mark.parametrize(
    "check",
    [
        {"same": "answer"},
        {"python": "judge:is_right"},
        {"python": lambda c, instance, measured: None if measured["answer"] == "ok" else "not ok"},
        {"command": "grep -q 'answer ok'"},
    ],
)
def test_every_kind_of_check_on_a_command(check):
    script("p.sh", '[ "$1" -ge 6 ] && echo answer bad || echo answer ok; echo $((10 - $1))')
    write("judge.py", "def is_right(c, instance, measured): assert measured['answer'] == 'ok'")
    target = {"command": "./p.sh {gap}", "measure": {"answer": {"regex": r"answer (\w+)"}}, "check": check}
    assert tune(target, 50).best == {"gap": 5}


def test_a_command_checks_a_python_targets_measurements():
    program = "import json, sys; sys.exit(round(json.load(sys.stdin)['optimum']) != 100 * int(sys.argv[1]))"
    check = {"command": [sys.executable, "-S", "-c", program, "{instance}"]}
    write("t.py", inspect.getsource(solver))  # a check's command ends the target's process, which must start quickly
    assert tune({"python": "t:solver", "check": check}, 50).best == {"gap": 5}


@pytest.mark.parametrize("check", [None, {"same": "optimum", "tolerance": 1}])
def test_a_timed_result_says_if_answers_were_not_checked(check):
    advice = tune({"python": solver, "cost": "cpu-time", "check": check}, 12).details["advice"]
    assert any("Answers were not checked" in note for note in advice) == (check is None)


def test_a_crash_is_retried_with_its_seed_and_every_attempt_is_journalled():
    def flaky(c, instance, seed):
        marks = Path(f"{c['gap']}-{seed}")
        marks.write_text(marks.read_text() + "." if marks.exists() else ".")
        if len(marks.read_text()) < 3 or c["gap"] == 9:
            raise OSError("the licence server is busy")
        return -c["gap"]

    options = {"start": [{"gap": 9}, {"gap": 8}], "budget": {"simplify": 0}}
    result = tune({"python": flaky, "retries": 2}, 40, **options)
    attempts = records("out", "run")
    assert result.best == {"gap": 8} and result.runs["search"] == 40 and result.runs["retried"] == 80
    assert len(attempts) == 120 and {path.read_text() for path in Path().glob("?-*")} == {"..."}
    assert tune({"python": flaky, "retries": 2}, 40, **options) == result
