"""All that is known of older formats. Their lines are brought up to date as they are read, and the file stays as it is.

- Formats 1 and 2 tested the searches' configuration as it was, and have no `simplified` line.
- Formats 3 and 4 have the default's line to paste in `simplified` alone.
- Formats 1 to 4 have no `plan` lines. Their runs follow from the scenario, by the formulas that are frozen here.
- Formats 1 to 4 took `deterministic` on trust. What they finished stays as it is.
- Formats 1 to 4 have the values of another tuner's `$VARIABLES` in their command, and no placeholders.
- Each format may take digests of more of a target's files than the one before.
"""

import heapq
import math
import os
import re
import shlex
from collections.abc import Iterator
from typing import Any

from tuner.inputs.errors import Invalid
from tuner.inputs.values import digest, restore
from tuner.journal.records import NoiseLine, PlanLine, ScenarioLine, SimplifiedLine, TunedLine, parse
from tuner.journal.state import JournalState
from tuner.runs.instances import Instance
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import DEFAULT, Scenario, build
from tuner.targets import variables

FIRST_FORMAT_THAT_SIMPLIFIES = 3
FIRST_FORMAT_WITH_PLANS = 5
# The prime by which formats 1 to 4 drew their seeds.
OLD_SEEDS_PER_STAGE = 2**29 - 3

_Pairs = list[tuple[Instance, int]]


class Upgrade:
    """Stands between a journal's lines and its state."""

    def __init__(self, state: JournalState) -> None:
        self._state = state
        self._sizes: dict[str, int | None] = {}  # by the type of an old line: its `runs` or `repeats`
        self._lacks_plans = False

    def apply(self, fields: Any) -> None:
        if self._lacks_plans and isinstance(fields, dict) and fields.get("type") in ("repeats", "front", "ablation"):
            size = fields.get("runs", fields.get("repeats"))
            if size is not None and (type(size) is not int or size < 1):
                raise ValueError(f"{size!r:.20} is no number of runs")
            self._sizes[fields["type"]] = size
            if fields["type"] == "repeats":
                return
        record = parse(fields)
        if isinstance(record, ScenarioLine):
            if record.format >= FIRST_FORMAT_WITH_PLANS:
                self.finish()
            self._lacks_plans = record.format < FIRST_FORMAT_WITH_PLANS
        self._state.apply(record)
        if isinstance(record, TunedLine) and self._lacks_plans:
            self._state.apply(NoiseLine(is_noisy=False))
        if isinstance(record, TunedLine) and self._state.scenario.format < FIRST_FORMAT_THAT_SIMPLIFIES:
            self._state.apply(SimplifiedLine(configuration=record.configuration, usage=record.usage))
        if isinstance(record, SimplifiedLine) and self._lacks_plans and (tuned := self._state.tuned):
            self._state.apply(tuned.model_copy(update={"default_usage": record.default_usage}))

    def finish(self) -> None:
        """The old lines are over. A scenario that is damaged is reported by whoever needs it."""
        if not self._lacks_plans:
            return
        self._lacks_plans = False
        state = self._state
        try:
            scenario = build(restore(state.scenario.scenario))
        except Invalid:
            return
        for stage, pairs in self._plans(scenario):
            if all(instance.key in state.instance_ids for instance, _ in pairs):
                numbered = [[state.instance_ids[instance.key], seed] for instance, seed in pairs]
                state.apply(PlanLine(stage=stage, pairs=numbered))

    def _plans(self, scenario: Scenario) -> Iterator[tuple[StageName, _Pairs]]:
        search = scenario.settings.search
        if runs := search.validation_runs * (search.repeat > 1) if scenario.goal.is_plain else self._sizes.get("front"):
            yield StageName.VALIDATION, _fresh_pairs(scenario, StageName.VALIDATION, runs)
        if runs := self._sizes.get("ablation"):
            yield StageName.ABLATION, _fresh_pairs(scenario, StageName.ABLATION, runs)
        if (test := scenario.test) is None:
            return
        if repeats := self._sizes.get("repeats", test.repeats) if test.in_stages else test.repeats:
            given = test.instances.seeds_by_position
            yield (
                StageName.TEST,
                [
                    (one, given[one.position][repeat] if given else _seed(StageName.TEST, test.seed, one, repeat))
                    for repeat in range(repeats)
                    for one in test.instances
                ],
            )


def _fresh_pairs(scenario: Scenario, stage: StageName, count: int) -> _Pairs:
    seed = scenario.settings.seed
    chosen = heapq.nsmallest(count, range(len(scenario.train)), key=lambda at: digest(f"{stage.value} {seed} {at}"))
    repeats = range(1 if scenario.is_deterministic else math.ceil(count / len(chosen)))
    instances = list(map(scenario.train.__getitem__, sorted(chosen)))
    return [(one, _seed(stage, seed, one, repeat)) for repeat in repeats for one in instances]


def _seed(stage: StageName, scenario_seed: int, instance: Instance, repeat: int) -> int:
    bits = int(digest(f"{stage.value} {scenario_seed} {instance.key}"), 16)
    position = ((bits >> 32) + repeat * (bits % (OLD_SEEDS_PER_STAGE - 1) + 1)) % OLD_SEEDS_PER_STAGE
    return 4 * (position + 1) + stage.value


def with_variables_by_name(old: ScenarioLine, new: ScenarioLine) -> ScenarioLine:
    """The old record with the new one's command, if that is the same once its variables are filled in."""
    before, now = ((record.target or {}).get("command") for record in (old, new))
    if old.format >= FIRST_FORMAT_WITH_PLANS or not (isinstance(before, str) and isinstance(now, str)):
        return old
    marked = [re.sub(r"\{(env\.[\w.]+)\}", lambda found: variables.mark(found[1]), word) for word in shlex.split(now)]
    if variables.expanded(marked, os.environ) != shlex.split(before):
        return old
    return old.model_copy(update={"target": {**(old.target or {}), "command": now}})


def with_old_digest(old: ScenarioLine, new: ScenarioLine) -> ScenarioLine:
    """For a target that has not changed. It keeps the digest under which its runs are stored."""
    if not (old.target and new.target):
        return new
    return new.model_copy(update={"targets": new.targets | {DEFAULT: old.targets[DEFAULT]}})
