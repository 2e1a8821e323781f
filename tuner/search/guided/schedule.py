"""How the guided search's rounds grow. Nothing here knows the budget, so a larger one continues the same search."""

from typing import NamedTuple

from tuner.search.settings import Rounds


class Schedule(NamedTuple):
    """The sizes of the rounds."""

    rounds: Rounds
    width: int | None

    def round_size(self, planned: int) -> int:
        rounds = self.rounds
        if planned == 0:
            return max(self.width or 0, rounds.first)
        late = (planned - rounds.runs_of_full_model) // rounds.late_runs_per_run
        return max(self.width or rounds.least, planned // rounds.runs_per_run, late)

    def overlap(self, planned: int) -> int:
        """The next round is planned while this many runs are still owed, so workers need not wait for the slowest."""
        if self.width:
            return self.width - 1
        return min(self.round_size(planned), planned // self.rounds.runs_per_overlap, self.rounds.max_overlap)

    def most_open(self, planned: int) -> int:
        return self.width or self.round_size(planned) + self.overlap(planned)


def enough_runs(recorded: int) -> int:
    """What a configuration needs before it may become the incumbent: 3 at first, 20 by run 800, and 200 at most."""
    return min(max(recorded // 40, 3), max(recorded // 100, 20), 200)
