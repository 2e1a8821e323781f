"""One search, driven through ask and tell, and held to its budgets of time."""

import math
import time
from contextlib import closing
from functools import cache, partial

from tuner.context.context import POLL_SECONDS, Context
from tuner.context.observer import Callback, SearchProgress
from tuner.context.replaying import Replay
from tuner.execution.background import Background
from tuner.inputs.errors import RunError
from tuner.journal.recorded_job import STOPPED_BY_CALLBACK
from tuner.journal.records import AskedLine, StoppedLine
from tuner.objective.ranking import value_on
from tuner.runs.progress import Progress
from tuner.runs.run import Outcome, Request, RunKey, with_key
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import USUAL_RUNS
from tuner.search.driver import Planning
from tuner.search.methods import finalists_of, runs_kept_open
from tuner.search.problem import SearchProblem
from tuner.search.strategy import Batch
from tuner.space.space import Configuration
from tuner.targets.steps import SETUP

# Below this, guessing what to run next takes longer than running it.
INSTANT_SECONDS = 0.001
# If this many runs, over this many configurations, fail before any succeeds, the target is broken.
HOPELESS_RUNS = 10
HOPELESS_CONFIGURATIONS = 6
# A wrapper may round its cost and its time differently, by this share or this many seconds.
ROUNDING = 0.01
# While the search plans, the wait for a run is this short, so that a finished plan is soon noticed.
PLANNING_POLL_SECONDS = 0.005
# Run times are uneven, and results are taken in in order. This width for each worker then keeps nearly all busy.
WIDTH_PER_WORKER = 4


class Searching:
    """Carries a search's requests to the workers, and their outcomes to the journal and back to the search."""

    def __init__(self, context: Context, problem: SearchProblem, index: int, callback: Callback | None) -> None:
        self.was_stopped = False  # by the callback
        self._callback = callback
        self._context = context
        self._scenario = scenario = context.recorded.declared
        self._budget = scenario.settings.budget
        self._index = index
        self._problem = problem
        halfway = int(scenario.run_budget if math.isfinite(scenario.run_budget) else USUAL_RUNS) // 2
        self._usable_workers = runs_kept_open(scenario.settings.search.method, problem, halfway)
        self._id = cache(context.id)
        self._under_way: dict[RunKey[int], RunKey[Configuration]] = {}  # the search's key, by the journal's
        self._driver = Replay(context.recorded, context.workspace, context.observer, problem, index).driver()
        self._past = context.workspace.state.searches[index]
        self._has_cost = any(not step.run.outcome.failed for step in self._past.steps)
        self._costs_are_times = all(_cost_is_time(run.outcome) for run in self._past.runs)
        self._origin = time.monotonic() - self._past.elapsed

    def run(self) -> None:
        self._advance()
        if self._past.ending and self._ending():
            if self._past.scenario != self._context.workspace.state.scenario or not self._past.finalists:
                self._record_stop(self._past.ending, self._past.elapsed)
            return
        ending = None
        try:
            with closing(Background()) as background:
                self._driver.plan_beside_runs = partial(self._plan_beside_runs, background)
                ending = self._until_ended()
        finally:
            self._record_stop(ending, self._elapsed())

    def _record_stop(self, ending: str | None, elapsed: float) -> None:
        target_seconds = self._target_seconds()
        self._context.cancel()
        finalists = list(map(self._id, finalists_of(self._driver.strategy, self._problem))) if self._has_cost else []
        self._context.workspace.record(
            StoppedLine(
                search=self._index, elapsed=elapsed, target_seconds=target_seconds, ending=ending, finalists=finalists
            )
        )

    def _until_ended(self) -> str:
        last_shown = -math.inf
        while not (ending := self._ending()):
            self._start_runs(speculate=self._scenario.settings.search.speculate and not self._is_instant())
            self._collect_runs(self._longest_wait())
            self._advance()
            if time.monotonic() - last_shown > POLL_SECONDS and self._share() < 1:
                last_shown = time.monotonic()
                self._show(self._share())
                self._warn_of_idle_workers()
        if not self._past.steps:
            raise RunError("no run finished within the budget; raise it, or set `target.cutoff`")
        if not self._has_cost:
            self._give_up()
        self._show(1.0)
        return ending

    def _is_instant(self) -> bool:
        return self._past.target_seconds < INSTANT_SECONDS * len(self._past.runs)

    def _start_runs(self, *, speculate: bool) -> None:
        """Only runs that are surely needed may wait in a cluster's queue."""
        self._start(self._context.free(), speculate)
        self._start(self._context.free(may_wait=True), speculate=False)

    def _start(self, count: int, speculate: bool) -> None:
        scenario = self._scenario
        shuffle = bool(scenario.target and scenario.target.timed and not scenario.target.has_step(SETUP))
        for key, cap, bounds in self._driver.ask(count, speculate=speculate, shuffle=shuffle):
            instance = scenario.train[key.instance]
            stored = RunKey(self._id(key.configuration), self._context.workspace.instance_id(instance), *key[2:])
            self._under_way[stored] = key
            request = Request(stored, cap if self._costs_are_times else None, bounds)
            self._context.start(request, scenario.contender(key.configuration, key.fidelity), instance)

    def _collect_runs(self, seconds: float) -> None:
        """All are journalled before the search moves, which may take a while."""
        for run in self._context.finished(StageName.SEARCH, seconds, self._index, self._elapsed):
            self._costs_are_times = self._costs_are_times and _cost_is_time(run.outcome)
            self._driver.tell(with_key(run, self._under_way.pop(run.key)))

    def _plan_beside_runs(self, background: Background, planning: Planning) -> Batch | None:
        return planning() if self._is_instant() else background.compute(planning, self._keep_workers_busy)

    def _keep_workers_busy(self) -> bool:
        """False when no run is left to wait for."""
        if not self._lack_of_time():
            self._start_runs(speculate=False)
        if self._under_way:
            self._collect_runs(PLANNING_POLL_SECONDS)
            return True
        return False

    def _warn_of_idle_workers(self) -> None:
        workers = self._context.dispatcher.capacity()
        if workers > self._usable_workers and self._index == 0 and not self._is_instant():
            self._context.observer.warning(
                f"the search's width keeps only about {self._usable_workers} of the {workers} workers busy. "
                f"`search: {{width: {WIDTH_PER_WORKER * workers}}}` uses all; a wider search learns less from each run"
            )
            self._usable_workers = math.inf  # once is enough

    def _advance(self) -> None:
        for run, cap, new_incumbent in self._driver.advance():
            incumbent = None if new_incumbent is None else self._id(new_incumbent)
            self._context.workspace.record(AskedLine(run=run.number, search=self._index, cap=cap, incumbent=incumbent))
            self._has_cost = self._has_cost or not run.outcome.failed
            if not self._has_cost and len(self._past.steps) >= HOPELESS_RUNS:
                tried = {step.run.key.configuration for step in self._past.steps}
                if len(tried) >= min(HOPELESS_CONFIGURATIONS, self._scenario.space.size_bound):
                    self._give_up()
            if self._callback and self._asks_to_stop(self._callback):
                self.was_stopped = True
                return

    def _asks_to_stop(self, callback: Callback) -> bool:
        incumbent = self._driver.strategy.incumbent
        cost = value_on(self._scenario.goal.lead, self._driver.strategy.runs.costs_of(incumbent))
        best = self._scenario.space.values(incumbent)
        state = SearchProgress(len(self._past.steps), self._elapsed(), best, cost)
        try:
            return bool(callback(state))
        except StopIteration:
            return True

    def _give_up(self) -> None:
        advice = " (or list a configuration that works under `start`)"
        self._context.give_up(StageName.SEARCH, len(self._past.steps), self._past.steps[0].run.outcome, advice)

    def _elapsed(self) -> float:
        return round(time.monotonic() - self._origin, 3)

    def _target_seconds(self) -> float:
        return self._past.target_seconds + self._context.dispatcher.seconds_under_way()

    def _ending(self) -> str | None:
        if self.was_stopped:
            return STOPPED_BY_CALLBACK
        return self._driver.ending or self._lack_of_time()

    def _lack_of_time(self) -> str | None:
        if self._budget.time and self._elapsed() >= self._budget.time:
            return "the budget of time is used up"
        if self._budget.target_time and self._target_seconds() >= self._budget.target_time:
            return "the budget of target time is used up"
        return None

    def _longest_wait(self) -> float:
        waits = [POLL_SECONDS]
        if self._budget.time:
            waits.append(self._budget.time - self._elapsed())
        if self._budget.target_time:
            waits.append((self._budget.target_time - self._target_seconds()) / max(self._context.dispatcher.busy, 1))
        return max(min(waits), 0.0)

    def _share(self) -> float:
        return self._scenario.share_of_budget(self._driver.spent, self._elapsed(), self._target_seconds())

    def _show(self, share: float) -> None:
        repeat = self._scenario.settings.search.repeat
        title = f"Search {self._index + 1} of {repeat}" if repeat > 1 else "Search"
        total = None if math.isinf(self._scenario.run_budget) else int(self._scenario.run_budget)
        incumbent = self._scenario.space.values(self._driver.strategy.incumbent)
        progress = Progress(title, round(self._driver.spent), total, share, incumbent, *self._costs_so_far())
        self._context.observer.progress(progress)

    def _costs_so_far(self) -> tuple[float | None, float | None, int | None]:
        """The last three fields of `Progress`. Costs on different instances could not be set side by side."""
        strategy = self._driver.strategy
        objective = self._scenario.goal.lead
        best, default = map(strategy.runs.costs_of, (strategy.incumbent, self._scenario.space.default))
        shared = {instance for instance, _ in best} & {instance for instance, _ in default}
        if not shared:
            return value_on(objective, best), None, None
        best, default = ({pair: cost for pair, cost in own.items() if pair[0] in shared} for own in (best, default))
        count = len(shared) if len(shared) < len(self._scenario.train) else None
        return value_on(objective, best), value_on(objective, default), count


def _cost_is_time(outcome: Outcome) -> bool:
    """An irace runner reports a time beside its cost. If they differ, a run's time says nothing of its losing."""
    return outcome.cost is None or math.isclose(outcome.cost, outcome.seconds, rel_tol=ROUNDING, abs_tol=ROUNDING)
