"""The searches' candidates as fresh training runs show them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tuner.journal.recorded_job import PlannedPairs, RecordedJob
from tuner.objective.assessment import Assessment
from tuner.objective.front import Point, chosen, front_of, in_order
from tuner.objective.side_by_side import points_of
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
        return self.all_points[0]

    @cached_property
    def all_points(self) -> list[Point[Configuration]]:
        return points_of(self.assessments)

    @cached_property
    def points(self) -> list[Point[Configuration]]:
        """Of those that work, and gave no wrong answer. With one number to judge by, the test has the default's say."""
        job = self._job
        points = [point for point in self.all_points if not self._goal.is_plain or point.configuration in job.winners]
        points = [point for point in points if self._is_proven(point.configuration)]
        allowed = [point for point in points if not job.is_barred(job.scenario.contender(point.configuration))]
        return [point for point in allowed if np.isfinite(point.values).all()] or [self.default]

    def _is_proven(self, candidate: Configuration) -> bool:
        """A search's bold guess must meet the limits beyond doubt, unless nothing else meets them at all."""
        trusted = [one for one in (self.candidates[0], *self._job.winners) if one in self.assessments]
        has_rival = any(self.assessments[one].meets_limits for one in trusted)
        is_guess = has_rival and not self._goal.is_front and candidate not in trusted
        return not is_guess or self.assessments[candidate].surely_meets_limits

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
