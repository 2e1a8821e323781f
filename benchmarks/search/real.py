"""Fifteen scenarios made of other people's measurements. The data lies in `shared/real`, beside the checkout."""

import math
import runpy
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from random import Random
from typing import Any

from benchmarks.search.cases import HERE, Case, Dimension

PROBLEMS_FILE = HERE.parents[2] / "shared" / "real" / "problems.py"
ONE_INSTANCE = ("storm", "kernel-one", "network-one", "rugged-one", "x265-one", "sgemm", "nas-macro")
MANY_INSTANCES = ("rugged-many", "kernel-many", "network-many", "cma", "x264", "spear-swv", "mopso", "x265-many")
# These had no part in developing the search, nor had any other problem that is made of the same data.
HELD_OUT = ("x265-one", "sgemm", "nas-macro", "mopso", "x265-many")
# Where the optimum is not known, the best value that any search had found when the set was made stands in.
BEST_KNOWN = {
    "network-one": 0.560,
    "network-many": 10.04,
    "spear-swv": 0.1753,
    "mopso": -10.8344,
    "x265-many": 14.1398,
    "x265-one": 15.0939,
}


@cache
def problem_named(name: str) -> Any:
    sys.path.append(str(PROBLEMS_FILE.parent))  # the second file imports the first
    files = PROBLEMS_FILE, PROBLEMS_FILE.with_name("large.py")
    return next(made[name] for file in files if name in (made := runpy.run_path(str(file))["PROBLEMS"]))()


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
    """A target whose costs are looked up, or come from a published surrogate."""

    subject: str = ""  # the problem's name
    noise: float = 0.0  # the deviation of a run, as a share of the possible gain over the default

    @property
    def problem(self) -> Any:
        return problem_named(self.subject)

    @cached_property
    def document(self) -> dict[str, Any]:
        return {**self.problem.scenario(), "target": {"deterministic": not self.noise}, **self.changes}

    @cached_property
    def dimensions(self) -> list[Dimension]:
        """A list that a condition depends on stays a choice, since not every rival has conditions on ranges."""
        parameters = self.document["parameters"]
        parents = {parent for entry in parameters.values() for parent in entry.get("when", {})}
        return [(Dimension if name in parents else dimension_of)(name, entry) for name, entry in parameters.items()]

    @cached_property
    def best(self) -> float:
        return float(BEST_KNOWN.get(self.subject, self.problem.optimum))

    @cached_property
    def possible_gain(self) -> float:
        return self.true_cost(None) - self.best

    def cost(self, values: Mapping[str, Any], instance: Any, seed: int) -> float:
        luck = Random(repr((sorted(values.items()), instance, seed))).gauss(0, self.noise * self.possible_gain)
        return float(self.problem.cost(values, instance)) + luck

    def true_cost(self, values: Mapping[str, Any] | None) -> float:
        """The mean over all instances. No answer, or one that fails, counts as the default."""
        cost = self.problem.truth(values) if values and self.allows(values) else math.nan
        return float(self.problem.truth(self.problem.default) if math.isnan(cost) else cost)

    def missed(self, values: Mapping[str, Any] | None) -> float:
        """The share of the possible gain over the default that an answer misses."""
        return (self.true_cost(values) - self.best) / self.possible_gain


def dimension_of(name: str, entry: Mapping[str, Any]) -> Dimension:
    values = entry.get("values", [])
    is_ordinal = len(values) > 2 and all(isinstance(value, int | float) for value in values)
    return Ordinal(name, entry) if is_ordinal else Dimension(name, entry)


def real_case(subject: str, suffix: str = "", noise: float = 0.0, **changes: Any) -> RealCase:
    return RealCase(subject + suffix, PROBLEMS_FILE, subject in HELD_OUT, changes, subject, noise)
