"""Guessed costs for speculation: a sum of effects, which a Kalman filter with no covariances learns run by run."""

import math
from collections import Counter
from collections.abc import Hashable

from tuner.objective.objective import Objective
from tuner.runs.observations import Observation
from tuner.runs.run import Request, RunKey, RunRecord, Status
from tuner.space.space import Configuration
from tuner.statistics.moments import RunningMoments

# Prior variances, as multiples of the noise's. An instance's level may be anything.
LEVEL_VARIANCE = 100.0
# Configurations differ by less than the noise, or the search would need no races...
CONFIGURATION_VARIANCE = 0.1
# ...and mostly through the values of single parameters.
VALUE_VARIANCE = 0.2
# In larger spaces, a guess from every parameter's value would take too long.
MAX_PARAMETERS_WITH_EFFECTS = 50

# Most challengers lose, and a lucky start rarely lasts. So each is guessed as if it also had this many poor runs...
POOR_RUNS = 5
# ...each this many deviations worse than expected.
POOR_DEVIATIONS = 0.5


class Guesses:
    """Predicts a run's cost quickly and roughly. A wrong guess wastes a run, and never changes the answer."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._means: dict[Hashable, float] = {}
        self._variances: dict[Hashable, float] = {}
        self._run_counts: Counter[Configuration] = Counter()
        self._innovations = RunningMoments()
        self._unlearnt: list[RunRecord[Configuration]] = []

    def learn(self, run: RunRecord[Configuration]) -> None:
        """The work waits until a guess is needed, which for an instant target is never."""
        if run.outcome.status is Status.OK:
            self._unlearnt.append(run)

    def guess(self, request: Request[Configuration]) -> Observation[Configuration]:
        """Before any cost is known, every run is guessed to lose."""
        for run in self._unlearnt:
            self._update(run.key, self._objective.cost(run.outcome))
        self._unlearnt.clear()
        key, cap, _ = request
        lost = Observation(key, Status.CRASHED if cap is None else Status.CAPPED, (math.nan,), cap)
        if not self._run_counts:
            return lost
        handicap = self._objective.worsening(POOR_DEVIATIONS * self._innovations.deviation(None))
        cost = self._sum(_effects(key))
        cost += handicap * POOR_RUNS / (POOR_RUNS + self._run_counts[key.configuration])
        return lost if cap is not None and cost > cap else Observation(key, Status.OK, (cost,), cap)

    def _sum(self, effects: dict[Hashable, float]) -> float:
        return sum(self._means.get(effect, 0.0) for effect in effects)

    def _update(self, key: RunKey[Configuration], cost: float) -> None:
        """Each effect takes a share of the innovation, in proportion to how uncertain it still is."""
        if not self._run_counts:
            self._means["level"] = cost  # else every effect would take a share of the costs' distance from zero
        effects = _effects(key)
        variances = {effect: self._variances.get(effect, prior) for effect, prior in effects.items()}
        innovation = cost - self._sum(effects)
        innovation_variance = 1 + sum(variances.values())
        for effect, variance in variances.items():
            self._means[effect] = self._means.get(effect, 0.0) + innovation * variance / innovation_variance
            self._variances[effect] = variance * (1 - variance / innovation_variance)
        self._innovations.add(None, innovation / math.sqrt(innovation_variance))
        self._run_counts[key.configuration] += 1


def _effects(key: RunKey[Configuration]) -> dict[Hashable, float]:
    """What adds up to a run's cost, with each part's variance before any run. Real values seldom recur."""
    effects: dict[Hashable, float] = {
        "level": LEVEL_VARIANCE,
        key.instance: LEVEL_VARIANCE,
        (key.configuration,): CONFIGURATION_VARIANCE,
    }
    if len(key.configuration) <= MAX_PARAMETERS_WITH_EFFECTS:
        effects.update({(i, code): VALUE_VARIANCE for i, code in enumerate(key.configuration) if isinstance(code, int)})
    return effects
