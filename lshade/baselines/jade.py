"""JADE with an archive (Zhang and Sanderson, 2009). SHADE grew from it, so it is a design of the same loop."""

from lshade._algorithms import HAND_MADE
from lshade._job import Job, Progress
from lshade.baselines._front import minimiser, target
from lshade.parts import loop


@minimiser
def minimize(
    job: Job, *, population_size: int = 100, p_best: float = 0.05, learning_rate: float = 0.1, archive_rate: float = 1.0
) -> Progress:
    """`learning_rate` is the paper's c, and `p_best` its p."""
    settings = {
        "population_size": population_size,
        "p_best": p_best,
        "learning_rate": learning_rate,
        "archive_rate": archive_rate,
    }
    return loop.start(job, HAND_MADE["jade"] | settings).run()


run = target(minimize)
