"""The objective on arrays of costs: its value, and several configurations put in order by it."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from tuner.objective.objective import TINY, Objective
from tuner.runs.observations import Observations, Sample
from tuner.runs.run import Name, Pair
from tuner.statistics.arrays import Floats, Ints, empty_is_nan, quantiles, without_rounding_noise
from tuner.statistics.ranks import mid_ranks


def terms_of(objective: Objective, costs: Floats) -> Floats:
    """`Objective.term` of each."""
    return np.log(np.maximum(costs, TINY)) if objective.is_geometric else costs.copy()


def combined(objective: Objective, terms: Floats) -> Floats:
    """`Objective.combine` along the last axis, over the runs that have a cost."""
    if objective.quantile is not None:
        return quantiles(terms, objective.quantile)
    with empty_is_nan():
        return np.asarray(np.nanmean(terms, axis=-1))


def aggregated(objective: Objective, costs: Floats) -> Floats:
    """The objective in the user's units, along the last axis, over the runs that have a cost."""
    value = combined(objective, terms_of(objective, costs))
    return np.exp(value) if objective.is_geometric else value


def comparable(objective: Objective, responses: Floats, values: Floats) -> Floats:
    """A model's predictions on the scale on which the objective adds up. `values` are the same in the user's units."""
    return responses if objective.per_instance else terms_of(objective, values)


def value_on(objective: Objective, costs: Mapping[Pair, float]) -> float | None:
    """The objective over the runs that have a cost; None if none has. In a mean, the instances weigh alike."""
    by_instance = defaultdict(list)
    for (instance, _), cost in costs.items():
        if not math.isnan(cost):
            by_instance[instance].append(objective.term(cost))
    if not by_instance:
        return None
    if not objective.is_average:
        return objective.combine([term for terms in by_instance.values() for term in terms])
    return objective.aggregate_of([objective.combine(terms) for terms in by_instance.values()])


def losses(objective: Objective, costs: Floats) -> Floats:
    """Costs to take ranks of: lower is better, and a failure is worst."""
    return np.where(np.isnan(costs), np.inf, without_rounding_noise(objective.sign * costs))


def best_and_worst(objective: Objective, costs: Floats) -> tuple[Floats, Floats]:
    """Along the last axis."""
    with empty_is_nan():
        lowest = np.nanmin(costs, axis=-1)
        highest = np.nanmax(costs, axis=-1)
    return (highest, lowest) if objective.maximize else (lowest, highest)


def best_so_far(objective: Objective, costs: Floats) -> Floats:
    return np.maximum.accumulate(costs) if objective.maximize else np.minimum.accumulate(costs)


def by_promise(objective: Objective, sample: Sample) -> Ints:
    """Configurations that ran on different instances and seeds; first those whose runs rank best on their instances.

    Each counts as if it also had one middling run, so that one lucky run does not outweigh many good ones.
    """
    configurations, instances, _, costs, *_ = sample
    standings = np.empty(len(costs))
    for instance in np.unique(instances):
        own = instances == instance
        standings[own] = (mid_ranks(losses(objective, costs[own])) - 0.5) / own.sum() - 0.5
    labels, members, counts = np.unique(configurations, return_inverse=True, return_counts=True)
    return np.asarray(labels[np.argsort(np.bincount(members, standings) / (counts + 1), kind="stable")])


def most_promising(objective: Objective, runs: Observations[Name]) -> list[Name]:
    """In that order, the configurations that have had a full run and have given no wrong answer."""
    sample = runs.sample()
    named = zip(runs.configurations, runs.fidelities, strict=True)
    is_allowed = np.array([fidelity is None and one not in runs.barred for one, fidelity in named], bool)
    allowed = sample.take(np.flatnonzero(is_allowed[sample.configurations]))
    return [runs.configurations[number] for number in by_promise(objective, allowed)]
