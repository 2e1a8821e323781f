"""The search for a portfolio as a `Strategy`. It works in cycles, each planned from the runs before it."""

import itertools
import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from tuner.model.linear_algebra import one_thread
from tuner.runs.observations import Observation, Observations
from tuner.runs.run import Request, RunKey, Status
from tuner.search.guided.strategy import CHECKED_RUNS, GuidedSearch
from tuner.search.pairs import Pairs
from tuner.search.parts import parts_for
from tuner.search.portfolio.filling import missing_runs, useful
from tuner.search.portfolio.groups import groups_of
from tuner.search.portfolio.probes import most_promising_first, with_probes
from tuner.search.portfolio.table import MAX_CANDIDATES, OPENING_PAIRS, LossTable
from tuner.search.problem import SearchProblem
from tuner.search.strategy import SPACE_USED_UP, Batch, SeenRuns
from tuner.space.space import Configuration

# A cycle's runs: at least the first number, and one for so many runs before it.
LISTED_CYCLE = 16, 10
GENERAL_CYCLE = 30, 4
SPLIT_CYCLE = 80, 2
# Until groups show, the table gets so many probes, and then this share of each cycle.
PROBES = 4
SHARE_OF_PROBES = 0.2
# One more probe joins whenever the runs have grown by this factor, in case the others were ill chosen.
GROWTH_PER_PROBE = 3
# Of a split cycle, these shares go to the groups and to the table. The rest goes to the search for a single best.
SHARE_OF_GROUPS = 0.4
SHARE_OF_TABLE = 0.45
# A group needs so many of a cycle's runs to move, and to show its result on the table's opening.
RUNS_PER_GROUP = 25
MAX_GROUPS = 8
# Until then, a listed space's incumbent is settled after every run, since the budget may end within a cycle.
EARLY_RUNS = 64


class _Cycle(NamedTuple):
    """Its length, and the groups that get a search of their own in it."""

    runs: int
    groups: Sequence[frozenset[int]] = ()
    runs_of_probes: int = 0

    @property
    def runs_of_groups(self) -> int:
        return int(SHARE_OF_GROUPS * self.runs) if self.groups else 0


class PortfolioSearch:
    """A small space is listed, and all runs fill the table of losses. In a larger one, guided searches take turns.

    The incumbent is the single best configuration.
    """

    def __init__(self, problem: SearchProblem) -> None:
        self.ending: str | None = None
        self.incumbent = problem.space.default
        self._problem = problem
        self._pairs = Pairs(problem)
        self._listed = listed_configurations(problem)
        self.runs = Observations[Configuration]()
        self._biased: set[RunKey[Configuration]] = set()  # made where a configuration was meant to do well
        self._left_for_groups = 0
        self._search: GuidedSearch | None = None  # whose turn it is
        self._is_general = False
        self._is_ending_turn = False

    @property
    def overlap(self) -> int:
        return self._search.overlap if self._search and not self._is_ending_turn else 0

    def checkpoint(self) -> None:
        """The next cycle depends on every result, so it cannot be guessed."""

    def step(self) -> Iterator[Batch]:
        start = len(self.runs)
        cycle = self._next_cycle()
        self._left_for_groups = cycle.runs_of_groups
        if self._listed:
            table = self._table()
            self._settle_incumbent(table)
            yield self._filling(table, self._listed, useful(table), cycle.runs)
        else:
            yield from self._split(cycle) if cycle.groups else self._probe(cycle.runs_of_probes)
            yield from self._turn(None, start + cycle.runs - len(self.runs))
        if len(self.runs) == start:
            self.ending = SPACE_USED_UP

    def record(self, run: Observation[Configuration]) -> None:
        self._note(run)
        if self._search:
            self._search.record(run)
            self.incumbent = self._search.incumbent if self._is_general else self.incumbent
        is_barred = run.status is Status.WRONG and run.key.configuration == self.incumbent
        if is_barred or (self._listed and len(self.runs) <= EARLY_RUNS):
            self._settle_incumbent(self._table())

    def adopt(self, runs: SeenRuns, incumbent: Configuration) -> None:
        for run in runs:
            self._note(run)
        self.incumbent = incumbent

    def skip(self, runs: SeenRuns, incumbents: Sequence[Configuration]) -> int:
        """To the start of a late cycle."""
        seen = 0
        while seen + (cycle := self._next_cycle()).runs + CHECKED_RUNS <= len(runs):
            self._left_for_groups = cycle.runs_of_groups
            self.adopt(runs[seen : seen + cycle.runs], incumbents[seen + cycle.runs - 1])
            seen += cycle.runs
        return seen

    def _note(self, run: Observation[Configuration]) -> None:
        self.runs.add(run)
        if self._left_for_groups:
            self._left_for_groups -= 1
            self._biased.add(run.key)

    def _next_cycle(self) -> _Cycle:
        def length(least: int, runs_per_run: int) -> int:
            return max(least, len(self.runs) // runs_per_run, self._problem.width or 0)

        if self._listed:
            return _Cycle(length(*LISTED_CYCLE))
        features = self._problem.features
        most = min(self._problem.portfolio_size or 1, length(*SPLIT_CYCLE) // RUNS_PER_GROUP, MAX_GROUPS)
        usual = length(*GENERAL_CYCLE)
        if not self.runs or most < 2 or not (features and features.columns):
            return _Cycle(usual)
        table = self._table()
        if groups := groups_of(self._problem, table, most):
            return _Cycle(length(*SPLIT_CYCLE), groups)
        if len(self.runs) < 2 * GENERAL_CYCLE[0]:
            return _Cycle(PROBES * OPENING_PAIRS, runs_of_probes=PROBES * OPENING_PAIRS)
        return _Cycle(usual, runs_of_probes=int(SHARE_OF_PROBES * usual))

    def _probe(self, runs: int) -> Iterator[Batch]:
        if not runs:
            return
        table = self._table()
        wanted = PROBES + max(int(math.log(len(self.runs) / GENERAL_CYCLE[0], GROWTH_PER_PROBE)), 0)
        proven = useful(table)[: PROBES - 1] or [self.incumbent]
        probes = with_probes(self._problem, self.runs, proven, wanted - max(len(table.candidates), 1))
        yield self._filling(table, probes, probes, runs)

    def _split(self, cycle: _Cycle) -> Iterator[Batch]:
        specialists = []
        for group in cycle.groups:
            specialists.append((yield from self._turn(group, cycle.runs_of_groups // len(cycle.groups))))
        table = self._table()
        proven = useful(table)[: len(cycle.groups) + 1]
        runs = int(SHARE_OF_TABLE * cycle.runs)
        yield self._filling(table, [*specialists, *proven, self.incumbent], [*specialists, *proven], runs)

    def _filling(
        self, table: LossTable, everyone: Sequence[Configuration], favoured: Sequence[Configuration], runs: int
    ) -> Batch:
        keys = missing_runs(self._pairs, self.runs, everyone, favoured, table.pair_count)
        return list(map(Request, itertools.islice(keys, runs)))

    def _turn(self, group: frozenset[int] | None, runs: int) -> Generator[Batch, None, Configuration]:
        """A guided search on a group, or on all instances, goes on from the runs there. Returns its incumbent."""
        self._search = search = self._resumed(group)
        self._is_general = group is None
        while runs > 0 and search.ending is None:
            self._is_ending_turn = False
            batch: Batch = []
            for request in next(search.step()):
                if (known := self.runs.find(request.key)) and not known.is_capped:
                    search.record(known)
                elif len(batch) < runs:
                    batch.append(request)
            runs -= len(batch)
            self._is_ending_turn = runs == 0
            yield batch
        self._search = None
        self.incumbent = search.incumbent if group is None else self.incumbent
        return search.incumbent

    def _resumed(self, group: frozenset[int] | None) -> GuidedSearch:
        problem = replace(self._problem, group=group)

        def counts(key: RunKey[Configuration]) -> bool:
            return key not in self._biased if group is None else key.instance in group

        runs = [run for run in self.runs if counts(run.key) or run.status is Status.WRONG]
        search = GuidedSearch(problem, parts_for(problem))
        start = self.incumbent if group is None else most_promising_first(problem, Observations(runs))[0]
        search.adopt(runs, start)
        return search

    def _table(self) -> LossTable:
        with one_thread():
            return LossTable(self._problem, self._pairs, self.runs)

    def _settle_incumbent(self, table: LossTable) -> None:
        ranked = table.best_first() if table.candidates else most_promising_first(self._problem, self.runs)
        self.incumbent = ranked[0]


def listed_configurations(problem: SearchProblem) -> list[Configuration]:
    """With the default first. Empty if there are more than the table holds."""
    space = problem.space
    first = list(itertools.islice(space.everything(), MAX_CANDIDATES + 1)) if math.isfinite(space.size_bound) else []
    return list(dict.fromkeys([space.default, *first])) if 0 < len(first) <= MAX_CANDIDATES else []
