"""All that a worker needs to make one run."""

from typing import NamedTuple

from tuner.runs.run import RunKey
from tuner.targets.replies import Reading
from tuner.targets.returned import Wanted

# These stand in a command's words for paths that only the worker knows. No real argument holds a null character.
PARAMETERS_FILE = "\0parameters_file\0"
SCRATCH = "\0scratch\0"


class Limits(NamedTuple):
    """What a run may use."""

    cutoff: float | None  # seconds
    memory: int | None  # bytes
    cores: int
    clock: str | None  # set if the cost is a time that we measure
    gpus: int = 0
    needs_own_process: bool = False  # its memory counts, so no earlier run may have left any

    @property
    def counts_memory(self) -> bool:
        return self.needs_own_process or self.memory is not None


class FunctionCall(NamedTuple):
    """A call of a Python target, or of a check."""

    function: str | bytes  # `module:name`, or pickled
    arguments: bytes  # pickled, so that the supervisor never imports users' modules
    wanted: Wanted = Wanted()
    script: str | None = None  # the file of the caller's `__main__`
    checked: dict[str, float | str] | None = None  # for a check: the run's measurements, of which it gets the originals


class CommandCall(NamedTuple):
    """A command, ready to start, and how to read it."""

    words: list[str]
    reading: Reading
    parameters_json: str | None
    times_itself: bool  # a wrapper that is told its limit, and reports when it has reached it
    variables: dict[str, str]  # the values, in the tuner's environment, of those that the words name


Call = FunctionCall | CommandCall


class Order(NamedTuple):
    """One run, as it is sent to a worker."""

    key: RunKey[int]
    call: Call
    limits: Limits
    cap: float | None
    home: str  # the scenario's folder, where modules are found
    folder: str  # where to run, from `home`
    file: str | None  # the instance, if it is a file
    check: Call | None = None  # made after a run that succeeds

    @property
    def time_limit(self) -> float | None:
        return self.limits.cutoff if self.cap is None else self.cap
