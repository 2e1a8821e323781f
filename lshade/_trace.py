"""The best value so far, at a few dozen moments of a run."""

import math

# Early moments grow by this share, for a logarithmic axis. Later ones are at most this share of the budget apart.
GROWTH = 0.4
LONGEST_GAP = 1 / 20
# Populations keep an infinite value as the largest finite one.
_LARGEST_REAL_VALUE = 1e308


class Trace:
    """Pairs of the evaluations used and the best value. A pair is noted after the batch in which it falls due."""

    def __init__(self, budget: int, ceiling: float) -> None:
        """Values from `ceiling` up are none of the objective's."""
        self._ceiling = min(ceiling, _LARGEST_REAL_VALUE)
        self.points: list[tuple[int, float]] = []
        self.due = 0
        self._longest_gap = LONGEST_GAP * budget

    def add(self, used: int, best: float) -> None:
        self.due = used + math.ceil(min(GROWTH * used, self._longest_gap))
        if best < self._ceiling and (not self.points or used > self.points[-1][0]):
            self.points.append((used, best))
