"""A rival's trials: each is the mean over one sample of instances, and is paid for in runs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from benchmarks.measurements.cases import Case
from tuner.objective.dominance import non_dominated
from tuner.statistics.arrays import Floats

# Repeats are free and could go on for ever, so a rival may propose this many times as much as its budget buys.
PROPOSAL_FACTOR = 3


class Trials:
    """A configuration that has run before costs only what its fidelity adds, as if it went on from a checkpoint."""

    def __init__(self, case: Case, seed: int) -> None:
        self._case = case
        self._instances = case.sampled_instances(seed)
        self._fidelity = case.data.fidelity
        self._spent = 0.0
        self._proposed = 0.0
        self._paid_share: dict[str, float] = {}
        self._results: list[tuple[float, dict[str, Any], Floats]] = []

    @property
    def full_trials(self) -> int:
        return self._case.runs // len(self._instances)

    def run(self, codes: Mapping[str, Any], fidelity: float | None = None) -> Floats | None:
        """None when the budget is used up."""
        values = self._case.decode(codes)
        given = {}
        share = 1.0
        if self._fidelity and fidelity:
            given = {self._fidelity["name"]: round(fidelity)}
            share = round(fidelity) / self._fidelity["to"]
        paid = self._paid_share.get(repr(values), 0.0)
        self._paid_share[repr(values)] = max(paid, share)
        self._spent += max(share - paid, 0) * len(self._instances)
        self._proposed += share * len(self._instances) / PROPOSAL_FACTOR
        if max(self._spent, self._proposed) > self._case.runs:
            return None
        means = np.mean([self._case.run(values | given, instance) for instance in self._instances], axis=0)
        self._results.append((share, values, means))
        return np.asarray(means)

    def answer(self) -> list[dict[str, Any]]:
        """Of the trials at the highest fidelity: those on the front, or the best that is nearest to the limit."""
        highest = max(share for share, _, _ in self._results)
        configurations = [values for share, values, _ in self._results if share == highest]
        means = np.array([means for share, _, means in self._results if share == highest])
        if self._case.job == "front":
            return [configurations[row] for row in non_dominated(means)]
        excess = np.maximum(means[:, 1] - self._case.limit, 0) if self._case.job == "limits" else np.zeros(len(means))
        return [configurations[np.lexsort((means[:, 0], excess))[0]]]
