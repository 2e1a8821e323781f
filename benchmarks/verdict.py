"""`python -m benchmarks.verdict [TRIALS]`: how often the verdict is right, on costs whose truth is known.

Each trial is the test in stages that follows a search of 300 runs, through the functions that `tune` calls.
"""

import itertools
import math
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from benchmarks.measuring import heading, row
from tuner.objective.gain import PairedCosts
from tuner.objective.objective import Objective
from tuner.objective.verdict import Verdict, is_clear, judge, stages_of_test
from tuner.scenario.test_plan import FIRST_STAGE_RUNS, MIN_SAMPLED_INSTANCES
from tuner.statistics.arrays import Floats

SEARCH_RUNS = 300
GAIN = 0.05
# The true gain is measured on this many runs, which makes its error negligible.
RUNS_FOR_TRUTH = 200_000
# Costs lie around 1. Under `par10` a disaster times out, and so do 1% of log-normal runs.
CUTOFF = 3.2
# The deviation of the logarithm of an instance's size.
INSTANCE_SPREAD = 0.1

Noise = Callable[[np.random.Generator, tuple[int, int]], Floats]
NOISES: dict[str, Noise] = {
    "normal, 10%": lambda rng, shape: rng.normal(1, 0.1, shape),
    "log-normal, 50%": lambda rng, shape: rng.lognormal(0, 0.5, shape),
    "tenfold, 1 in 20": lambda rng, shape: rng.normal(1, 0.1, shape) * np.where(rng.random(shape) < 0.05, 10, 1),
}
OBJECTIVES = {
    "mean": Objective(),
    "median": Objective("median"),
    "q90": Objective("q90"),
    "geomean": Objective("geomean"),
    "par10": Objective("par10", penalty=10 * CUTOFF),
    "per-instance": Objective(per_instance=True),
}


class Trial(NamedTuple):
    """What one test said."""

    is_better: bool
    covers: bool
    warns: bool


class Experiment(NamedTuple):
    """A configuration whose costs are a factor times its noise, against a baseline with noise of its own."""

    objective: Objective
    sizes: Floats  # of the instances, as a column
    noise: Noise
    baseline_noise: Noise

    def costs(self, rng: np.random.Generator, factor: float, repeats: int) -> tuple[Floats, Floats]:
        shape = len(self.sizes), repeats
        both = self.sizes * np.array([factor * self.noise(rng, shape), self.baseline_noise(rng, shape)])
        if self.objective.penalty:
            both = np.where(both > CUTOFF, self.objective.penalty, both)
        return both[0], both[1]

    def true_gain(self, factor: float) -> float:
        costs = self.costs(np.random.default_rng(0), factor, RUNS_FOR_TRUTH // len(self.sizes))
        return PairedCosts(self.objective, *costs).size()

    def trials(self, factor: float, truth: float, count: int) -> Floats:
        """(trials, the fields of a `Trial`)."""
        rng = np.random.default_rng(1)
        return np.array([self._trial(rng, factor, truth) for _ in range(count)], float)

    def _trial(self, rng: np.random.Generator, factor: float, truth: float) -> Trial:
        instances = len(self.sizes)
        over_instances = instances >= MIN_SAMPLED_INSTANCES
        stages = stages_of_test(self.objective, math.ceil(FIRST_STAGE_RUNS / instances), instances, SEARCH_RUNS)
        own, baseline = self.costs(rng, factor, stages[-1])
        for repeats in stages:
            seen = own[:, :repeats], baseline[:, :repeats]
            if repeats == stages[-1] or is_clear(self.objective, *seen, over_instances=over_instances):
                break
        verdict, gain, _ = judge(self.objective, *seen, over_instances=over_instances)
        warning = PairedCosts(self.objective, *seen).shortfall(deterministic=False)
        return Trial(verdict is Verdict.BETTER, gain.low <= truth <= gain.high, warning is not None)


def measure(name: str, noise: str, instances: int, count: int) -> None:
    sizes = np.random.default_rng(0).lognormal(0, INSTANCE_SPREAD, (instances, 1))
    alike = Experiment(OBJECTIVES[name], sizes, NOISES[noise], NOISES[noise])
    unlike = alike._replace(baseline_noise=lambda rng, shape: rng.normal(1, 0.01, shape))
    cases = [
        alike.trials(1, 0, count),
        unlike.trials(optimize.brentq(unlike.true_gain, 0.1, 2, xtol=1e-4), 0, count),
        alike.trials(1 - GAIN, alike.true_gain(1 - GAIN), count),
    ]
    is_better, covers, warns = np.array(cases).transpose(2, 0, 1)
    figures = [*is_better.mean(axis=1), covers.mean(axis=1).min(), np.maximum(covers, warns).mean(axis=1).min()]
    row(name, noise, instances, *(f"{100 * share:.1f}" for share in (*figures, warns.mean())))


if __name__ == "__main__":
    columns = ["better: equal", "better: equal objective", "better: 5% gain", "covers", "covers or warns", "warns"]
    heading("objective", "noise", "instances", *columns)
    for case in itertools.product(OBJECTIVES, NOISES, (1, 5, 100)):
        measure(*case, count=int(sys.argv[1]) if sys.argv[1:] else 400)
