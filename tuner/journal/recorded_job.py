"""A journal's state, read in the terms of a scenario. The stages and the findings both look their runs up here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import canonical, describe, restore
from tuner.journal.file import JOURNAL
from tuner.journal.reading import read_state
from tuner.journal.records import PortfolioLine, ScenarioLine, SimplifiedLine
from tuner.journal.state import JournalState, SearchState
from tuner.objective.assessment import Assessment
from tuner.runs.fidelity import price
from tuner.runs.instances import Instance, Instances
from tuner.runs.observations import Observations
from tuner.runs.run import Outcome, Pair, RunKey, RunRecord, Status, with_key
from tuner.runs.seeds import StageName
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import Contender, Entrant, Scenario, Selector, build
from tuner.selection.rule import Rule
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# A search that ended so goes on when it is asked again.
STOPPED_BY_CALLBACK = "the callback asked it to stop"
# The keys of a scenario that have no say in what its searches find.
_AFTER_THE_SEARCH = ("test", "compare", "baseline", "workers")

PlannedPairs = Sequence[tuple[Instance, int]]  # each with its seed


@dataclass(frozen=True)
class RecordedJob:
    """A job as far as its journal goes."""

    state: JournalState
    declared: Scenario
    folder: Path
    _recognised: dict[int | None, Configuration | None] = field(default_factory=dict, init=False)

    @classmethod
    def read(cls, folder: Path) -> "RecordedJob":
        state = read_state(folder)
        folder = folder.parent if folder.name == JOURNAL else folder
        try:
            return cls(state, build(restore(state.scenario.scenario)), folder)
        except Invalid as fault:
            raise InputError(f"{folder / JOURNAL}: its scenario is damaged: {fault}; restore it from a copy") from None

    @property
    def scenario(self) -> Scenario:
        """As it is declared, unless the runs have shown that its target is not deterministic."""
        return self.declared.as_noisy if self.state.noise and self.state.noise.is_noisy else self.declared

    def configuration(self, number: int | None) -> Configuration | None:
        """The one with this id, if the space still has it."""
        if number is not None and number not in self._recognised:
            self._recognised[number] = self.scenario.space.recognise(self.state.configurations[number])
        return self._recognised.get(number)

    @property
    def searches(self) -> list[SearchState]:
        wanted = self.scenario.settings.search.repeat if self.scenario.target else 0
        return [search for index, search in sorted(self.state.searches.items()) if index < wanted]

    @property
    def spent(self) -> float:
        """The searches' runs, each short one counting as its share of a full one."""
        runs = (step.run for search in self.searches for step in search.steps)
        return sum(price(key, self.scenario.fidelity, outcome.status, outcome.curve) for _, key, outcome, _ in runs)

    def in_space(self, run: RunRecord[int]) -> RunRecord[Configuration] | None:
        """The run as a search names it. None if its configuration, instance or fidelity has left the scenario."""
        key = self.key_in_space(run.key)
        return key and with_key(run, key)

    def key_in_space(self, key: RunKey[int]) -> RunKey[Configuration] | None:
        configuration = self.configuration(key.configuration)
        position = self.scenario.train.positions.get(self.state.instance_keys[key.instance])
        fidelity = self.scenario.fidelity
        has_length = key.fidelity is None or (fidelity and key.fidelity < fidelity.full)
        if configuration is None or position is None or not has_length:
            return None
        return RunKey(configuration, position, *key[2:])

    @property
    def enqueued(self) -> list[tuple[int, Configuration]]:
        """As a `SearchProblem` has them."""
        found = ((line.planned, self.configuration(line.configuration)) for line in self.state.enqueued)
        return [(planned, configuration) for planned, configuration in found if configuration]

    def training_runs(self) -> list[RunRecord[Configuration]]:
        """The full runs that the searches asked for. Of one that was capped and made again, the later counts."""
        asked = {step.run.key: step.run for search in self.searches for step in search.steps}
        return [run for run in map(self.in_space, asked.values()) if run and run.key.fidelity is None]

    def observations(self) -> Observations[Configuration]:
        """The table of those runs."""
        observe = self.scenario.goal.observe
        return Observations(
            observe(key, outcome, outcome.cap if outcome.status is Status.CAPPED else None)
            for _, key, outcome, _ in self.training_runs()
        )

    def training_costs(self, configuration: Configuration) -> dict[Pair, float]:
        """The first objective's, in the searches' runs and in the fresh ones after them."""
        objective = self.scenario.goal.lead
        runs = [run for run in self.training_runs() if run.key.configuration == configuration]
        costs = {run.key.pair: objective.cost(run.outcome) for run in runs if run.outcome.status is not Status.CAPPED}
        number = self.later_id(configuration)
        for _, key, outcome, stage in self.state.runs:
            position = self.scenario.train.positions.get(self.state.instance_keys[key.instance])
            if key.configuration == number and stage is not StageName.TEST and position is not None:
                costs[position, key.seed] = objective.cost(outcome)
        return costs

    def finalists(self, search: SearchState) -> list[Configuration]:
        """What it puts forward, the one to use first. Until it stops, that is its incumbent."""
        found = list(map(self.configuration, search.finalists)) or [self.configuration(search.incumbent)]
        return list(filter(None, found)) or [self.scenario.space.default]

    @property
    def winners(self) -> list[Configuration]:
        return [self.finalists(search)[0] for search in self.searches]

    @property
    def is_settled(self) -> bool:
        """Whether the searches have ended and chosen under this very scenario, in whichever release."""
        now = _searched(self.state.scenario)
        has_ended = [
            search.ending not in (None, STOPPED_BY_CALLBACK) and search.scenario and _searched(search.scenario) == now
            for search in self.searches
        ]
        return self.found is not None and len(has_ended) == self.scenario.settings.search.repeat and all(has_ended)

    def plan(self, stage: StageName) -> PlannedPairs | None:
        """The runs of a stage that has finished. None also if its instances are no longer the scenario's."""
        scenario = self.scenario
        instances = scenario.test.instances if stage is StageName.TEST and scenario.test else scenario.train
        if (plan := self.state.plans.get(stage)) is None:
            return None
        keys = {number: self.state.instance_keys[number] for number, _ in plan.pairs}
        is_whole = stage is not StageName.TEST or list(keys.values()) == list(instances.positions)
        if not is_whole or not instances.positions.keys() >= set(keys.values()):
            return None
        by_id = {number: instances[instances.positions[key]] for number, key in keys.items()}
        return [(by_id[number], seed) for number, seed in plan.pairs]

    @property
    def found(self) -> Configuration | None:
        """The searches' choice. None until they are over."""
        return self.configuration(self.state.tuned.configuration) if self.state.tuned and self.searches else None

    @property
    def tuned(self) -> Configuration | None:
        """Its simplified form, which is the one to test. None until that is known."""
        record = self.tuned_line
        return self.configuration(record.configuration) if record and self.searches else None

    @property
    def tuned_line(self) -> SimplifiedLine | None:
        """Where simplifying does not apply, the searches' choice stands in."""
        found = self.state.tuned
        if found is None or StageName.SIMPLIFICATION.word not in self.state.skipped:
            return self.state.simplified
        return SimplifiedLine(configuration=found.configuration, usage=found.usage, default_usage=found.default_usage)

    @property
    def portfolio(self) -> PortfolioLine | None:
        """None until it is learnt."""
        record = self.state.portfolio
        is_wanted = self.scenario.settings.portfolio and self.tuned
        return record if record and is_wanted and all(map(self.configuration, record.members)) else None

    @property
    def rule(self) -> Rule | None:
        record = self.portfolio
        return Rule(record.rule) if record and record.rule else None

    def choices(self, instances: Instances) -> dict[str, int]:
        """The member that the rule picks, by key, for each of these instances whose features are known."""
        features = self.state.features
        rule = self.rule
        keys = [key for key in instances.positions if features and key in features.rows]
        if not (rule and features and keys):
            return {}
        return dict(zip(keys, rule.choices(features.names, [features.rows[key] for key in keys]), strict=True))

    def entrants(self) -> dict[str, Entrant]:
        """What the test compares, by name."""
        scenario = self.scenario
        entrants: dict[str, Entrant] = {**scenario.contenders(self.tuned)}
        record = self.portfolio
        features = self.state.features
        if record and features and scenario.test:
            members = [scenario.contender(one) for one in map(self.configuration, record.members) if one]
            if len(choices := self.choices(scenario.test.instances)) == len(scenario.test.instances):
                entrants[PORTFOLIO] = Selector(members, choices, features.seconds)
        return entrants

    def best_ids(self) -> set[int]:
        """Of what the job puts forward, in its searches and after them. With no search, that is all it compares."""
        state = self.state
        numbers = [search.finalists[0] if search.finalists else search.incumbent for search in self.searches]
        numbers += [line.configuration for line in (state.tuned, state.simplified) if line]
        numbers += state.front.candidates[1:] if state.front and self.scenario.goal.is_front else []
        numbers += state.portfolio.members if state.portfolio else []
        numbers += [self.later_id(self.configuration(number)) for number in numbers]
        numbers += [] if self.searches else map(self.contender_id, self.scenario.contenders(None).values())
        return set(filter(None, numbers))

    def later_id(self, configuration: Configuration | None) -> int | None:
        """A configuration has one id in the search, and this other one in the stages after it."""
        return None if configuration is None else self.contender_id(self.scenario.contender(configuration))

    def merged_ids(self) -> dict[int, int]:
        """For every id, the one that stands for its configuration: the later one, where there are two."""
        state = self.state
        tuned = self.scenario.space.index
        merged = {number: number for number in state.configurations}
        for later in (number for (target, _), number in state.configuration_ids.items() if target):
            values = {name: value for name, value in state.configurations[later].items() if name in tuned}
            earlier = state.configuration_ids.get((None, canonical(values)))
            if earlier and self.searches and self.later_id(self.configuration(earlier)) == later:
                merged[earlier] = later
        return merged

    def contender_id(self, contender: Contender) -> int | None:
        target = self.state.scenario.targets[contender.owner]
        return self.state.configuration_ids.get((target, canonical(describe(contender.values))))

    def is_barred(self, entrant: Entrant) -> bool:
        """Whether it has given a wrong answer since the search, which keeps its own account."""
        numbers = set(map(self.contender_id, entrant.members))
        wrong = (run for run in self.state.runs if run.outcome.status is Status.WRONG)
        return any(run.key.configuration in numbers and self.state.runs.find(run.key) is run for run in wrong)

    def outcomes(self, entrant: Entrant, pairs: PlannedPairs) -> list[Outcome | None]:
        """None where a run has not been made."""
        if isinstance(entrant, Selector):
            return self._outcomes_of_choices(entrant, pairs)
        number = self.contender_id(entrant) or 0
        keys = (RunKey(number, self.state.instance_ids.get(instance.key, 0), seed) for instance, seed in pairs)
        return [run and run.outcome for run in map(self.state.runs.find, keys)]

    def _outcomes_of_choices(self, selector: Selector, pairs: PlannedPairs) -> list[Outcome | None]:
        """Each with the time that its instance's features took."""
        by_member = [self.outcomes(member, pairs) for member in selector.members]
        outcomes = []
        for place, (instance, _) in enumerate(pairs):
            outcome = by_member[selector.choices[instance.key]][place]
            seconds = selector.feature_seconds.get(instance.key, 0.0)
            outcomes.append(
                outcome and self.scenario.goal.lead.delayed(outcome, seconds, selector.target.limits.cutoff)
            )
        return outcomes

    def assessment(self, contender: Entrant, pairs: PlannedPairs, *, over_instances: bool) -> Assessment:
        """The pairs go round the instances, and all their runs have been made."""
        outcomes = list(filter(None, self.outcomes(contender, pairs)))
        count = _instance_count(pairs)
        rows = [outcomes[row::count] for row in range(count)]
        deterministic = contender.target.deterministic and not self.scenario.has_timed_limit
        return Assessment(self.scenario.goal, rows, over_instances, deterministic)

    def on_training(self, contender: Contender, pairs: PlannedPairs) -> Assessment:
        """Of all training instances, of which the pairs may have a sample."""
        return self.assessment(contender, pairs, over_instances=_instance_count(pairs) < len(self.scenario.train))

    def costs(self, contenders: Iterable[Entrant], pairs: PlannedPairs) -> Floats | None:
        """(contenders, pairs), in which a failure is NaN unless the objective prices it. None if a run is missing."""
        rows = []
        for contender in contenders:
            outcomes = self.outcomes(contender, pairs)
            if None in outcomes:
                return None
            rows.append([self.scenario.goal.lead.cost(outcome) for outcome in outcomes if outcome])
        return np.array(rows)


def _searched(line: ScenarioLine) -> tuple[dict[str, Any], str]:
    return {key: value for key, value in line.scenario.items() if key not in _AFTER_THE_SEARCH}, line.train


def by_instance(costs: Floats, pairs: PlannedPairs) -> Floats:
    """(contenders, instances, repeats), from the costs on pairs that go round the instances."""
    return costs.reshape(len(costs), -1, _instance_count(pairs)).transpose(0, 2, 1)


def _instance_count(pairs: PlannedPairs) -> int:
    return len({instance.position for instance, _ in pairs})
