"""A run, from the search to the report: its `RunKey` says which, its `Outcome` what came of it."""

import math
import re
from collections.abc import Mapping
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from tuner.inputs.values import canonical, describe, digest, is_number
from tuner.runs.curve import Bounds, Curve
from tuner.runs.seeds import StageName
from tuner.runs.trace import Trace

# The name of the measurement of a target that gives one number.
COST = "cost"
# What the tuner measures of every run: two times in seconds, and the peak memory in bytes.
CPU_TIME = "cpu-time"
WALL_TIME = "wall-time"
MEMORY = "memory"
CLOCKS = (CPU_TIME, WALL_TIME)
RESOURCES = (*CLOCKS, MEMORY)
# Of a target that has a build step: the seconds that its configuration took to build.
BUILD_TIME = "build-time"
# Enough for a traceback, and little enough to leave the advice on the screen.
OUTPUT_LINES_SHOWN = 25
# A float holds whole numbers up to this exactly. Larger ones, such as checksums, are kept as text.
MAX_EXACT_INTEGER = 2**53
# In characters. Longer text is kept as its start and its digest, so that the journal stays small.
MAX_TEXT_LENGTH = 200
# An answer that is compared within a tolerance must be whole. This is about a million numbers.
MAX_ANSWER_LENGTH = 25_000_000

_END_OF_CUT_TEXT = re.compile(r"\.{3} \([0-9a-f]{16}\)")

Measurement = float | str  # text can only be compared, as a checksum is
Measurements = Mapping[str, Measurement]
Pair = tuple[int, int]  # an instance and a seed
# How a configuration is named: a search uses its codes, and the journal its id.
Name = TypeVar("Name")


class Status(StrEnum):
    """How a run ended."""

    OK = "ok"
    CAPPED = "capped"  # stopped early by the search, by its time or by its curve. It has no cost
    CRASHED = "crashed"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    NOT_FINITE = "not_finite"
    UNREADABLE = "unreadable"
    WRONG = "wrong"  # its answer failed the check, which bars its configuration
    # These three are not the configuration's doing, and never reach the journal.
    KILLED = "killed"  # by a signal from outside, perhaps; it gets a second try
    LOST = "lost"  # with its worker or machine
    ABORTED = "aborted"  # no run can work, so the job stops


class RunKey(NamedTuple, Generic[Name]):
    """Which run: one configuration on one instance with one seed."""

    configuration: Name
    instance: int  # in a search its position among the training instances, and in the journal its id
    seed: int
    fidelity: float | None = None  # None for a full run

    @property
    def pair(self) -> Pair:
        return self.instance, self.seed

    @property
    def run_id(self) -> str:
        """Of a journal's key. Unlike a run's number, it is known before the run starts."""
        length = "" if self.fidelity is None else f"-{self.fidelity:g}"
        return f"{self.configuration}-{self.instance}-{self.seed}{length}"


class Request(NamedTuple, Generic[Name]):
    """A run that is wanted."""

    key: RunKey[Name]
    cap: float | None = None  # seconds after which to stop it, if that is less than the cutoff
    bounds: Bounds | None = None  # on what it reports as it goes


class Circumstances(NamedTuple):
    """What a worker tells of a run, beside its result. None of it is journalled."""

    places: Mapping[str, str] = {}  # what the worker put for its placeholders
    step_seconds: Mapping[str, float] = {}  # of the steps that were made for it
    archive: bytes = b""  # its files, if it was made on another machine


class Outcome(NamedTuple):
    """What a run yields. Only a run that is OK has measurements, and only a failure has the texts."""

    status: Status
    measurements: Measurements = {}  # noqa: RUF012 (never changed)
    seconds: float = 0.0
    cap: float | None = None  # the cap that the run was given
    cause: str = ""
    output: str = ""  # its last part
    call: str = ""  # ready to paste
    trace: Trace = ()
    curve: Curve = ()
    circumstances: Circumstances = Circumstances()

    @classmethod
    def of_cost(cls, cost: float) -> "Outcome":
        """The outcome of a run that gave this one number."""
        if math.isfinite(cost):
            return cls(Status.OK, {COST: cost})
        return cls(Status.NOT_FINITE, cause=f"the cost is {cost}")

    @property
    def cost(self) -> float | None:
        cost = self.measurements.get(COST)
        return None if cost is None else float(cost)

    def has_number(self, measurement: str) -> bool:
        return isinstance(self.measurements.get(measurement), int | float)

    @property
    def failed(self) -> bool:
        return self.status is not Status.OK and self.status is not Status.CAPPED

    def answers(self, cap: float | None) -> bool:
        """Whether this run tells all that a run with this cap would."""
        if self.status is not Status.CAPPED or self.curve:
            return True
        return cap is not None and cap <= (self.cap or 0.0)

    def exceeds(self, cap: float | None) -> bool:
        """Whether a run with this cap would have been stopped by it."""
        if cap is None:
            return False
        return self.status is Status.CAPPED or (self.seconds if self.cost is None else self.cost) > cap

    def account(self) -> str:
        """A failure, as users need to see it."""
        lines = [f"  {self.status}: {self.cause}"]
        lines += [f"  {line}" for line in self.call.splitlines()]
        if output := self.output.strip():
            lines.append("  last output:")
            lines += [f"    {line}" for line in output.splitlines()[-OUTPUT_LINES_SHOWN:]]
        return "\n".join(lines)


class RunRecord(NamedTuple, Generic[Name]):
    """A finished run."""

    number: int  # from 1, in the order in which runs finished
    key: RunKey[Name]
    outcome: Outcome
    stage: StageName = StageName.SEARCH


def with_key(run: RunRecord[Any], key: RunKey[Name]) -> RunRecord[Name]:
    """The same run, under its name in a search or in the journal."""
    return RunRecord(run.number, key, run.outcome, run.stage)


def as_measurement(value: Any, *, whole: bool = False) -> Measurement:
    """Anything but a number becomes text, which is equal for equal values. Unless `whole`, long text is cut."""
    if is_number(value) and (isinstance(value, float) or abs(value) <= MAX_EXACT_INTEGER):
        return float(value)
    text = value if isinstance(value, str) else canonical(describe(value))
    is_short = len(text) <= (MAX_ANSWER_LENGTH if whole else MAX_TEXT_LENGTH) or is_cut(text)
    return text if is_short else f"{text[:MAX_TEXT_LENGTH]}... ({digest(text)})"


def is_cut(measurement: Measurement) -> bool:
    return isinstance(measurement, str) and _END_OF_CUT_TEXT.fullmatch(measurement, MAX_TEXT_LENGTH) is not None
