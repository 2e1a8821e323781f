"""A finished test: each configuration against the baseline."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tuner.inputs.values import text_of
from tuner.journal.recorded_job import RecordedJob, by_instance
from tuner.objective.assessment import Assessment
from tuner.objective.gain import Gain, PairedCosts
from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated, losses
from tuner.objective.side_by_side import gains_by_instance, values_by_instance
from tuner.objective.verdict import Judgement, Verdict, barring
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Selector
from tuner.scenario.test_plan import TestPlan
from tuner.statistics import ranks
from tuner.statistics.arrays import Bools, Floats, Ints
from tuner.statistics.friedman import Friedman, friedman

# Of the test on each instance, as Tanabe and Fukunaga (2014) count wins.
SIGNIFICANCE_LEVEL = 0.05
# With fewer runs on an instance, that test can never reach this level.
MIN_REPEATS_FOR_SIGNS = 4
# The rank effect's t-interval takes instances as its units from this many on.
MIN_INSTANCES_FOR_EFFECT = 10
# For two configurations Friedman's test is the sign test, and on fewer instances its χ² is no fair approximation.
MIN_CONFIGURATIONS_FOR_FRIEDMAN = 3
MIN_INSTANCES_FOR_FRIEDMAN = 5


class Times(NamedTuple):
    """One configuration's run times, as (instances, repeats)."""

    seconds: Floats  # a run that timed out has its cutoff, and any other failure NaN
    solved: Bools


class Standing(NamedTuple):
    """How one configuration stands against the baseline."""

    verdict: Verdict
    gain: Gain
    by_failures: bool  # the failures decided the verdict, and not the gain
    shortfall: str | None  # what the runs are too few for, if the gain's interval cannot be trusted
    effect: ranks.Effect  # on the typical run
    means: tuple[float, float]  # the baseline's and its own, over the runs that both solved
    aggregates: tuple[float, float]  # the same by the objective
    p_values: Floats  # per instance, corrected if the plan says so
    signs: Ints  # per instance: 1 where it is better. Without noise, any difference counts

    @property
    def has_shares(self) -> bool:
        """Whether its costs have a true zero, so that a change can be a percentage."""
        return not math.isnan(self.gain.relative)

    def counts(self, members: Bools | slice = slice(None)) -> tuple[int, int, int]:
        """Better, worse and same."""
        signs = self.signs[members]
        return int((signs > 0).sum()), int((signs < 0).sum()), int((signs == 0).sum())

    @property
    def typical_run(self) -> Verdict:
        """The verdict that the ranks of single runs would give."""
        if self.effect.low > 0:
            return Verdict.BETTER
        return Verdict.WORSE if self.effect.high < 0 else Verdict.NO_DIFFERENCE


@dataclass
class Comparison:
    """The test's costs, and what they say."""

    plan: TestPlan
    objective: Objective
    instances: list[Instance]
    costs: dict[str, Floats]  # (instances, repeats)
    assessments: dict[str, Assessment]
    barred: set[str]  # by a wrong answer
    baseline: str
    declared_deterministic: bool
    is_timed: bool
    has_portfolio: bool = False

    @classmethod
    def of(cls, job: RecordedJob) -> "Comparison | None":
        """None unless the test is complete."""
        scenario = job.scenario
        plan = scenario.test
        contenders = job.entrants()
        if plan is None or scenario.settings.baseline not in contenders:
            return None
        pairs = job.plan(StageName.TEST)
        if not pairs or (costs := job.costs(contenders.values(), pairs)) is None:
            return None
        sampled = plan.samples_instances
        assessments = {name: job.assessment(one, pairs, over_instances=sampled) for name, one in contenders.items()}
        return cls(
            plan=plan,
            objective=scenario.goal.lead,
            instances=list(plan.instances),
            costs=dict(zip(contenders, by_instance(costs, pairs), strict=True)),
            assessments=assessments,
            barred={name for name, contender in contenders.items() if job.is_barred(contender)},
            baseline=scenario.settings.baseline,
            declared_deterministic=all(one.deterministic for one in assessments.values()),
            is_timed=all(contender.target.times(scenario.goal.lead.measurement) for contender in contenders.values()),
            has_portfolio=any(isinstance(contender, Selector) for contender in contenders.values()),
        )

    @cached_property
    def outcomes(self) -> dict[str, Sequence[Sequence[Outcome]]]:
        """(instances, repeats)."""
        return {name: own.outcomes for name, own in self.assessments.items()}

    @cached_property
    def deterministic(self) -> bool:
        """As declared, or as the test's own repeats show."""
        return self.declared_deterministic or all(one.ignores_seed for one in self.assessments.values())

    @property
    def repeats(self) -> int:
        return int(self.costs[self.baseline].shape[1])

    @property
    def scope(self) -> str:
        return "new_seeds" if self.plan.trained_on else "new_instances"

    @property
    def repeats_training(self) -> bool:
        """A deterministic target on training instances gives the training costs again, which prove nothing."""
        return self.deterministic and self.plan.trained_on > 0

    @cached_property
    def labels(self) -> list[str]:
        return [self.plan.instances.label(instance) for instance in self.instances]

    @cached_property
    def failures(self) -> dict[str, Ints]:
        """On each instance, whether the objective prices them or not."""
        return {
            name: np.array([sum(outcome.failed for outcome in row) for row in rows])
            for name, rows in self.outcomes.items()
        }

    @cached_property
    def times(self) -> dict[str, Times]:
        """If it `is_timed`."""
        return {
            name: Times(
                np.array([list(map(_seconds, row)) for row in rows]),
                np.array([[not outcome.failed for outcome in row] for row in rows]),
            )
            for name, rows in self.outcomes.items()
        }

    def failure_count(self, name: str) -> int:
        return int(self.failures[name].sum())

    @cached_property
    def standings(self) -> dict[str, Standing]:
        return {name: self._standing(name) for name in self.costs if name != self.baseline}

    def _losses(self, name: str) -> tuple[Floats, Floats]:
        return losses(self.objective, self.costs[name]), losses(self.objective, self.costs[self.baseline])

    def judgement(self, name: str, rival: str) -> Judgement:
        found = self.assessments[name].against(self.assessments[rival])
        return barring(found, is_barred=name in self.barred, baseline_is_barred=rival in self.barred)

    def trades_off(self, name: str) -> bool:
        """Whether it is better than the baseline in one objective, and worse in another."""
        is_undecided = self.standings[name].verdict is Verdict.NO_DIFFERENCE
        return is_undecided and self.assessments[name].trades_off(self.assessments[self.baseline])

    def _standing(self, name: str) -> Standing:
        costs = self.costs[name]
        baseline = self.costs[self.baseline]
        paired = PairedCosts(self.objective, costs, baseline)
        judgement = self.judgement(name, self.baseline)
        effect_over_instances = not self.plan.trained_on and len(self.instances) >= MIN_INSTANCES_FOR_EFFECT
        directions, p_values = ranks.rank_sum_test(*self._losses(name))
        p_values = ranks.holm(p_values) if self.plan.holm else p_values
        baseline_mean, own_mean = aggregated(Objective(), paired.both.reshape(2, -1)).tolist()
        return Standing(
            verdict=judgement.verdict,
            gain=judgement.gain,
            by_failures=judgement.by_failures,
            shortfall=paired.shortfall(deterministic=self.deterministic),
            effect=ranks.overall_effect(*self._losses(name), over_instances=effect_over_instances),
            means=(baseline_mean, own_mean),
            aggregates=paired.values(),
            p_values=p_values,
            signs=np.where(self.deterministic | (p_values < SIGNIFICANCE_LEVEL), directions, 0).astype(np.int64),
        )

    def gains(self, name: str) -> Floats:
        """On each instance, in the units of the overall gain. Where only one side ever works, it is infinite."""
        return gains_by_instance(self.objective, self.costs[name], self.costs[self.baseline])

    @property
    def can_tell_instances(self) -> bool:
        """Whether one instance's runs can show a difference."""
        return self.deterministic or self.repeats >= MIN_REPEATS_FOR_SIGNS

    def leads(self, name: str) -> Ints:
        """Its signs; or, where the runs are too few for any, which side is ahead by however little."""
        if self.can_tell_instances:
            return self.standings[name].signs
        return np.sign(np.nan_to_num(self.gains(name))).astype(np.int64)

    def effects(self, name: str) -> Floats:
        """The rank effect on each instance."""
        return np.asarray(ranks.rank_differences(*self._losses(name)).mean(axis=-1))

    @cached_property
    def _ranks(self) -> Floats:
        values = values_by_instance(self.objective, np.stack(list(self.costs.values())))
        return ranks.mid_ranks(losses(self.objective, values))

    @cached_property
    def mean_ranks(self) -> dict[str, float]:
        return dict(zip(self.costs, self._ranks.mean(axis=0).tolist(), strict=True))

    @cached_property
    def friedman(self) -> Friedman | None:
        has_enough = len(self.costs) >= MIN_CONFIGURATIONS_FOR_FRIEDMAN
        return friedman(self._ranks) if has_enough and len(self.instances) >= MIN_INSTANCES_FOR_FRIEDMAN else None

    def sets(self) -> Iterator[tuple[str, str, Bools]]:
        """The sets of instances to count by: a group, the values of the `by` attributes, and who is in it."""
        groups = [(name, np.array(list(map(holds, self.instances)))) for name, holds in self.plan.groups.items()]
        groups.append(("all", np.ones(len(self.instances), bool)))
        labels = np.array([self._attributes(instance) for instance in self.instances])
        for group, members in groups:
            for label in dict.fromkeys(labels[members].tolist()):
                yield group, label, members & (labels == label)

    def _attributes(self, instance: Instance) -> str:
        return " ".join(f"{key}={text_of(instance.attribute(key))}" for key in self.plan.by)


def _seconds(outcome: Outcome) -> float:
    if outcome.cost is not None:
        return outcome.cost
    return outcome.seconds if outcome.status is Status.TIMEOUT else math.nan
