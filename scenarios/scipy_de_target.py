"""The error that SciPy's differential evolution leaves on a shifted test function."""

from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

EVALUATIONS = 500
SOLVED = 1e-8

FUNCTIONS = {  # each has its minimum, 0, at the origin
    "sphere": lambda z: z @ z,
    "ellipsoid": lambda z: z * z @ 10.0 ** np.arange(len(z)),
    "rosenbrock": lambda z: np.sum(100 * (z[1:] + 1 - (z[:-1] + 1) ** 2) ** 2 + z[:-1] ** 2),
    "rastrigin": lambda z: z @ z + 10 * (len(z) - np.cos(2 * np.pi * z).sum()),
    "ackley": lambda z: 20 + np.e - 20 * np.exp(-0.2 * np.sqrt(z @ z / len(z))) - np.exp(np.cos(2 * np.pi * z).mean()),
}


def run(configuration: dict[str, Any], instance: dict[str, Any], seed: int) -> float:
    function = FUNCTIONS[instance["function"]]
    dimension = instance["dimension"]
    optimum = np.random.default_rng(instance["shift"]).uniform(-3, 3, dimension)
    low = configuration.pop("mutation")
    dither = configuration.pop("dither")
    result = differential_evolution(
        lambda x: function(x - optimum),
        [(-5, 5)] * dimension,
        mutation=(low, low + dither),
        maxiter=EVALUATIONS // (configuration["popsize"] * dimension) - 1,
        tol=0,
        polish=False,
        rng=seed,
        **configuration,
    )
    return max(float(result.fun), SOLVED)
