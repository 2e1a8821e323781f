"""`python -m benchmarks.capping`: configurations tried in the same target time, with and without adaptive capping."""

import itertools
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import tuner
from benchmarks.measuring import heading, row
from tuner.journal.reading import read_state
from tuner.runs.run import Status

SCENARIO = Path(__file__).parents[1] / "scenarios" / "solver.yaml"
SIZES = {120: ("2s", "15s"), 200: ("10s", "60s")}  # variables in a formula: the cutoff, and the target time


def tried(variables: int, method: str, capping: bool) -> tuple[int, int]:
    """Configurations, and capped runs."""
    cutoff, seconds = SIZES[variables]
    overrides = {"search.method": method, "search.capping": capping, "budget.target_time": seconds}
    overrides |= {"train.grid.variables": variables, "target.cutoff": cutoff}
    with tempfile.TemporaryDirectory() as folder:
        tuner.tune(SCENARIO, out=folder, overrides=overrides | {"budget.simplify": 0}, workers=1, test=False)
        runs = read_state(Path(folder)).runs
    capped = [run for run in runs if run.outcome.status is Status.CAPPED]
    assert all(run.outcome.cost is None for run in capped)
    return len({run.key.configuration for run in runs}), len(capped)


if __name__ == "__main__":
    heading("variables", "method", "without capping", "with capping", "ratio", "capped runs")
    with ProcessPoolExecutor(2) as pool:
        for variables, method in itertools.product(SIZES, ("basic", "focused", "guided")):
            (without, _), (with_capping, capped) = pool.map(partial(tried, variables, method), (False, True))
            row(variables, method, without, with_capping, with_capping / without, capped)
