"""What the model of the searches' runs says: which parameters matter, and how good each incumbent was."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tuner.findings.importance import Importance, importances
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.state import SearchState
from tuner.model.effects import Curve, curve
from tuner.model.linear_algebra import one_thread
from tuner.model.surrogate import Surrogate
from tuner.objective.ranking import value_on
from tuner.runs.observations import Observations
from tuner.space.simpler import changes, reset
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# Only the most influential parameters get a curve, which bounds the time.
MAX_CURVES = 100
# A plot could not show more steps.
MAX_INCUMBENTS = 150
# With the search's choice, a handful: enough to show what else works.
MAX_RUNNERS_UP = 4
# A runner-up has had so many runs, or all that there are, so that it is more than the model's guess.
MIN_RUNS_OF_RUNNER_UP = 3


class Estimates(NamedTuple):
    """Some configurations' objective on the training instances, in the user's units, with 95% intervals."""

    values: Floats
    lows: Floats
    highs: Floats


class Trajectory(NamedTuple):
    """One search's incumbents, the default first, each judged by all that is known now."""

    spent: list[int]  # runs, when each took its place; and last the total
    means: Floats  # of the response, less the default's: lower is better
    margins: Floats  # of their 95% intervals
    estimates: Estimates


class Leaders(NamedTuple):
    """The recommended configuration, and then the alternatives."""

    configurations: list[Configuration]
    run_counts: list[int]
    estimates: Estimates


class Contribution(NamedTuple):
    """What one change brings, by the model: the objective with that change undone, and the others kept."""

    parameter: int
    undone: float
    is_clear: bool  # that it is worse so, with 95% confidence


class Explanation:
    """The surrogate of one objective, asked the report's questions."""

    def __init__(
        self, job: RecordedJob, runs: Observations[Configuration], best: Configuration, criterion: int
    ) -> None:
        scenario = job.scenario
        self._objective = scenario.goal.criteria[criterion]
        self._criterion = criterion
        self.surrogate = Surrogate(
            scenario.space, scenario.goal, runs, criterion, is_noisy=not scenario.is_deterministic
        )
        self._job = job
        self._best = best
        self._runs = runs
        self._pair_count = len(job.scenario.train) if job.scenario.is_deterministic else math.inf

    @cached_property
    def curves(self) -> list[Curve]:
        """The most important first."""
        return [one.curve for one in self.importances]

    @cached_property
    def importances(self) -> list[Importance]:
        surrogate = self.surrogate
        posterior = surrogate.posterior
        indices = np.argsort(-posterior.influence(), kind="stable")[:MAX_CURVES].tolist()
        with one_thread():
            found = [curve(posterior, surrogate.encoding, index, surrogate.tried, self._best) for index in indices]
        return importances(list(filter(None, found)), surrogate, self._objective)

    def trajectory(self, search: SearchState) -> Trajectory:
        successions = list(search.incumbents().items())
        stride = math.ceil(len(successions) / MAX_INCUMBENTS) or 1
        incumbents = {0: self._job.scenario.space.default}  # by the runs spent
        for spent, number in reversed(successions[::-stride]):  # thinned from the end, so that the last is kept
            if configuration := self._job.configuration(number):
                incumbents[spent] = configuration
        distinct = list(dict.fromkeys(incumbents.values()))
        means, margins = self.surrogate.differences(distinct, with_own_runs=True)
        rows = [distinct.index(configuration) for configuration in incumbents.values()]
        estimates = Estimates(*(column[rows] for column in self._estimates(distinct)))
        return Trajectory([*incumbents, len(search.steps)], means[rows], margins[rows], estimates)

    def contributions(self, configuration: Configuration) -> tuple[float, list[Contribution]]:
        """Its own objective by the model, and each of its changes that can be undone alone, the largest first."""
        space = self._job.scenario.space
        undone = {reset(space, configuration, [index]): index for index in changes(space, configuration)[:MAX_CURVES]}
        listed = [configuration, *(one for one in undone if one and one != configuration)]
        losses, margins = self.surrogate.differences(listed, with_own_runs=False)
        values = self.surrogate.posterior.objective_at(self.surrogate.own_responses(listed[:1])[0] + losses).tolist()
        order = np.argsort(-losses[1:], kind="stable") + 1
        return values[0], [Contribution(undone[listed[row]], values[row], losses[row] > margins[row]) for row in order]

    def leaders(self, named: Sequence[Configuration]) -> Leaders:
        """These, and then the best of the others."""
        enough = min(MIN_RUNS_OF_RUNNER_UP, self._pair_count)
        others = (one for one in self.surrogate.best_first() if one not in named and self._runs.count(one) >= enough)
        allowed = (one for one in others if not any(map(math.isnan, self._runs.costs_of(one).values())))
        chosen = [*named, *itertools.islice(allowed, MAX_RUNNERS_UP)]
        return Leaders(chosen, list(map(self._runs.count, chosen)), self._estimates(chosen))

    def _estimates(self, configurations: list[Configuration]) -> Estimates:
        """By the model, since configurations ran on different instances; but exactly for one that had every run."""
        means, margins = self.surrogate.own_responses(configurations)
        values, *ends = (self.surrogate.posterior.objective_at(means + side * margins) for side in (0, -1, 1))
        lows, highs = np.sort(ends, axis=0)
        for row, configuration in enumerate(configurations):
            if self._runs.count(configuration) >= self._pair_count:
                exact = value_on(self._objective, self._runs.costs_of(configuration, self._criterion))
                values[row] = lows[row] = highs[row] = math.nan if exact is None else exact
        return Estimates(values, lows, highs)
