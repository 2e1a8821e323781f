"""What the tuner needs from a set of workers."""

from typing import Protocol

from tuner.runs.run import Outcome
from tuner.targets.order import Order


class Executor(Protocol):
    """Workers that take orders. A ticket ties each outcome to its order."""

    def capacity(self) -> int:
        """How many runs can be under way now."""

    def queue_length(self) -> int:
        """How many more may be handed over, to wait their turn."""

    def submit(self, ticket: int, order: Order) -> None: ...

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        """Finished runs and targets' notices, as soon as there is one, or nothing after `seconds`."""

    def cancel(self) -> None:
        """End every run that is under way."""

    def close(self) -> None: ...
