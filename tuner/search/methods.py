"""The search methods by name."""

from tuner.search.guided.strategy import GuidedSearch
from tuner.search.paramils.iterated_local_search import IteratedLocalSearch, RandomSearch
from tuner.search.problem import SearchProblem
from tuner.search.strategy import Strategy

# Raise this when any method would ask for other runs. An older journal is then handed over, not replayed.
SEARCH_VERSION = 1
# Unless it is set, BasicILS's N is the number of instances, within these: the paper's usual N is 100.
MIN_BASIC_RUNS = 10
MAX_BASIC_RUNS = 100


def strategy_for(method: str, problem: SearchProblem) -> Strategy:
    if method == "guided":
        return GuidedSearch(problem)
    if method == "random":
        return RandomSearch(problem, problem.runs_per_configuration)
    if method == "basic":
        usual_runs = min(max(problem.instance_count, MIN_BASIC_RUNS), MAX_BASIC_RUNS)
        return IteratedLocalSearch(problem, problem.runs_per_configuration or usual_runs)
    return IteratedLocalSearch(problem, None)
