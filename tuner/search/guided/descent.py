"""Local search on functions drawn from the model. It makes no runs."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.search.settings import Steps
from tuner.space.domains import Code, Values
from tuner.space.neighbourhood import Move, shifted
from tuner.space.sampling import Sampler
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# Far beyond any response, so that a descent never undoes its forced move.
PENALTY = 1e6


class _Candidate(NamedTuple):
    """A configuration, and how it differs from the one that it came from."""

    changes: dict[int, Code]
    configuration: Configuration
    places: Floats


class Descents:
    """One descent for each draw. All draws judge all candidates, so each gains from what the others find.

    A draw with a forced move may not leave that value of that parameter.
    """

    def __init__(
        self,
        steps: Steps,
        sampler: Sampler,
        encoding: Encoding,
        draws: Callable[[Points], Floats],
        forced: Mapping[int, Move],
        rng: Random,
    ) -> None:
        self.seen: dict[Configuration, Floats] = {}  # each candidate's value in each draw
        self._steps = steps
        self._sampler = sampler
        self._encoding = encoding
        self._space = encoding.space
        self._draws = draws
        self._forced = forced
        self._rng = rng

    def optima(self, starts: Mapping[Configuration, Floats]) -> list[Configuration]:
        """One for each draw. The `starts` come with their places, and the best first."""
        forced_starts = (
            self._space.changed(start, {index: code}, self._rng)
            for index, code in self._forced.values()
            for start in itertools.islice(starts, self._steps.starts_per_forced_move)
        )
        candidates = [_Candidate({}, start, places) for start, places in starts.items()]
        candidates += [self._candidate({}, start) for start in filter(None, forced_starts)]
        values = self._values(candidates)
        self._best = [candidates[row] for row in values.argmin(axis=0)]
        self._lowest = values.min(axis=0)
        for step_size in self._steps.sizes:
            self._sweep(step_size)
        return [candidate.configuration for candidate in self._best]

    def _candidate(self, changes: dict[int, Code], configuration: Configuration) -> _Candidate:
        return _Candidate(changes, configuration, self._encoding.places(configuration))

    def _values(self, candidates: Sequence[_Candidate]) -> Floats:
        """(candidates, draws)."""
        values = self._draws(self._encoding.points(np.array([candidate.places for candidate in candidates])))
        for draw, (index, code) in self._forced.items():
            values[[candidate.configuration[index] != code for candidate in candidates], draw] += PENALTY
        self.seen.update(zip((candidate.configuration for candidate in candidates), values, strict=True))
        return values

    def _keep_best(self, candidates: Sequence[_Candidate]) -> Floats:
        values = self._values(candidates)
        for draw, row in enumerate(values.argmin(axis=0).tolist()):
            if values[row, draw] < self._lowest[draw]:
                self._best[draw] = candidates[row]
                self._lowest[draw] = values[row, draw]
        return values

    def _sweep(self, step_size: float) -> None:
        """Try changes of one parameter; then try those that helped together."""
        bases = list(self._best)
        before = self._lowest.copy()
        candidates: list[_Candidate] = []
        rows: dict[Configuration, slice] = {}  # where each base's neighbours lie among the candidates
        for base in {base.configuration: base for base in bases}.values():
            first = len(candidates)
            candidates += self._neighbours(base, step_size)
            rows[base.configuration] = slice(first, len(candidates))
        if not candidates:
            return
        values = self._keep_best(candidates)
        combined = []
        for draw, base in enumerate(bases):
            own = rows[base.configuration]
            combined += self._combinations(base, candidates[own], before[draw] - values[own, draw])
        if combined:
            self._keep_best(combined)

    def _combinations(self, base: _Candidate, neighbours: list[_Candidate], gains: Floats) -> list[_Candidate]:
        """All helpful changes together, and the better half of them. Of two for one parameter, the better wins."""
        helpful = [neighbours[i] for i in np.argsort(gains, kind="stable").tolist() if gains[i] > 0]
        if len(helpful) < 2:
            return []
        found = []
        for chosen in (helpful, helpful[len(helpful) // 2 :]):
            changes = {index: code for neighbour in chosen for index, code in neighbour.changes.items()}
            if (configuration := self._space.changed(base.configuration, changes)) is not None:
                found.append(self._candidate(changes, configuration))
        return found

    def _neighbours(self, base: _Candidate, step_size: float) -> list[_Candidate]:
        domains = {i: values for i, values in self._space.values_in(base.configuration).items() if values.size > 1}
        if not domains:
            return []
        count = min(self._steps.max_moves_per_sweep, self._steps.moves_per_parameter * len(domains))
        indices = self._rng.choices(list(domains), k=count)
        moves = [(index, self._step(domains[index], base.configuration[index], step_size)) for index in indices]
        neighbours = []
        for index, code in dict.fromkeys(moves):
            if code == base.configuration[index]:
                continue
            moved = self._space.changed(base.configuration, {index: code}, self._rng)
            if moved is None:
                neighbours += self._along_rules(base)
                continue
            if self._space.is_watched(index):
                neighbours.append(self._candidate({index: code}, moved))
            else:  # no other place can have changed
                places = base.places.copy()
                places[index] = self._encoding.place(index, domains[index], code)
                neighbours.append(_Candidate({index: code}, moved, places))
        return neighbours

    def _along_rules(self, base: _Candidate) -> list[_Candidate]:
        """Under tight rules most single changes are forbidden, so a step of the sampler's walk stands in."""
        moved = self._sampler.step(base.configuration, self._rng) if self._sampler.is_tight else None
        if moved is None:
            return []
        changes = {i: code for i, code in enumerate(moved) if code is not None and code != base.configuration[i]}
        return [self._candidate(changes, moved)]

    def _step(self, values: Values, code: Code, step_size: float) -> Code:
        """A value nearby or, as often as the step size says, any value."""
        steps = self._steps
        if not values.ordered or values.size <= steps.max_values_without_steps or self._rng.random() < step_size:
            return values.sample(self._rng)
        if self._rng.random() < steps.end_probability:
            return values.at(self._rng.getrandbits(1))
        shift = self._rng.gauss(0, step_size)
        if self._rng.random() < steps.fine_probability:
            shift *= steps.fine_factor
        return shifted(values, code, shift)
