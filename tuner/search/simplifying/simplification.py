"""Resets changes and rounds numbers, as long as real runs allow it."""

from collections.abc import Sequence
from typing import Protocol

from tuner.model.surrogate import Surrogate
from tuner.objective.assessment import Assessment
from tuner.objective.non_inferiority import NonInferiority, Tolerance
from tuner.search.simplifying.opinions import Opinion, Opinions
from tuner.space.simpler import reset, rounded
from tuner.space.space import Configuration, Space

# Resets and rounding together stay well inside the 5% of the gain that may be lost.
RESETS = Tolerance(of_gain=0.03, of_cost=0.02)
ROUNDING = Tolerance(of_gain=0.005, of_cost=0.02)
DIGITS = (1, 2, 3, 4)
# The last trial goes to a rounding that is all but sure to pass, lest the answer keep fifteen digits.
DIGITS_OF_LAST_TRIAL = 3


class Trials(Protocol):
    """Fresh runs of two configurations on the same instances and seeds."""

    is_exact: bool  # they are all the runs that there are

    @property
    def left(self) -> int:
        """How many more configurations can be tried."""

    def compare(self, first: Configuration, second: Configuration) -> tuple[Assessment, Assessment]: ...

    def is_barred(self, configuration: Configuration) -> bool: ...


class Simplification:
    """The default and the search's own configuration are compared first."""

    def __init__(self, space: Space, found: Configuration, surrogates: Sequence[Surrogate], trials: Trials) -> None:
        self._space = space
        self._found = self._simplest = found
        self._trials = trials
        default, tuned = trials.compare(space.default, found)
        self._objective = tuned.goal.lead
        self._opinions = Opinions(space, surrogates, default_counts=default.meets_limits)
        yardstick = default.costs(self._objective) if default.meets_limits else None
        self._scales = NonInferiority(
            self._objective, yardstick, tuned.costs(self._objective), is_exact=trials.is_exact
        )
        self._reserved = 0  # trials that are kept for rounding

    def simplest(self) -> Configuration:
        if self._trials.is_barred(self._found):
            return self._found
        if rounded(self._space, self._found, DIGITS[0]) != self._found:
            self._reserved = min(len(DIGITS), self._trials.left // 3)
        groups = self._opinions.of_changes(self._found, RESETS)
        self._reset(groups[Opinion.ALLOWS])
        self._reset(groups[Opinion.DOUBTS])
        for index in groups[Opinion.FORBIDS]:
            self._reset([index])
        self._reserved = 0
        self._round()
        return self._simplest

    def _reset(self, indices: list[int]) -> None:
        """All at once; failing that, each half in turn."""
        if self._trials.left <= self._reserved:
            return
        candidate = reset(self._space, self._simplest, indices)
        if not self._adopt(candidate, self._found, RESETS) and len(indices) > 1:
            self._reset(indices[: len(indices) // 2])
            self._reset(indices[len(indices) // 2 :])

    def _round(self) -> None:
        """To the fewest digits that do no harm. With few trials left, the boldest roundings are not tried."""
        exact = self._simplest
        for digits in DIGITS[-self._trials.left :] if self._trials.is_exact else DIGITS:
            if self._trials.left == 1 and digits < DIGITS_OF_LAST_TRIAL:
                continue
            if not self._trials.left or self._adopt(rounded(self._space, exact, digits), exact, ROUNDING):
                return

    def _adopt(self, candidate: Configuration | None, fuller: Configuration, tolerance: Tolerance) -> bool:
        """Take `candidate` as the simplest so far, unless it gives up more than is tolerated against `fuller`."""
        if candidate is None or candidate == self._simplest:
            return candidate is not None
        opinion = self._opinions.of(candidate, fuller, tolerance)
        if opinion is Opinion.FORBIDS and not self._trials.is_exact:  # a few noisy runs could not overrule it
            return False
        full, simple = self._trials.compare(fuller, candidate)
        if self._trials.is_barred(candidate) or simple.risks_more(full):
            return False
        is_in_doubt = not (self._trials.is_exact or simple.surely_meets_limits)
        if is_in_doubt and self._opinions.nears_a_limit(candidate, fuller):
            return False
        if self._scales.weigh(full.costs(self._objective), simple.costs(self._objective), tolerance) >= opinion.value:
            self._simplest = candidate
        return self._simplest == candidate
