"""How much each parameter matters, and how sure that is."""

from typing import NamedTuple

import numpy as np

from tuner.model.effects import Curve
from tuner.model.surrogate import Surrogate
from tuner.objective.objective import Objective
from tuner.objective.ranking import comparable
from tuner.statistics.arrays import Floats

# Curves drawn from the posterior: enough to place the ends of a 95% interval to a point or two.
DRAWS = 200
INTERVAL_QUANTILES = (0.025, 0.975)
# The way from responses to the user's units is smooth, so so many points of it suffice.
CONVERSION_POINTS = 60
# The curve at the best configuration is one slice, and so less sure than the average of many.
WEIGHT_AT_BEST = 1 / 4
# The posterior takes the model's form for granted, though the runs crowd in a small part of the space. So each variance
# may also be off by a factor whose logarithm has this deviation. Without it, 3 intervals in 10 miss the truth.
FORM_DEVIATION = 0.3


class Importance(NamedTuple):
    """A parameter's share of the objective's variance, among those whose effect is detected. Else it is 0."""

    curve: Curve
    share: float
    low: float
    high: float


def importances(curves: list[Curve], surrogate: Surrogate, objective: Objective) -> list[Importance]:
    """The most important first. Variances are taken in the objective's units, which every seed's model shares."""
    if not any(curve.detected for curve in curves):
        return [Importance(curve, 0.0, 0.0, 0.0) for curve in curves]
    rng = np.random.default_rng(0)
    seen = surrogate.posterior.response.values
    grid = np.linspace(seen.min(), seen.max(), CONVERSION_POINTS)  # beyond the runs, a curve is taken as level
    converted = comparable(objective, grid, surrogate.posterior.objective_at(grid))

    def variances(curve: Curve) -> Floats:
        """Of the posterior mean, and then of each draw."""
        averaged, at_best = (np.interp(part, grid, converted).var(axis=1) for part in curve.samples(DRAWS, rng))
        return np.asarray(np.maximum(averaged, WEIGHT_AT_BEST * at_best))

    table = np.array([variances(curve) for curve in curves])
    table[:, 1:] *= rng.lognormal(0, FORM_DEVIATION, (len(curves), DRAWS))
    is_detected = np.array([curve.detected for curve in curves])
    shares = table / np.maximum(table[is_detected].sum(axis=0), np.finfo(float).tiny)
    # What is not detected may still matter, so the lower end allows for it.
    diluted = table / np.maximum(table.sum(axis=0), np.finfo(float).tiny)
    lows = np.minimum(np.quantile(diluted[:, 1:], INTERVAL_QUANTILES[0], axis=1), shares[:, 0])
    highs = np.maximum(np.quantile(shares[:, 1:], INTERVAL_QUANTILES[1], axis=1), shares[:, 0])
    figures = np.column_stack([shares[:, 0], lows, highs]) * is_detected[:, None]
    found = [Importance(curve, *row) for curve, row in zip(curves, figures.tolist(), strict=True)]
    return sorted(found, key=lambda one: (not one.curve.detected, -one.share))
