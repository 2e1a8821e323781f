"""What the search knows of how long runs take, where the cost is a time."""

import math
from collections.abc import Iterable

import numpy as np

from tuner.runs.observations import Observations
from tuner.search.settings import Capping
from tuner.search.strategy import MIN_CAP_SECONDS
from tuner.space.space import Configuration


class RunTimes:
    """Of the runs of the `yardsticks`. Instances are named by their positions."""

    def __init__(
        self, settings: Capping, runs: Observations[Configuration], yardsticks: Iterable[Configuration], cutoff: float
    ) -> None:
        self._settings = settings
        self._cutoff = cutoff
        self._ids = runs.instance_ids
        sample = runs.sample()
        counts = ~np.isnan(sample.costs) & np.isin(sample.configurations, list(map(runs.id, yardsticks)))
        self._sample = sample.take(np.flatnonzero(counts))
        self._times = np.clip(self._sample.costs, MIN_CAP_SECONDS / settings.factor, cutoff)
        self._longest = cutoff if math.isfinite(cutoff) else float(self._times.max(initial=MIN_CAP_SECONDS))

    def _quantile(self, instance: int, share: float) -> float | None:
        """Of its finished runs, or of all while it has had none. None if its runs were all capped."""
        is_own = self._sample.instances == self._ids.get(instance, -1)
        times = self._times[(is_own | ~is_own.any()) & ~self._sample.capped]
        return float(np.quantile(times, share)) if len(times) else None

    def cap(self, instance: int) -> float | None:
        """For a new configuration's run."""
        good = self._quantile(instance, self._settings.good_run_quantile)
        cap = math.inf if good is None else self._settings.factor * good
        return cap if cap < self._cutoff else None

    def usual(self, instance: int) -> float:
        return self._quantile(instance, 0.5) or self._longest

    def equivalent_runs(self) -> int:
        """How many runs, spread evenly over the instances, would have taken as long as these."""
        usual = [self.usual(instance) for instance in self._ids]
        return round(self._times.sum() / np.mean(usual)) if usual else 0
