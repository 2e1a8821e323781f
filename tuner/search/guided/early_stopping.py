"""The bounds that stop a run which reports its learning curve."""

import math
from collections.abc import Iterable

import numpy as np

from tuner.objective.objective import Objective
from tuner.runs.curve import Bounds
from tuner.runs.fidelity import Fidelity
from tuner.runs.observations import Observations
from tuner.search.settings import Curves
from tuner.space.space import Configuration


class EarlyStopping:
    """A run is stopped if it would not catch up with the best, even if it went on as well as few runs have."""

    def __init__(
        self,
        settings: Curves,
        fidelity: Fidelity,
        objective: Objective,
        runs: Observations[Configuration],
        yardsticks: Iterable[Configuration],
    ) -> None:
        """The best is that of the `yardsticks`."""
        self._settings = settings
        self._objective = objective
        self._extrapolation = runs.extrapolation
        self._best: dict[int, float] = {}  # the least loss on each instance
        for configuration in yardsticks:
            for (instance, _), cost in runs.costs_of(configuration).items():
                self._best[instance] = min(self._best.get(instance, math.inf), objective.as_loss(cost))  # never NaN
        lengths = np.geomspace(
            max(fidelity.lowest, settings.first_share * fidelity.full), fidelity.full, settings.checkpoints + 1
        )
        checkpoints = tuple(dict.fromkeys(float(fidelity.value(length)) for length in lengths[:-1].tolist()))
        sign = int(objective.as_loss(1.0))
        self.unbounded = Bounds(checkpoints, (math.inf,) * len(checkpoints), sign, fidelity.full)

    def bounds(self, instance: int) -> Bounds:
        """For a new configuration's run."""
        checkpoints = range(len(self.unbounded.checkpoints))
        return self.unbounded._replace(worst_losses=tuple(self._worst_loss(instance, one) for one in checkpoints))

    def _worst_loss(self, instance: int, checkpoint: int) -> float:
        if (changes := self._extrapolation.changes(instance, checkpoint)) is None:
            return math.inf
        gain = float(np.quantile(-self._objective.as_loss(changes), self._settings.gain_quantile))
        return self._best.get(instance, math.inf) + gain
