"""The rules for rivals that know nothing of forbidden configurations or failed runs."""

import math
from collections.abc import Mapping
from typing import Any

from benchmarks.search.cases import Case

# Free proposals could go on for ever, so a rival gets this many for each run of the budget.
PROPOSALS_PER_RUN = 3


class Referee:
    """Counts a rival's runs. A forbidden proposal is free, as is a deterministic run that was made before."""

    def __init__(self, case: Case) -> None:
        self.spent = 0
        self._case = case
        self._proposals = 0
        self._known: dict[tuple[str, int], float] = {}
        self._worst: dict[int, float] = {}

    def may_propose(self) -> bool:
        self._proposals += 1
        return self.spent < self._case.runs and self._proposals <= PROPOSALS_PER_RUN * self._case.runs

    def term(self, values: Mapping[str, Any], instance: int, seed: int) -> float:
        """A forbidden or failed run is told as the instance's worst cost so far."""
        term = self._run(values, instance, seed) if self._case.allows(values) else math.nan
        if math.isnan(term):
            return self._worst.get(instance, max(self._worst.values(), default=0.0))
        self._worst[instance] = max(term, self._worst.get(instance, term))
        return term

    def _run(self, values: Mapping[str, Any], instance: int, seed: int) -> float:
        key = repr(values), instance
        if key not in self._known or not self._case.deterministic:
            self.spent += 1
            self._known[key] = self._case.term(values, instance, seed)
        return self._known[key]
