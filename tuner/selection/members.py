"""Which configurations complement each other. Losses are (examples, configurations), and members are columns."""

import itertools

import numpy as np

from tuner.statistics.arrays import Floats

# A member must add this share of the whole gain. Less is not worth a configuration more to look after.
MIN_SHARE_OF_GAIN = 0.005


def realised(expected: Floats, losses: Floats, members: list[int]) -> Floats:
    """Each example's loss with the member that is expected to do best there."""
    return np.asarray(losses[:, members][np.arange(len(losses)), expected[:, members].argmin(axis=1)])


def complementary(expected: Floats, losses: Floats, size: int) -> list[int]:
    """Greedily, as in Hydra (Xu et al. 2010); then by exchanges, since specialists may displace the all-rounder."""

    def score(members: list[int]) -> float:
        """What was realised is noisy, and what was expected is hopeful. So both count."""
        return float(realised(expected, losses, members).mean() + expected[:, members].min(axis=1).mean())

    everyone = list(range(losses.shape[1]))
    members = [min(everyone, key=lambda one: score([one]))]
    worthwhile = MIN_SHARE_OF_GAIN * max(score(members) - score(everyone), 0)
    while True:
        others = [one for one in everyone if one not in members]
        larger = [[*members, one] for one in others if len(members) < size]
        exchanged = [[new if one == old else one for one in members] for old, new in itertools.product(members, others)]
        smaller = [[one for one in members if one != old] for old in members if len(members) > 1]
        for options in (larger, exchanged, smaller):
            # Ties go to the first member. So a set must always come in one order, or this loop might never end.
            best = min([members, *map(sorted, options)], key=lambda option: score(option) + worthwhile * len(option))
            if best is not members:
                members = best
                break
        else:
            return members
