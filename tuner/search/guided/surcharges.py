"""What configurations pay for their failures while the search goes on. They have run on different pairs."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from tuner.objective.failures import CostsByPair, Failures, failure_price
from tuner.objective.objective import Objective
from tuner.objective.penalties import Penalties
from tuner.runs.observations import Observations
from tuner.space.space import Configuration


class Surcharges:
    """Each is set against the incumbent. A penalty that outweighs all other costs counts as a failure."""

    def __init__(
        self, objective: Objective, runs: Observations[Configuration], incumbent: Configuration, pair_count: float
    ) -> None:
        sample = runs.sample()
        self._penalties = Penalties(objective, sample.instances, sample.costs)
        self._runs = runs
        self._incumbent = incumbent
        self._pair_count = pair_count
        self._costs_of = cache(self._with_penalties_as_failures)

    def _with_penalties_as_failures(self, configuration: Configuration) -> CostsByPair:
        return self._penalties.decisive_failures(self._runs.costs_of(configuration), self._runs.instance_ids)

    def failure_count(self, configuration: Configuration) -> int:
        return sum(map(math.isnan, self._costs_of(configuration).values()))

    def of(
        self,
        objective: Objective,
        candidates: Sequence[Configuration],
        levels: Sequence[float],
        default_level: float,
        chance: float,
    ) -> list[float]:
        """For candidates whose objective has these `levels`. The first is the incumbent.

        One that fails less gets a rebate, if the incumbent's excess is more than `chance` failures.
        """
        counts = np.array([(self.failure_count(one), self._runs.count(one)) for one in candidates])
        if not counts[:, 0].any():
            return [0.0] * len(candidates)
        working = counts * (counts[:, :1] < counts[:, 1:])
        least = self._penalties.least if objective == self._penalties.objective else 0.0
        surcharges = []
        for row, candidate in enumerate(candidates):
            failures = Failures.on_shared_pairs(self._costs_of(candidate), self._costs_of(self._incumbent))
            is_exact = counts[[0, row], 1].min() >= self._pair_count
            failing = row if failures.excess() > 0 else 0
            others_failures, others_runs = working.sum(axis=0) - working[failing]
            excess = failures.excess(is_exact=is_exact, usual_rate=others_failures / max(others_runs, 1))
            excess *= is_exact or not -chance <= excess < 0
            surcharges.append(
                failures.surcharge(excess, failure_price(objective, levels[failing], default_level, least))
            )
        return surcharges
