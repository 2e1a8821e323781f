"""Short runs screen configurations for full ones."""

from random import Random

import numpy as np

from tuner.model.posterior import Posterior
from tuner.runs.fidelity import Fidelity
from tuner.search.guided.archive import Archive

# A short run takes this share of a full one, or the least that is allowed. More rungs between did no better.
SHORT_SHARE = 1 / 9
# The share of the budget that goes to short runs: where they tell nothing of full ones, and where they tell all.
MIN_SHARE_OF_BUDGET = 0.05
MAX_SHARE_OF_BUDGET = 0.35
# How much they tell is judged on so many of the best configurations: telling good from bad soon stops helping.
COMPARED_CONFIGURATIONS = 15


class Screening:
    """Decides the fidelity of each run of a round."""

    def __init__(self, fidelity: Fidelity | None) -> None:
        self._full = fidelity.full if fidelity else 1.0
        self._short = float(fidelity.value(max(SHORT_SHARE * fidelity.full, fidelity.lowest))) if fidelity else None

    @property
    def has_short_runs(self) -> bool:
        return self._short is not None

    def opening(self, count: int) -> list[float | None]:
        """Before there is a model."""
        return [self._short] * count

    def fidelities(self, count: int, posterior: Posterior, archive: Archive, rng: Random) -> list[float | None]:
        """The full ones first."""
        if self._short is None:
            return [None] * count
        ranked = dict.fromkeys(archive.configurations[number] for number in posterior.ranking())
        best = list(ranked)[:COMPARED_CONFIGURATIONS]
        trust = max(posterior.agreement(archive.encoding.of(best), archive.encoding.of(best, self._short)), 0.0)
        share = MIN_SHARE_OF_BUDGET + (MAX_SHARE_OF_BUDGET - MIN_SHARE_OF_BUDGET) * trust**2
        full_runs = 1 - share
        short_runs = share * self._full / self._short
        # Evenly spaced from a random start, so that each round has nearly its due of each.
        marks = (np.arange(count) + rng.random()) / count * (full_runs + short_runs)
        return [None if mark <= full_runs else self._short for mark in marks]
