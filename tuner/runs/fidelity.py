"""How long a run is: in epochs, samples or evaluations."""

from typing import NamedTuple

from tuner.runs.curve import Curve
from tuner.runs.run import Name, RunKey, Status


class Fidelity(NamedTuple):
    """The scenario's `fidelity`. A run's own is None if it is a full one."""

    name: str
    lowest: float
    full: float
    is_whole: bool
    is_reported: bool = False  # the target always gets the full one, and reports as it goes

    def value(self, fidelity: float | None) -> float:
        """As the target gets it."""
        value = self.full if fidelity is None else fidelity
        return round(value) if self.is_whole else value


def length_of(key: RunKey[Name], status: Status | None, curve: Curve) -> float | None:
    """The fidelity that a run used. None for a full one."""
    return curve[-1][0] if status is Status.CAPPED and curve else key.fidelity


def price(key: RunKey[Name], fidelity: Fidelity | None, status: Status | None = None, curve: Curve = ()) -> float:
    """What a run counts for in `budget.runs`. Until it has a status, the most that it may."""
    length = length_of(key, status, curve)
    return 1.0 if length is None or fidelity is None else min(length / fidelity.full, 1.0)
