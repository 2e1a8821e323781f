"""All that the user wants: one objective or several, and limits on other measurements."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import NamedTuple

from tuner.objective.objective import Objective
from tuner.runs.observations import Observation
from tuner.runs.run import Name, Outcome, RunKey, Status

# A mean of values that all lie on a bound may miss it by this share, through rounding alone.
ROUNDING = 1e-12


class Limit(NamedTuple):
    """A bound on an aggregate of a measurement: a lower one if its objective is to be maximised."""

    objective: Objective
    bound: float

    @property
    def key(self) -> str:
        """As a scenario has it."""
        return "at_least" if self.objective.maximize else "at_most"

    def excess(self, value: float) -> float:
        """How far a value lies beyond it, as a share of the bound. 0 if it holds, and infinite for no value."""
        if math.isnan(value):
            return math.inf
        if math.isclose(value, self.bound, rel_tol=ROUNDING):
            return 0.0
        return max(self.objective.sign * (value - self.bound), 0.0) / (abs(self.bound) or 1.0)


@dataclass(frozen=True)
class Goal:
    """Its *criteria* are the objectives, and then those of the limits."""

    objectives: Sequence[Objective]
    limits: Sequence[Limit] = ()

    @cached_property
    def criteria(self) -> list[Objective]:
        return [*self.objectives, *(limit.objective for limit in self.limits)]

    @property
    def lead(self) -> Objective:
        """The objective in which gains are stated, and by which a front is ordered: the first."""
        return self.objectives[0]

    @cached_property
    def is_plain(self) -> bool:
        """Whether one number says all."""
        return len(self.criteria) == 1

    @property
    def is_front(self) -> bool:
        return len(self.objectives) > 1

    @cached_property
    def measurements(self) -> tuple[str, ...]:
        """Those that every run must give."""
        return tuple(dict.fromkeys(criterion.measurement for criterion in self.criteria))

    @property
    def signature(self) -> list[object]:
        """Equal for goals that put configurations in the same order."""
        return [*map(astuple, self.criteria), *(limit.bound for limit in self.limits)]

    def named(self, values: Sequence[float]) -> dict[str, float]:
        """A value for each criterion, by measurement. A second aggregate of one has its name in front: `q90 time`."""
        firsts = {criterion.measurement: criterion.name for criterion in reversed(self.criteria)}
        return {
            criterion.measurement if firsts[criterion.measurement] == criterion.name else criterion.name: value
            for criterion, value in zip(self.criteria, values, strict=True)
        }

    def objection(self, outcome: Outcome) -> str | None:
        return next(filter(None, (criterion.objection(outcome) for criterion in self.criteria)), None)

    def observe(self, key: RunKey[Name], outcome: Outcome, cap: float | None = None) -> Observation[Name]:
        """What a run with this cap would have shown, whatever cap the run at hand had."""
        if outcome.exceeds(cap):
            return Observation(key, Status.CAPPED, (math.nan,) * len(self.criteria), cap)
        values = tuple(criterion.cost(outcome) for criterion in self.criteria)
        return Observation(key, outcome.status, values, cap, outcome.curve)
