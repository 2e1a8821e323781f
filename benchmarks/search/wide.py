"""`python -m benchmarks.search.wide`: 300 parameters, of which few matter.

The problem is made up after a server's settings. Eight parameters have a better value than their default. Thirty do a
little harm when they are moved, and the rest do nothing.
"""

import statistics
import time
from collections.abc import Mapping
from random import Random
from typing import Any

from scipy import stats

import tuner
from benchmarks.measuring import heading, row
from benchmarks.search.studies import SLIGHT_NOISE

PARAMETERS = 300
RUNS = (30, 100)
SEEDS = range(1, 6)
GAINS = (0.3, 0.2, 0.15, 0.1, 0.1, 0.05, 0.05, 0.05)  # they add up to 1
HARMS = (0.03,) * 30

# Every other one is a switch, which is off by default.
_SPACE = {
    f"p{number}": {"values": [0, 1], "default": 0} if number % 2 else {"from": 0.0, "to": 1.0, "default": 0.2}
    for number in range(PARAMETERS)
}


def _missed(values: Mapping[str, float], seed: int) -> float:
    """The seed decides which parameters matter, and where their best values lie."""
    rng = Random(seed)
    missed = 0.0
    for position, name in enumerate(rng.sample(list(_SPACE), len(GAINS) + len(HARMS))):
        entry: Mapping[str, Any] = _SPACE[name]
        best = 1 if "values" in entry else rng.uniform(0.5, 1)
        if position < len(GAINS):
            missed += GAINS[position] * abs((values[name] - best) / (entry["default"] - best)) ** 1.5
        else:
            missed += HARMS[position - len(GAINS)] * abs(values[name] - entry["default"])
    return missed


def _search(seed: int) -> list[float]:
    search = tuner.Search({"parameters": _SPACE}, seed=seed, runs=RUNS[-1])
    luck = Random(seed)
    answers = []
    for spent in range(1, RUNS[-1] + 1):
        (run,) = search.ask()
        search.tell(run, _missed(run.configuration, seed) + luck.gauss(0, SLIGHT_NOISE))
        if spent in RUNS:
            answers.append(100 * _missed(search.best, seed))
    return answers


if __name__ == "__main__":
    heading(*(f"Gain missed after {runs} runs, %" for runs in RUNS), "Own CPU time, ms a run")
    start = time.process_time()
    columns = list(zip(*map(_search, SEEDS), strict=True))
    milliseconds = 1000 * (time.process_time() - start) / len(SEEDS) / RUNS[-1]
    row(*(f"{statistics.fmean(one):.0f} ± {stats.sem(one):.0f}" for one in columns), round(milliseconds))
