"""Iterated local search: Algorithm 1 of Hutter, Hoos, Leyton-Brown and Stützle (JAIR 36, 2009).

Its loops are turned inside out. Each `move` is one comparison, so the search can be copied between any two.
"""

from collections.abc import Sequence

from tuner.search.paramils.racer import Racer
from tuner.search.paramils.racing import Racing
from tuner.search.problem import SearchProblem
from tuner.space.neighbourhood import Move, moves, random_neighbour
from tuner.space.space import Configuration

RANDOM_STARTS = 10  # the paper's r
PERTURBATION_MOVES = 3  # the paper's s
RESTART_PROBABILITY = 0.01  # the paper's p_restart


class IteratedLocalSearch(Racer):
    """BasicILS(N) with `fixed_runs`, and FocusedILS without."""

    def __init__(self, problem: SearchProblem, fixed_runs: int | None) -> None:
        super().__init__(problem, fixed_runs)
        self._random_starts = RANDOM_STARTS
        self._last_optimum: Configuration | None = None  # θ_ils
        self._descent = 0
        self._moves: Sequence[Move] | None = None  # from the current configuration
        self._tried = 0

    def move(self) -> Racing[None]:
        if self._random_starts:
            self._random_starts -= 1
            yield from self.challenge(self.problem.sampler.sample(self.random()))
        elif (neighbour := self._next_neighbour()) is not None:
            if (yield from self.challenge(neighbour)):  # first improvement
                self._moves = None
        else:
            yield from self._accept()
            self._perturb()

    def _next_neighbour(self) -> Configuration | None:
        """In random order, skipping those that this descent has visited. None at a local optimum."""
        prefixes = self.race.prefixes
        if self._moves is None:
            prefixes.visit(self.current, self._descent)
            self._moves = moves(self.space, self.current, self.random())
            self._tried = 0
        while self._tried < len(self._moves):
            index, code = self._moves[self._tried]
            self._tried += 1
            neighbour = self.space.changed(self.current, {index: code}, self.random() if None in self.current else None)
            if neighbour is not None and prefixes.visit(neighbour, self._descent):
                return neighbour
        return None

    def _accept(self) -> Racing[None]:
        """Keep the new local optimum if it is better than the last one."""
        yield from self.race.give_bonus(self.current)
        if self._last_optimum is None or (yield from self.race.better(self.current, self._last_optimum)):
            self._last_optimum = self.current

    def _perturb(self) -> None:
        """Begin the next descent a few random moves away, after a restart now and then."""
        rng = self.random()
        if self._last_optimum is None or rng.random() < RESTART_PROBABILITY:
            self._last_optimum = self.problem.sampler.sample(rng)
        self.current = self._last_optimum
        for _ in range(PERTURBATION_MOVES):
            self.current = random_neighbour(self.space, self.current, rng)
        self._descent = self._descent + 1
        self._moves = None


class RandomSearch(Racer):
    """The paper's baseline: random configurations challenge the incumbent."""

    def move(self) -> Racing[None]:
        self.current = self.incumbent
        if not (yield from self.challenge(self.problem.sampler.sample(self.random()))):
            # With no local optima to earn a bonus at, one lucky run would otherwise rule for ever.
            yield from self.race.give_bonus(self.incumbent)
