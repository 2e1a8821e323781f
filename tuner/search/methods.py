"""The search methods by name."""

import math
from collections.abc import Sequence

from tuner.model.linear_algebra import one_thread
from tuner.objective.front import Point
from tuner.search.guided.planner import Planner
from tuner.search.guided.schedule import Schedule
from tuner.search.guided.strategy import GuidedSearch
from tuner.search.paramils.iterated_local_search import IteratedLocalSearch, RandomSearch
from tuner.search.problem import SearchProblem
from tuner.search.strategy import Strategy
from tuner.search.trade_offs.planner import TradeOffPlanner
from tuner.space.space import Configuration

# Raise one when that method would ask for other runs. An older journal is then handed over, not replayed.
SEARCH_VERSIONS = {"guided": 2, "focused": 1, "basic": 1, "random": 1}
# Unless it is set, BasicILS's N is the number of instances, within these: the paper's usual N is 100.
MIN_BASIC_RUNS = 10
MAX_BASIC_RUNS = 100


def strategy_for(method: str, problem: SearchProblem) -> Strategy:
    if problem.portfolio_size:
        from tuner.search.portfolio.strategy import PortfolioSearch  # scikit-learn is an extra

        return PortfolioSearch(problem)
    if method == "guided":
        with one_thread():
            return GuidedSearch(problem, Planner(problem) if problem.goal.is_plain else TradeOffPlanner(problem))
    if method == "random":
        return RandomSearch(problem, problem.runs_per_configuration)
    if method == "basic":
        usual_runs = min(max(problem.instance_count, MIN_BASIC_RUNS), MAX_BASIC_RUNS)
        return IteratedLocalSearch(problem, problem.runs_per_configuration or usual_runs)
    return IteratedLocalSearch(problem, None)


def front_found(strategy: Strategy) -> Sequence[Point[Configuration]]:
    """With the point to use first. Empty unless the goal has limits or several objectives."""
    return strategy.front() if isinstance(strategy, GuidedSearch) else ()


def finalists_of(strategy: Strategy) -> list[Configuration]:
    return [point.configuration for point in front_found(strategy)] or [strategy.incumbent]


def runs_kept_open(method: str, problem: SearchProblem, planned: int) -> float:
    """How many workers a search can keep busy after so many runs. Those that race fill any number by speculating."""
    if problem.width or method != "guided":
        return problem.width or math.inf
    return Schedule(None, not problem.deterministic).most_open(planned)
