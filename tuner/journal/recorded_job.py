"""A history, read in the terms of a scenario. The stages and the findings both look their runs up here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import canonical, describe, restore
from tuner.journal.file import JOURNAL
from tuner.journal.history import History, SearchHistory
from tuner.journal.records import PortfolioLine
from tuner.objective.assessment import Assessment
from tuner.runs.fidelity import price
from tuner.runs.instances import Instance, Instances
from tuner.runs.run import Outcome, RunKey, Status
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import Contender, Entrant, Scenario, Selector, build
from tuner.selection.rule import Rule
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

PlannedPairs = Sequence[tuple[Instance, int]]  # each with its seed


@dataclass(frozen=True)
class RecordedJob:
    """A job as far as its journal goes."""

    history: History
    scenario: Scenario
    folder: Path

    @classmethod
    def read(cls, folder: Path) -> "RecordedJob":
        history = History.read(folder)
        folder = folder.parent if folder.name == JOURNAL else folder
        try:
            return cls(history, build(restore(history.scenario.scenario)), folder)
        except Invalid as fault:
            raise InputError(f"{folder / JOURNAL}: its scenario is damaged: {fault}; restore it from a copy") from None

    def configuration(self, number: int | None) -> Configuration | None:
        """The one with this id, if the space still has it."""
        return None if number is None else self.scenario.space.recognise(self.history.configurations[number])

    @property
    def searches(self) -> list[SearchHistory]:
        wanted = self.scenario.settings.search.repeat if self.scenario.target else 0
        return [search for index, search in sorted(self.history.searches.items()) if index < wanted]

    @property
    def spent(self) -> float:
        """The searches' runs, each short one counting as its share of a full one."""
        return sum(price(step.run.key, self.scenario.fidelity) for search in self.searches for step in search.steps)

    @property
    def winners(self) -> list[Configuration]:
        """Each search's incumbent."""
        return [self.configuration(search.incumbent) or self.scenario.space.default for search in self.searches]

    @property
    def found(self) -> Configuration | None:
        """The searches' choice. None until they are over."""
        return self.configuration(self.history.tuned.configuration) if self.history.tuned and self.searches else None

    @property
    def tuned(self) -> Configuration | None:
        """Its simplified form, which is the one to test. None until that is known."""
        simplified = self.history.simplified
        return self.configuration(simplified.configuration) if simplified and self.searches else None

    @property
    def portfolio(self) -> PortfolioLine | None:
        """None until it is learnt."""
        record = self.history.portfolio
        is_wanted = self.scenario.settings.portfolio and self.tuned
        return record if record and is_wanted and all(map(self.configuration, record.members)) else None

    @property
    def rule(self) -> Rule | None:
        record = self.portfolio
        return Rule(record.rule) if record and record.rule else None

    def choices(self, instances: Instances) -> dict[str, int]:
        """The member that the rule picks, by key, for each of these instances whose features are known."""
        features = self.history.features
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
        features = self.history.features
        if record and features and scenario.test:
            members = [scenario.contender(one) for one in map(self.configuration, record.members) if one]
            if len(choices := self.choices(scenario.test.instances)) == len(scenario.test.instances):
                entrants[PORTFOLIO] = Selector(members, choices, features.seconds)
        return entrants

    def search_id(self, configuration: Configuration) -> int | None:
        """Its id in a search, which has neither the fixed values nor the target."""
        values = self.scenario.space.values(configuration)
        return self.history.configuration_ids.get((None, canonical(describe(values))))

    def contender_id(self, contender: Contender) -> int | None:
        target = self.history.scenario.targets[contender.owner]
        return self.history.configuration_ids.get((target, canonical(describe(contender.values))))

    def is_barred(self, entrant: Entrant) -> bool:
        """Whether it has given a wrong answer since the search, which keeps its own account."""
        numbers = set(map(self.contender_id, entrant.members))
        wrong = (run for run in self.history.runs if run.outcome.status is Status.WRONG)
        return any(run.key.configuration in numbers and self.history.runs.find(run.key) is run for run in wrong)

    def outcomes(self, entrant: Entrant, pairs: PlannedPairs) -> list[Outcome | None]:
        """None where a run has not been made."""
        if isinstance(entrant, Selector):
            return self._outcomes_of_choices(entrant, pairs)
        number = self.contender_id(entrant) or 0
        keys = (RunKey(number, self.history.instance_ids.get(instance.key, 0), seed) for instance, seed in pairs)
        return [run and run.outcome for run in map(self.history.runs.find, keys)]

    def _outcomes_of_choices(self, selector: Selector, pairs: PlannedPairs) -> list[Outcome | None]:
        """Each with the time that its instance's features took."""
        by_member = [self.outcomes(member, pairs) for member in selector.members]
        outcomes = []
        for place, (instance, _) in enumerate(pairs):
            outcome = by_member[selector.choices[instance.key]][place]
            seconds = selector.feature_seconds.get(instance.key, 0.0)
            outcomes.append(
                outcome and self.scenario.objective.delayed(outcome, seconds, selector.target.limits.cutoff)
            )
        return outcomes

    def assessment(self, contender: Entrant, pairs: PlannedPairs, *, over_instances: bool) -> Assessment:
        """The pairs go round the instances, and all their runs have been made."""
        outcomes = list(filter(None, self.outcomes(contender, pairs)))
        count = _instance_count(pairs)
        rows = [outcomes[row::count] for row in range(count)]
        return Assessment(self.scenario.goal, rows, over_instances, contender.target.deterministic)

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
            rows.append([self.scenario.objective.cost(outcome) for outcome in outcomes if outcome])
        return np.array(rows)


def by_instance(costs: Floats, pairs: PlannedPairs) -> Floats:
    """(contenders, instances, repeats), from the costs on pairs that go round the instances."""
    return costs.reshape(len(costs), -1, _instance_count(pairs)).transpose(0, 2, 1)


def _instance_count(pairs: PlannedPairs) -> int:
    return len({instance.position for instance, _ in pairs})
