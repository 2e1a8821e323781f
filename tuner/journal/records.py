"""The journal's records, one type for each kind of line. docs/commands.md describes them for users.

These are the present format's. `upgrade` brings older ones up to it.
"""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, FiniteFloat, PlainSerializer, TypeAdapter

from tuner.runs.features import Features
from tuner.runs.run import COST, Measurement, Outcome, RunKey, RunRecord, Status
from tuner.runs.seeds import StageName
from tuner.selection.rule import Case, Forest

# Raise this when an earlier release could not read what is written, and keep a fixture of the new format.
FORMAT = 6
# Clocks tell no finer time, and more digits would only fill the disk.
SECONDS_DIGITS = 6

_STAGES = {stage.word: stage for stage in StageName}
StageWord = Annotated[
    StageName,
    BeforeValidator(lambda given: _STAGES.get(given, given) if isinstance(given, str) else given),
    PlainSerializer(lambda stage: stage.word),
]
Points = list[Annotated[list[FiniteFloat], Field(min_length=2, max_length=2)]]


class Line(BaseModel):
    """A record. A field that has its default is left out of the file."""

    model_config = ConfigDict(strict=True, frozen=True, defer_build=True)

    def as_json(self) -> dict[str, Any]:
        """The format comes first, so that a file's first bytes show that it is a journal."""
        fields = self.model_dump(exclude_defaults=True)
        opening = {"format": fields["format"]} if "format" in fields else {}
        return {**opening, "type": self.__dict__["type"], **fields}


class ScenarioLine(Line):
    """The resolved scenario, and digests of what makes its costs. A later one replaces it."""

    type: Literal["scenario"] = "scenario"
    format: int
    name: str
    seed: int
    scenario: dict[str, Any]
    target: dict[str, Any] | None  # the settings of the scenario's own target
    sources: dict[str, str]  # digests of that target's code
    targets: dict[str, str]  # a digest of each target, by owner
    train: str  # a digest of the training instances
    files: dict[str, str]  # a digest of each instance file
    home: str  # the scenario's folder, from the journal's
    tuner: str  # the release
    accepted: list[str] = []  # changes that the user has accepted


class ConfigurationLine(Line):
    """The values behind a configuration's id."""

    type: Literal["configuration"] = "configuration"
    id: int
    values: dict[str, Any]
    target: str | None = None  # the target's digest, outside a search


class InstanceLine(Line):
    """The value behind an instance's id."""

    type: Literal["instance"] = "instance"
    id: int
    value: Any


class FeaturesLine(Line):
    """The instances' features, by each instance's JSON text. A later one replaces it."""

    type: Literal["features"] = "features"
    names: list[str]
    rows: dict[str, list[FiniteFloat | str | None]]
    seconds: dict[str, FiniteFloat] = {}
    source: str | None = None  # a digest of the function that computed them

    def as_features(self) -> Features:
        return Features(self.names, self.rows, self.seconds)


class RunLine(Line):
    """A `RunRecord`, as it is stored."""

    type: Literal["run"] = "run"
    run: int
    stage: StageWord
    configuration: int
    instance: int
    seed: int
    fidelity: FiniteFloat | None = None
    status: Annotated[Status, Field(strict=False)]
    cost: FiniteFloat | None = None
    measurements: dict[str, FiniteFloat | str] | None = None  # those other than the cost
    trace: Points | None = None
    curve: Points | None = None  # what it reported at the checkpoints
    seconds: FiniteFloat
    cap: FiniteFloat | None = None
    cause: str = ""
    output: str = ""
    call: str = ""
    elapsed: FiniteFloat | None = None  # a search's clock when the run finished
    search: int = 0  # which of the repeated searches made it
    retried: bool = False  # it crashed and was made again, so it does not count
    offer: int | None = None  # its id, if a caller made it

    @classmethod
    def of(
        cls, run: RunRecord[int], search: int = 0, elapsed: float | None = None, *, retried: bool = False
    ) -> "RunLine":
        outcome = run.outcome
        return cls(
            run=run.number,
            stage=run.stage,
            **run.key._asdict(),
            status=outcome.status,
            cost=outcome.cost,
            measurements={name: value for name, value in outcome.measurements.items() if name != COST} or None,
            trace=[list(point) for point in outcome.trace] or None,
            curve=[list(point) for point in outcome.curve] or None,
            seconds=round(outcome.seconds, SECONDS_DIGITS),
            cap=outcome.cap,
            cause=outcome.cause,
            output=outcome.output,
            call=outcome.call,
            elapsed=elapsed,
            search=search,
            retried=retried,
        )

    def as_run(self) -> RunRecord[int]:
        measurements: dict[str, Measurement] = {} if self.cost is None else {COST: self.cost}
        measurements.update(self.measurements or {})
        if self.status is Status.OK and not measurements:
            raise ValueError("the run is ok, and has no cost")
        trace = tuple((spent, cost) for spent, cost in self.trace or ())
        outcome = Outcome(self.status, measurements, self.seconds, self.cap, self.cause, self.output, self.call, trace)
        outcome = outcome._replace(curve=tuple((step, cost) for step, cost in self.curve or ()))
        key = RunKey(self.configuration, self.instance, self.seed, self.fidelity)
        return RunRecord(self.run, key, outcome, self.stage)


class SearchLine(Line):
    """A search begins, or is taken over by one that works differently."""

    type: Literal["search"] = "search"
    search: int = 0
    signature: str  # of all that decides which runs it asks for
    incumbent: int


class AskedLine(Line):
    """A search has taken in a run."""

    type: Literal["asked"] = "asked"
    run: int
    search: int = 0
    cap: FiniteFloat | None = None
    incumbent: int | None = None  # set where it changed


class OfferedLine(Line):
    """A run is handed to a caller, who is to make it."""

    type: Literal["offered"] = "offered"
    id: int
    configuration: int
    instance: int
    seed: int
    fidelity: FiniteFloat | None = None
    cap: FiniteFloat | None = None


class EnqueuedLine(Line):
    """A configuration is added by hand, when the search has planned so many runs."""

    type: Literal["enqueued"] = "enqueued"
    configuration: int
    planned: int


class StoppedLine(Line):
    """A search's clocks when it stopped, and why it ended if it has."""

    type: Literal["stopped"] = "stopped"
    search: int = 0
    elapsed: FiniteFloat
    target_seconds: FiniteFloat
    ending: str | None
    finalists: list[int] = []  # what it puts forward, the one to use first


class NoiseLine(Line):
    """Whether a target that is declared deterministic gave other values when runs were repeated with new seeds."""

    type: Literal["noise"] = "noise"
    is_noisy: bool


class OutdatedLine(Line):
    """Timed runs that are made again, since others are to take turns with them."""

    type: Literal["outdated"] = "outdated"
    runs: list[int]


class FrontLine(Line):
    """What the searches put forward for fresh runs to choose among, the default first."""

    type: Literal["front"] = "front"
    candidates: Annotated[list[int], Field(min_length=1)]
    usages: list[str]  # of each, ready to paste


class TunedLine(Line):
    """The configuration that the searches found."""

    type: Literal["tuned"] = "tuned"
    configuration: int
    usage: str  # ready to paste
    default_usage: str | None = None


class SimplifiedLine(Line):
    """Its simplest form that keeps the gain. This is what the test judges."""

    type: Literal["simplified"] = "simplified"
    configuration: int
    usage: str
    default_usage: str | None = None
    allowed_runs: int | None = None  # None if it is never to be simplified further
    shows_gain: bool = True  # over the default, on the training instances


class PortfolioLine(Line):
    """The configurations that complement each other, and the rule. A lone member is the single best."""

    type: Literal["portfolio"] = "portfolio"
    members: Annotated[list[int], Field(min_length=1)]
    usages: list[str]  # of each, ready to paste
    rule: Forest | None = None
    outline: list[Case] = []
    features: str  # a digest of those that it was learnt from, with their times


class MachineLine(Line):
    """Where the runs that follow were made."""

    type: Literal["machine"] = "machine"
    description: str
    workers: int


class PlanLine(Line):
    """The runs that a finished stage planned for each of its configurations, round after round over the instances."""

    type: Literal["plan"] = "plan"
    stage: StageWord
    pairs: Annotated[list[Annotated[list[int], Field(min_length=2, max_length=2)]], Field(min_length=1)]  # id, seed


class SkippedLine(Line):
    """Why each of these parts of a job does not apply to its scenario. A later one replaces it."""

    type: Literal["skipped"] = "skipped"
    reasons: dict[str, str]


class AblationLine(Line):
    """The configurations from the default to the tuned one."""

    type: Literal["ablation"] = "ablation"
    path: Annotated[list[int], Field(min_length=1)]


class GaveUpLine(Line):
    """A stage's first runs all failed."""

    type: Literal["gave_up"] = "gave_up"
    stage: StageWord


class RetryLine(Line):
    """The user has had the chance to mend what made a stage's first runs fail, so they no longer count."""

    type: Literal["retry"] = "retry"
    stage: StageWord


AnyLine = (
    ScenarioLine
    | ConfigurationLine
    | InstanceLine
    | FeaturesLine
    | RunLine
    | SearchLine
    | AskedLine
    | OfferedLine
    | EnqueuedLine
    | StoppedLine
    | NoiseLine
    | OutdatedLine
    | FrontLine
    | TunedLine
    | SimplifiedLine
    | PortfolioLine
    | MachineLine
    | PlanLine
    | SkippedLine
    | AblationLine
    | GaveUpLine
    | RetryLine
)


@cache
def _adapter() -> TypeAdapter[AnyLine]:
    return TypeAdapter(Annotated[AnyLine, Field(discriminator="type")])


def parse(fields: object) -> AnyLine:
    """Raises pydantic's `ValidationError`."""
    return _adapter().validate_python(fields)
