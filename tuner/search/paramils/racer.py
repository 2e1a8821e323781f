"""What the methods that race pairs of configurations share: the ledger, given starts, and a used-up space."""

import copy
import itertools
from collections.abc import Callable, Iterator, Sequence
from random import Random

from tuner.objective.objective import Cost, Objective
from tuner.objective.ranking import most_promising
from tuner.objective.response import sample_of
from tuner.runs.earlier import EarlierRuns
from tuner.runs.run import Request, RunKey
from tuner.search.pairs import Pairs
from tuner.search.paramils.ledger import Ledger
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
        self.race = Race(problem, Ledger(problem.objective, Pairs(problem), problem.space.default), fixed_runs)
        self.current = problem.space.default
        self.ending: str | None = None
        self._starts = (*problem.starts, *(_best_of(runs, problem.objective) for runs in problem.history))
        self._steps = 0
        self._idle_steps = 0

    @property
    def incumbent(self) -> Configuration:
        return self.race.ledger.incumbent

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
        before = self.race.ledger.recorded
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
        self._idle_steps = self._idle_steps + 1 if self.race.ledger.recorded == before else 0

    def _find_work(self) -> Racing[None]:
        """Race the incumbent against anything that still needs a run; failing that, use more seeds, or end."""
        race = self.race
        rng = self.random()
        before = race.ledger.recorded
        probes = (self.problem.sampler.sample(rng) for _ in range(RANDOM_PROBES))
        for challenger in itertools.chain(probes, itertools.islice(self.space.everything(), MAX_SWEEP)):
            yield from race.better(challenger, self.incumbent)
            if race.ledger.recorded > before:
                return
        if len(list(itertools.islice(self.space.everything(), 2))) < 2:
            self.ending = ONLY_ONE_CONFIGURATION
        elif race.ledger.count(self.incumbent) >= race.ledger.pairs.limit:
            self.ending = SPACE_USED_UP
        else:
            race.fixed_runs = race.fixed_runs and 2 * race.fixed_runs
            count = min(2 * race.ledger.count(self.incumbent), race.ledger.pairs.limit)
            yield from race.extend(self.incumbent, int(count))

    def record(self, request: Request[Configuration], cost: Cost) -> None:
        self.race.ledger.record(request, cost)

    def checkpoint(self) -> Callable[[], "Racer"]:
        own_state = self.__dict__.copy()
        race_state = self.race.__dict__.copy()
        fork_ledger = self.race.ledger.checkpoint()

        def fork() -> Racer:
            twin = copy.copy(self)
            twin.__dict__.update(own_state, race=copy.copy(self.race))
            twin.race.__dict__.update(race_state, ledger=fork_ledger())
            return twin

        return fork

    def skip(self, runs: SeenRuns, incumbents: Sequence[Configuration]) -> int:
        """Racing is quick to replay."""
        return 0

    def adopt(self, runs: SeenRuns, incumbent: Configuration) -> None:
        """The incumbent's pairs begin the list. Every configuration keeps the prefix of it that it has."""
        costs = {request.key: cost for request, cost in runs if cost is not None}
        pairs = [key.pair for key in costs if key.configuration == incumbent]
        self.race.ledger = Ledger(self.problem.objective, Pairs(self.problem, pairs), incumbent)
        for configuration in dict.fromkeys(key.configuration for key in costs):
            keys = (RunKey(configuration, *pair) for pair in pairs)
            for key in itertools.takewhile(costs.__contains__, keys):
                self.race.ledger.append(Request(key), costs[key])
        self.current = incumbent
        self._steps = len(runs)


def _best_of(runs: EarlierRuns, objective: Objective) -> Configuration:
    """These methods have no model, so a history gives them a start and no more."""
    (ids, instances, _, costs), configurations = sample_of(runs)
    return configurations[most_promising(objective, ids, instances, costs)]
