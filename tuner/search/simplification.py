"""Finds a configuration near the default that keeps a search's gain. The model proposes, and real runs decide."""

from collections.abc import Callable
from contextlib import suppress
from enum import Enum

import numpy as np

from tuner.model.effects import DETECTION_THRESHOLD, Z_95
from tuner.model.surrogate import Surrogate
from tuner.objective.non_inferiority import Evidence, Tolerance, comparable, weigh
from tuner.objective.verdict import Verdict, judge
from tuner.scenario.scenario import Scenario
from tuner.space.simpler import changes, reset, rounded
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# Resets and rounding together stay well inside the 5% of the gain that may be lost.
RESETS = Tolerance(of_gain=0.03)
ROUNDING = Tolerance(of_gain=0.005, of_cost=0.02)
LAST_ROUNDING = Tolerance(of_gain=0.005)
DIGITS = (1, 2, 3, 4)
# A search leaves idle parameters wherever noise looked like gain. So the model's word for a loss is not taken
# unless it is sure of it, or it exceeds the tolerance this many times.
DOUBT_FACTOR = 8
# The model ranks the resets anew after this share of them, which bounds the time for many parameters.
SHARE_RESET_AT_ONCE = 1 / 8

# A configuration's costs as (instances, repeats), or None if a wrong answer or a limit rules it out.
Measure = Callable[[Configuration], Floats | None]


class _Opinion(Enum):
    """What the model says of a simpler configuration, and the evidence that real runs must then give."""

    ALLOWS = Evidence.SEEMS_HARMFUL
    DOUBTS = Evidence.SEEMS_HARMLESS
    FORBIDS = Evidence.HARMLESS


class _OutOfRuns(Exception):
    """No more configurations may be measured."""


class Simplification:
    """It measures at most `allowance` configurations, at least three: the default and the search's own come first."""

    def __init__(
        self,
        scenario: Scenario,
        found: Configuration,
        surrogate: Surrogate | None,
        measure: Measure,
        allowance: int,
        is_exact: bool,
    ) -> None:
        self._space = scenario.space
        self._objective = scenario.objective
        self._found = found
        self._surrogate = surrogate
        self._measure = measure
        self._is_exact = is_exact
        self._allowance = allowance
        self._costs = {one: measure(one) for one in (self._space.default, found)}
        self._simplest = found

    def simplest(self) -> Configuration:
        if any(costs is None for costs in self._costs.values()):
            return self._found
        for_rounding = min(len(DIGITS), (self._allowance - 2) // 3) if self._can_round() else 0
        self._allowance -= for_rounding
        with suppress(_OutOfRuns):
            groups = self._changes_by_opinion()
            self._reset(groups[_Opinion.ALLOWS])
            self._reset(groups[_Opinion.DOUBTS])
            for index in groups[_Opinion.FORBIDS]:
                self._reset([index])
        self._allowance += for_rounding
        with suppress(_OutOfRuns):
            self._round()
        return self._simplest

    def shows_gain(self) -> bool:
        """Whether the real runs, or else the model beyond doubt, find the result better than the default."""
        default = self._costs[self._space.default]
        costs = self._costs[self._simplest]
        if costs is None or default is None or self._simplest == self._space.default:
            return default is None
        judgement = judge(self._objective, costs, default, over_instances=False)
        if judgement.verdict is not Verdict.NO_DIFFERENCE:
            return judgement.verdict is Verdict.BETTER
        if self._is_exact or self._surrogate is None:
            return judgement.gain.size > 0
        losses, margins = self._surrogate.differences([self._simplest, self._space.default], with_own_runs=False)
        return bool(losses[1] > DETECTION_THRESHOLD / Z_95 * margins[1])

    def _can_round(self) -> bool:
        return rounded(self._space, self._found, DIGITS[0]) != self._found

    def _changes_by_opinion(self) -> dict[_Opinion, list[int]]:
        """The least useful first. Each has the model's opinion of resetting it together with all before it."""
        groups: dict[_Opinion, list[int]] = {opinion: [] for opinion in _Opinion}
        if self._surrogate is None:
            return groups | {_Opinion.DOUBTS: changes(self._space, self._found)}
        taken: list[int] = []
        current = self._found
        while cheapest := self._cheapest_resets(self._surrogate, current, taken):
            taken += cheapest
            before = current
            current = reset(self._space, before, cheapest) or before
            opinion = self._opinion(current, self._found, RESETS)
            if opinion is _Opinion.DOUBTS and (
                groups[_Opinion.FORBIDS] or _sees_loss(self._surrogate, before, current)
            ):
                opinion = _Opinion.FORBIDS  # one change that matters would sink the whole group
            groups[opinion] += cheapest
        return groups

    def _cheapest_resets(self, surrogate: Surrogate, current: Configuration, taken: list[int]) -> list[int]:
        left = sorted({*changes(self._space, current)} - {*taken})
        allowed = {index: one for index in left if (one := reset(self._space, current, [index]))}
        if not allowed:
            return []
        ranking = np.argsort(surrogate.responses(list(allowed.values())), kind="stable")
        count = max(int(SHARE_RESET_AT_ONCE * len(allowed)), 1)
        indices = list(allowed)
        return [indices[position] for position in ranking[:count]]

    def _reset(self, indices: list[int]) -> None:
        """All at once; failing that, each half in turn."""
        candidate = reset(self._space, self._simplest, indices)
        if not self._adopt(candidate, self._found, RESETS) and len(indices) > 1:
            self._reset(indices[: len(indices) // 2])
            self._reset(indices[len(indices) // 2 :])

    def _round(self) -> None:
        """To the fewest digits that do no harm. With few runs left, the boldest roundings are not tried."""
        exact = self._simplest
        runs_left = self._allowance - len(self._costs)
        for digits in DIGITS:
            tolerance = LAST_ROUNDING if digits == DIGITS[-1] else ROUNDING
            candidate = rounded(self._space, exact, digits)
            is_too_bold = self._is_exact and digits <= len(DIGITS) - runs_left
            if not is_too_bold and self._adopt(candidate, exact, tolerance):
                return

    def _adopt(self, candidate: Configuration | None, fuller: Configuration, tolerance: Tolerance) -> bool:
        """Take `candidate` as the simplest so far, unless it gives up more than is tolerated against `fuller`."""
        if candidate is None or candidate == self._simplest:
            return candidate is not None
        opinion = self._opinion(candidate, fuller, tolerance)
        if opinion is _Opinion.FORBIDS and not self._is_exact:  # a few noisy runs could not overrule it
            return False
        if candidate not in self._costs:
            if len(self._costs) >= self._allowance:
                raise _OutOfRuns
            self._costs[candidate] = self._measure(candidate)
        default, full, simple = (self._costs[one] for one in (self._space.default, fuller, candidate))
        if default is None or full is None or simple is None:
            return False
        evidence = weigh(self._objective, default, full, simple, tolerance, is_exact=self._is_exact)
        if evidence >= opinion.value:
            self._simplest = candidate
        return self._simplest == candidate

    def _opinion(self, candidate: Configuration, fuller: Configuration, tolerance: Tolerance) -> _Opinion:
        if (surrogate := self._surrogate) is None:
            return _Opinion.DOUBTS
        responses = surrogate.responses([self._space.default, fuller, candidate])
        default, full, simple = comparable(self._objective, responses, surrogate.posterior.objective_at(responses))
        allowed = tolerance.amount(self._objective, default - full, full)
        if simple - full <= allowed:
            return _Opinion.ALLOWS
        if simple - full > DOUBT_FACTOR * allowed:
            return _Opinion.FORBIDS
        return _Opinion.DOUBTS if _sees_loss(surrogate, fuller, candidate) else _Opinion.ALLOWS


def _sees_loss(surrogate: Surrogate, fuller: Configuration, simpler: Configuration) -> bool:
    """With 95% confidence."""
    losses, margins = surrogate.differences([fuller, simpler], with_own_runs=False)
    return bool(losses[1] > margins[1])
