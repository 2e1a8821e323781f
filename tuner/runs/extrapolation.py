"""How a learning curve goes on after a checkpoint, as finished runs have shown it."""

from collections import defaultdict

import numpy as np

from tuner.runs.curve import Curve
from tuner.statistics.arrays import Floats

# Fewer finished runs say too little of how curves go on.
MIN_CURVES = 3
# A run that lags mostly makes up some of that, but is never taken to make up more than this share.
MAX_CATCHING_UP = 0.8


class Extrapolation:
    """A *change* is a run's final cost less its cost at a checkpoint."""

    def __init__(self) -> None:
        # By checkpoint and instance, or None for all instances: each run's cost there, and its change.
        self._finished: dict[tuple[int, int | None], list[tuple[float, float]]] = defaultdict(list)

    def add(self, instance: int, curve: Curve, final: float) -> None:
        for checkpoint, (_, cost) in enumerate(curve):
            self._finished[checkpoint, instance].append((cost, final - cost))
            self._finished[checkpoint, None].append((cost, final - cost))

    def changes(self, instance: int, checkpoint: int) -> Floats | None:
        """On this instance or, while it has had too few finished runs, on all."""
        candidates = (self._finished.get((checkpoint, one), []) for one in (instance, None))
        return next((np.array(runs)[:, 1] for runs in candidates if len(runs) >= MIN_CURVES), None)

    def final(self, instance: int, curve: Curve) -> float:
        """What a run that was stopped would probably have come to: by regression, if its instance has had enough."""
        cost = curve[-1][1]
        if len(own := self._finished.get((len(curve) - 1, instance), [])) >= MIN_CURVES:
            costs, own_changes = np.transpose(own)
            slope = np.cov(costs, own_changes)[0, 1] / (costs.var(ddof=1) or 1.0)
            return float(cost + own_changes.mean() + np.clip(slope, -MAX_CATCHING_UP, 0) * (cost - costs.mean()))
        changes = self.changes(instance, len(curve) - 1)
        return cost + (0.0 if changes is None else float(np.median(changes)))
