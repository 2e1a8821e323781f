"""Every key of a scenario, declared once. docs/scenario.md is generated from this file."""

import os
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from tuner.inputs.values import Typed, plain, text_of
from tuner.scenario import units


def _listed(given: Any) -> Any:
    return list(given) if isinstance(given, list | tuple | range) else [given]


def _named(given: Any) -> Any:
    return {text_of(key): value for key, value in given.items()} if isinstance(given, Mapping) else given


Count = Annotated[int, BeforeValidator(units.whole), Field(ge=1, le=10**12)]
Whole = Annotated[int, BeforeValidator(units.whole), Field(ge=0, lt=2**63)]
Number = Annotated[float, BeforeValidator(units.whole), Field(allow_inf_nan=False)]
Seconds = Annotated[float, BeforeValidator(units.seconds)]
Size = Annotated[int, BeforeValidator(units.size_in_bytes)]
Flag = Annotated[bool, BeforeValidator(units.flag)]
Listed = BeforeValidator(_listed)
Named = BeforeValidator(_named)
AnyCase = BeforeValidator(lambda given: given.lower() if isinstance(given, str) else given)
Values = Annotated[dict[str, Any], Named]
_STEPS = ("build", "setup", "teardown")
_AS_TEXT = ("switch", "baseline", *_STEPS)


def key(description: str, default: Any = None, **more: Any) -> Any:
    return Field(default, description=description, **more)


class Section(BaseModel):
    """A mapping with known keys."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, given: Any) -> Any:
        """Only users' own values keep their spelling. A key with nothing after it counts as absent."""
        if not isinstance(given, Mapping):
            return {} if given is None else given
        tidy = {}
        for name, value in given.items():
            if name in _STEPS and isinstance(value, bool):
                value = text_of(value)  # `true` and `false` are programs too
            if isinstance(value, Typed) and name != "default":
                value = value.text if name in _AS_TEXT else plain(value)
            if value is not None or name == "default" or name not in cls.model_fields:
                tidy[text_of(name)] = value
            elif name in ("test", "portfolio"):
                tidy[name] = {}
        return tidy


class Success(Section):
    """`target.success`."""

    exit_codes: Annotated[list[Whole], Listed] = key("Exit statuses of a solved run.", [0])
    regex: str | None = key("A pattern that some line of a solved run's output matches.")


class Check(Section):
    """`target.check`: how to tell a wrong answer."""

    same: str | None = key("A measurement that must agree with the baseline's on each instance.")
    tolerance: Annotated[float, BeforeValidator(units.whole), Field(ge=0, allow_inf_nan=False)] = key(
        "How far numbers under `same` may differ: relatively, or absolutely if they are below 1.", 0.0
    )
    python: Any = key(
        "`module:function`, called as `function(configuration, instance, measurements)`. "
        "The answer is wrong if it raises, or returns false or a text that says why."
    )
    command: Any = key(
        "A command with the target's placeholders. It reads the run's standard output, or a Python target's "
        "measurements as JSON, and exits with 0 if the answer is right."
    )


class Progress(Section):
    """`target.progress`: how a command reports as it goes."""

    regex: str = key("A pattern for one line. Its two groups are the step and the cost; a lone one is the cost.", ...)


class Target(Section):
    """`target`: the algorithm, and how to run it."""

    python: Any = key(
        "`module:function`, called as `function(configuration, instance, seed)`. "
        "It returns the cost, or a mapping of measurements, and perhaps a [`trace`](guide-papers.md)."
    )
    command: Any = key("A command line with placeholders, as text or as a list of words. No shell runs it.")
    cost: Any = key(
        "`last-number` (a command's default), `{regex: PATTERN}`, `{json: KEY}`, `cpu-time` or `wall-time`. "
        "The two times serve Python targets too."
    )
    build: Any = key(
        "A [step](guide-build.md) that is made once for each configuration: a command, or `{python: module:function}`, "
        "which is called as `function(configuration)`."
    )
    templates: Annotated[list[str], Listed] = key(
        "Files that are copied into `{build}`, with placeholders filled in.", []
    )
    setup: Any = key("A step that a worker makes before its runs of a configuration. It may leave a server running.")
    teardown: Any = key("The step that follows every set-up, whatever has happened since.")
    step_cutoff: Seconds = key("The longest that each of those three steps may take, in seconds unless said.", 600.0)
    env: Values = key("Variables for its runs and steps. Their values may have placeholders.", {})
    keep: Annotated[Literal["best", "all", "none"], AnyCase] = key(
        "Whose output and `{artifacts}` stay in the result folder: `best`, `all` or `none`.", "best"
    )
    keep_size: Size = key("The most disk that those may take, and that builds may. The oldest go first.", 2**30)
    progress: Progress | None = key("Where a command's output shows its [learning curve](guide-training.md).")
    measure: Values = key("A command's further measurements: for each name, `{regex: PATTERN}` or `{json: KEY}`.", {})
    check: Check | None = key("How to tell a wrong answer. One such run bars its configuration.")
    retries: Annotated[Whole, Field(le=100)] = key("How often a crash is made again, with the same seed.", 0)
    success: Success = key("What a solved run of a command looks like.", Success.model_construct())
    format: str | None = key("How `{parameters}` writes each one: `--{name} {value}` unless set.")
    folder: str = key("Where the target runs.", ".")
    cutoff: Seconds | None = key("The longest that a run may take, such as `10s`.")
    memory: Size | None = key("The most that a run's processes may hold together, such as `4GB`.")
    cores: Count = key("Cores per run. Fewer workers start.", 1)
    gpus: Whole = key("GPUs per run. Each run sees only its own, and one worker starts for each such set.", 0)
    deterministic: Flag = key("The seed changes nothing, so each instance is run once.", False)
    protocol: Annotated[Literal["paramils", "irace"], AnyCase] | None = key(
        "`paramils` (also SMAC's) or `irace`: the command is that tuner's wrapper. "
        "With `paramils`, `cost` is `runtime`, `runlength` or `quality`; with `irace`, `quality` or `runtime`."
    )
    cutoff_length: Count | None = key("The longest run length, passed to a `paramils` wrapper.")


class Parameter(Section):
    """An entry of `parameters`."""

    values: Annotated[list[Any], Listed] | None = key("The values of a choice.")
    ordered: Flag | None = key("Whether a choice's values have an order. Numbers do, unless this is `false`.")
    low: Any = key("The lower end of a grid or range. A range's may be an expression.", alias="from")
    high: Any = key("The upper end, which is included.", alias="to")
    step: Any = key("Makes a grid, in exact decimals.")
    type: Annotated[Literal["int", "real", "bool"], AnyCase] | None = key(
        "`int` or `real`, which is needed if both ends are whole; or `bool`, which needs no ends."
    )
    log: Flag = key("Search a range by ratio.", False)
    digits: Annotated[Whole, Field(le=300)] | None = key("Round a real range to this many decimal places.")
    default: Any = key("The value to beat. Without it, the middle value (the first, if unordered) stands in.")
    when: Any = key("Active only if this holds: `{other: [a, b]}`, or an expression.")
    switch: Any = key(
        "Its own form in `{parameters}`: `-t`, `--tol=` or `-O{value}`. "
        "A `bool`'s is there or not; or give two, for true and for false."
    )

    @model_validator(mode="before")
    @classmethod
    def _short_choice(cls, given: Any) -> Any:
        return {"values": given} if isinstance(given, list | tuple) else given


class Train(Section):
    """`train`: a set of instances."""

    instances: Annotated[list[Any], Listed] | None = key("A list of any values.")
    grid: Values | None = key(
        "A product: each key has a value, a list, or `{from, to, step}`. Each instance is a mapping."
    )
    files: Annotated[list[str], Listed] | None = key("A pattern such as `data/**/*.cnf`, or several.")
    listing: str | None = key("A file with one instance per line.", alias="list")
    seeds: list[int] | None = key("One seed for each entry of `instances`. Only these runs are made, in this order.")


class Test(Train):
    """`test`: a set of instances, and how to judge on them."""

    split: Annotated[float, BeforeValidator(units.whole), Field(gt=0, lt=1)] | None = key(
        "Hold back this seeded share of the training instances."
    )
    repeats: Count | None = key(
        "Runs per instance and configuration. Unless set, the test goes on [in stages](verdict.md#stages)."
    )
    groups: Values = key(
        "Named sets of instances to count by: `{easy: {function: [1, 2]}}`, a list of instances, or a pattern.", {}
    )
    by: Annotated[list[str], Listed] = key("Instance attributes to count by.", [])
    correction: Annotated[Literal["none", "holm"], AnyCase] = key(
        "`holm` corrects each configuration's per-instance tests for their number.", "none"
    )


class Comparison(Section):
    """An entry of `compare`."""

    parameters: Values = key("Its values. The others keep their defaults.", {})
    fixed: Values = key("Added to the scenario's `fixed`.", {})
    target: Target | None = key("Another target. The entry then inherits nothing.")


class Objective(Section):
    """`objective`: what is better."""

    of: str = key("The [measurement](guide-trade-offs.md#measurements) that counts.", "cost")
    aggregate: Annotated[str, AnyCase] = key(
        "`mean`, `median`, `geomean`, a quantile such as `q90`, or `par10`, "
        "in which a failure costs that many cutoffs.",
        "mean",
    )
    maximize: Flag = key("Higher costs are better.", False)
    scale: Annotated[Literal["raw", "per-instance"], AnyCase] = key(
        "`per-instance` lets every instance weigh alike, whatever the size of its costs.", "raw"
    )


class Limit(Section):
    """An entry of `limits`."""

    of: str = key("The measurement that is limited.", ...)
    at_most: Any = key("The highest value allowed. Times and `memory` may have units, such as `50ms` or `2GB`.")
    at_least: Any = key("The lowest value allowed.")
    aggregate: Annotated[str, AnyCase] = key("What must lie within it, as in `objective`.", "mean")


class Fidelity(Section):
    """`fidelity`: what makes a run short or long."""

    name: str = key("The target gets its value under this name, among the parameters.", ...)
    low: Annotated[Number, Field(gt=0)] = key("The least that still tells something.", ..., alias="from")
    high: Annotated[Number, Field(gt=0)] = key("That of a full run. Tests have it.", ..., alias="to")
    type: Annotated[Literal["int", "real"], AnyCase] | None = key(
        "`int` or `real`. Unless set, `int` if both ends are whole."
    )
    reported: Flag = key(
        "The target runs once, [reports as it goes](guide-training.md), and may be stopped early.", False
    )


class Features(Section):
    """`features`: what tells instances apart. The value of one of these keys may stand alone."""

    file: str | None = key("A CSV file. Its first column names the instance, and each other is a feature.")
    keys: Annotated[list[str], Listed, Field(min_length=1)] | None = key("Keys of instances that are mappings.")
    python: Any = key("`module:function`, called as `function(instance)`. It returns a mapping of features.")

    @model_validator(mode="before")
    @classmethod
    def _value_alone(cls, given: Any) -> Any:
        if callable(given) or (isinstance(given, str) and re.fullmatch(r"[\w./]+:\w+", given)):
            return {"python": given}
        if isinstance(given, str | os.PathLike):
            return {"file": os.fspath(given)}
        return {"keys": given} if isinstance(given, list | tuple) else given


class Portfolio(Section):
    """`portfolio`: different settings for different instances."""

    size: Count = key("The most configurations that it may have.", 4)


class Search(Section):
    """`search`: the method and its options."""

    method: Annotated[Literal["guided", "focused", "basic", "random"], AnyCase] = key(
        "`guided`, `focused` (FocusedILS), `basic` (BasicILS) or `random`.", "guided"
    )
    runs_per_configuration: Count | None = key(
        "For `basic` and `random`: the N runs of each comparison. "
        "Unless set, `basic` takes the number of instances, within 10 to 100, and `random` races."
    )
    capping: Flag = key("Stop a timed run once it cannot win. It applies to means of run times.", True)
    speculate: Flag = key("Let idle workers make runs that the search will probably need.", True)
    width: Annotated[Count, Field(le=100_000)] | None = key(
        "How many runs the search keeps open. Four times the workers keeps all busy. "
        "Unless set, it [grows with the runs](guided-search.md#width)."
    )
    history: Annotated[list[str], Listed, Field(max_length=10)] = key(
        "Result folders or CSV files of [earlier runs](guided-search.md#history), to learn from.", []
    )
    repeat: Annotated[Count, Field(le=1000)] = key("Independent searches, each with the whole budget.", 1)
    validation_runs: Count = key(
        "Fresh training runs per configuration, to pick among repeated searches, or to confirm a front.", 100
    )


class Budget(Section):
    """`budget`: when the search ends."""

    runs: Count | None = key(
        "Runs that the search asks for; a short one counts as its share of a full one. With no limit at all, 1,000."
    )
    time: Seconds | None = key("Wall time of the search, summed over resumes.")
    target_time: Seconds | None = key("The summed time of the search's runs, extra ones included.")
    stop_at: Number | None = key("A value of the objective that is good enough, once training runs show it clearly.")
    patience: Count | None = key("Runs in a row that bring no better incumbent.")
    simplify: Annotated[float, BeforeValidator(units.whole), Field(ge=0, le=10)] = key(
        "Further runs to [simplify the result](verdict.md#the-recommendation), as a share of the search's. "
        "0 leaves it as it was found.",
        0.2,
    )


class Document(Section):
    """A whole scenario."""

    target: Target | None = key("The algorithm to tune.")
    parameters: Annotated[dict[str, Parameter], Named] = key(
        "Each parameter by name, or the path of a ParamILS, PCS, irace or ConfigSpace file.", {}
    )
    forbidden: Annotated[list[Any], Listed] = key("Combinations never to run: `{x: a, y: b}`, or expressions.", [])
    fixed: Values = key("Values added to every configuration.", {})
    start: Annotated[list[Values], Listed] = key("Configurations to try first.", [])
    train: Train | None = key("The instances that guide the search. Without it there is one, `None`.")
    test: Test | None = key("The instances that judge the result. If it names none, training's, with fresh seeds.")
    compare: Annotated[dict[str, Comparison], Named] = key("Named configurations, tested beside the others.", {})
    baseline: str = key("What the others are judged against.", "default")
    objective: Annotated[list[Objective], Listed, Field(min_length=1, max_length=4)] = key(
        "How costs become one number. A list of two to four asks for a Pareto front.", [Objective.model_construct()]
    )
    limits: Annotated[list[Limit], Listed, Field(max_length=10)] = key("What other measurements must keep to.", [])
    fidelity: Fidelity | None = key("Lets short runs screen for full ones.")
    features: Features | None = key("What is known of each instance beforehand.")
    portfolio: Portfolio | None = key("Find [several configurations](guide-portfolio.md), and a rule that picks one.")
    search: Search = key("How to search.", Search.model_construct())
    budget: Budget = key("The first limit reached ends the search.", Budget.model_construct())
    workers: Count | None = key("Runs at a time, unless `--workers` says otherwise.")
    seed: Whole = key("The same seed and the same costs give the same result.", 1)
