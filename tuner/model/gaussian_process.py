"""The guided search's usual `Model`."""

from tuner.model.dataset import Dataset
from tuner.model.fitting import Fit, fit
from tuner.model.posterior import Posterior

# This bounds the time of a round.
MAX_ROWS = 1000
# The hyperparameters are first learnt from so many runs, and again when those have grown by this factor...
FIRST_FIT = 10
REFIT_GROWTH = 1.35
# ...or, past this many runs, when they have doubled: by then they hardly move.
RUNS_OF_SETTLED_FIT = 2000


class GaussianProcess:
    """It serves one dataset. Hyperparameters are learnt from the first runs, and kept until the runs have grown."""

    def __init__(self) -> None:
        self._fits: dict[int, tuple[int, Fit]] = {}  # by criterion, each with the number of runs behind it

    def fit(self, dataset: Dataset, criterion: int) -> Posterior:
        count = _runs_for_fit(len(dataset.runs))
        if criterion not in self._fits or self._fits[criterion][0] != count:
            self._fits[criterion] = count, fit(dataset.training_data(criterion, count), MAX_ROWS)
        return Posterior(dataset.training_data(criterion), self._fits[criterion][1], MAX_ROWS)


def _runs_for_fit(recorded: int) -> int:
    count = FIRST_FIT
    while (following := int(count * (REFIT_GROWTH if count < RUNS_OF_SETTLED_FIT else 2))) <= recorded:
        count = following
    return min(count, recorded)
