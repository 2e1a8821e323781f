"""Which of two configurations is better: Sections 3.2 to 4.2 of Hutter, Hoos, Leyton-Brown and Stützle (2009).

Each method is a generator. It yields the runs that it needs, and goes on once they are in the prefixes.
"""

import math
from collections.abc import Generator
from typing import TypeVar

from tuner.runs.run import Request, RunKey
from tuner.search.paramils.prefixes import Prefixes
from tuner.search.problem import SearchProblem
from tuner.search.strategy import MIN_CAP_SECONDS, Batch
from tuner.space.space import Configuration

T = TypeVar("T")
Racing = Generator[Batch, None, T]

BOUND_MULTIPLIER = 2.0  # the paper's bm, of aggressive capping


class Race:
    """The paper's procedure `better`: BasicILS's if there are `fixed_runs`, and else FocusedILS's."""

    def __init__(self, problem: SearchProblem, prefixes: Prefixes, fixed_runs: int | None) -> None:
        self.prefixes = prefixes
        self.fixed_runs = fixed_runs
        self._cap_limit = problem.cap_limit
        self._bonus = 0  # the paper's B

    def better(self, challenger: Configuration, opponent: Configuration) -> Racing[bool]:
        """A tie goes to the challenger, so that the search crosses plateaus."""
        if challenger == opponent:
            return False
        if self.fixed_runs is None:
            return (yield from self._better_focused(challenger, opponent))
        return (
            yield from self._better_basic(challenger, opponent, int(min(self.fixed_runs, self.prefixes.pairs.limit)))
        )

    def _better_basic(self, challenger: Configuration, opponent: Configuration, count: int) -> Racing[bool]:
        """better_N: compare on the first N pairs."""
        prefixes = self.prefixes
        opponent_done = yield from self.extend(opponent, count)
        if not (yield from self.extend(challenger, count, opponent if opponent_done else None)):
            return not opponent_done and prefixes.count(challenger) >= prefixes.count(opponent)
        return not opponent_done or prefixes.compare(challenger, opponent, count) <= 0

    def _better_focused(self, challenger: Configuration, opponent: Configuration) -> Racing[bool]:
        """better_Foc: give runs to the one with fewer until one dominates; a winning challenger gets the bonus."""
        prefixes = self.prefixes
        self._bonus += 2 if prefixes.count(challenger) == prefixes.count(opponent) else 1
        while True:
            count = int(min(prefixes.count(challenger) + 1, prefixes.count(opponent) + 1, prefixes.pairs.limit))
            ahead = prefixes.count(challenger) >= count
            opponent_done = yield from self.extend(opponent, count, challenger if ahead else None)
            if not (yield from self.extend(challenger, count, opponent if opponent_done else None)):
                return not opponent_done  # both were capped after equally many runs: a tie
            order = prefixes.compare(challenger, opponent, count) if opponent_done else -1
            if order <= 0 and prefixes.count(challenger) >= prefixes.count(opponent):
                yield from self.give_bonus(challenger)
                return True
            if order > 0 and prefixes.count(opponent) >= prefixes.count(challenger):
                return False

    def give_bonus(self, configuration: Configuration) -> Racing[None]:
        """As many runs as comparisons began with since the last bonus."""
        bonus = self._bonus
        self._bonus = 0
        yield from self.extend(
            configuration, int(min(self.prefixes.count(configuration) + bonus, self.prefixes.pairs.limit))
        )

    def extend(self, configuration: Configuration, count: int, rival: Configuration | None = None) -> Racing[bool]:
        """Bring a configuration up to `count` runs. False if it was capped on the way."""
        prefixes = self.prefixes
        while (done := prefixes.count(configuration)) < count:
            incumbent_runs = prefixes.count(prefixes.incumbent)
            if configuration == prefixes.incumbent:
                yield self._requests(configuration, done, count)
            elif self._cap_limit is None:
                # The incumbent gets each pair first, so it always has the most runs.
                lead = self._requests(prefixes.incumbent, incumbent_runs, done + 1)
                yield lead + self._requests(configuration, done, max(min(count, incumbent_runs), done + 1))
            elif incumbent_runs <= done:
                yield self._requests(
                    prefixes.incumbent, incumbent_runs, count if rival or self.fixed_runs else done + 1
                )
            elif not (yield from self._capped_run(configuration, min(count, incumbent_runs), rival)):
                return False
        return True

    def _capped_run(self, configuration: Configuration, count: int, rival: Configuration | None) -> Racing[bool]:
        """One run, cut off once the total on `count` pairs must exceed the rival's, or twice the incumbent's."""
        prefixes = self.prefixes
        done = self.prefixes.count(configuration)
        bound = BOUND_MULTIPLIER * prefixes.total(prefixes.incumbent, count)
        if rival is not None:
            bound = min(bound, prefixes.total(rival, count))
        left = math.inf if bound == math.inf else bound - prefixes.total(configuration, done)
        cap = max(left, MIN_CAP_SECONDS)
        if left < 0 or cap <= prefixes.exceeded_cap(configuration):
            return False
        is_below_cutoff = cap < (self._cap_limit or 0)
        yield [Request(RunKey(configuration, *prefixes.pairs[done]), cap if is_below_cutoff else None)]
        return prefixes.count(configuration) > done

    def _requests(self, configuration: Configuration, start: int, stop: int) -> Batch:
        return [Request(RunKey(configuration, *self.prefixes.pairs[i])) for i in range(start, stop)]
