"""A study's trials as the table of runs."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tuner.objective.goal import Goal, Limit
from tuner.objective.objective import Objective
from tuner.optuna._space import StudySpace
from tuner.runs.observations import Observation
from tuner.runs.run import RunKey, Status
from tuner.space.space import Configuration


class Trials:
    """The finished ones. A constraint that every complete trial has is a limit."""

    def __init__(self, trials: Sequence[FrozenTrial], directions: Sequence[StudyDirection]) -> None:
        self._finished = [trial for trial in trials if trial.state.is_finished()]
        complete = [trial for trial in trials if trial.state is TrialState.COMPLETE]
        self._constraints = (
            sorted(set.intersection(*(set(trial.constraints) for trial in complete))) if complete else []
        )
        objectives = [
            Objective(maximize=direction is StudyDirection.MAXIMIZE, measurement=f"value {position}")
            for position, direction in enumerate(directions)
        ]
        limits = [
            Limit(Objective(measurement=f"constraint {name}", is_limited=True), 0.0) for name in self._constraints
        ]
        self.goal = Goal(objectives, limits)
        finals = [trial.values[0] for trial in complete if math.isfinite(trial.values[0])]
        self._best_loss = min(map(self.goal.lead.as_loss, finals), default=-math.inf)
        self._changes: dict[int, list[float]] = defaultdict(list)  # from each step to the end
        for trial in complete:
            for step, value in trial.intermediate_values.items():
                if math.isfinite(change := trial.values[0] - value):
                    self._changes[step].append(change)

    def observations(self, space: StudySpace) -> Iterator[Observation[Configuration]]:
        """A configuration's repeats have the seeds 0, 1 and so on."""
        repeats = Counter[Configuration]()
        for trial in self._finished:
            if trial.params and (configuration := space.configuration(trial.params)) is not None:
                values = self._values(trial)
                has_failed = not all(map(math.isfinite, values))
                values = [math.nan] * len(values) if has_failed else values
                key = RunKey(configuration, 0, repeats[configuration])
                repeats[configuration] += 1
                yield Observation(key, Status.CRASHED if has_failed else Status.OK, tuple(values))

    def _values(self, trial: FrozenTrial) -> list[float]:
        if trial.state is TrialState.COMPLETE:
            return [*trial.values, *(trial.constraints[name] for name in self._constraints)]
        if trial.state is TrialState.PRUNED and trial.last_step is not None and self.goal.is_plain:
            return [self._extrapolated(trial.last_step, trial.intermediate_values[trial.last_step])]
        return [math.nan] * len(self.goal.criteria)

    def _extrapolated(self, step: int, value: float) -> float:
        """A pruned trial would have gone on as the complete ones did. The pruner says that it would not have won."""
        objective = self.goal.lead
        expected = value + statistics.median(self._changes.get(step) or [0.0])
        return objective.worsening(max(objective.as_loss(expected), self._best_loss))
