"""The search methods by name."""

import math
from collections.abc import Sequence
from dataclasses import replace

from tuner.objective.front import Point
from tuner.search.guided.schedule import Schedule
from tuner.search.guided.strategy import GuidedSearch
from tuner.search.paramils.iterated_local_search import IteratedLocalSearch, RandomSearch
from tuner.search.parts import parts_for
from tuner.search.problem import SearchProblem
from tuner.search.settings import Rounds
from tuner.search.strategy import Strategy
from tuner.space.space import Configuration

# Raise one when that method would ask for other runs. An older journal is then handed over, not replayed.
SEARCH_VERSIONS = {"guided": 4, "focused": 2, "basic": 2, "random": 2}
# Unless it is set, BasicILS's N is the number of instances, within these: the paper's usual N is 100.
MIN_BASIC_RUNS = 10
MAX_BASIC_RUNS = 100


def strategy_for(method: str, problem: SearchProblem) -> Strategy:
    if problem.portfolio_size:
        from tuner.search.portfolio.strategy import PortfolioSearch  # scikit-learn is an extra

        return PortfolioSearch(problem)
    if method == "guided":
        return GuidedSearch(problem, parts_for(problem))
    if method == "random":
        return RandomSearch(problem, problem.runs_per_configuration)
    if method == "basic":
        usual_runs = min(max(problem.instance_count, MIN_BASIC_RUNS), MAX_BASIC_RUNS)
        return IteratedLocalSearch(problem, problem.runs_per_configuration or usual_runs)
    return IteratedLocalSearch(problem, None)


def front_found(strategy: Strategy, problem: SearchProblem) -> Sequence[Point[Configuration]]:
    """The best that the runs support, with the point to use first. Empty where that is simply the incumbent.

    Another method's races may not have unseated the default yet. The guided search's model then judges its runs.
    """
    if isinstance(strategy, GuidedSearch):
        return strategy.finalists()
    if strategy.incumbent != problem.space.default and problem.goal.is_plain:
        return ()
    judge = GuidedSearch(replace(problem, history=()), parts_for(problem))
    judge.adopt(list(strategy.runs), strategy.incumbent)
    return judge.finalists()


def finalists_of(strategy: Strategy, problem: SearchProblem) -> list[Configuration]:
    return [point.configuration for point in front_found(strategy, problem)] or [strategy.incumbent]


def runs_kept_open(method: str, problem: SearchProblem, planned: int) -> float:
    """How many workers a search can keep busy after so many runs. Those that race fill any number by speculating."""
    if problem.width or method != "guided":
        return problem.width or math.inf
    return Schedule(Rounds(), None).most_open(planned)
