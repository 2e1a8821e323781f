"""Which configurations are worth having, given estimates of their criteria, and which of them to name first."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

import numpy as np

from tuner.objective.dominance import non_dominated, thinned
from tuner.objective.goal import Goal
from tuner.objective.ranking import losses
from tuner.runs.run import Name
from tuner.statistics.arrays import Floats

# Each point is confirmed on fresh runs, and nobody chooses among more.
MAX_POINTS = 30


class Point(NamedTuple, Generic[Name]):
    """A configuration, with its value by each criterion."""

    configuration: Name
    values: Sequence[float]
    excess: float  # over the limits, summed. 0 if it is taken to meet them

    @property
    def is_allowed(self) -> bool:
        return not self.excess and not np.isnan(self.values).any()


def losses_of(goal: Goal, points: Sequence[Point[Name]]) -> Floats:
    """(points, objectives)."""
    columns = [
        losses(objective, np.array([point.values[index] for point in points]))
        for index, objective in enumerate(goal.objectives)
    ]
    return np.transpose(columns)


def front_of(goal: Goal, points: Sequence[Point[Name]]) -> list[Point[Name]]:
    """Those that meet the limits and that no other dominates. If none meets them, the nearest."""
    least_excess = min(point.excess for point in points)
    allowed = [point for point in points if point.excess == least_excess]
    found = losses_of(goal, allowed)
    rows = non_dominated(found)
    return [allowed[rows[place]] for place in thinned(found[rows], MAX_POINTS)]


def in_order(goal: Goal, front: Sequence[Point[Name]]) -> list[Point[Name]]:
    """The best by the first objective first."""
    return sorted(front, key=lambda point: goal.lead.sign * point.values[0])


def chosen(goal: Goal, front: Sequence[Point[Name]], default: Point[Name] | None) -> Point[Name]:
    """The most balanced point: its worst objective, as a share of the front's range, is least.

    If the default meets the limits and some points beat it in every objective, only those count.
    """
    if len(front) == 1:
        return front[0]
    found = losses_of(goal, front)
    shares = (found - found.min(axis=0)) / np.where(np.ptp(found, axis=0) > 0, np.ptp(found, axis=0), 1.0)
    to_beat = losses_of(goal, [default]) if default and not default.excess else np.inf
    beats_default = (found <= to_beat).all(axis=1) & (found < to_beat).any(axis=1)
    return front[int(np.lexsort((shares.max(axis=1), ~beats_default))[0])]
