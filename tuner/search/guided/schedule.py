"""How the guided search's rounds grow. Nothing here knows the budget, so a larger one continues the same search."""

# The runs before the first model: fewer say next to nothing.
FIRST_ROUND = 10
# The hyperparameters are learnt again when the runs have grown by this factor...
REFIT_GROWTH = 1.35
# ...or, past this many runs, when they have doubled: by then they hardly move.
RUNS_OF_SETTLED_FIT = 2000


def round_size(planned: int) -> int:
    """Small rounds use each result soon. They grow with the runs, so that the model's time per run stays low."""
    if planned == 0:
        return FIRST_ROUND
    early = min(planned // 8, 16)
    middle = planned // 24
    late = (planned - 1000) // 8
    return max(4, early, middle, late)


def overlap(planned: int) -> int:
    """The next round is planned while this many runs are still owed, so that workers need not wait for the slowest."""
    return min(planned // 16, max(planned // 32, 16), 256)


def enough_runs(recorded: int) -> int:
    """What a configuration needs before it may become the incumbent: 3 at first, 20 by run 800, and 200 at most."""
    return min(max(recorded // 40, 3), max(recorded // 100, 20), 200)


def opening_runs(parameter_count: int) -> int:
    """Until then, fewer and fewer proposals are random."""
    return min(15 + 4 * parameter_count, 100)


def runs_for_fit(recorded: int) -> int:
    """How many of the first runs the hyperparameters are learnt from."""
    count = FIRST_ROUND
    while (following := int(count * (REFIT_GROWTH if count < RUNS_OF_SETTLED_FIT else 2))) <= recorded:
        count = following
    return min(count, recorded)
