"""The searches' candidates for a front, or under limits, as fresh training runs show them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tuner.journal.recorded_job import PlannedPairs, RecordedJob
from tuner.objective.assessment import Assessment
from tuner.objective.front import Point, chosen, front_of, in_order
from tuner.objective.non_inferiority import fails_more
from tuner.objective.objective import Objective
from tuner.runs.seeds import StageName
from tuner.space.space import Configuration


class Confirmation:
    """The first candidate is the default. The stage that makes the runs and the findings both read them here."""

    def __init__(self, job: RecordedJob, candidates: Sequence[Configuration], pairs: PlannedPairs) -> None:
        self.candidates = candidates
        self.pairs = pairs
        self._job = job
        self._goal = job.scenario.goal

    @classmethod
    def of(cls, job: RecordedJob) -> "Confirmation | None":
        """None unless it is recorded, and still complete."""
        record = job.state.front
        pairs = job.plan(StageName.VALIDATION)
        if record is None or pairs is None or job.scenario.goal.is_plain or not job.searches:
            return None
        found = cls(job, list(filter(None, map(job.configuration, record.candidates))), pairs)
        is_complete = job.costs(map(job.scenario.contender, found.candidates), found.pairs) is not None
        return found if is_complete and len(found.candidates) == len(record.candidates) else None

    @cached_property
    def assessments(self) -> dict[Configuration, Assessment]:
        job = self._job
        return {one: job.on_training(job.scenario.contender(one), self.pairs) for one in self.candidates}

    @property
    def default(self) -> Point[Configuration]:
        return self.assessments[self.candidates[0]].point(self.candidates[0])

    @cached_property
    def points(self) -> list[Point[Configuration]]:
        """Of those that work: no wrong answer, and no more failures than the default's."""
        job = self._job
        unpriced = Objective(measurement=job.scenario.objective.measurement)
        objective = job.scenario.objective if job.scenario.objective.prices_failures else unpriced
        default = self.assessments[self.candidates[0]].costs(objective)
        points = [
            own.point(one)
            for one, own in self.assessments.items()
            if not job.is_barred(job.scenario.contender(one))
            and not fails_more(own.costs(objective), default, is_exact=own.deterministic)
        ]
        return [point for point in points if not np.isnan(point.values).any()] or [self.default]

    @cached_property
    def _front_or_nearest(self) -> list[Point[Configuration]]:
        return in_order(self._goal, front_of(self._goal, self.points))

    @property
    def front(self) -> list[Point[Configuration]]:
        """Empty if nothing meets the limits."""
        return [point for point in self._front_or_nearest if point.is_allowed]

    @property
    def best(self) -> Configuration:
        return chosen(self._goal, self._front_or_nearest, self.default).configuration
