"""The searches' runs, as arrays."""

from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np

from tuner.journal.recorded_job import RecordedJob
from tuner.objective.response import CAPPED_FACTOR, Sample
from tuner.objective.tally import Tally
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, RunRecord, Status
from tuner.space.space import Configuration
from tuner.statistics.arrays import Ints
from tuner.statistics.dominance import dominant_instance

# A model of fewer costs would show little but its prior.
MIN_COSTS = 12
# A row is a run or, if there are more, a configuration. A model of more rows would take over a second.
MAX_ROWS = 1000


class Training:
    """The full runs that the searches asked for, and a sample of them for a model."""

    def __init__(self, job: RecordedJob) -> None:
        self._job = job
        self._objective = job.scenario.objective
        asked = {step.run.key: step.run for search in job.searches for step in search.steps}
        self.runs = [run for key, run in asked.items() if key.fidelity is None]

    @cached_property
    def tried(self) -> dict[int, Configuration]:
        """By id. Of very many, a random share with the first and the winners: the most run ones are the lucky ones."""
        ids = list(dict.fromkeys(run.key.configuration for run in self.runs))
        needed = {*ids[:1], *(search.incumbent for search in self._job.searches)}
        drawn = set(np.random.default_rng(0).permutation(len(ids))[: max(MAX_ROWS - len(needed), 0)].tolist())
        kept = (number for position, number in enumerate(ids) if position in drawn or number in needed)
        found = {number: self._job.configuration(number) for number in kept}
        return {number: configuration for number, configuration in found.items() if configuration is not None}

    @cached_property
    def sampled_runs(self) -> list[RunRecord[int]]:
        return [run for run in self.runs if run.key.configuration in self.tried]

    @cached_property
    def sample(self) -> Sample:
        """Its configurations are positions in `tried`."""
        runs = self.sampled_runs
        return Sample(
            _numbered(run.key.configuration for run in runs),
            _numbered(run.key.instance for run in runs),
            _numbered(run.key.pair for run in runs),
            np.array([self._cost(run.outcome) for run in runs]),
        )

    @cached_property
    def tally(self) -> Tally[int]:
        tally = Tally[int](self._objective)
        for run in self.runs:
            tally.add(run)
        return tally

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


def _numbered(keys: Iterable[Hashable]) -> Ints:
    """By first appearance. The journal's own ids depend on the workers, and would change a sum's rounding."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
