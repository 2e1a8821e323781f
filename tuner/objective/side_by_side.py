"""Several configurations that have made the same runs, put in order. Costs are (configurations, instances, repeats)."""

import math
from collections.abc import Mapping

import numpy as np

from tuner.objective.assessment import Assessment
from tuner.objective.failures import Failures, failure_price
from tuner.objective.front import Point
from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated, losses, terms_of
from tuner.objective.scaling import standardised
from tuner.runs.run import Name
from tuner.statistics.arrays import Floats


def points_of(assessments: Mapping[Name, Assessment]) -> list[Point[Name]]:
    """The first is the default. Each objective's value includes the surcharge for failures."""
    first, *_ = listed = list(assessments.values())
    columns = [
        priced_values(objective, np.stack([own.costs(objective) for own in listed]), is_exact=first.is_exact)
        for objective in first.goal.objectives
    ]
    return [
        Point(name, [*values, *(own.value(limit.objective) for limit in own.goal.limits)], own.excess)
        for (name, own), values in zip(assessments.items(), np.transpose(columns).tolist(), strict=True)
    ]


def priced_values(objective: Objective, costs: Floats, *, is_exact: bool) -> Floats:
    """Each is set against the first that ever works, on the runs that both solved. NaN for one that never does."""
    flat = costs.reshape(len(costs), -1)
    scores = flat
    unit = 1.0
    plain = objective
    if objective.per_instance:
        standard_scores, deviations = standardised(terms_of(objective, costs))
        scores = standard_scores.reshape(flat.shape)
        unit = float(deviations.mean())
        plain = objective.on_terms()
    values = aggregated(plain, scores)
    if not np.isnan(flat).any():
        return values
    anchor = int(np.isnan(values).argmin())
    levels = aggregated(objective, flat)
    unit *= levels[anchor] if objective.per_instance and objective.is_geometric else 1.0
    for row in np.flatnonzero(~np.isnan(values) & (np.arange(len(values)) != anchor)).tolist():
        failures = Failures.between(flat[row], flat[anchor])
        if failures.neither:
            both = scores[[row, anchor]]
            own, anchors = aggregated(plain, both[:, ~np.isnan(both).any(axis=0)])
            values[row] = values[anchor] + own - anchors
        excess = failures.excess(is_exact=is_exact)
        price = failure_price(objective, levels[row if excess > 0 else anchor], levels[anchor]) / (unit or 1.0)
        values[row] += objective.worsening(failures.surcharge(excess, price))
    return values


def best_first(objective: Objective, points: list[Point[Name]]) -> list[Name]:
    """By this, the first objective, after those that meet the limits. A tie keeps the given order."""

    def standing(point: Point[Name]) -> tuple[float, float]:
        return point.excess, math.inf if math.isnan(point.values[0]) else objective.as_loss(point.values[0])

    return [point.configuration for point in sorted(points, key=standing)]


def values_by_instance(objective: Objective, costs: Floats) -> Floats:
    """(instances, configurations), with the surcharges for failures there."""
    values = aggregated(objective, costs).T
    for instance in np.flatnonzero(np.isnan(costs).any(axis=(0, 2))):
        values[instance] = priced_values(objective, costs[:, [instance]], is_exact=True)
    return values


def gains_by_instance(objective: Objective, costs: Floats, baseline: Floats) -> Floats:
    """Of (instances, repeats), in the units of the overall gain. Where only one side ever works, it is infinite."""
    both = np.stack([baseline, costs])
    unscaled = objective.as_unscaled() if objective.per_instance else objective
    baselines, own = losses(objective, values_by_instance(unscaled, both)).T
    with np.errstate(invalid="ignore"):
        gains = np.where(baselines == own, 0.0, baselines - own)
    if objective.per_instance:
        gains /= standardised(terms_of(objective, both))[1].mean(axis=1)
        gains /= np.where(np.isfinite(baselines) & objective.is_geometric & (baselines != 0), np.abs(baselines), 1.0)
    return gains
