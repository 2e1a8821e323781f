"""All that a worker needs to make one run."""

from typing import NamedTuple

from tuner.runs.run import RunKey
from tuner.targets.replies import Reading

CLOCKS = ("cpu-time", "wall-time")
PARAMETERS_FILE = "\0"  # stands in a command's words for a path that only the worker knows


class Limits(NamedTuple):
    """What a run may use."""

    cutoff: float | None  # seconds
    memory: int | None  # bytes
    cores: int
    clock: str | None  # set if the cost is a time that we measure


class FunctionCall(NamedTuple):
    """A call of a Python target."""

    function: str | bytes  # `module:name`, or pickled
    arguments: bytes  # pickled, so that the supervisor never imports users' modules


class CommandCall(NamedTuple):
    """A command, ready to start, and how to read it."""

    words: list[str]
    reading: Reading
    parameters_json: str | None
    times_itself: bool  # a wrapper that is told its limit, and reports when it has reached it


class Order(NamedTuple):
    """One run, as it is sent to a worker."""

    key: RunKey[int]
    call: FunctionCall | CommandCall
    limits: Limits
    cap: float | None
    home: str  # the scenario's folder, where modules are found
    folder: str  # where to run, from `home`
    file: str | None  # the instance, if it is a file

    @property
    def time_limit(self) -> float | None:
        return self.limits.cutoff if self.cap is None else self.cap
