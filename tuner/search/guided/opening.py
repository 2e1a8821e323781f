"""What is tried before there is a model."""

from collections.abc import Iterator, Sequence

import numpy as np

from tuner.model.dataset import Dataset
from tuner.space.space import Configuration

# A candidate is crowded by the inverse of its distances to this power, so the nearest count most.
CROWDING_POWER = 4
# Added to each distance, since a candidate may have been tried.
MIN_DISTANCE = 1e-9


def spread_out(
    dataset: Dataset, candidates: Sequence[Configuration], known: Sequence[Configuration]
) -> Iterator[Configuration]:
    """Each is as far as can be from those before it: a maximin design (Morris and Mitchell, 1995)."""
    places = dataset.points([*candidates, *known]).coordinates
    own = places[: len(candidates)]
    crowding = np.zeros(len(own))
    taken = list(places[len(candidates) :])
    for _ in candidates:
        while taken:
            crowding += (np.abs(own - taken.pop()).sum(axis=1) + MIN_DISTANCE) ** -CROWDING_POWER
        row = int(crowding.argmin())
        taken.append(own[row])
        yield candidates[row]
