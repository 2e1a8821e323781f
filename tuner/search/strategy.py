"""What a search method must do."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from tuner.runs.observations import Observation, Observations
from tuner.runs.run import Request
from tuner.space.space import Configuration

# So that an incumbent that takes no measurable time caps nobody at zero.
MIN_CAP_SECONDS = 0.01
# The most configurations that are listed in looking for one that still needs a run: a few seconds' work.
MAX_SWEEP = 200_000

# Why a search may end before its budget does.
ONLY_ONE_CONFIGURATION = "the space has only one configuration"
SPACE_USED_UP = "the space is used up: no further run could change the result"

Batch = list[Request[Configuration]]
SeenRuns = Sequence[Observation[Configuration]]


class Asker(Protocol):
    """Something that asks for runs, and is told their costs."""

    ending: str | None  # why it has nothing more to ask

    def step(self) -> Iterator[Batch]:
        """Yield batches of runs. Each run of a batch is passed to `record`, in order, before the step goes on.

        A strategy with an `overlap` goes on sooner.
        """

    def record(self, run: Observation[Configuration]) -> None: ...


class Strategy(Asker, Protocol):
    """A search method: a pure function of its problem and of the costs that it asked for."""

    runs: Observations[Configuration]  # all that it has been told

    @property
    def incumbent(self) -> Configuration: ...

    @property
    def overlap(self) -> int:
        """It can go on while this many of the runs that it asked for are still owed."""

    def checkpoint(self) -> Callable[[], Asker] | None:
        """Called before each step. Until the next call, the result makes throw-away copies of the state as of now.

        None if a copy could not tell which runs will be needed.
        """

    def skip(self, runs: SeenRuns, incumbents: Sequence[Configuration]) -> int:
        """Take the state after some of its own recorded runs, without working out what to ask. Returns how many."""

    def adopt(self, runs: SeenRuns, incumbent: Configuration) -> None:
        """Go on from the runs and the incumbent of a search that worked differently."""
