"""Public data with two measurements, or with a fidelity. Lower is better in every one."""

import itertools
import runpy
from collections.abc import Callable, Mapping
from functools import cache
from random import Random
from typing import Any, NamedTuple

import numpy as np

from benchmarks.search.cases import Dimension
from benchmarks.search.real import PROBLEMS_FILE, dimension_of
from tuner.statistics.arrays import Floats

Values = Mapping[str, Any]
ALL = slice(None)
# The networks' space is endless. So many random points stand for it, in setting limits and in scoring.
SAMPLED_NETWORKS = 4000


class Data(NamedTuple):
    """`measure(values, instances)` gives (measurements, instances). The values include the fidelity, if any."""

    parameters: dict[str, Any]
    instance_count: int
    names: tuple[str, ...]
    measure: Callable[[Values, slice], Floats]
    fidelity: dict[str, Any] | None = None

    @property
    def dimensions(self) -> list[Dimension]:
        return [dimension_of(name, entry) for name, entry in self.parameters.items()]

    @property
    def default(self) -> dict[str, Any]:
        return {name: entry["default"] for name, entry in self.parameters.items()}

    @property
    def is_listed(self) -> bool:
        return all("values" in entry for entry in self.parameters.values())

    def truth(self, values: Values) -> Floats:
        """The means over all instances, at full fidelity."""
        full = {self.fidelity["name"]: self.fidelity["to"]} if self.fidelity else {}
        return np.asarray(self.measure({**values, **full}, ALL).mean(axis=1))

    def configurations(self) -> list[dict[str, Any]]:
        """All, or a sample."""
        if self.is_listed:
            combinations = itertools.product(*(entry["values"] for entry in self.parameters.values()))
            return [dict(zip(self.parameters, values, strict=True)) for values in combinations]
        rng = Random(0)
        return [self.at([rng.random() for _ in self.parameters]) for _ in range(SAMPLED_NETWORKS)]

    def at(self, places: list[float]) -> dict[str, Any]:
        """The configuration at these shares of the ranges."""
        values = {}
        for dimension, place in zip(self.dimensions, places, strict=True):
            low, high = dimension.ends
            value = low * (high / low) ** place if dimension.log else low + (high - low) * place
            values[dimension.name] = round(value) if dimension.whole else min(value, high)
        return values


@cache
def _shared() -> dict[str, Any]:
    return runpy.run_path(str(PROBLEMS_FILE))


def _stacked(problems: list[Any], names: tuple[str, ...]) -> Data:
    def measure(values: Values, instances: slice) -> Floats:
        return np.array([problem.costs(values)[instances] for problem in problems])

    return Data(problems[0].parameters, problems[0].instances, names, measure)


def storm() -> Data:
    throughput = _shared()["storm"]()
    rows = _shared()["rows"](PROBLEMS_FILE.parent / "storm" / "runs.csv.gz")
    settings = [{name: row[name] for name in throughput.parameters} for row in rows]
    latency = _shared()["table"](settings, np.log([row["latency"] for row in rows]), 0, 0)
    return _stacked([throughput, latency], ("log-time-per-tuple", "log-latency"))


def x264() -> Data:
    rate = _shared()["x264"]()
    seconds = np.load(PROBLEMS_FILE.parent / "x264-videos" / "runs.npz")["cpu_s"]
    presets = [{"preset": f"p{row}"} for row in range(len(seconds))]
    return _stacked([rate, _shared()["table"](presets, np.log(seconds), 0, 0)], ("log-bit-rate", "log-time"))


def networks(tasks: slice) -> Data:
    problem = _shared()["network"](tasks, 0)

    def measure(values: Values, instances: slice) -> Floats:
        outputs = problem.outputs(values, instances)
        return np.array([100 - outputs["val_accuracy"], outputs["time"]], float)

    return Data(problem.parameters, problem.instances, ("error", "time"), measure)


def networks_by_epoch(tasks: slice) -> Data:
    data = networks(tasks)
    return data._replace(
        names=("error",),
        measure=lambda values, instances: data.measure(values, instances)[:1],
        fidelity={"name": "epoch", "from": 1, "to": 52, "type": "int"},
    )


def cma_by_evaluations(dimension: int) -> Data:
    """Between the six budgets that were recorded, the log of the error is interpolated."""
    folder = PROBLEMS_FILE.parent / "modcma-bbob"
    runs = np.load(folder / f"runs_{dimension}d.npz")
    errors = np.log10(np.maximum(runs["precision"], 1e-8))
    budgets = np.log([50, 100, 300, 500, 1000, 1500])
    rows = _shared()["table"](_shared()["rows"](folder / "configs.csv.gz"), np.arange(len(errors)), 162, 0)

    def measure(values: Values, instances: slice) -> Floats:
        weights = [np.interp(np.log(values["evaluations"]), budgets, unit) for unit in np.eye(len(budgets))]
        return np.asarray(errors[int(rows.costs(values)[0]), instances] @ weights)[None]

    fidelity = {"name": "evaluations", "from": 50, "to": 1500, "type": "int"}
    return Data(rows.parameters, errors.shape[1], ("log-error",), measure, fidelity)


def misleading(data: Data) -> Data:
    """The shorter a run, the more it shows the cost of the configuration at the opposite end of every range."""
    assert data.fidelity
    name = data.fidelity["name"]
    full = data.fidelity["to"]

    def measure(values: Values, instances: slice) -> Floats:
        opposite = {d.name: _mirrored(d, values[d.name]) for d in data.dimensions}
        share = values[name] / full
        own = data.measure(values, instances)
        return np.asarray(share * own + (1 - share) * data.measure({**values, **opposite}, instances))

    return data._replace(measure=measure)


def _mirrored(dimension: Dimension, value: float) -> float:
    low, high = dimension.ends
    return float(low * high / value if dimension.log else low + high - value)
