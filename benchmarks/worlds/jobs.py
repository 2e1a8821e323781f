"""One job on one world."""

import tempfile
from random import Random
from typing import Any

import tuner
from benchmarks.in_process import quick_jobs
from benchmarks.worlds.faults import faults
from benchmarks.worlds.world import World

# The largest budget of the worlds.
RUNS_FOR_A_SMALL_GAIN = 300


def _tuned(scenario: dict[str, Any], folder: str) -> tuner.Result:
    with quick_jobs():
        return tuner.tune(scenario, out=folder, workers=1, progress=False)


def faults_in(number: int) -> list[str]:
    world = World(number)
    with tempfile.TemporaryDirectory() as folder:
        return list(faults(world, _tuned(world.scenario(), folder)))


def finds_small_gain(seed: int, *, test: bool) -> bool:
    """One switch saves 5% under 10% noise, and two other parameters do nothing."""

    def cost(values: dict[str, Any], instance: None, run_seed: int) -> float:
        return (0.95 if values["switch"] else 1.0) * Random(repr((values, run_seed))).gauss(1, 0.1)

    parameters = {"switch": {"values": [False, True]}, "x": {"from": 0.0, "to": 1.0}, "y": ["a", "b", "c"]}
    scenario = {
        "target": {"python": cost},
        "parameters": parameters,
        "budget": {"runs": RUNS_FOR_A_SMALL_GAIN},
        "seed": seed,
    }
    with tempfile.TemporaryDirectory() as folder:
        result = _tuned(scenario | ({"test": {}} if test else {}), folder)
    return bool(result.recommended["switch"]) and result.verdict == ("better" if test else "untested")
