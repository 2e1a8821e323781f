"""`python -m benchmarks.scaling`: speed on many workers, with a target that sleeps; and the paper's search on two."""

import tempfile
from pathlib import Path
from typing import Any

import tuner
from benchmarks import targets
from benchmarks.measuring import heading, row
from tuner.journal.reading import read_state
from tuner.journal.state import JournalState

RUNS = 2000
# The method, the workers and the width.
JOBS = [("focused", 8, None), ("focused", 32, None), ("guided", 8, None), ("guided", 32, None), ("guided", 32, 128)]


def search(scenario: Any, workers: int) -> tuple[tuner.Result, JournalState]:
    with tempfile.TemporaryDirectory() as folder:
        return tuner.tune(scenario, out=folder, workers=workers, test=False), read_state(Path(folder))


def sleeping() -> None:
    """One worker would take at least the sum of its runs' sleeps, so that stands in for it."""
    heading("method", "workers", "width", "speed-up", "extra runs", "same result")
    for method, workers, width in JOBS:
        options = {"search": {"method": method, "width": width}}
        alone, history = search(targets.scenario("instant", method, RUNS) | options, 1)
        total = sum(
            targets.duration(history.configurations[run.key.configuration], run.key.seed) for run in history.runs
        )
        result, history = search(targets.scenario("sleeping", method, RUNS) | options, workers)
        extra = f"{result.runs['extra'] / RUNS:.0%}"
        row(method, workers, width or "", total / history.searches[0].elapsed, extra, result.best == alone.best)


def paper() -> None:
    heading("the paper's search: 1 worker, s", "2 workers, s", "speed-up", "same result")
    scenario = Path(__file__).parents[1] / "scenarios" / "lshade.yaml"
    tuner.tune(scenario, out=tempfile.mkdtemp(), runs=1, test=False)  # compiles
    (one, first) = search(scenario, 1)
    (two, second) = search(scenario, 2)
    times = first.searches[0].elapsed, second.searches[0].elapsed
    row(*times, times[0] / times[1], one.best == two.best)


if __name__ == "__main__":
    sleeping()
    paper()
