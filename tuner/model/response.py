"""Costs become the responses that a model is fitted to: comparable across instances, close to normal, lower better."""

from typing import NamedTuple

import numpy as np

from tuner.model.units import Units
from tuner.objective.objective import Objective
from tuner.objective.penalties import Penalties
from tuner.runs.observations import Sample
from tuner.statistics.arrays import MAX_EXPONENT, Bools, Floats, Ints
from tuner.statistics.shrinkage import group_moments

# A failure lies this many deviations beyond the worst success, so that the model steers clear of it.
FAILURE_MARGIN = 1.0
# A success beyond this many deviations is an outlier, and failures need not lie beyond that too.
WORST_USUAL_RESPONSE = 3.0
# With fewer runs, a configuration's own quantile or raw mean is little but noise.
MIN_RUNS_FOR_OWN_AGGREGATE = 4
# Offsets of the log transforms that are tried, in deviations: a mild one and a strong one.
LOG_OFFSETS = (1.5, 0.3)


class Warp(NamedTuple):
    """A monotone transform of the costs."""

    logs: bool  # before standardising each instance
    log_offset: float | None  # of a log after it: the smaller, the more the poor costs are pressed together


class Response(NamedTuple):
    """What a warp makes of a sample."""

    values: Floats
    informative: Bools  # False for runs on an instance where all have done alike
    instance_weights: Floats  # what one unit of response on each instance means for the objective
    log_jacobian: float  # summed over the runs, so that warps can be compared by likelihood
    units: Units


def without_penalties(sample: Sample, objective: Objective) -> Sample:
    """They count as failures."""
    penalties = Penalties(objective, sample.instances, sample.costs)
    return sample._replace(costs=penalties.as_failures(sample.instances, sample.costs))


def possible_warps(objective: Objective, costs: Floats) -> list[Warp]:
    solved = costs[~np.isnan(costs)]
    can_log = not objective.is_geometric and solved.min(initial=0) >= 0 and solved.max(initial=0) > 0
    return [Warp(logs, offset) for logs in ([False, True] if can_log else [False]) for offset in (None, *LOG_OFFSETS)]


def respond(sample: Sample, objective: Objective, warp: Warp) -> Response:
    solved = ~np.isnan(sample.costs)
    instance_count = int(sample.instances.max()) + 1
    configurations, instances, _, costs, *_ = sample.take(np.flatnonzero(solved))

    factor = 1.0 if objective.is_geometric else float(np.abs(costs).max(initial=0) or 1)
    terms = _logs(costs) if objective.is_geometric else costs / factor
    warped = _logs(terms) if warp.logs else terms
    means, deviations = group_moments(instances, objective.sign * warped, instance_count)
    varied = deviations[instances] > 0
    scales = np.where(varied, deviations[instances], 1.0)
    scores = (objective.sign * warped - means[instances]) / scales
    aggregates = _own_aggregates(configurations, scores, objective, warp, scales)
    log_slopes = -np.log(scales) - (warped if warp.logs else 0)

    origin = None
    if warp.log_offset:
        origin = min(scores.min(initial=0), 0) - warp.log_offset
        scores = np.log(scores - origin)
        aggregates = np.log(aggregates - origin)
        log_slopes = log_slopes - scores

    centre = scores[varied].mean() if varied.any() else 0.0
    spread = (scores[varied].std() or 1.0) if varied.any() else 1.0
    corrected = scores + _corrections(configurations, scores, aggregates)
    values = np.empty(len(solved))
    values[solved] = np.where(varied, (corrected - centre) / spread, 0.0)
    values[~solved] = min(values[solved].max(initial=0), WORST_USUAL_RESPONSE) + FAILURE_MARGIN

    runs = np.bincount(sample.instances, minlength=instance_count)
    failure_rates = np.bincount(sample.instances, ~solved, instance_count) / np.maximum(runs, 1)
    sometimes_fails = (failure_rates > 0) & (failure_rates < 1)
    informative = ((deviations > 0) & (failure_rates < 1)) | sometimes_fails
    weights = _instance_weights(objective, warp, objective.sign * means, deviations)
    weights = np.where(sometimes_fails, np.maximum(weights, weights.mean() or 1.0), weights * (failure_rates < 1))
    log_jacobian = float(log_slopes[varied].sum() - varied.sum() * np.log(spread))
    has_cost = np.bincount(instances, minlength=instance_count) > 0
    units = Units(objective, spread, centre, origin, deviations[has_cost], means[has_cost], warp.logs, factor)
    return Response(values, informative[sample.instances], weights, log_jacobian, units)


def _logs(costs: Floats) -> Floats:
    """Zero lies a little below the least positive cost, not endlessly far."""
    positive = costs[costs > 0]
    return np.log(np.maximum(costs, positive.min() / 2 if len(positive) else 1.0))


def _instance_weights(objective: Objective, warp: Warp, means: Floats, deviations: Floats) -> Floats:
    if objective.per_instance or objective.quantile is not None:
        return (deviations > 0).astype(float)
    return deviations * np.exp(means) if warp.logs else deviations


def _own_aggregates(configurations: Ints, scores: Floats, objective: Objective, warp: Warp, scales: Floats) -> Floats:
    """Per configuration: the score that its runs amount to under the user's objective."""
    runs = np.maximum(np.bincount(configurations), 1)
    if objective.quantile is not None and len(scores):
        ranked = scores[np.lexsort((scores, configurations))]
        share = 1 - objective.quantile if objective.maximize else objective.quantile
        starts = np.cumsum(np.bincount(configurations)) - runs
        return np.asarray(np.interp(starts + share * (runs - 1), np.arange(len(ranked)), ranked))
    if warp.logs and len(scores):
        rate = objective.sign * float(np.median(scales))
        totals = np.bincount(configurations, np.exp(np.clip(rate * scores, -MAX_EXPONENT, MAX_EXPONENT)))
        return np.asarray(np.log(np.where(totals > 0, totals, 1) / runs) / rate)
    return np.bincount(configurations, scores) / runs


def _corrections(configurations: Ints, scores: Floats, aggregates: Floats) -> Floats:
    """Per run: how far its configuration's own aggregate lies from its mean score, beyond what is usual.

    A mean of logs forgives rare huge costs, and a quantile is no mean at all. This keeps the model true to both.
    """
    runs = np.bincount(configurations)
    has_enough = runs >= MIN_RUNS_FOR_OWN_AGGREGATE
    if not has_enough.any():
        return np.zeros(len(scores))
    gaps = aggregates - np.bincount(configurations, scores) / np.maximum(runs, 1)
    return np.where(has_enough, gaps - np.median(gaps[has_enough]), 0.0)[configurations]
