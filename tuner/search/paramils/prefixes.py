"""Each configuration's running totals along the shared pairs, and which configuration is the incumbent."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field

from tuner.objective.comparator import Comparator, Series
from tuner.runs.observations import Observation
from tuner.runs.run import Status
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration

_Mark = tuple[int, float, int]  # an entry's number of costs, its `exceeded_cap` and its `descent`


@dataclass(slots=True)
class _Entry:
    """What is known of one configuration."""

    costs: Series = field(default_factory=Series)
    exceeded_cap: float = 0.0  # the next run is known to take longer than this
    descent: int = -1  # the last descent that visited it

    def mark(self) -> _Mark:
        return len(self.costs.terms), self.exceeded_cap, self.descent

    def as_of(self, mark: _Mark) -> "_Entry":
        count, exceeded_cap, descent = mark
        return _Entry(self.costs.prefix(count), exceeded_cap, descent)


class Prefixes:
    """An index of the table of runs, by which prefixes compare in constant time. It forks cheaply, for speculation."""

    def __init__(self, problem: SearchProblem, pairs: Pairs, incumbent: Configuration) -> None:
        self.pairs = pairs
        self.incumbent = incumbent
        self.recorded = 0
        self._objective = problem.goal.lead
        self._default = problem.space.default
        self._comparator = Comparator(self._objective)
        self._entries: dict[Configuration, _Entry] = {}
        self._marks: dict[Configuration, _Mark] = {}  # of entries changed since the checkpoint
        self._original: Prefixes | None = None  # set in a fork

    def checkpoint(self) -> Callable[[], "Prefixes"]:
        """Lists only grow, so their lengths are enough to go back. A fork copies an entry when it first needs it."""
        self._marks = {}
        incumbent = self.incumbent
        recorded = self.recorded

        def fork() -> Prefixes:
            twin = copy.copy(self)
            twin.incumbent = incumbent
            twin.recorded = recorded
            twin._entries = {}
            twin._marks = {}
            twin._original = self
            return twin

        return fork

    def _entry(self, configuration: Configuration) -> _Entry:
        entry = self._entries.get(configuration)
        if entry is None:
            entry = _Entry()
            if self._original and (original := self._original._entries.get(configuration)):
                entry = original.as_of(self._original._marks.get(configuration, original.mark()))
            self._entries[configuration] = entry
        return entry

    def _entry_to_change(self, configuration: Configuration) -> _Entry:
        entry = self._entry(configuration)
        self._marks.setdefault(configuration, entry.mark())
        return entry

    def count(self, configuration: Configuration) -> int:
        """The paper's N(θ)."""
        return len(self._entry(configuration).costs.terms)

    def total(self, configuration: Configuration, count: int) -> float:
        """The summed cost of a prefix; infinite if a run in it failed."""
        return self._entry(configuration).costs.total(count)

    def exceeded_cap(self, configuration: Configuration) -> float:
        return self._entry(configuration).exceeded_cap

    def visit(self, configuration: Configuration, descent: int) -> bool:
        """Whether this is the descent's first visit."""
        entry = self._entry_to_change(configuration)
        is_first = entry.descent != descent
        entry.descent = descent
        return is_first

    def record(self, run: Observation[Configuration]) -> None:
        """A configuration with as many runs as the incumbent, and a lower cost, takes its place."""
        self.append(run)
        configuration = run.key.configuration
        if self._is_barred(self.incumbent):
            self._replace_incumbent()
        if run.is_capped or configuration == self.incumbent:
            return
        count = self.count(configuration)
        if count == self.count(self.incumbent) and self.compare(configuration, self.incumbent, count) < 0:
            self.incumbent = configuration

    def _is_barred(self, configuration: Configuration) -> bool:
        return self._entry(configuration).costs.is_barred

    def _replace_incumbent(self) -> None:
        """By the best of those that have the most runs and gave no wrong answer, as soon as there is one."""
        allowed = [other for other in self._entries if self.count(other) and not self._is_barred(other)]
        count = max(map(self.count, allowed), default=0)
        longest = sorted((other for other in allowed if self.count(other) == count), key=repr)
        for other in longest:
            if other == longest[0] or self.compare(other, self.incumbent, count) < 0:
                self.incumbent = other

    def append(self, run: Observation[Configuration]) -> None:
        self.recorded += 1
        entry = self._entry_to_change(run.key.configuration)
        if run.is_capped:
            entry.exceeded_cap = run.cap or 0.0
            return
        entry.exceeded_cap = 0.0
        (cost,) = run.values
        entry.costs.append(self._objective.term(cost))
        entry.costs.is_barred |= run.status is Status.WRONG
        if self._original is None:  # a fork's costs are guesses, and it shares the comparator
            self._comparator.observe(run.key.instance, cost, is_default=run.key.configuration == self._default)

    def compare(self, first: Configuration, second: Configuration, count: int) -> int:
        """-1 if `first` is better on the first `count` pairs, 1 if `second` is, and 0 for a tie."""
        first_costs = self._entry(first).costs
        second_costs = self._entry(second).costs
        is_exact = count >= self.pairs.limit
        return self._comparator.order(first_costs, second_costs, count, self.pairs.__getitem__, is_exact=is_exact)
