"""Which runs the table of losses needs next. Whole rows teach a rule more than scattered runs do."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from tuner.runs.observations import Observations
from tuner.runs.run import RunKey
from tuner.search.pairs import Pairs
from tuner.search.portfolio.table import OPENING_PAIRS, LossTable
from tuner.space.space import Configuration

# One pair in so many gets every candidate, so that one that was dropped too soon can come back.
PAIRS_PER_WHOLE_ROW = 8
# The other pairs get the fewest candidates that have this share of a perfect choice's gain...
COVERED_SHARE = 0.99
# ...and so many of the best on the whole.
ALL_ROUNDERS = 3


def useful(table: LossTable) -> list[Configuration]:
    """The single best, and then whichever adds most to those before it."""
    if not table.candidates:
        return []
    losses = table.losses
    best_first = table.best_first()
    chosen = [table.candidates.index(best_first[0])]
    perfect = losses.min(axis=1).mean()
    tolerated = (1 - COVERED_SHARE) * (losses[:, chosen].mean() - perfect)
    while (so_far := losses[:, chosen].min(axis=1)).mean() - perfect > tolerated and len(chosen) < losses.shape[1]:
        chosen.append(int(np.minimum(losses, so_far[:, None]).mean(axis=0).argmin()))
    return list(dict.fromkeys([*(table.candidates[column] for column in chosen), *best_first[:ALL_ROUNDERS]]))


def missing_runs(
    pairs: Pairs,
    runs: Observations[Configuration],
    everyone: Sequence[Configuration],
    favoured: Sequence[Configuration],
    covered: int,
) -> Iterator[RunKey[Configuration]]:
    """The most needed first. A newcomer does not catch up on all `covered` pairs: a rule gains more from new ones.

    If the pairs come to an end, the gaps that were left follow.
    """
    everyone = [one for one in dict.fromkeys(everyone) if one not in runs.barred]
    favoured = [one for one in everyone if one in favoured] or everyone

    def wanted(index: int) -> Sequence[Configuration]:
        if index < OPENING_PAIRS or index % PAIRS_PER_WHOLE_ROW == 0:
            return everyone
        return favoured if index >= covered - 1 else ()  # the last may have been cut short

    first = (RunKey(one, *pair) for i, pair in enumerate(pairs) for one in wanted(i))
    gaps = (RunKey(one, *pair) for i, pair in enumerate(pairs) for one in everyone if one not in wanted(i))
    return (
        (key for key in itertools.chain(first, gaps) if key.pair not in runs.pairs_of(key.configuration))
        if everyone
        else iter(())
    )
