"""The guided search's usual `Model`."""

from tuner.model.dataset import Dataset
from tuner.model.fitting import Fit, fit
from tuner.model.posterior import Posterior
from tuner.model.prior import Expectations

# This bounds the time of a round.
MAX_ROWS = 1000
# The hyperparameters are learnt anew in each round until there are so many runs...
FIRST_KEPT_FIT = 10
# ...then whenever the runs have grown by this factor...
REFIT_GROWTH = 1.35
# ...and, past this many runs, when they have doubled: by then they hardly move.
RUNS_OF_SETTLED_FIT = 2000


class GaussianProcess:
    """It serves one dataset. Hyperparameters are learnt from the first runs, and kept until the runs have grown."""

    def __init__(self, expected: Expectations, max_rows: int = MAX_ROWS) -> None:
        self._expected = expected
        self._max_rows = max_rows
        self._fits: dict[tuple[int, int], Fit] = {}  # by criterion and by the number of runs behind it

    def fit(self, dataset: Dataset, criterion: int, first: int | None = None) -> Posterior:
        """To the `first` so many runs of the table."""
        data = dataset.training_data(criterion, first)
        count = _runs_for_fit(len(data.sample.costs))
        if (criterion, count) not in self._fits:
            early = dataset.training_data(criterion, int(data.sample.positions[count - 1]) + 1)
            self._fits[criterion, count] = fit(early, self._expected, self._max_rows)
        return Posterior(data, self._fits[criterion, count], self._max_rows)


def _runs_for_fit(recorded: int) -> int:
    count = FIRST_KEPT_FIT
    while (following := int(count * (REFIT_GROWTH if count < RUNS_OF_SETTLED_FIT else 2))) <= recorded:
        count = following
    return min(count, recorded)
