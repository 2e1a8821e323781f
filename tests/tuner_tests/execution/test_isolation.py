"""A run's cost is its configuration's: not its neighbours', its order's, or that of code that has since changed."""

import csv
import errno
import fcntl
import itertools
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import tuner
from support.tuning import command, records, script, write
from tuner.statistics.drift import drift

DIGIT = {"x": {"from": 0, "to": 9, "step": 1, "default": 9}}
no_files = pytest.mark.usefixtures("no_files")


def tune(target, runs=12, **keys):
    return tuner.tune({"target": target, "parameters": DIGIT, **keys}, runs=runs, workers=1, out="out")


def compare(target, workers=1, **keys):
    scenario = {"target": target, "parameters": DIGIT, "compare": {"other": {"parameters": {"x": 0}}}, **keys}
    return tuner.compare(scenario, workers=workers, out="out").details


@no_files
def test_each_configuration_meets_an_instance_first_equally_often():
    def cold_cache(c, instance, seed):
        is_first = not Path(str(instance)).exists()
        Path(str(instance)).touch()
        return 3 if is_first else 1

    found = compare({"python": cold_cache}, test={"instances": list(range(30)), "repeats": 1})["comparisons"]["other"]
    assert found["mean_cost"] == {"baseline": 2, "own": 2} and found["verdict"] == "no_difference"


@no_files
def test_no_configuration_keeps_to_one_worker():
    compare({"python": lambda c, i, s: time.sleep(0.005) or os.getpid()}, workers=2, test={"repeats": 100})
    counts = Counter((run["configuration"], run["cost"]) for run in records("out", "run"))
    assert len(counts) == 4 and min(counts.values()) > 15


@no_files
def test_a_timed_search_does_not_always_run_the_default_first():
    def first(seed):
        scenario = {"target": {"python": lambda c, i, s: 0, "cost": "wall-time"}, "parameters": DIGIT}
        tuner.tune({**scenario, "search": {"capping": False}}, runs=10, workers=1, seed=seed, out=str(seed))
        return records(str(seed), "configuration")[records(str(seed), "run")[0]["configuration"] - 1]["values"]["x"]

    assert {first(seed) for seed in range(4)} != {9}


def test_drift_is_measured_and_steady_times_raise_no_alarm():
    rng = np.random.default_rng(1)
    work = np.arange(200) % 4
    steady = [10.0**work * rng.lognormal(0, 0.2, 200) for _ in range(50)]
    assert [drift(times, work, np.arange(200)) for times in steady] == [None] * 50
    assert drift(steady[0] * np.repeat([1, 1, 2, 1, 1], 40), work, np.arange(200)) == pytest.approx(2, rel=0.2)


@no_files
def test_the_result_says_when_the_machine_drifted():
    script("runner", "echo >> calls; [ $(wc -l < calls) -gt 40 ] && echo 2.$$ || echo 1.0$$")
    found = compare({"command": "./runner {x}", "protocol": "irace", "cost": "runtime"}, test={"repeats": 40})
    assert any("Times are unsafe" in note for note in found["advice"])


@no_files
@pytest.mark.parametrize("kind", ["python", "command"])
def test_every_run_has_an_empty_scratch_folder_which_is_then_removed(kind):
    def work(c, instance, seed):
        import tempfile

        print(tempfile.gettempdir(), file=open("folders", "a"), flush=True)  # noqa: SIM115
        found = len(os.listdir(tempfile.gettempdir()))
        Path(tempfile.gettempdir(), "left").touch()
        return found

    script("p.sh", '[ "$1" = "$TMPDIR" ] && echo $1 >> folders && ls "$1" | wc -l && touch "$1/left"')
    target = {"python": work} if kind == "python" else {"command": "./p.sh {scratch} {x}"}
    compare(target, workers=2, test={"repeats": 10})
    folders = set(Path("folders").read_text().split())
    assert {run["cost"] for run in records("out", "run")} == {0}
    assert len(folders) == 2 and not any(map(os.path.exists, folders))


@no_files
@pytest.mark.parametrize(
    "leak",
    [
        "KEPT.append(b'x' * 40_000_000)",
        "KEPT.append(1)\n    if len(KEPT) > 2: raise MemoryError",
        "resource.setrlimit(resource.RLIMIT_NOFILE, (60, 60)); KEPT.extend(open(__file__) for _ in range(20))",
    ],
)
def test_a_leak_is_not_charged_to_a_later_run(leak):
    write("t.py", f"import resource\nKEPT = []\ndef run(c, i, s):\n    {leak}\n    return c['x']")
    assert tune({"python": "t:run", "memory": "200MB"}).runs["failed"] == 0


@no_files
def test_a_thread_that_a_run_leaves_busy_is_not_timed_with_the_next():
    def work(c, instance, seed):
        import threading

        time.sleep(0.1)
        threading.Thread(target=lambda: any(False for _ in itertools.count()), daemon=True).start()

    compare({"python": work, "cost": "cpu-time"}, test={"repeats": 3})
    assert max(run["cost"] for run in records("out", "run")) < 0.04


def run_script(text):
    write("s.py", text)
    return subprocess.run([sys.executable, "s.py"], capture_output=True, text=True)


@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_a_scripts_target_may_have_its_own_pool(start_method):
    done = run_script(
        f"""
        import multiprocessing, tuner
        def square(v): return v * v
        def cost(c, i, s):
            with multiprocessing.get_context({start_method!r}).Pool(1) as pool: return sum(pool.map(square, [c["x"]]))
        if __name__ == "__main__":
            print(tuner.tune({{"target": {{"python": cost}}, "parameters": {DIGIT}}}, runs=3, workers=1).runs["failed"])
        """
    )
    assert done.stdout == "0\n", done.stderr


CALLABLE = """
import numpy, helper
DATA = {"table": numpy.array([1, 2])}
class Model:
    def cost(self, x): return x + 3
def inner(x): return Model().cost(x) + DATA["table"][0] + helper.OFFSET + 4
target = lambda c, i, s: inner(c["x"])
"""


@no_files
@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("own.py", "[1, 2]", "[5, 2]", "`DATA`"),
        ("own.py", "x + 3", "x - 3", "`Model`"),
        ("own.py", "+ 4", "+ 44", "`inner`"),
        ("helper.py", "1", "22", "helper.py"),
        ("own.py", "import numpy", "# a note\nimport numpy", None),
    ],
)
def test_an_edit_to_what_a_callable_uses_is_noticed(file, old, new, named, monkeypatch):
    def job():
        for name in ("own", "helper"):
            monkeypatch.delitem(sys.modules, name, raising=False)
        return tune({"python": __import__("own").target})

    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    write("own.py", CALLABLE), write("helper.py", "OFFSET = 1")
    first = job()
    write(file, Path(file).read_text().replace(old, new))
    if named is None:
        assert job() == first
    else:
        with pytest.raises(tuner.InputError, match=named):
            job()
    del sys.modules["own"], sys.modules["helper"]


@no_files
@pytest.mark.parametrize(
    "target", [{"python": "t:run"}, {"command": "sh p.sh {x}"}, {"command": f"{sys.executable} -m t {{x}}"}]
)
def test_an_edit_to_a_file_that_the_target_uses_is_noticed(target):
    write("t.py", "def run(c, i, s):\n    from lib.deep import COST\n    return COST\nprint(run(0, 0, 0))")
    write("lib/deep.py", "from .deeper import COST"), write("lib/deeper.py", "COST = 1"), write("other.py", "")
    write("p.sh", f"{sys.executable} $(dirname $0)/t.py")
    first = tune(target, runs=3)
    write("other.py", "unrelated = True")
    assert tune(target, runs=3) == first
    write("lib/deeper.py", "COST = 22")
    with pytest.raises(tuner.InputError, match=r"deeper\.py has changed"):
        tune(target, runs=3)


@no_files
def test_an_edit_during_a_job_stops_it_before_any_run_of_the_new_code_is_kept():
    script("p.sh", "echo >> calls; [ $(wc -l < calls) = 5 ] && echo 'echo 200' > lib.sh; . ./lib.sh")
    write("lib.sh", "echo 1")
    with pytest.raises(tuner.RunError, match=r"lib\.sh was changed"):
        tune({"command": "./p.sh {x}"})
    assert [run["cost"] for run in records("out", "run")] == [1] * 4


@no_files
def test_an_edit_in_the_middle_of_an_instance_file_is_noticed():
    write("a.dat", "x" * 10_000 + "1" + "x" * 10_000)
    tune({"python": lambda c, i, s: 0}, train={"files": "a.dat"})
    write("a.dat", "x" * 10_000 + "2" + "x" * 10_000)
    with pytest.raises(tuner.InputError, match=r"a\.dat has changed"):
        tune({"python": lambda c, i, s: 0}, train={"files": "a.dat"})


@pytest.mark.parametrize("out", [".", "results"])
def test_outputs_beside_the_instances_are_no_instances(out):
    write("s.yaml", "target: {command: 'echo {x}'}\nparameters: {x: [1, 2]}\ntrain: {files: .}\ntest: {repeats: 2}")
    assert [command("s.yaml", "--runs", 4, "--out", out).returncode for _ in range(2)] == [0, 0]


@no_files
@pytest.mark.parametrize("method", ["guided", "focused"])
def test_a_narrowed_range_or_another_objective_starts_from_the_best_run_that_still_counts(method):
    def job(low, maximize=False):
        scenario = {"target": {"python": lambda c, i, s: abs(c["x"] - 0.2)}, "search": {"method": method}}
        scenario |= {"parameters": {"x": {"from": low, "to": 1.0, "default": 0.6}}, "objective": {"maximize": maximize}}
        return tuner.tune(scenario, runs=40, workers=1, out="out").best["x"]

    assert job(0.0) < 0.3
    assert job(0.0, maximize=True) > 0.5
    assert 0.3 <= job(0.3) < 0.6


@no_files
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_is_no_obstacle(code, monkeypatch):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert tune({"python": lambda c, i, s: c["x"]}).runs["search"] == 12


def test_priced_failures_are_counted_and_our_numbers_reach_a_spreadsheet_as_numbers():
    target = {"python": lambda c, i, s: None if c["x"] and i == -1 else 0.1, "cutoff": 1}
    found = compare(
        target, objective={"aggregate": "par10"}, baseline="other", test={"instances": [-1, 2], "repeats": 5}
    )
    assert found["comparisons"]["default"]["failed"] == 5
    assert not [c for path in Path("out").glob("*.csv") for row in csv.reader(path.open()) for c in row if c[:1] == "'"]


@no_files
def test_without_noise_any_difference_on_an_instance_counts():
    target = {"python": lambda c, i, s: 100 if c["x"] or i < 3 else 1, "deterministic": True}
    counts = compare(target, test={"instances": list(range(20))})["comparisons"]["other"]["counts"]
    assert counts == {"better": 17, "worse": 0, "same": 3}


@no_files
@pytest.mark.parametrize(
    ("template", "usage"),
    [
        ("echo {instance} -j {x}", "echo '{instance}' -j 0"),
        ("echo {parameters}", "--x 0"),
        ("cat {parameters_file}", """printf '%s' '{"x": 0}' > parameters.json && cat parameters.json"""),
    ],
)
def test_the_line_to_paste_is_valid(template, usage):
    assert tune({"command": template}, runs=40, train={"instances": ["a"]}).details["usage"] == usage
