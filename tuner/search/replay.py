"""Brings a new search to where an earlier one of the same problem had come."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from tuner.runs.fidelity import price
from tuner.search.driver import Advance, Driver
from tuner.search.methods import strategy_for
from tuner.search.problem import SearchProblem
from tuner.search.strategy import SeenRuns
from tuner.space.space import Configuration

# A longer search takes a second or more to replay, so the strategy is first asked whether it can skip ahead.
MAX_STEPS_WITHOUT_SKIPPING = 60


class Handover(NamedTuple):
    """The first steps were another method's, or another release's, and ended with this incumbent."""

    steps: int
    incumbent: Configuration


def replayed(
    method: str, problem: SearchProblem, advances: Sequence[Advance | None], handover: Handover | None = None
) -> Driver | None:
    """None if the search would now ask for something else. An advance is None if its run has left the problem."""
    if len(advances) > MAX_STEPS_WITHOUT_SKIPPING:
        driver = _attempt(method, problem, advances, handover, skipping=True)
        if driver:
            return driver
    return _attempt(method, problem, advances, handover, skipping=False)


def _attempt(
    method: str,
    problem: SearchProblem,
    advances: Sequence[Advance | None],
    handover: Handover | None,
    *,
    skipping: bool,
) -> Driver | None:
    strategy = strategy_for(method, problem)
    done = 0
    if handover:
        done = handover.steps
        strategy.adopt(_seen(problem, advances[:done]), handover.incumbent)
    if skipping:
        changes = (advance and advance.new_incumbent for advance in advances[done:])
        incumbents = itertools.accumulate(changes, lambda last, new: new or last, initial=strategy.incumbent)
        done += strategy.skip(_seen(problem, advances[done:]), list(incumbents)[1:])
    runs = [advance.run for advance in advances[:done] if advance]
    spent = (
        done - len(runs) + sum(price(run.key, problem.fidelity, run.outcome.status, run.outcome.curve) for run in runs)
    )
    driver = Driver(strategy, problem, done, spent)
    return driver if all(advance and driver.replay(advance) for advance in advances[done:]) else None


def _seen(problem: SearchProblem, advances: Sequence[Advance | None]) -> SeenRuns:
    return [problem.goal.observe(run.key, run.outcome, cap) for run, cap, _ in filter(None, advances)]
