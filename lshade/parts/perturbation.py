"""Shakes the coordinates that a trial has from its parent. RDEx (Tao and others, 2026) has this from iLSHADE-RSP."""

import math

from lshade.kernels.compilation import kernel
from lshade.kernels.population import Population
from lshade.kernels.randomness import chance
from lshade.parts.state import State


@kernel
def perturb(population: Population, state: State, batch: int) -> None:
    """By Cauchy's distribution, so that most moves are tiny and a few are long. They end at the box's walls."""
    design = state.design[0]
    for i in range(batch):
        if chance(population.counter) >= design.cauchy_share:
            continue
        parent = state.recipes[i].parent
        for j in range(population.tally[0].dimension):
            inherited = population.points[parent, j]
            if population.trials[i, j] == inherited:
                lower = population.lower[j]
                upper = population.upper[j]
                move = design.cauchy_scale * (upper - lower) * math.tan(math.pi * (chance(population.counter) - 0.5))
                population.trials[i, j] = min(max(inherited + move, lower), upper)
