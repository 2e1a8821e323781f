"""Configurations to run side by side, to see whether instances differ in what suits them."""

import math
from collections.abc import Sequence

from scipy.spatial.distance import cdist

from tuner.model.encoding import Encoding
from tuner.objective.ranking import most_promising
from tuner.runs.observations import Observations
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration

# Probes come from this share of what has been tried. A poor configuration loses everywhere, and so shows nothing.
BETTER_SHARE = 0.6


def most_promising_first(problem: SearchProblem, runs: Observations[Configuration]) -> list[Configuration]:
    """Those that are not barred; or the default, if there is none."""
    return most_promising(problem.goal.lead, runs) or [problem.space.default]


def with_probes(
    problem: SearchProblem, runs: Observations[Configuration], given: Sequence[Configuration], count: int
) -> list[Configuration]:
    """Adds so many good ones, each as far as can be from those before it."""
    tried = most_promising_first(problem, runs)
    pool = [*given, *tried[: math.ceil(BETTER_SHARE * len(tried))]]
    places = Encoding(problem.space).of(pool).coordinates
    chosen = list(range(len(given)))
    for _ in range(count):
        chosen.append(int(cdist(places, places[chosen]).min(axis=1).argmax()))
    return list(dict.fromkeys(pool[place] for place in chosen))
