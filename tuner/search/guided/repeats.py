"""Whether a configuration is worth running again on an instance that it has had."""

import math
from collections.abc import Sequence

import numpy as np

from tuner.model.dataset import Dataset
from tuner.search.guided.improvement import log_expected_improvement
from tuner.search.guided.standings import Standings
from tuner.search.settings import Races
from tuner.space.space import Configuration


class Repeats:
    """A repeat must be worth more than the best new configuration.

    A run's worth is what it is expected to add to the best estimate: its knowledge gradient (Frazier and others, 2008).
    """

    def __init__(
        self, settings: Races, dataset: Dataset, standings: Standings, untried: Sequence[Configuration]
    ) -> None:
        self._runs = dataset.runs
        self._standings = standings
        beliefs = standings.beliefs
        self._noise = max(belief.noise for belief in beliefs.objectives)
        self._log_worth_of_new = -math.inf
        if untried:
            means, variances = beliefs.prospects(dataset.points(untried))
            widened = settings.optimism**2 * variances.max(axis=1)
            self._log_worth_of_new = float(log_expected_improvement(beliefs.lags(means), widened, 0).max())

    def is_worth(self, configuration: Configuration) -> bool:
        """One more, beside those that are planned."""
        count = len(self._runs.pairs_of(configuration))
        variance = self._noise / (count * (count + 1))  # of the change in its own mean
        log_worth = log_expected_improvement(np.array(self._standings.gap(configuration)), np.array(variance), 0)
        return bool(log_worth > self._log_worth_of_new) or self._standings.needs_proof(configuration, count)
