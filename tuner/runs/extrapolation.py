"""How much further a learning curve goes after a checkpoint, as finished runs have shown it."""

from collections import defaultdict

import numpy as np

from tuner.runs.curve import Curve
from tuner.statistics.arrays import Floats

# Fewer finished runs say too little of how curves go on.
MIN_CURVES = 3


class Extrapolation:
    """A *change* is a run's final cost less its cost at a checkpoint."""

    def __init__(self) -> None:
        self._changes: dict[tuple[int, int | None], list[float]] = defaultdict(list)  # by checkpoint and instance

    def add(self, instance: int, curve: Curve, final: float) -> None:
        for checkpoint, (_, cost) in enumerate(curve):
            self._changes[checkpoint, instance].append(final - cost)
            self._changes[checkpoint, None].append(final - cost)

    def changes(self, instance: int, checkpoint: int) -> Floats | None:
        """On this instance or, while it has had too few finished runs, on all."""
        candidates = (self._changes.get((checkpoint, one), []) for one in (instance, None))
        return next((np.array(changes) for changes in candidates if len(changes) >= MIN_CURVES), None)

    def final(self, instance: int, curve: Curve) -> float:
        """What a run that was stopped would probably have come to."""
        changes = self.changes(instance, len(curve) - 1)
        return curve[-1][1] + (0.0 if changes is None else float(np.median(changes)))
