"""Whether a search has come far enough: to a goal, or beyond an earlier incumbent. It is judged on training runs."""

import math
from collections import defaultdict

import numpy as np
from scipy import special

from tuner.objective.comparator import Comparator
from tuner.objective.failures import CostsByPair, Failures
from tuner.objective.objective import Objective

# Fewer runs say nothing of their own noise.
MIN_RUNS = 3
# Of many instances, a configuration must have run on so many before it can have reached a goal.
MIN_INSTANCES = 10
# A goal is reached with this confidence, so that a lucky run does not end the search.
CONFIDENCE = 0.95


def reaches(objective: Objective, costs: CostsByPair, goal: float, instance_count: int, pair_count: float) -> bool:
    """`pair_count` is how many runs a configuration can have. With them all, its objective is known exactly."""
    if not costs or any(map(math.isnan, costs.values())):
        return False
    terms = {pair: objective.term(cost) for pair, cost in costs.items()}
    shortfall = objective.sign * (objective.combine(list(terms.values())) - objective.term(goal))
    if len(costs) >= pair_count or shortfall > 0:
        return shortfall <= 0
    excesses = defaultdict(list)  # by instance; below zero is better than the goal
    for (instance, _), term in terms.items():
        excesses[instance].append(objective.sign * (term - objective.term(goal)))
    if len(costs) < MIN_RUNS or len(excesses) < min(instance_count, MIN_INSTANCES):
        return False
    pooled = np.concatenate(list(excesses.values()))
    if objective.quantile is not None and np.ptp(pooled):
        needed_share = 1 - objective.quantile if objective.maximize else objective.quantile
        return bool(special.bdtrc(int((pooled <= 0).sum()) - 1, len(pooled), needed_share) < 1 - CONFIDENCE)
    mean = np.mean([np.mean(own) for own in excesses.values()])  # instances have had unequal numbers of runs
    unseen_share = 1 - len(pooled) / pair_count
    standard_error = pooled.std(ddof=1) * math.sqrt(unseen_share / len(pooled))
    return bool(mean + special.stdtrit(len(pooled) - 1, CONFIDENCE) * standard_error <= 0)


def improves(objective: Objective, new: CostsByPair, old: CostsByPair, pair_count: float, least: float = 0.0) -> bool:
    """False only if their shared runs show no gain of `least` beyond one standard error: equals take turns by noise."""
    shared = [pair for pair in new if pair in old]
    if len(shared) < min(MIN_RUNS, pair_count) or objective.per_instance:
        return True
    is_exact = len(shared) >= pair_count
    raised = {pair: new[pair] + objective.worsening(least) for pair in shared}
    if is_exact or Failures.on_shared_pairs(new, old).excess() or not objective.is_average:
        return Comparator(objective).is_better(raised, old, is_exact=is_exact)
    gains = np.array([objective.sign * (objective.term(old[pair]) - objective.term(raised[pair])) for pair in shared])
    gains = gains[~np.isnan(gains)]
    return len(gains) < MIN_RUNS or bool(gains.mean() > gains.std(ddof=1) / math.sqrt(len(gains)))
