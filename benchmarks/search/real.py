"""Nine scenarios made of other people's measurements. The data lies in `shared/real`, beside the checkout."""

import math
import runpy
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from benchmarks.search.cases import HERE, Case, Dimension

PROBLEMS_FILE = HERE.parents[2] / "shared" / "real" / "problems.py"
ONE_INSTANCE = ("storm", "kernel-one", "network-one", "rugged-one")
MANY_INSTANCES = ("rugged-many", "kernel-many", "network-many", "cma", "x264")
# The networks have no known optimum. These are the best values that any search had found when the set was made.
BEST_KNOWN = {"network-one": 0.727, "network-many": 10.04}


@cache
def _problem(name: str) -> Any:
    return runpy.run_path(str(PROBLEMS_FILE))["PROBLEMS"][name]()


@dataclass(frozen=True)
class Ordinal(Dimension):
    """A list of numbers. Rivals get it as a range of whole positions, so that they know its order."""

    @property
    def options(self) -> None:
        return None

    @property
    def whole(self) -> bool:
        return True

    @property
    def ends(self) -> tuple[int, int]:
        return 0, len(self.entry["values"]) - 1

    @property
    def default(self) -> int:
        return int(self.entry["values"].index(self.entry["default"]))

    def decode(self, code: Any) -> Any:
        return self.entry["values"][int(code)]


@dataclass(frozen=True)
class RealCase(Case):
    """A deterministic target whose costs are looked up, or come from a published surrogate."""

    @property
    def problem(self) -> Any:
        return _problem(self.name)

    @cached_property
    def document(self) -> dict[str, Any]:
        return {**self.problem.scenario(), **self.changes}

    @cached_property
    def dimensions(self) -> list[Dimension]:
        return [dimension_of(name, entry) for name, entry in self.document["parameters"].items()]

    def cost(self, values: Mapping[str, Any], instance: Any, seed: int) -> float:
        return float(self.problem.cost(values, instance))

    def true_cost(self, values: Mapping[str, Any] | None) -> float:
        """The mean over all instances. No answer, or one that fails, counts as the default."""
        cost = self.problem.truth(values) if values and self.allows(values) else math.nan
        return float(self.problem.truth(self.problem.default) if math.isnan(cost) else cost)

    def missed(self, values: Mapping[str, Any] | None) -> float:
        """The share of the possible gain over the default that an answer misses."""
        best = BEST_KNOWN.get(self.name, self.problem.optimum)
        return float((self.true_cost(values) - best) / (self.true_cost(None) - best))


def dimension_of(name: str, entry: Mapping[str, Any]) -> Dimension:
    values = entry.get("values", [])
    is_ordinal = len(values) > 2 and all(isinstance(value, int | float) for value in values)
    return Ordinal(name, entry) if is_ordinal else Dimension(name, entry)


REAL_CASES = {name: RealCase(name, PROBLEMS_FILE, judging=False) for name in (*ONE_INSTANCE, *MANY_INSTANCES)}
