"""What the models of a search's runs say of a simpler configuration."""

import math
from collections.abc import Sequence
from enum import Enum

import numpy as np

from tuner.model.surrogate import Surrogate
from tuner.objective.non_inferiority import Evidence, Tolerance
from tuner.space.simpler import changes, reset
from tuner.space.space import Configuration, Space

# A search leaves idle parameters wherever noise looked like gain. So real runs may overrule a loss that the model
# expects, if it is at most this many times the tolerance.
DOUBT_FACTOR = 8
# Unless real runs prove a change harmless, the model must rule out that it loses this share of the gain.
WORST_CASE_SHARE = 0.5
# The model ranks the resets anew after this share of them, which bounds the time for many parameters.
SHARE_RESET_AT_ONCE = 1 / 8


class Opinion(Enum):
    """What the model says, and the evidence that real runs must then give."""

    ALLOWS = Evidence.SEEMS_HARMFUL
    DOUBTS = Evidence.SEEMS_HARMLESS
    FORBIDS = Evidence.HARMLESS


class Opinions:
    """There is a model for each criterion, the objective first. With none, only real runs can allow anything."""

    def __init__(self, space: Space, surrogates: Sequence[Surrogate], *, default_counts: bool) -> None:
        """The default does not count as a yardstick if it breaks a limit."""
        self._space = space
        self._surrogates = surrogates
        self._default_counts = default_counts

    def of(self, simpler: Configuration, fuller: Configuration, tolerance: Tolerance) -> Opinion:
        if not self._surrogates:
            return Opinion.FORBIDS
        surrogate = self._surrogates[0]
        responses = surrogate.responses([self._space.default, fuller, simpler])
        margin = surrogate.differences([fuller, simpler], with_own_runs=False)[1][1]
        default, full, simple, worst = surrogate.posterior.losses_at(np.append(responses, responses[2] + margin))
        gain = default - full if self._default_counts else math.nan
        allowed = tolerance.amount(gain, full)
        if worst - full > max(WORST_CASE_SHARE * gain, 0.0) and simpler != self._space.default:
            return Opinion.FORBIDS
        if simple - full <= allowed:
            return Opinion.ALLOWS
        return Opinion.DOUBTS if simple - full <= DOUBT_FACTOR * allowed else Opinion.FORBIDS

    def nears_a_limit(self, simpler: Configuration, fuller: Configuration) -> bool:
        """Whether a limit's model expects any move towards it."""
        return any(np.diff(one.responses([fuller, simpler]))[0] > 0 for one in self._surrogates[1:])

    def of_changes(self, found: Configuration, tolerance: Tolerance) -> dict[Opinion, list[int]]:
        """The least useful first. Each has the opinion of resetting it together with all before it."""
        groups: dict[Opinion, list[int]] = {opinion: [] for opinion in Opinion}
        if not self._surrogates:
            return groups | {Opinion.FORBIDS: changes(self._space, found)}
        for_limits = [index for index in changes(self._space, found) if self._serves_a_limit(found, index)]
        taken = list(for_limits)
        current = found
        while cheapest := self._cheapest_resets(current, taken):
            taken += cheapest
            current = reset(self._space, current, cheapest) or current
            groups[Opinion.FORBIDS if groups[Opinion.FORBIDS] else self.of(current, found, tolerance)] += cheapest
        groups[Opinion.FORBIDS] += for_limits
        return groups

    def _serves_a_limit(self, found: Configuration, index: int) -> bool:
        simpler = reset(self._space, found, [index]) if len(self._surrogates) > 1 else None
        return simpler is not None and any(_sees_loss(one, found, simpler) for one in self._surrogates[1:])

    def _cheapest_resets(self, current: Configuration, taken: list[int]) -> list[int]:
        left = sorted({*changes(self._space, current)} - {*taken})
        allowed = {index: one for index in left if (one := reset(self._space, current, [index]))}
        if not allowed:
            return []
        ranking = np.argsort(self._surrogates[0].responses(list(allowed.values())), kind="stable")
        count = max(int(SHARE_RESET_AT_ONCE * len(allowed)), 1)
        indices = list(allowed)
        return [indices[position] for position in ranking[:count]]


def _sees_loss(surrogate: Surrogate, fuller: Configuration, simpler: Configuration) -> bool:
    """With 95% confidence."""
    losses, margins = surrogate.differences([fuller, simpler], with_own_runs=False)
    return bool(losses[1] > margins[1])
