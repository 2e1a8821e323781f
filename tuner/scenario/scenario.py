"""The typed scenario. It is built without reading any file, so a journal alone is enough to rebuild it."""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import digest
from tuner.objective.goal import Goal
from tuner.runs.fidelity import Fidelity
from tuner.runs.instances import Instance, Instances
from tuner.runs.run import CLOCKS
from tuner.runs.seeds import Seeds, StageName
from tuner.scenario import schema
from tuner.scenario.goal_section import build_fidelity, build_goal, has_timed_limit, refuse_conflicts
from tuner.scenario.instance_sets import build_train
from tuner.scenario.parameters import build_space, switch_of
from tuner.scenario.portfolio_section import feature_source, refuse_conflicts_with_portfolio
from tuner.scenario.target_section import build_target
from tuner.scenario.test_plan import TestPlan, build_test
from tuner.scenario.validation import validate
from tuner.space.space import Configuration, Space
from tuner.targets.command_line import Switch, require_carried
from tuner.targets.target import Target

# The names of the two configurations that every job has.
DEFAULT = "default"
TUNED = "tuned"
# The budget if none is given: that of the L-SHADE paper, and minutes for a quick target.
USUAL_RUNS = 1000
# Far more than any instance gets, and few enough to leave a stage thousands of batches.
SEEDS_PER_BATCH = 100_000


class Contender(NamedTuple):
    """A target with all its values: something to test."""

    target: Target
    values: Mapping[str, Any]  # the fixed ones too
    owner: str = DEFAULT  # the `compare` entry that declares the target, if it is not the scenario's
    configuration: Configuration | None = None  # if the target is the scenario's

    @property
    def members(self) -> Sequence["Contender"]:
        return [self]

    def choice(self, instance: Instance) -> int:
        return 0


class Selector(NamedTuple):
    """A portfolio as something to test. On each instance it is the member that its rule picks."""

    members: Sequence[Contender]
    choices: Mapping[str, int]  # by the instance's key
    feature_seconds: Mapping[str, float]

    @property
    def target(self) -> Target:
        return self.members[0].target

    def choice(self, instance: Instance) -> int:
        return self.choices[instance.key]


Entrant = Contender | Selector


@dataclass(frozen=True)
class Scenario:
    """All that a job is: what to tune, on what, for what, and how to test it."""

    document: Mapping[str, Any]  # as written, with the files that it names read in
    settings: schema.Document
    target: Target | None
    space: Space
    starts: Sequence[Configuration]
    train: Instances
    test: TestPlan | None
    compared: Mapping[str, Contender]
    goal: Goal
    fidelity: Fidelity | None
    features: schema.Features | None
    warnings: list[str]
    suspect_rules: Sequence[Invalid]

    @property
    def is_deterministic(self) -> bool:
        return bool(self.target and self.target.deterministic) and not self.has_timed_limit

    @property
    def has_timed_limit(self) -> bool:
        """A clock is noisy whatever the target is, so one timing cannot show that a limit holds."""
        return has_timed_limit(self.settings)

    @cached_property
    def as_noisy(self) -> "Scenario":
        """The same, had it not said `deterministic: true`."""
        return build({**self.document, "target": {**self.document["target"], "deterministic": False}})

    @property
    def measures_time(self) -> bool:
        """Whether a run's result depends on how fast the machine was just then."""
        is_timed = any(target.timed for target in self.targets_by_owner().values())
        return is_timed or not set(CLOCKS).isdisjoint(self.goal.measurements)

    @property
    def is_timed(self) -> bool:
        """Whether the first objective is the run's time."""
        return self.target is not None and self.target.times(self.goal.lead.measurement)

    @property
    def why_not_capped(self) -> str | None:
        """None if a run that takes long enough has lost, and is of no further use."""
        if not self.is_timed or not self.goal.lead.allows_capping:
            return "only a raw mean of run times that is minimised can be capped"
        if self.goal.is_front:
            return "a slow configuration may still be on the front"
        return "a portfolio's rule is learnt from whole runs" if self.settings.portfolio else None

    @property
    def needs_confirmation(self) -> bool:
        """Whether the searches put several configurations forward, or one whose limits are yet to be shown."""
        return not self.goal.is_plain or self.settings.search.repeat > 1

    def contender(self, configuration: Configuration, fidelity: float | None = None) -> Contender:
        assert self.target
        values = {**self.space.spelled(configuration), **self.settings.fixed}
        if self.fidelity:
            values[self.fidelity.name] = self.fidelity.value(fidelity)
        return Contender(self.target, values, configuration=configuration)

    def contenders(self, tuned: Configuration | None) -> dict[str, Contender]:
        own = {DEFAULT: self.space.default, TUNED: tuned} if self.target else {}
        return {**{name: self.contender(c) for name, c in own.items() if c is not None}, **self.compared}

    @property
    def run_budget(self) -> float:
        budget = self.settings.budget
        return budget.runs or (math.inf if budget.time or budget.target_time else USUAL_RUNS)

    def share_of_budget(self, runs: float, seconds: float, target_seconds: float) -> float:
        """What one search has spent, by whichever budget is nearest its end."""
        budget = self.settings.budget
        return max(
            runs / self.run_budget,
            seconds / (budget.time or math.inf),
            target_seconds / (budget.target_time or math.inf),
        )

    def fresh_pairs(self, stage: StageName, count: int, batch: int = 0) -> list[tuple[Instance, int]]:
        """About `count` training runs that the search never saw. Each `batch` has other seeds."""
        seed = self.settings.seed
        positions = range(len(self.train))
        chosen = sorted(
            heapq.nsmallest(count, positions, key=lambda position: digest(f"{stage.value} {seed} {position}"))
        )
        repeats = 1 if self.is_deterministic else math.ceil(count / len(chosen))
        instances = [self.train[position] for position in chosen]
        indices = range(batch * SEEDS_PER_BATCH, batch * SEEDS_PER_BATCH + repeats)
        return [(one, self.fresh_seeds(stage, one)[index]) for index in indices for one in instances]

    def fresh_seeds(self, stage: StageName, instance: Instance) -> Seeds:
        return Seeds(stage, self.settings.seed, instance.key)

    def targets_by_owner(self) -> dict[str, Target]:
        own = {DEFAULT: self.target} if self.target else {}
        return own | {name: contender.target for name, contender in self.compared.items() if contender.owner == name}

    def reference_contender(self) -> Contender:
        """Whose answers count as right: the baseline's, or the default's if the baseline is yet to be tuned."""
        contenders = self.contenders(None)
        return contenders.get(self.settings.baseline) or contenders[DEFAULT]

    @property
    def cores_per_run(self) -> int:
        return max(target.limits.cores for target in self.targets_by_owner().values())

    @property
    def gpus_per_run(self) -> int:
        return max(target.limits.gpus for target in self.targets_by_owner().values())

    @property
    def instance_sets(self) -> list[Instances]:
        return [self.train, self.test.instances] if self.test else [self.train]


def build(document: Mapping[str, Any]) -> Scenario:
    """Raises `Invalid`."""
    settings = validate(document)
    space, suspect_rules = build_space(settings)
    for name in sorted(settings.fixed.keys() & space.index.keys()):
        raise Invalid(f"`{name}` is a parameter too; remove one of the two", "fixed", name)
    warnings: list[str] = []
    with inside("train"):
        train = build_train(settings, warnings)
    with inside("test"):
        train, test = build_test(settings, train, warnings)
    judged_on = test.instances if test else train
    goal = build_goal(settings, judged_on, is_listed=lambda key: isinstance(document.get(key), list | tuple))
    with inside("fidelity"):
        fidelity = build_fidelity(settings)
    full_length = {fidelity.name: fidelity.value(None)} if fidelity else {}
    target = _main_target(settings, goal, full_length)
    if target:
        needed = [*space.index, *([] if fidelity and fidelity.is_reported else full_length)]
        with inside("target"):
            _check_commands(target, needed, [train, *([test.instances] if test else [])])
    starts = []
    for i, given in enumerate(settings.start):
        with inside("start", i):
            starts.append(space.configuration(given))
    compared = {}
    for name in settings.compare:
        with inside("compare", name):
            compared[name] = _compared(name, settings, goal, full_length, space, judged_on)
    known = [*([DEFAULT, TUNED] if target else []), *compared]
    if settings.baseline not in known and known:
        raise Invalid(f"`{settings.baseline}` is not compared; {suggestion(settings.baseline, known)}", "baseline")
    if settings.search.runs_per_configuration and settings.search.method not in ("basic", "random"):
        raise Invalid("it is for the methods `basic` and `random`; remove it", "search", "runs_per_configuration")
    refuse_conflicts(settings, goal)
    refuse_conflicts_with_portfolio(settings, goal)
    features = feature_source(settings, train)
    return Scenario(
        document,
        settings,
        target,
        space,
        starts,
        train,
        test,
        compared,
        goal,
        fidelity,
        features,
        warnings,
        suspect_rules,
    )


def _main_target(settings: schema.Document, goal: Goal, more_fixed: Mapping[str, Any]) -> Target | None:
    if settings.target is None:
        return None
    switches = dict.fromkeys({**settings.fixed, **more_fixed}, Switch())
    switches |= {name: switch_of(entry) for name, entry in settings.parameters.items()}
    fidelity_name = settings.fidelity.name if settings.fidelity else None
    with inside("target"):
        return build_target(settings.target, switches, goal.measurements, fidelity_name)


def _check_commands(target: Target, needed: Sequence[str], sets: Sequence[Instances]) -> None:
    """Templates are files, so whether a value reaches the program through one is checked when a job starts."""
    if target.command:
        with inside("command"):
            if not (target.steps and target.steps.templates):
                require_carried(needed, target.carried)
            target.command.check(sets)
    if target.check_command:
        with inside("check", "command"):
            target.check_command.check(sets)


def _compared(
    name: str,
    settings: schema.Document,
    goal: Goal,
    full_length: Mapping[str, float],
    space: Space,
    instances: Instances,
) -> Contender:
    entry = settings.compare[name]
    if name in (DEFAULT, TUNED):
        raise Invalid(f"the name `{name}` is reserved; choose another")
    if entry.target:
        values = {**entry.parameters, **entry.fixed}
        with inside("target"):
            own = build_target(entry.target, dict.fromkeys(values, Switch()), goal.measurements)
            _check_commands(own, list(entry.parameters), [instances])
        return Contender(own, values, name)
    if (target := _main_target(settings, goal, {**full_length, **entry.fixed})) is None:
        raise Invalid("it has no `target`, and nor has the scenario; add one")
    with inside("parameters"):
        configuration = space.configuration(entry.parameters)
    return Contender(
        target, {**space.spelled(configuration), **settings.fixed, **full_length, **entry.fixed}, DEFAULT, configuration
    )
