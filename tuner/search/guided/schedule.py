"""How the guided search's rounds grow. Nothing here knows the budget, so a larger one continues the same search."""

from typing import NamedTuple

# The runs before the first model: fewer say next to nothing.
FIRST_ROUND = 10
# Unless the user sets a width, a deterministic target's first rounds are this small, since each run teaches much...
EXACT_ROUND = 2
# ...and a noisy one's are larger, and soon grow: by one run for so many before it, up to a limit.
NOISY_ROUND = 4
EARLY_RUNS_PER_RUN = 8
MAX_EARLY_ROUND = 16
# Any round has at least one run for so many before it. Then the model's time per run stays low.
EARLIER_RUNS_PER_RUN = 24
# Past this many runs the model is at its largest, and rounds grow faster.
RUNS_OF_FULL_MODEL = 1000
LATE_RUNS_PER_RUN = 8
# Unless the user sets a width, no more runs are owed when a round is planned: the model would lag too far behind.
MAX_OVERLAP = 256
# The hyperparameters are learnt again when the runs have grown by this factor...
REFIT_GROWTH = 1.35
# ...or, past this many runs, when they have doubled: by then they hardly move.
RUNS_OF_SETTLED_FIT = 2000


class Schedule(NamedTuple):
    """The sizes of the rounds. Small ones use each result soon, and large ones keep many workers busy."""

    width: int | None
    is_noisy: bool

    def round_size(self, planned: int) -> int:
        if planned == 0:
            return max(self.width or 0, FIRST_ROUND)
        early = min(max(planned // EARLY_RUNS_PER_RUN, NOISY_ROUND), MAX_EARLY_ROUND) if self.is_noisy else EXACT_ROUND
        late = (planned - RUNS_OF_FULL_MODEL) // LATE_RUNS_PER_RUN
        return max(self.width or early, planned // EARLIER_RUNS_PER_RUN, late)

    def overlap(self, planned: int) -> int:
        """The next round is planned while this many runs are still owed, so workers need not wait for the slowest."""
        if self.width:
            return self.width - 1
        return min(self.round_size(planned), planned // EARLY_RUNS_PER_RUN // 2, MAX_OVERLAP)

    def most_open(self, planned: int) -> int:
        return self.width or self.round_size(planned) + self.overlap(planned)


def enough_runs(recorded: int) -> int:
    """What a configuration needs before it may become the incumbent: 3 at first, 20 by run 800, and 200 at most."""
    return min(max(recorded // 40, 3), max(recorded // 100, 20), 200)


def opening_runs(parameter_count: int) -> int:
    """Until then, fewer and fewer of a noisy target's proposals are random."""
    return min(15 + 4 * parameter_count, 100)


def runs_for_fit(recorded: int) -> int:
    """How many of the first runs the hyperparameters are learnt from."""
    count = FIRST_ROUND
    while (following := int(count * (REFIT_GROWTH if count < RUNS_OF_SETTLED_FIT else 2))) <= recorded:
        count = following
    return min(count, recorded)
