"""A history, read in the terms of a scenario. The stages and the findings both look their runs up here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import canonical, describe, restore
from tuner.journal.file import JOURNAL
from tuner.journal.history import History, SearchHistory
from tuner.objective.assessment import Assessment
from tuner.runs.fidelity import price
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, RunKey, Status
from tuner.scenario.scenario import Contender, Scenario, build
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

    def search_id(self, configuration: Configuration) -> int | None:
        """Its id in a search, which has neither the fixed values nor the target."""
        values = self.scenario.space.values(configuration)
        return self.history.configuration_ids.get((None, canonical(describe(values))))

    def contender_id(self, contender: Contender) -> int | None:
        target = self.history.scenario.targets[contender.owner]
        return self.history.configuration_ids.get((target, canonical(describe(contender.values))))

    def is_barred(self, contender: Contender) -> bool:
        """Whether it has given a wrong answer since the search, which keeps its own account."""
        number = self.contender_id(contender)
        wrong = (run for run in self.history.runs if run.outcome.status is Status.WRONG)
        return any(run.key.configuration == number and self.history.runs.find(run.key) is run for run in wrong)

    def outcomes(self, contender: Contender, pairs: PlannedPairs) -> list[Outcome | None]:
        """None where a run has not been made."""
        number = self.contender_id(contender) or 0
        keys = (RunKey(number, self.history.instance_ids.get(instance.key, 0), seed) for instance, seed in pairs)
        return [run and run.outcome for run in map(self.history.runs.find, keys)]

    def assessment(self, contender: Contender, pairs: PlannedPairs, *, over_instances: bool) -> Assessment:
        """The pairs go round the instances, and all their runs have been made."""
        outcomes = list(filter(None, self.outcomes(contender, pairs)))
        count = _instance_count(pairs)
        rows = [outcomes[row::count] for row in range(count)]
        return Assessment(self.scenario.goal, rows, over_instances, contender.target.deterministic)

    def on_training(self, contender: Contender, pairs: PlannedPairs) -> Assessment:
        """Of all training instances, of which the pairs may have a sample."""
        return self.assessment(contender, pairs, over_instances=_instance_count(pairs) < len(self.scenario.train))

    def costs(self, contenders: Iterable[Contender], pairs: PlannedPairs) -> Floats | None:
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
