"""The searches' runs, as arrays."""

from functools import cached_property

import numpy as np

from tuner.journal.recorded_job import RecordedJob
from tuner.objective.response import CAPPED_FACTOR, Sample
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, RunRecord, Status
from tuner.space.space import Configuration
from tuner.statistics.dominance import dominant_instance

# A model of fewer costs would show little but its prior.
MIN_COSTS = 12
# A model of more runs would take the report more than a few seconds.
MAX_RUNS = 2000


class Training:
    """The runs that the searches asked for, and a sample of them for a model."""

    def __init__(self, job: RecordedJob) -> None:
        self._job = job
        self._objective = job.scenario.objective
        self.runs = list({step.run.key: step.run for search in job.searches for step in search.steps}.values())

    @cached_property
    def _drawn(self) -> list[RunRecord[int]]:
        """Of very many runs, a random share. Preferring the most run configurations would prefer the lucky ones."""
        positions = np.random.default_rng(0).permutation(len(self.runs))[:MAX_RUNS]
        return [self.runs[position] for position in np.sort(positions).tolist()]

    @cached_property
    def tried(self) -> dict[int, Configuration]:
        """By id, the configurations of the sampled runs that are still in the space."""
        ids = dict.fromkeys(run.key.configuration for run in self._drawn)
        found = {number: self._job.configuration(number) for number in ids}
        return {number: configuration for number, configuration in found.items() if configuration is not None}

    @cached_property
    def sampled_runs(self) -> list[RunRecord[int]]:
        return [run for run in self._drawn if run.key.configuration in self.tried]

    @cached_property
    def sample(self) -> Sample:
        keys = np.array([(run.key.configuration, *run.key.pair) for run in self.sampled_runs], np.int64).reshape(-1, 3)
        instances = np.unique(keys[:, 1], return_inverse=True)[1]
        pairs = np.unique(keys[:, 1:], axis=0, return_inverse=True)[1].ravel()
        return Sample(keys[:, 0], instances, pairs, np.array([self._cost(run.outcome) for run in self.sampled_runs]))

    def _cost(self, outcome: Outcome) -> float:
        return CAPPED_FACTOR * (outcome.cap or 0) if outcome.status is Status.CAPPED else self._objective.cost(outcome)

    @property
    def can_explain(self) -> bool:
        return len(self.tried) > 1 and sum(run.outcome.status is Status.OK for run in self.sampled_runs) >= MIN_COSTS

    @cached_property
    def dominant(self) -> tuple[str, float] | None:
        """The instance that decides the objective nearly alone, and its share of the variance."""
        solved = [run for run in self.runs if run.outcome.status is Status.OK]
        if not self._objective.is_raw_mean or not solved:
            return None
        instances = np.array([run.key.instance for run in solved])
        found = dominant_instance(instances, np.array([self._cost(run.outcome) for run in solved]))
        if found is None:
            return None
        number, share = found
        return self._job.scenario.train.label(Instance(self._job.history.instances[number])), share
