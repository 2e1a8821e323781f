"""What the methods that race pairs of configurations share: the prefixes, given starts, and a used-up space."""

import copy
import itertools
from collections.abc import Callable, Iterator, Sequence
from random import Random

from tuner.objective.ranking import most_promising
from tuner.runs.observations import Observation, Observations
from tuner.runs.run import RunKey
from tuner.search.pairs import Pairs
from tuner.search.paramils.prefixes import Prefixes
from tuner.search.paramils.racing import Race, Racing
from tuner.search.problem import SearchProblem
from tuner.search.strategy import MAX_SWEEP, ONLY_ONE_CONFIGURATION, SPACE_USED_UP, Batch, SeenRuns
from tuner.space.space import Configuration

# After this many steps in a row that need no run, the search looks whether anything is left.
MAX_IDLE_STEPS = 500
# It first tries this many random configurations, which in a large space is quicker than listing it.
RANDOM_PROBES = 50


class Racer:
    """A `Strategy`, once a subclass says how to `move`. Attributes are replaced, not changed: copies are cheap."""

    overlap = 0

    def __init__(self, problem: SearchProblem, fixed_runs: int | None) -> None:
        self.problem = problem
        self.space = problem.space
        self.race = Race(problem, Prefixes(problem, Pairs(problem), problem.space.default), fixed_runs)
        self.current = problem.space.default
        self.ending: str | None = None
        self.runs = Observations[Configuration]()
        # These methods have no model, so a history gives them a start and no more.
        from_history = (one for runs in problem.history for one in most_promising(problem.goal.lead, runs)[:1])
        self._starts = (*problem.starts, *from_history)
        self._steps = 0
        self._idle_steps = 0

    @property
    def incumbent(self) -> Configuration:
        return self.race.prefixes.incumbent

    def move(self) -> Racing[None]:
        raise NotImplementedError

    def random(self) -> Random:
        """This step's random numbers."""
        return self.problem.random("step", self._steps)

    def challenge(self, challenger: Configuration) -> Racing[bool]:
        """Race against the current configuration, and move to the winner."""
        won = yield from self.race.better(challenger, self.current)
        if won:
            self.current = challenger
        return won

    def step(self) -> Iterator[Batch]:
        before = self.race.prefixes.recorded
        self._steps += 1
        if not before:
            yield from self.race.extend(self.current, 1)
        elif self._starts:
            start = self._starts[0]
            self._starts = self._starts[1:]
            yield from self.challenge(start)
        elif self._idle_steps < MAX_IDLE_STEPS:
            yield from self.move()
        else:
            yield from self._find_work()
        self._idle_steps = self._idle_steps + 1 if self.race.prefixes.recorded == before else 0

    def _find_work(self) -> Racing[None]:
        """Race the incumbent against anything that still needs a run; failing that, use more seeds, or end."""
        race = self.race
        rng = self.random()
        before = race.prefixes.recorded
        probes = (self.problem.sampler.sample(rng) for _ in range(RANDOM_PROBES))
        for challenger in itertools.chain(probes, itertools.islice(self.space.everything(), MAX_SWEEP)):
            yield from race.better(challenger, self.incumbent)
            if race.prefixes.recorded > before:
                return
        if len(list(itertools.islice(self.space.everything(), 2))) < 2:
            self.ending = ONLY_ONE_CONFIGURATION
        elif race.prefixes.count(self.incumbent) >= race.prefixes.pairs.limit:
            self.ending = SPACE_USED_UP
        else:
            race.fixed_runs = race.fixed_runs and 2 * race.fixed_runs
            count = min(2 * race.prefixes.count(self.incumbent), race.prefixes.pairs.limit)
            yield from race.extend(self.incumbent, int(count))

    def record(self, run: Observation[Configuration]) -> None:
        self.runs.add(run)
        self.race.prefixes.record(run)

    def checkpoint(self) -> Callable[[], "Racer"]:
        own_state = self.__dict__.copy()
        race_state = self.race.__dict__.copy()
        fork_prefixes = self.race.prefixes.checkpoint()

        def fork() -> Racer:
            twin = copy.copy(self)
            twin.__dict__.update(own_state, race=copy.copy(self.race), runs=Observations())
            twin.race.__dict__.update(race_state, prefixes=fork_prefixes())
            return twin

        return fork

    def skip(self, runs: SeenRuns, incumbents: Sequence[Configuration]) -> int:
        """Racing is quick to replay."""
        return 0

    def adopt(self, runs: SeenRuns, incumbent: Configuration) -> None:
        """The incumbent's pairs begin the list. Every configuration keeps the prefix of it that it has."""
        for run in runs:
            self.runs.add(run)
        pairs = list(self.runs.costs_of(incumbent))
        self.race.prefixes = Prefixes(self.problem, Pairs(self.problem, pairs), incumbent)
        for configuration in self.runs.measured:
            found = (self.runs.find(RunKey(configuration, *pair)) for pair in pairs)
            for run in filter(None, itertools.takewhile(lambda one: one and one.is_whole, found)):
                self.race.prefixes.append(run)
        self.current = incumbent
        self._steps = len(runs)
