"""Fresh training runs of two configurations at a time, within an allowance."""

import time

from tuner.context.context import POLL_SECONDS, Context
from tuner.context.planned import new_outcomes
from tuner.journal.recorded_job import PlannedPairs
from tuner.objective.assessment import Assessment
from tuner.runs.observations import Observation
from tuner.runs.progress import Progress
from tuner.runs.run import RunKey
from tuner.runs.seeds import StageName
from tuner.space.space import Configuration

# The runs are shared among so many configurations: the default, the search's own, two sets of resets and a rounding.
# A deterministic target with few instances needs fewer runs for each, and so tries more.
CONFIGURATIONS = 5
# Timed configurations must take turns, so each trial runs both of its own anew. That makes three trials.
TIMED_CONFIGURATIONS = 6
TITLE = "Simplification"


class FreshTrials:
    """All trials have the same instances. Their progress shows as one."""

    def __init__(self, context: Context, runs: int, *, is_deterministic: bool) -> None:
        self._context = context
        self._runs = runs
        self._is_timed = context.scenario.measures_time
        instance_count = len(context.scenario.train)
        most = max(runs // (TIMED_CONFIGURATIONS if self._is_timed else CONFIGURATIONS), 1)
        self._size = min(most, instance_count) if is_deterministic else most - most % min(most, instance_count)
        self.is_exact = is_deterministic and self._size == instance_count
        self._trials: dict[tuple[Configuration, Configuration], PlannedPairs] = {}
        self._done = 0
        self._last_shown = -POLL_SECONDS

    @property
    def left(self) -> int:
        allowed = self._runs // self._size
        if self._is_timed:
            return allowed // 2 - len(self._trials)
        return allowed - len({one for both in self._trials for one in both})

    def compare(self, first: Configuration, second: Configuration) -> tuple[Assessment, Assessment]:
        context = self._context
        batch = (len(self._trials) + 1) * self._is_timed
        fresh = context.scenario.fresh_pairs(StageName.VALIDATION, self._size, batch)
        pairs = self._trials.setdefault((first, second), fresh)
        contenders = [context.scenario.contender(one) for one in (first, second)]
        for _ in new_outcomes(context, StageName.SIMPLIFICATION, contenders, pairs):
            self._done += 1
            if time.monotonic() - self._last_shown > POLL_SECONDS and self._done < self._runs:
                self._last_shown = time.monotonic()
                context.observer.progress(Progress(TITLE, self._done, None, self._done / self._runs))
        return context.recorded.on_training(contenders[0], pairs), context.recorded.on_training(contenders[1], pairs)

    def is_barred(self, configuration: Configuration) -> bool:
        return self._context.recorded.is_barred(self._context.scenario.contender(configuration))

    def observations(self) -> list[Observation[Configuration]]:
        """Of all trials so far."""
        job = self._context.recorded
        found = {}
        for both, pairs in self._trials.items():
            for one in both:
                for (instance, seed), outcome in zip(
                    pairs, job.outcomes(job.scenario.contender(one), pairs), strict=True
                ):
                    found[RunKey(one, instance.position, seed)] = outcome
        return [job.scenario.goal.observe(key, outcome) for key, outcome in found.items() if outcome]

    def finish(self) -> None:
        if self._done:
            self._context.observer.progress(Progress(TITLE, self._done, None, 1.0))
