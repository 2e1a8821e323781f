"""All that a worker needs to make one run."""

from collections.abc import Mapping
from typing import NamedTuple

from tuner.runs.curve import Bounds
from tuner.runs.run import RunKey
from tuner.targets.replies import Reading
from tuner.targets.returned import Wanted
from tuner.targets.text_template import Texts

# The folders of a `Store`. The first has one for each run, in which this file has what the run printed.
ARTIFACTS = "artifacts"
BUILDS = "builds"
OUTPUT = "output.txt"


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


class Environment(NamedTuple):
    """What `target.env` adds to a run's or a step's."""

    values: Mapping[str, str] = {}
    variables: Mapping[str, str] = {}  # as in a `CommandCall`


class StepOrders(NamedTuple):
    """What a configuration needs around its runs."""

    key: str  # equal for runs that share a build and a set-up
    calls: Mapping[str, Call]  # by the step's name
    templates: tuple[str, ...]
    texts: Texts  # for the templates
    environment: Environment
    cutoff: float


class Store(NamedTuple):
    """Where a job keeps its builds and its runs' files."""

    folder: str
    stamp: str  # of the targets' code: a build of other code is not used
    session: str  # new whenever the job starts, so that a build that failed is then tried again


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
    bounds: Bounds | None = None
    environment: Environment = Environment()
    steps: StepOrders | None = None
    store: Store | None = None
    keeps_files: bool = False
    max_kept_bytes: int = 0
    places: Mapping[str, str] = {}  # as far as the workers on its way have filled them in

    @property
    def time_limit(self) -> float | None:
        return self.limits.cutoff if self.cap is None else self.cap
