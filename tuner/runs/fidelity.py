"""How long a run is: in epochs, samples or evaluations."""

from typing import NamedTuple

from tuner.runs.run import Name, RunKey


class Fidelity(NamedTuple):
    """The scenario's `fidelity`. A run's own is None if it is a full one."""

    name: str
    lowest: float
    full: float
    is_whole: bool

    def value(self, fidelity: float | None) -> float:
        """As the target gets it."""
        value = self.full if fidelity is None else fidelity
        return round(value) if self.is_whole else value


def price(key: RunKey[Name], fidelity: Fidelity | None) -> float:
    """What a run counts for in `budget.runs`."""
    return 1.0 if key.fidelity is None or fidelity is None else key.fidelity / fidelity.full
