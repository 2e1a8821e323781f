"""A configuration's standing by a whole goal, from planned runs: its values, its limits, and the verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tuner.objective.gain import CONFIDENCE, PairedCosts
from tuner.objective.goal import Goal, Limit
from tuner.objective.levels import Estimate
from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated, terms_of
from tuner.objective.repeatability import ignores_seed
from tuner.objective.verdict import EARLY_CONFIDENCE, Judgement, Verdict, is_clear, judge
from tuner.runs.run import Outcome
from tuner.statistics.arrays import Floats, empty_is_nan


class Compliance(NamedTuple):
    """How a configuration stands to one limit."""

    limit: Limit
    estimate: Estimate

    @property
    def excess(self) -> float:
        return self.limit.excess(self.estimate.value)

    @property
    def is_met(self) -> bool:
        return not self.excess

    @property
    def is_sure(self) -> bool:
        """Whether all of the interval lies on one side."""
        _, low, high = self.estimate
        return not math.isnan(low) and bool(self.limit.excess(low)) == bool(self.limit.excess(high))


@dataclass(frozen=True)
class Assessment:
    """One configuration's runs, each instance having the same number."""

    goal: Goal
    outcomes: Sequence[Sequence[Outcome]]  # (instances, repeats)
    over_instances: bool  # they are a sample, and intervals are to cover its luck
    deterministic: bool

    @property
    def is_exact(self) -> bool:
        """Whether these are all the runs that there are."""
        return self.deterministic and not self.over_instances

    @cached_property
    def ignores_seed(self) -> bool:
        """Whether every instance's repeats are all alike."""
        values = np.stack([self.costs(criterion) for criterion in self.goal.criteria], axis=-1).tolist()
        return ignores_seed((instance, run) for instance, row in enumerate(values) for run in row)

    @property
    def measurements(self) -> list[str]:
        """The names of those that are numbers."""
        outcomes = [outcome for row in self.outcomes for outcome in row]
        return list(dict.fromkeys(name for one in outcomes for name in one.measurements if one.has_number(name)))

    def costs(self, objective: Objective) -> Floats:
        return np.array([list(map(objective.cost, row)) for row in self.outcomes])

    def value(self, objective: Objective) -> float:
        """Over the runs that have a cost."""
        return float(aggregated(objective, self.costs(objective).ravel()))

    def estimate(self, objective: Objective, confidence: float = CONFIDENCE) -> Estimate:
        value = self.value(objective)
        if math.isnan(value) or self.is_exact:
            return Estimate(value, value, value)
        costs = self.costs(objective)
        if objective.is_average and not self.over_instances and costs.shape[1] > 1:
            costs = _on_one_level(objective, costs)
        paired = PairedCosts(objective, costs, np.where(np.isnan(costs), np.nan, value))
        gain = paired.gain(over_instances=self.over_instances, confidence=confidence)
        low, high = sorted(value - objective.worsening(end) for end in (gain.low, gain.high))
        return Estimate(value, low, high)

    @cached_property
    def compliances(self) -> list[Compliance]:
        return [Compliance(limit, self.estimate(limit.objective)) for limit in self.goal.limits]

    @cached_property
    def excess(self) -> float:
        return sum(limit.excess(self.value(limit.objective)) for limit in self.goal.limits)

    @property
    def meets_limits(self) -> bool:
        return not self.excess

    @property
    def surely_meets_limits(self) -> bool:
        return all(one.is_sure and one.is_met for one in self.compliances)

    @property
    def surely_breaks_limits(self) -> bool:
        return any(one.is_sure and not one.is_met for one in self.compliances)

    def risks_more(self, other: "Assessment") -> bool:
        """Whether it may break a limit, and is further towards that than the other."""
        return any(
            not (own.is_met and own.is_sure)
            and own.limit.objective.sign * (own.estimate.value - others.estimate.value) > 0
            for own, others in zip(self.compliances, other.compliances, strict=True)
        )

    def by_objectives(self, baseline: "Assessment") -> list[Judgement]:
        """The chance of a wrong claim is shared among them (Bonferroni's correction)."""
        objectives = self.goal.objectives
        confidence = CONFIDENCE if len(objectives) == 1 else 1 - (1 - CONFIDENCE) / len(objectives)
        return [
            judge(
                one,
                self.costs(one),
                baseline.costs(one),
                over_instances=self.over_instances,
                confidence=confidence,
                is_exact=self.is_exact and baseline.is_exact,
            )
            for one in objectives
        ]

    def against(self, baseline: "Assessment") -> Judgement:
        """The limits decide before the objectives, unless it surely fails more. The gain is the first objective's."""
        judgements = self.by_objectives(baseline)
        first = judgements[0]
        differences = {one.verdict for one in judgements} - {Verdict.NO_DIFFERENCE}
        verdict = differences.pop() if len(differences) == 1 else Verdict.NO_DIFFERENCE
        is_unreliable = first.by_failures and first.verdict is Verdict.WORSE
        if is_unreliable:
            return first
        if self.meets_limits and not baseline.surely_breaks_limits:
            return Judgement(verdict, first.gain, first.by_failures and verdict is first.verdict)
        if self.meets_limits:
            return first._replace(verdict=Verdict.BETTER)
        is_worse = baseline.meets_limits and (verdict is Verdict.WORSE or self.surely_breaks_limits)
        return Judgement(Verdict.WORSE if is_worse else Verdict.NO_DIFFERENCE, first.gain, by_failures=False)

    def trades_off(self, baseline: "Assessment") -> bool:
        """Whether it is surely better in one objective, and surely worse in another."""
        return {Verdict.BETTER, Verdict.WORSE} <= {one.verdict for one in self.by_objectives(baseline)}

    def is_clear(self, baseline: "Assessment") -> bool:
        """Whether more runs could hardly change the verdict."""
        limits_are_clear = all(
            Compliance(limit, one.estimate(limit.objective, EARLY_CONFIDENCE)).is_sure
            for limit in self.goal.limits
            for one in (self, baseline)
        )
        return limits_are_clear and all(
            is_clear(one, self.costs(one), baseline.costs(one), over_instances=self.over_instances)
            for one in self.goal.objectives
        )


def _on_one_level(objective: Objective, costs: Floats) -> Floats:
    """With the differences between instances taken out, since for a fixed set of them they are no noise."""
    terms = terms_of(objective, costs)
    repeats = costs.shape[1]
    with empty_is_nan():
        residuals = (terms - np.nanmean(terms, axis=1, keepdims=True)) * math.sqrt(repeats / (repeats - 1))
    levelled = np.nanmean(terms) + residuals
    return np.asarray(np.exp(levelled) if objective.is_geometric else levelled)
