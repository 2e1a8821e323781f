"""Learns a portfolio and its rule, and keeps them only if cross-validation shows a gain."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tuner.selection.bins import Column
from tuner.selection.forests import DESIGNS, folds_of, forest_for, held_out_losses
from tuner.selection.members import complementary, realised
from tuner.selection.rule import Forest
from tuner.statistics.arrays import Floats, Ints

# With fewer, a fold would learn from next to nothing.
MIN_EXAMPLES = 4


class Examples(NamedTuple):
    """What a rule is learnt from. Each row is an instance, or some of its seeds."""

    features: Ints
    losses: Floats  # a column for each configuration
    delays: Floats  # what computing the features adds to a loss


class Learnt(NamedTuple):
    """The columns that make the portfolio, and the rule that picks among them."""

    members: list[int]
    forest: Forest


def learn(columns: Sequence[Column], examples: Examples, size: int, seed: int) -> Learnt | None:
    features, losses, delays = examples
    if len(losses) < MIN_EXAMPLES or min(size, losses.shape[1]) < 2 or not columns:
        return None
    seed %= 2**32
    expected = {design: held_out_losses(features, losses, design, seed) for design in DESIGNS}
    gains = {design: _held_out_gains(own, losses, size, seed) - delays for design, own in expected.items()}
    design = DESIGNS[0]
    for other in DESIGNS[1:]:
        if is_gain(gains[other] - gains[design]) or (is_gain(gains[other]) and not is_gain(gains[design])):
            design = other
    members = complementary(expected[design], losses, size)
    if len(members) < 2 or not is_gain(gains[design]):
        return None
    return Learnt(members, forest_for(columns, features, losses, members, design, seed))


def _held_out_gains(expected: Floats, losses: Floats, size: int, seed: int) -> Floats:
    """On each example, over the single best. Both it and the members are chosen without the example's fold."""
    gains = np.empty(len(losses))
    for known, held in folds_of(len(losses), seed):
        members = complementary(expected[known], losses[known], size)
        single_best = losses[known].mean(axis=0).argmin()
        gains[held] = losses[held, single_best] - realised(expected[held], losses[held], members)
    return gains


def is_gain(gains: Floats) -> bool:
    """By the one-standard-error rule. The test that follows is the strict judge."""
    return bool(gains.mean() > gains.std(ddof=1) / math.sqrt(len(gains)))
