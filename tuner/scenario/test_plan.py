"""A scenario's `test` becomes a plan: which runs judge the result, and how they are counted."""

import fnmatch
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import canonical, describe, digest, text_of
from tuner.runs.instances import Instance, Instances
from tuner.runs.seeds import Seeds, StageName
from tuner.scenario import schema
from tuner.scenario.goal_section import has_timed_limit
from tuner.scenario.instance_sets import MAX_INSTANCES, axis, build_instances, too_many

# Their costs and records must fit in memory.
MAX_TEST_RUNS = 10_000_000
# A test in stages begins with this many runs of each configuration: enough to settle a large gain.
FIRST_STAGE_RUNS = 30
# Fewer instances cannot show that a gain holds on others like them: four agree by chance once in 16 times.
MIN_SAMPLED_INSTANCES = 5


@dataclass(frozen=True)
class TestPlan:
    """The test's instances and seeds, and the sets of instances to count by."""

    instances: Instances
    repeats: int  # of the first stage, if there are stages
    in_stages: bool
    seed: int
    train: Instances
    groups: Mapping[str, Callable[[Instance], bool]]
    by: Sequence[str]
    holm: bool

    def pairs(self, repeats: int) -> list[tuple[Instance, int]]:
        """Round after round over the instances, each with a seed."""
        seeds = [(instance, self._seeds(instance)) for instance in self.instances]
        return [(instance, own[repeat]) for repeat in range(repeats) for instance, own in seeds]

    def _seeds(self, instance: Instance) -> Seeds | list[int]:
        """They depend on the instance alone, so more instances, repeats or configurations keep the runs made."""
        if self.instances.pairs is not None:
            return self.instances.seeds_by_position[instance.position]
        return Seeds(StageName.TEST, self.seed, instance.key)

    @cached_property
    def trained_on(self) -> int:
        """How many test instances are training instances too."""
        if self.instances is self.train:
            return len(self.train)
        training = set(map(_without_zero_decimals, self.train.positions))
        return sum(_without_zero_decimals(key) in training for key in self.instances.positions)

    @property
    def samples_instances(self) -> bool:
        """Whether the instances stand for others like them, and not only for themselves."""
        return not self.trained_on and len(self.instances) >= MIN_SAMPLED_INSTANCES


def _without_zero_decimals(key: str) -> str:
    """10 and 10.0 are one instance."""
    return re.sub(r"(?<=\d)\.0(?=[,}\]]|$)", "", key) if ".0" in key else key


def build_test(document: schema.Document, train: Instances, warnings: list[str]) -> tuple[Instances, TestPlan | None]:
    """The training instances that are left, and the plan."""
    if (section := document.test) is None:
        return train, None
    test = build_instances(section, warnings) or train
    if section.split is not None:
        train, test = _split(train, section.split, document.seed)
    elif test is train and train.pairs is not None:
        test = Instances(train.values, train.are_files)
    deterministic = bool(document.target and document.target.deterministic) and not has_timed_limit(document)
    repeats = _repeats(section, test, deterministic, warnings)
    if len(test) * repeats * (2 + len(document.compare)) > MAX_TEST_RUNS:
        raise Invalid(f"it needs more than {MAX_TEST_RUNS:,} runs; lower `repeats`", "repeats")
    for name in section.by:
        _check_attribute(name, test, "by")
    return train, TestPlan(
        instances=test,
        repeats=repeats,
        in_stages=section.repeats is None and not deterministic and test.pairs is None,
        seed=document.seed,
        train=train,
        groups={name: _group(rule, test, name) for name, rule in section.groups.items()},
        by=section.by,
        holm=section.correction == "holm",
    )


def _repeats(section: schema.Test, test: Instances, deterministic: bool, warnings: list[str]) -> int:
    if deterministic:
        if (section.repeats or 1) > 1:
            warnings.append("the target is deterministic, so each test instance is run once, whatever `repeats` says")
        return 1
    if test.pairs is not None:
        counts = [len(seeds) for seeds in test.seeds_by_position.values()]
        repeats = min(section.repeats or max(counts), *counts)
        if repeats < max(counts):
            warnings.append(f"the test uses the first {repeats} of each instance's seeds, so that all weigh alike")
        return repeats
    return section.repeats or math.ceil(FIRST_STAGE_RUNS / len(test))


def _split(instances: Instances, share: float, seed: int) -> tuple[Instances, Instances]:
    if len(instances) < 2 or instances.pairs is not None:
        raise Invalid("it needs at least two training instances, with no `seeds`; name test instances instead", "split")
    order = sorted(range(len(instances)), key=lambda position: digest(f"split {seed} {position}"))
    count = min(max(round(share * len(order)), 1), len(order) - 1)
    test = [instances.values[position] for position in sorted(order[:count])]
    train = [instances.values[position] for position in sorted(order[count:])]
    return Instances(train, instances.are_files), Instances(test, instances.are_files)


def _check_attribute(name: str, instances: Instances, *path: str) -> None:
    first = instances.values[0]
    known = [*(map(str, first) if isinstance(first, Mapping) else ()), *instances.varying_attributes]
    if name not in known:
        raise Invalid(f"the test instances have no attribute `{name}`; {suggestion(name, dict.fromkeys(known))}", *path)


def _keys(given: Any) -> set[str]:
    size, values = axis(given)
    if size > MAX_INSTANCES:
        raise too_many()
    return {canonical(describe(value)) for value in values}


def _group(rule: Any, instances: Instances, name: str) -> Callable[[Instance], bool]:
    with inside("groups", name):
        wanted = {key: _keys(values) for key, values in rule.items()} if isinstance(rule, Mapping) else {}
        listed = set() if wanted else _keys(rule)
        for key in wanted:
            _check_attribute(key, instances, str(key))

    def holds(instance: Instance) -> bool:
        if wanted:
            return all(canonical(describe(instance.attribute(key))) in values for key, values in wanted.items())
        return instance.key in listed or (isinstance(rule, str) and fnmatch.fnmatchcase(text_of(instance.value), rule))

    if not any(map(holds, instances)):
        raise Invalid("no test instance is in this group; correct it or remove it", "groups", name)
    return holds
