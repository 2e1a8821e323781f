"""`python -m benchmarks.overhead [promptness | growth [MOST_RUNS]]`: the tuner's own time and memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import optuna

from benchmarks import targets
from benchmarks.measuring import heading, row, seconds
from tuner.journal.reading import read_state

TUNE = [sys.executable, "-m", "tuner"]


class Usage(NamedTuple):
    """What a command used."""

    seconds: float
    megabytes: float  # the largest process's peak


def measured(*words: object) -> Usage:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, words
    return Usage(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def tune(folder: Path, scenario: dict[str, Any], *more: object) -> Usage:
    folder.mkdir(exist_ok=True)
    (folder / "s.json").write_text(json.dumps(scenario))
    return measured(*TUNE, folder / "s.json", "--out", folder, "--workers", 1, "--quiet", *more)


def optuna_seconds(folder: Path, runs: int) -> float:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    storage = optuna.storages.JournalStorage(
        optuna.storages.journal.JournalFileBackend(str(folder / f"optuna-{runs}.log"))
    )
    study = optuna.create_study(storage=storage, sampler=optuna.samplers.RandomSampler(1))

    def objective(trial: Any) -> float:
        return targets.instant({f"x{i}": trial.suggest_int(f"x{i}", 0, 10) for i in range(4)}, 0, trial.number)

    return seconds(lambda: study.optimize(objective, n_trials=runs), 1)


def growth(scratch: Path) -> None:
    heading(
        "method",
        "parameters",
        "runs",
        "search, ms per run",
        "Optuna, ms per run",
        "whole job, s",
        "resume, s",
        "report, s",
        "peak, MB",
        "page, MB",
    )
    jobs = [("focused", 4, 1000), ("focused", 4, 10_000), ("focused", 4, 100_000)]
    jobs += [("guided", 40, 1000), ("guided", 40, 10_000), ("guided", 40, 100_000), ("guided", 100, 500)]
    for method, parameters, runs in jobs:
        if sys.argv[2:] and runs > int(sys.argv[2]):
            continue
        folder = scratch / f"{method}-{parameters}-{runs}"
        scenario = targets.scenario("instant", method, runs, parameters)
        whole = tune(folder, scenario)
        own = 1000 * read_state(folder).searches[0].elapsed / runs
        peer = 1000 * optuna_seconds(scratch, runs) / runs if method == "focused" and runs <= 10_000 else ""
        resumed = tune(folder, scenario, "--runs", runs + 1)
        report = measured(*TUNE, "report", folder, "--quiet")
        sizes = round(whole.megabytes), (folder / "report.html").stat().st_size / 1e6
        row(method, parameters, f"{runs:,}", own, peer, whole.seconds, resumed.seconds, report.seconds, *sizes)


def promptness(scratch: Path) -> None:
    heading("what", "measured")
    row("`tune --help`, s", seconds(lambda: measured(*TUNE, "--help"), 9))
    bomb = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" for i in range(1, 60))
    grid = "train: {grid: {a: {from: 1, to: 100000}, b: {from: 1, to: 100000}}}"
    for name, text in {
        "a 40 MB file": "#" * 40_000_000,
        "deep nesting": "[" * 10**6,
        "an alias bomb": bomb,
        "a huge grid": grid,
    }.items():
        (scratch / "bad.yaml").write_text(text)
        row(f"refusing {name}, s", seconds(lambda: subprocess.run([*TUNE, scratch / "bad.yaml"], capture_output=True)))
    instance = {"problem": "cec2014_test:problem", "function": 30, "dimension": 100}
    measured(*(run := [sys.executable, "-c", f"import lshade; lshade.run({{}}, {instance}, 1)"]))
    row("a worker's peak at D = 100, MB", round(measured(*run).megabytes))
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "empty-cache")
    row("the same run on first use, with compiling: s, MB", "{:.0f}, {:.0f}".format(*measured(*run)))
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "another-empty-cache")
    both = ["sh", "-c", '"$@" & "$@"; wait', "sh", *run]
    row("and by two processes at once, as workers do: s", measured(*both).seconds)
    del os.environ["NUMBA_CACHE_DIR"]
    (scratch / "hang.yaml").write_text("target: {command: 'sleep {x}'}\nparameters: {x: [1000, 1001, 1002]}")
    with subprocess.Popen([*TUNE, scratch / "hang.yaml", "--out", scratch / "hang"], stderr=subprocess.DEVNULL) as job:
        time.sleep(3)
        row("stopping on SIGTERM, s", seconds(lambda: (job.terminate(), job.wait()), 1))  # type: ignore[func-returns-value]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for part in (promptness, growth):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(name))
