"""How many runs a whole job makes, and how long it takes at the pace of one trial run."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tuner.context.planned import turn_length
from tuner.context.trials import CONFIGURATIONS
from tuner.objective.verdict import stages_of_test
from tuner.report.blocks import Block, Paragraph, Table
from tuner.report.phrases import counted, duration
from tuner.scenario.scenario import Scenario
from tuner.stages.confirm import FEWEST_CANDIDATES, runs_for_each
from tuner.stages.test import RUNS_OF_ABSENT_SEARCH

# The tuner's own time, on a small machine: for each run of the guided search, and to start and write the report.
PLANNING_SECONDS = 0.025
FIXED_SECONDS = 5.0
# On several instances, races take the rest of a search's runs.
SHARE_OF_NEW_CONFIGURATIONS = 0.7


class Pace(NamedTuple):
    """In seconds."""

    run: float
    build: float
    setup: float  # with its tear-down


class _Part(NamedTuple):
    """A stage of a job."""

    name: str
    runs: int
    builds: int
    setups: int
    seconds: float
    is_sure: bool = True  # a test in stages may end sooner


def estimate(scenario: Scenario, pace: Pace, workers: int) -> Iterator[Block]:
    parts = [part for part in _parts(scenario, pace, workers) if part.runs]
    counts = ["runs", *["builds"] * bool(pace.build), *["set-ups"] * bool(pace.setup)]
    rows = [
        [
            part.name,
            part.runs,
            *[part.builds] * bool(pace.build),
            *[part.setups] * bool(pace.setup),
            duration(part.seconds),
        ]
        for part in parts
    ]
    if rows:
        yield Table(["stage", *counts, "time"], rows)
    least = _total([part for part in parts if part.is_sure])
    most = "" if all(part.is_sure for part in parts) else f" If the verdict stays unclear, it takes {_total(parts)}."
    yield Paragraph(f"At that pace, on {counted(workers, 'worker')}, the whole job takes about {least}.{most}")


def _total(parts: list[_Part]) -> str:
    seconds = FIXED_SECONDS + sum(part.seconds for part in parts)
    return f"{counted(sum(part.runs for part in parts), 'run')} and {duration(round(seconds))}"


def _parts(scenario: Scenario, pace: Pace, workers: int) -> Iterator[_Part]:
    def in_turns(name: str, each: int, configurations: int, builds: int = 0, *, is_sure: bool = True) -> _Part:
        """Every worker sets up for a turn, and a turn may follow one of the same configuration."""
        length = turn_length(each)
        setups = configurations * math.ceil(each / length) * min(workers, length)
        seconds = each * configurations * pace.run + builds * pace.build + setups * pace.setup
        return _Part(name, each * configurations, builds, setups, seconds / workers, is_sure)

    searches = bool(scenario.target and scenario.space.parameters)
    searched = 0
    if searches:
        yield (search := _search(scenario, pace, workers))
        searched = search.runs
        if scenario.needs_confirmation:
            yield in_turns("confirmation", runs_for_each(scenario, searched, FEWEST_CANDIDATES), FEWEST_CANDIDATES - 1)
        if not (scenario.goal.is_front or scenario.settings.portfolio):
            runs = int(scenario.settings.budget.simplify * searched)
            sides = min(CONFIGURATIONS, runs) or 1
            yield in_turns("simplification", runs // sides, sides, max(sides - 2, 0))
    if plan := scenario.test:
        sides = len(scenario.contenders(None)) + searches
        first = len(plan.instances) * plan.repeats
        yield in_turns("test", first, sides, len(scenario.compared))
        if plan.in_stages:
            allowance = searched or scenario.settings.budget.runs or RUNS_OF_ABSENT_SEARCH
            repeats = stages_of_test(scenario.goal.lead, plan.repeats, len(plan.instances), allowance)[-1]
            yield in_turns("further test, at most", len(plan.instances) * repeats - first, sides, is_sure=False)


def _search(scenario: Scenario, pace: Pace, workers: int) -> _Part:
    settings = scenario.settings
    share = 1.0 if len(scenario.train) == 1 else SHARE_OF_NEW_CONFIGURATIONS
    planning = PLANNING_SECONDS * (settings.search.method == "guided")
    seconds_each = (pace.run + share * pace.build + pace.setup) / workers + planning
    limits = (settings.budget.time or math.inf) / seconds_each, (settings.budget.target_time or math.inf) / pace.run
    possible = scenario.space.size_bound * len(scenario.train) if scenario.is_deterministic else math.inf
    runs = math.ceil(min(scenario.run_budget, possible, *limits)) * settings.search.repeat
    builds = int(min(share * runs, scenario.space.size_bound))
    seconds = (runs * (pace.run + pace.setup) + builds * pace.build) / workers + runs * planning
    return _Part("search", runs, builds, runs, seconds)
