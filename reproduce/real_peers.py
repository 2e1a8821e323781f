"""minionpy's ARRDE, RDEx and RCMAES, and fcmaes's BiteOpt, as targets with their own defaults."""

from typing import Any

import minionpy
import numpy as np
from fcmaes import bitecpp
from scipy.optimize import Bounds

from lshade._target import OptimiserTarget
from reproduce.referee import Referee, target

# minionpy crashes on a budget that its first populations overrun. A restart with so few would find nothing anyway.
LEAST_EVALUATIONS_PER_DIMENSION = 50


def _of_minionpy(kind: Any) -> OptimiserTarget:
    def search(referee: Referee, bounds: Any, rng: np.random.Generator) -> None:
        def values(points: Any, _: Any) -> Any:
            return referee.values(points).tolist()

        if referee.left < LEAST_EVALUATIONS_PER_DIMENSION * len(bounds):
            referee.left = 0
            return
        kind(values, list(map(tuple, bounds)), maxevals=referee.left, seed=int(rng.integers(2**31))).optimize()

    return target(search)


arrde = _of_minionpy(minionpy.cppARRDE)
rdex = _of_minionpy(minionpy.cppRDEX)
rcmaes = _of_minionpy(minionpy.cppRCMAES)


@target
def biteopt(referee: Referee, bounds: Any, rng: np.random.Generator) -> None:
    bitecpp.minimize(lambda x: referee.values(x)[0], Bounds(*bounds.T), max_evaluations=referee.left, rg=rng)
