"""Configurations to run side by side, to see whether instances differ in what suits them."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from tuner.model.encoding import Encoding
from tuner.objective.ranking import by_promise
from tuner.search.portfolio.table import Costs, barred_in
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration

# Probes come from this share of what has been tried. A poor configuration loses everywhere, and so shows nothing.
BETTER_SHARE = 0.6


def most_promising_first(problem: SearchProblem, costs: Costs) -> list[Configuration]:
    """Those that are not barred; or the default, if there is none."""
    barred = barred_in(costs)
    keys = [key for key in costs if key.configuration not in barred]
    if not keys:
        return [problem.space.default]
    tried = list(dict.fromkeys(key.configuration for key in keys))
    ids = {one: number for number, one in enumerate(tried)}
    configurations, instances = np.array([(ids[key.configuration], key.instance) for key in keys]).T
    order = by_promise(problem.objective, configurations, instances, np.array([costs[key] for key in keys]))
    return [tried[number] for number in order]


def with_probes(
    problem: SearchProblem, costs: Costs, given: Sequence[Configuration], count: int
) -> list[Configuration]:
    """Adds so many good ones, each as far as can be from those before it."""
    tried = most_promising_first(problem, costs)
    pool = [*given, *tried[: math.ceil(BETTER_SHARE * len(tried))]]
    places = Encoding(problem.space).of(pool).coordinates
    chosen = list(range(len(given)))
    for _ in range(count):
        chosen.append(int(cdist(places, places[chosen]).min(axis=1).argmax()))
    return list(dict.fromkeys(pool[place] for place in chosen))
