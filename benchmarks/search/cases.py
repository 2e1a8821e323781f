"""The eight scenarios, in the plain form that every tuner can be given."""

import itertools
import math
import pkgutil
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

HERE = Path(__file__).parent
SHIPPED = HERE.parents[1] / "scenarios"
SHARES = (0.05, 0.1, 0.25, 0.5, 1.0)  # of the budget, at which answers are kept

Trajectory = list[tuple[int, dict[str, Any]]]  # (runs spent, the answer then)


@dataclass(frozen=True)
class Dimension:
    """A parameter. Rivals get a grid as a range of whole positions, so that they know its order."""

    name: str
    entry: Mapping[str, Any]

    @property
    def options(self) -> list[str] | None:
        return [str(value) for value in self.entry["values"]] if "values" in self.entry else None

    @property
    def whole(self) -> bool:
        return "step" in self.entry or self.entry.get("type") == "int"

    @property
    def log(self) -> bool:
        return bool(self.entry.get("log"))

    @property
    def ends(self) -> tuple[Any, Any]:
        return self._encode(self.entry["from"]), self._encode(self.entry["to"])

    @property
    def default(self) -> Any:
        return self._encode(self.entry["default"])

    @property
    def condition(self) -> tuple[str, list[str]] | None:
        return next(((name, list(map(str, values))) for name, values in self.entry.get("when", {}).items()), None)

    def _encode(self, value: Any) -> Any:
        if self.options:
            return str(value)
        return round((value - self.entry["from"]) / self.entry["step"]) if "step" in self.entry else value

    def decode(self, code: Any) -> Any:
        if self.options:
            return self.entry["values"][self.options.index(str(code))]
        if "step" in self.entry:
            return round(self.entry["from"] + int(code) * self.entry["step"], 10)
        return int(code) if self.whole else float(code)


@dataclass(frozen=True)
class Case:
    """A scenario of the search benchmark."""

    name: str
    file: Path
    judging: bool  # these had no part in developing the guided search
    changes: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def document(self) -> dict[str, Any]:
        return {**yaml.safe_load(self.file.read_text()), **self.changes}

    @cached_property
    def target(self) -> Any:
        sys.path.append(str(self.file.parent))
        return pkgutil.resolve_name(self.document["target"]["python"])

    @cached_property
    def dimensions(self) -> list[Dimension]:
        return [Dimension(name, entry) for name, entry in self.document["parameters"].items()]

    @cached_property
    def instances(self) -> list[Any]:
        if "instances" in (train := self.document["train"]):
            return list(train["instances"])
        axes = [
            range(axis["from"], axis["to"] + 1) if type(axis) is dict else axis if type(axis) is list else [axis]
            for axis in train["grid"].values()
        ]
        return [dict(zip(train["grid"], values, strict=True)) for values in itertools.product(*axes)]

    @property
    def runs(self) -> int:
        return int(self.document["budget"]["runs"])

    @property
    def deterministic(self) -> bool:
        return bool(self.document["target"].get("deterministic"))

    @property
    def timed(self) -> bool:
        return "cost" in self.document["target"]

    @property
    def geometric(self) -> bool:
        return bool(self.document.get("objective", {}).get("aggregate") == "geomean")

    def decode(self, codes: Mapping[str, Any]) -> dict[str, Any]:
        return {d.name: d.decode(codes[d.name]) for d in self.dimensions if d.name in codes}

    def allows(self, values: Mapping[str, Any]) -> bool:
        """Without our own parser, since the rivals may run where the tuner is not installed."""
        return not any(eval(rule, {}, dict(values)) for rule in self.document.get("forbidden", ()))

    def cost(self, values: Mapping[str, Any], instance: Any, seed: int) -> float:
        target = self.target
        start = time.process_time()
        cost = target({**self.document.get("fixed", {}), **values}, instance, seed)
        return time.process_time() - start if self.timed else float(cost)

    def term(self, values: Mapping[str, Any], instance: int, seed: int) -> float:
        """What a rival is told: the objective is the mean of these."""
        cost = self.cost(values, self.instances[instance], seed)
        return math.log(max(cost, 1e-8)) if self.geometric else cost


_REPLAYED = {"target": {"python": "benchmarks.search.recorded:replay"}, "fixed": {}, "search": {}}
_BY_RUNS = {"budget": {"runs": 400}, "search": {"capping": False}}

CASES = {
    case.name: case
    for case in [
        Case("paper", SHIPPED / "lshade.yaml", False, _REPLAYED),
        Case("lshade-wide", HERE / "scenarios/lshade-wide.yaml", False),
        Case("conditional", HERE / "scenarios/conditional.yaml", False),
        Case("rugged", HERE / "scenarios/rugged.yaml", False),
        Case("solver", SHIPPED / "solver.yaml", True, _BY_RUNS),
        Case("scipy-de", SHIPPED / "scipy-de.yaml", True),
        Case("idle", HERE / "scenarios/idle.yaml", False),
        Case("deterministic", HERE / "scenarios/deterministic.yaml", False),
    ]
}
