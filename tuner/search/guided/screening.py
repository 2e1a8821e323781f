"""Short runs screen configurations for full ones."""

from random import Random

import numpy as np

from tuner.model.belief import Belief
from tuner.runs.fidelity import Fidelity
from tuner.search.guided.standings import Standings
from tuner.search.settings import ShortRuns
from tuner.space.space import Configuration


class Screening:
    """Decides the fidelity of each run of a round."""

    def __init__(self, settings: ShortRuns, fidelity: Fidelity | None) -> None:
        self._settings = settings
        self._full = fidelity.full if fidelity else 1.0
        self._short = float(fidelity.value(max(settings.length * fidelity.full, fidelity.lowest))) if fidelity else None

    @property
    def has_short_runs(self) -> bool:
        return self._short is not None

    def opening(self, count: int) -> list[float | None]:
        """Before there is a model."""
        return [self._short] * count

    def fidelities(self, count: int, standings: Standings, rng: Random) -> list[float | None]:
        """The full ones first."""
        if self._short is None:
            return [None] * count
        settings = self._settings
        best = standings.shortlist[: settings.compared_configurations]
        trust = max(min(self._agreement(belief, best) for belief in standings.beliefs.objectives), 0.0)
        share = settings.min_share + (settings.max_share - settings.min_share) * trust**2
        full_runs = 1 - share
        short_runs = share * self._full / self._short
        # Evenly spaced from a random start, so that each round has nearly its due of each.
        marks = (np.arange(count) + rng.random()) / count * (full_runs + short_runs)
        return [None if mark <= full_runs else self._short for mark in marks]

    def _agreement(self, belief: Belief, configurations: list[Configuration]) -> float:
        """The correlation to be expected between their responses in full runs and in short ones."""
        count = len(configurations)
        encoding = belief.data.encoding
        places = np.array(list(map(encoding.places, configurations)) * 2)
        means, covariance = belief.predict(encoding.points(places, [None] * count + [self._short] * count))
        centring = np.kron(np.eye(2), np.eye(count) - 1 / count)
        moments = centring @ (covariance + np.outer(means, means)) @ centring
        full, short = moments.diagonal().reshape(2, count).sum(axis=1)
        return float(moments.diagonal(count).sum() / (np.sqrt(max(full * short, 0)) or 1.0))
