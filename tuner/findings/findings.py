"""All that can be said of a result folder, worked out when it is first needed."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from tuner.findings.comparison import Comparison, Standing
from tuner.findings.convergence import Convergence
from tuner.findings.explanation import Explanation
from tuner.findings.portfolio import Portfolio
from tuner.findings.recommendation import Recommendation, recommend
from tuner.journal.confirmation import Confirmation
from tuner.journal.recorded_job import RecordedJob, by_instance
from tuner.model.surrogate import can_be_modelled, thinned
from tuner.objective.assessment import Assessment
from tuner.objective.gain import Gain, PairedCosts
from tuner.objective.objective import Objective
from tuner.objective.ranking import value_on
from tuner.runs.observations import Observations
from tuner.runs.run import RunRecord, Status
from tuner.runs.seeds import StageName
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import DEFAULT, TUNED, Contender
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats


class FreshTrainingRuns(NamedTuple):
    """Configurations on the same training runs, which the search never saw. The first is the default."""

    objective: Objective
    names: list[str]
    configurations: list[Configuration | None]
    costs: Floats  # (configurations, instances, repeats)
    assessments: list[Assessment]

    def gain(self, row: int) -> Gain:
        """Over the default, on these instances."""
        return PairedCosts(self.objective, self.costs[row], self.costs[0]).gain(over_instances=False)


class Findings:
    """A recorded job that no longer changes, and what follows from it."""

    def __init__(self, job: RecordedJob) -> None:
        self.job = job
        self.state = job.state
        self.scenario = job.scenario
        self.folder = job.folder
        self.searches = job.searches
        self.winners = job.winners
        self.found = job.found
        self.tuned = job.tuned

    @cached_property
    def best(self) -> Configuration:
        """The searches' choice, unless it has given a wrong answer since."""
        if self.found and self.job.is_barred(self.scenario.contender(self.found)):
            return self.scenario.space.default
        return self.found or (self.winners[0] if self.winners else self.scenario.space.default)

    @property
    def best_cost(self) -> float | None:
        """Its objective on the training runs that it had."""
        return value_on(self.scenario.goal.lead, self.training.costs_of(self.best))

    @cached_property
    def training_costs(self) -> dict[str, tuple[float, int]]:
        """Of the tuned configuration and the default: the objective over all their training runs, and how many."""
        names = {self.tuned or self.best: "tuned configuration"} | {self.scenario.space.default: DEFAULT}
        found = {}
        for configuration, name in names.items():
            costs = self.job.training_costs(configuration) if self.searches else {}
            if (value := value_on(self.scenario.goal.lead, costs)) is not None:
                found[name] = value, len(costs)
        return found

    @property
    def usage(self) -> str | None:
        return self.state.tuned.usage if self.state.tuned and self.found == self.best else None

    @cached_property
    def recommendation(self) -> Recommendation:
        return recommend(self.job, self.best, self.comparison, self.assessments)

    @cached_property
    def portfolio(self) -> Portfolio | None:
        """None unless the scenario asks for one, and it is learnt."""
        if (record := self.job.portfolio) is None:
            return None
        usage = self.usage or (self.state.tuned.default_usage if self.state.tuned else None)
        return Portfolio(self.job, record, (self.best, usage), self.comparison)

    @property
    def subject(self) -> str:
        """The name of what the verdict is about."""
        return PORTFOLIO if self.comparison and self.comparison.has_portfolio else TUNED

    @cached_property
    def confirmation(self) -> Confirmation | None:
        """None unless the goal has limits or several objectives, and the searches are over."""
        return Confirmation.of(self.job)

    @property
    def candidate_usages(self) -> dict[Configuration | None, str]:
        record = self.state.front
        return dict(zip(map(self.job.configuration, record.candidates), record.usages, strict=True)) if record else {}

    @cached_property
    def assessments(self) -> dict[str, Assessment]:
        """By name, from the best runs that there are: the test's, or fresh training runs, or the search's."""
        if self.comparison:
            return self.comparison.assessments
        named = {DEFAULT: self.scenario.space.default, TUNED: self.best}
        if self.confirmation:
            return {name: self.confirmation.assessments[one] for name, one in named.items()}
        found = {}
        for name, one in named.items() if self.scenario.goal.is_plain else ():
            if outcomes := [[run.outcome] for run in self.training_runs if run.key.configuration == one]:
                found[name] = Assessment(self.scenario.goal, outcomes, True, self.scenario.is_deterministic)
        return found

    @cached_property
    def contender_names(self) -> dict[int | None, str]:
        """By id. A tuned configuration that equals the default shares its runs and its id."""
        named = reversed(self.scenario.contenders(self.tuned).items())
        return {self.job.contender_id(contender): name for name, contender in named}

    @cached_property
    def failures(self) -> list[RunRecord[int]]:
        return [run for run in self.state.runs if run.outcome.failed]

    @cached_property
    def run_counts(self) -> dict[str, int]:
        stages = Counter(run.stage for run in self.state.runs)
        searches = self.state.searches.values()
        rare = {stage.word: stages[stage] for stage in (StageName.SIMPLIFICATION, StageName.REFERENCE)}
        rare["short"] = sum(run.key.fidelity is not None for run in self.state.runs)
        rare["retried"] = len(self.state.retried)
        return {
            "search": sum(len(search.steps) for search in searches),
            "extra": sum(search.extra_runs for search in searches),
            **{stage.word: stages[stage] for stage in (StageName.TEST, StageName.VALIDATION, StageName.ABLATION)},
            "failed": len(self.failures),
            "capped": sum(run.outcome.status is Status.CAPPED for run in self.state.runs),
            **{kind: count for kind, count in rare.items() if count},
        }

    @cached_property
    def training_runs(self) -> list[RunRecord[Configuration]]:
        return self.job.training_runs()

    @cached_property
    def training(self) -> Observations[Configuration]:
        return self.job.observations()

    @cached_property
    def sampled_training(self) -> Observations[Configuration]:
        """As many of its configurations as a model holds."""
        return thinned(self.training, [self.scenario.space.default, *self.winners])

    @cached_property
    def explanation(self) -> Explanation | None:
        """None if there are too few runs to say anything."""
        return self.explanation_of(0)

    def explanation_of(self, criterion: int) -> Explanation | None:
        runs = self.sampled_training
        return Explanation(self.job, runs, self.best, criterion) if can_be_modelled(runs) else None

    @cached_property
    def comparison(self) -> Comparison | None:
        """None unless the test is complete."""
        return Comparison.of(self.job) if self.run_counts["test"] else None

    @cached_property
    def convergence(self) -> Convergence | None:
        """None unless the test's runs have traces."""
        found = self.comparison and Convergence(self.comparison)
        return found if found and found.traces else None

    @property
    def standing(self) -> Standing | None:
        """Of the subject against the baseline."""
        comparison = self.comparison
        return comparison.standings.get(self.subject) if comparison and not comparison.repeats_training else None

    @cached_property
    def validation(self) -> FreshTrainingRuns | None:
        """The default, the named configurations and the winners of repeated searches."""
        if len(self.winners) < 2 or not self.scenario.goal.is_plain:
            return None
        named = list(self.scenario.contenders(None).items())
        named += [(f"search {i}", self.scenario.contender(winner)) for i, winner in enumerate(self.winners, start=1)]
        return self._fresh_runs(named, StageName.VALIDATION)

    @cached_property
    def ablation(self) -> FreshTrainingRuns | None:
        """The steps from the default to the tuned configuration."""
        if (record := self.state.ablation) is None:
            return None
        path = [self.job.configuration(number) for number in record.path]
        if None in path or path[-1] != self.tuned:
            return None
        named = [(str(i), self.scenario.contender(step)) for i, step in enumerate(path) if step]
        return self._fresh_runs(named, StageName.ABLATION)

    def _fresh_runs(self, named: list[tuple[str, Contender]], stage: StageName) -> FreshTrainingRuns | None:
        pairs = self.job.plan(stage)
        if pairs is None or (costs := self.job.costs([contender for _, contender in named], pairs)) is None:
            return None
        names = [name for name, _ in named]
        configurations = [contender.configuration for _, contender in named]
        assessments = [self.job.on_training(contender, pairs) for _, contender in named]
        return FreshTrainingRuns(self.scenario.goal.lead, names, configurations, by_instance(costs, pairs), assessments)
