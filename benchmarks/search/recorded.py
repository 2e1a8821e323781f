"""The paper's scenario, replayed from real runs: `python -m benchmarks.search.recorded` records them.

A replayed run is a recorded one on the same instance, drawn with a weight that falls with its distance from
the configuration asked for. No model is fitted, so no search method is favoured.
"""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

import lshade

TABLE = Path(__file__).parent / "data" / "recorded-runs.npz"
GRIDS = {"init_rate": (15, 1, 11), "archive_rate": (1, 0.1, 21), "p_best": (0.05, 0.01, 11), "memory_size": (2, 1, 9)}
FIRST, STEP, SIZE = np.array(list(GRIDS.values())).T
INSTANCES = [(function, dimension) for function in range(21, 26) for dimension in (10, 30)]
RUNS = {21: 500, 22: 1000, 23: 6000, 24: 1000, 25: 1000}  # per dimension; nearly all the noise is F23's
BANDWIDTH = 0.2  # as a share of each range


class Replay:
    """A target that draws from the recorded runs."""

    @cached_property
    def _runs(self) -> dict[tuple[int, int], tuple[Any, Any]]:
        with np.load(TABLE) as table:
            return {(f, d): (table[f"f{f}_d{d}_codes"], table[f"f{f}_d{d}_errors"]) for f, d in INSTANCES}

    def _weights(self, configuration: Mapping[str, Any], codes: Any) -> Any:
        here = (np.array([configuration[name] for name in GRIDS]) - FIRST) / STEP
        return np.exp(-0.5 * (((codes - here) / (SIZE - 1) / BANDWIDTH) ** 2).sum(axis=1))

    def __call__(self, configuration: Mapping[str, Any], instance: Mapping[str, Any], seed: int) -> float:
        codes, errors = self._runs[instance["function"], instance["dimension"]]
        totals = self._weights(configuration, codes).cumsum()
        draw = Random(repr((sorted(configuration.items()), sorted(instance.items()), seed))).random()
        return float(errors[np.searchsorted(totals, draw * totals[-1])])

    def expected(self, configuration: Mapping[str, Any]) -> float:
        runs = self._runs.values()
        return float(np.mean([np.average(errors, weights=self._weights(configuration, c)) for c, errors in runs]))

    def lowest(self) -> float:
        points = FIRST + STEP * np.indices(SIZE.astype(int)).reshape(len(GRIDS), -1).T
        return min(self.expected(dict(zip(GRIDS, point, strict=True))) for point in points)


def record() -> None:
    rng = np.random.default_rng(1)
    table = dict[str, Any]()
    for function, dimension in INSTANCES:
        instance = {"problem": "cec2013_train:problem", "function": function, "dimension": dimension}
        codes = rng.integers(SIZE.astype(int), size=(RUNS[function], len(GRIDS)), dtype=np.uint8)
        errors = [
            lshade.run({**dict(zip(GRIDS, point, strict=True)), "variant": "release-1.0.0"}, instance, seed)
            for seed, point in enumerate((FIRST + STEP * codes).round(2).tolist(), start=2**31)
        ]
        table[f"f{function}_d{dimension}_codes"] = codes
        table[f"f{function}_d{dimension}_errors"] = np.array(errors, np.float32)
    np.savez_compressed(TABLE, **table)


replay = Replay()

if __name__ == "__main__":
    record()
