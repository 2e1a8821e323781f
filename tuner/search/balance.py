"""An order of the instances in which every beginning is a fair sample of their features."""

import itertools
from collections.abc import Iterator
from random import Random

import numpy as np

from tuner.statistics.arrays import Floats, Ints

# Rounds of the power method. A rough main axis will do, and varies the order from pass to pass.
POWER_ROUNDS = 3


def balanced_order(bins: Ints, rng: Random) -> Iterator[int]:
    """Each instance is as likely to come early as in a shuffle, so features that say nothing cost nothing."""
    spreads = bins.std(axis=0)
    places = bins / np.where(spreads > 0, spreads, 1)
    generator = np.random.default_rng(rng.getrandbits(64))
    return _in_turns(places, generator.permutation(len(bins)), generator)


def _in_turns(places: Floats, members: Ints, generator: np.random.Generator) -> Iterator[int]:
    """Halve them along their main axis, and take from each half in turn."""
    if len(members) <= 2:
        yield from generator.permutation(members).tolist()
        return
    centred = places[members] - places[members].mean(axis=0)
    scores = generator.normal(size=len(members))
    for _ in range(POWER_ROUNDS):
        scores = np.einsum("ij,j", centred, np.einsum("ij,i", centred, scores))  # BLAS's sums vary with its threads
    halves = np.array_split(members[np.argsort(scores, kind="stable")], 2)
    orders = [_in_turns(places, half, generator) for half in halves]
    for both in itertools.zip_longest(*orders):
        yield from (one for one in generator.permutation(np.array(both, object)) if one is not None)
