"""Short runs screen configurations for full ones."""

from random import Random

import numpy as np

from tuner.model.dataset import Dataset
from tuner.runs.fidelity import Fidelity
from tuner.search.guided.standings import Standings
from tuner.search.settings import ShortRuns


class Screening:
    """Decides the fidelity of each run of a round. None stands for a full run."""

    def __init__(self, settings: ShortRuns, fidelity: Fidelity | None) -> None:
        self._settings = settings
        self._full = fidelity.full if fidelity else 1.0
        self.short = None
        if fidelity and not fidelity.is_reported:
            self.short = float(fidelity.value(max(settings.length * fidelity.full, fidelity.lowest)))

    def opening(self, planned: int) -> float | None:
        """Of a round that follows so many runs, before there is a model."""
        return self.short if planned < self._settings.first else None

    def fidelities(self, count: int, dataset: Dataset, standings: Standings, rng: Random) -> list[float | None]:
        """The full ones first."""
        if self.short is None:
            return [None] * count
        share = self._settings.max_share * self._agreement(dataset, standings) ** 2
        full_runs = 1 - share
        short_runs = share * self._full / self.short
        # Evenly spaced from a random start, so that each round has nearly its due of each.
        marks = (np.arange(count) + rng.random()) / count * (full_runs + short_runs)
        return [None if mark <= full_runs else self.short for mark in marks]

    def _agreement(self, dataset: Dataset, standings: Standings) -> float:
        """How well short runs predict the first objective of the best that have had a full run: from 0 to 1."""
        measured = [one for one in standings.shortlist if dataset.runs.count(one)]
        best = measured[: self._settings.compared_configurations]
        if not best:
            return 0.0
        points = dataset.points(best)
        hints = dataset.hints_in(points)
        full = standings.beliefs.objectives[0].means(points, dataset.ids(best))
        if not hints.shape[1] or not hints[:, 0].std() or not full.std():
            return 0.0
        return max(float(np.corrcoef(hints[:, 0], full)[0, 1]), 0.0)
