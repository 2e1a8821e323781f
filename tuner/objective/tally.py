"""Each configuration's objective on the training runs that it has had."""

import math
from collections import defaultdict
from typing import Generic

import numpy as np

from tuner.objective.objective import Objective
from tuner.runs.run import Name, Pair, RunRecord, Status


class Tally(Generic[Name]):
    """The value flatters a search's winner, which was chosen on these very runs."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._costs: defaultdict[Name, dict[Pair, float]] = defaultdict(dict)
        self._values: dict[Name, float | None] = {}

    def add(self, run: RunRecord[Name]) -> None:
        if run.outcome.status is not Status.CAPPED and run.key.fidelity is None:
            self._costs[run.key.configuration][run.key.pair] = self._objective.cost(run.outcome)
            self._values.pop(run.key.configuration, None)

    def run_count(self, configuration: Name) -> int:
        return len(self._costs.get(configuration, ()))

    def has_failed(self, configuration: Name) -> bool:
        return any(map(math.isnan, self._costs.get(configuration, {}).values()))

    def value(self, configuration: Name) -> float | None:
        """Over the runs that have a cost; None if none has. In a mean, its instances weigh alike."""
        if configuration not in self._values:
            self._values[configuration] = self._value(self._costs.get(configuration, {}))
        return self._values[configuration]

    def _value(self, costs: dict[Pair, float]) -> float | None:
        objective = self._objective
        by_instance = defaultdict(list)
        for (instance, _), cost in costs.items():
            if not math.isnan(cost):
                by_instance[instance].append(objective.term(cost))
        if not by_instance:
            return None
        if not objective.is_average:
            return objective.combine([term for terms in by_instance.values() for term in terms])
        mean = objective.combine([objective.combine(terms) for terms in by_instance.values()])
        return float(np.exp(mean)) if objective.is_geometric else mean
