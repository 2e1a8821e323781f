"""The jobs, each with its budget."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from random import Random
from typing import Any, Literal

import numpy as np

from benchmarks.measurements import sources
from benchmarks.measurements.sources import ALL, Data
from tuner.statistics.arrays import Floats

# A limit lets through this share of all configurations.
FEASIBLE_SHARE = 0.25
# A pass over all instances would use up a rival's budget in a few trials, so its trials run on a sample.
RUNS_PER_SAMPLED_INSTANCE = 25
MIN_SAMPLED_INSTANCES = 6
# The data set of `network-one` in the search benchmark.
ONE_TASK = slice(3, 4)

Job = Literal["limits", "front", "fidelity"]


@dataclass(frozen=True)
class Case:
    """In `limits`, the first measurement is the objective, and the second is limited."""

    job: Job
    subject: str
    load: Callable[[], Data]
    runs: int

    @property
    def name(self) -> str:
        return f"{self.job} {self.subject}"

    @cached_property
    def data(self) -> Data:
        return self.load()

    @cached_property
    def truths(self) -> Floats:
        """(configurations, measurements), of `data.configurations()`."""
        return np.array([self.data.truth(values) for values in self.data.configurations()])

    @cached_property
    def limit(self) -> float:
        return float(np.quantile(self.truths[:, 1], FEASIBLE_SHARE))

    def scenario(self) -> dict[str, Any]:
        names = self.data.names
        keys: dict[str, Any] = {"objective": {"of": names[0]}, "fidelity": self.data.fidelity}
        if self.job == "limits":
            keys["limits"] = [{"of": names[1], "at_most": self.limit}]
        if self.job == "front":
            keys["objective"] = [{"of": name} for name in names]
        return keys | {
            "target": {"deterministic": True},
            "parameters": self.data.parameters,
            "train": {"instances": list(range(self.data.instance_count))},
            "budget": {"runs": self.runs},
        }

    def run(self, values: Mapping[str, Any], instance: int) -> Floats:
        return self.data.measure(values, slice(instance, instance + 1))[:, 0]

    def sampled_instances(self, seed: int) -> list[int]:
        wanted = max(self.runs // RUNS_PER_SAMPLED_INSTANCE, MIN_SAMPLED_INSTANCES)
        return Random(seed).sample(range(self.data.instance_count), min(wanted, self.data.instance_count))

    def decode(self, codes: Mapping[str, Any]) -> dict[str, Any]:
        return {d.name: d.decode(codes[d.name]) for d in self.data.dimensions}


# The budgets are those of the search benchmark, but for `network-one`, where Optuna's GP would take too long.
_WITH_TWO_MEASUREMENTS: dict[str, tuple[Callable[[], Data], int]] = {
    "storm": (sources.storm, 50),
    "network-one": (partial(sources.networks, ONE_TASK), 60),
    "network-many": (partial(sources.networks, ALL), 500),
    "x264": (sources.x264, 1000),
}
# These have a third of the search benchmark's.
_WITH_FIDELITY: dict[str, tuple[Callable[[], Data], int]] = {
    "network-one": (partial(sources.networks_by_epoch, ONE_TASK), 33),
    "network-many": (partial(sources.networks_by_epoch, ALL), 167),
    "cma": (partial(sources.cma_by_evaluations, 5), 167),
    "misleading": (lambda: sources.misleading(sources.networks_by_epoch(ONE_TASK)), 33),
}
CASES = [
    *(Case("limits", name, *rest) for name, rest in _WITH_TWO_MEASUREMENTS.items()),
    *(Case("front", name, *rest) for name, rest in _WITH_TWO_MEASUREMENTS.items()),
    *(Case("fidelity", name, *rest) for name, rest in _WITH_FIDELITY.items()),
]
