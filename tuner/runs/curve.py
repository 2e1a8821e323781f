"""A learning curve: the costs that a run reports as it goes, and the bounds that stop it early."""

from typing import NamedTuple

Curve = tuple[tuple[float, float], ...]  # for each checkpoint that was reached: the step and the cost reported there


class Bounds(NamedTuple):
    """They are fixed when a run is asked for, so the same reports always stop it at the same step."""

    checkpoints: tuple[float, ...]  # the first report at or after each of these steps is judged
    worst_losses: tuple[float, ...]  # at each checkpoint. Infinite where any will do
    sign: int  # turns a cost into a loss
    full: float  # the step at which a run ends anyway
