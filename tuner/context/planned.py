"""Runs that are known in advance: the test and the like. Those in the journal are not made again."""

import time
from collections.abc import Iterator, Sequence
from random import Random

from tuner.context.context import POLL_SECONDS, Context
from tuner.journal.recorded_job import PlannedPairs
from tuner.journal.records import OutdatedLine
from tuner.runs.instances import Instance
from tuner.runs.progress import Progress
from tuner.runs.run import Outcome, Request, RunKey, Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Contender, Entrant
from tuner.targets.steps import SETUP

# If this many runs fail before any works, the target or the instances are broken.
HOPELESS_RUNS = 30
# Longer turns save set-ups. But each side needs so many turns, lest one lucky set-up or quiet minute decide...
MIN_TURNS = 6
# ...and a machine drifts the more, the longer a turn is.
MAX_RUNS_OF_TURN = 5


def make_runs(
    context: Context, stage: StageName, title: str, contenders: Sequence[Entrant], pairs: PlannedPairs
) -> None:
    """Each contender on each pair."""
    _outdate_lone_timings(context, contenders, pairs)
    runs = [context.workspace.state.runs.find(key) for key, _, _ in _in_turns(context, contenders, pairs)]
    known = [run.outcome for run in runs if run]
    total = len(runs)
    faults = known if all(map(_is_fault, known)) else None  # None once any run has worked
    last_shown = time.monotonic()
    if len(known) < total:
        context.observer.progress(Progress(title, len(known), total, len(known) / total))
    for done, outcome in enumerate(new_outcomes(context, stage, contenders, pairs), start=len(known) + 1):
        faults = [*faults, outcome] if faults is not None and _is_fault(outcome) else None
        if faults and len(faults) >= min(total, HOPELESS_RUNS):
            context.give_up(stage, len(faults), faults[0])
        if done == total or time.monotonic() - last_shown > POLL_SECONDS:
            last_shown = time.monotonic()
            context.observer.progress(Progress(title, done, total, done / total))


def new_outcomes(
    context: Context, stage: StageName, contenders: Sequence[Entrant], pairs: PlannedPairs
) -> Iterator[Outcome]:
    """Makes the runs that the journal lacks, and yields each outcome as it comes."""
    _outdate_lone_timings(context, contenders, pairs)
    missing = (run for run in _in_turns(context, contenders, pairs) if not context.workspace.state.runs.find(run[0]))
    following = next(missing, None)
    under_way = 0
    while following or under_way:
        while following and context.free(may_wait=True):
            key, contender, instance = following
            context.start(Request(key), contender, instance)
            under_way += 1
            following = next(missing, None)
        finished = list(context.finished(stage))  # all are journalled, also if the caller stops at the first
        under_way -= len(finished)
        yield from (run.outcome for run in finished)


def _outdate_lone_timings(context: Context, contenders: Sequence[Entrant], pairs: PlannedPairs) -> None:
    """A machine's speed changes. So where one timed run of a pair is missing, none that is there counts any longer."""
    if not context.scenario.measures_time:
        return
    runs = context.workspace.state.runs
    incomplete = {key.pair for key, _, _ in _in_turns(context, contenders, pairs) if not runs.find(key)}
    planned = (run for run in runs if run.stage is not StageName.SEARCH and runs.find(run.key) is run)
    if lone := [run.number for run in planned if run.key.pair in incomplete and run.outcome.status is not Status.WRONG]:
        context.workspace.record(OutdatedLine(runs=lone))


def _in_turns(
    context: Context, entrants: Sequence[Entrant], pairs: PlannedPairs
) -> Iterator[tuple[RunKey[int], Contender, Instance]]:
    """The contenders take turns on each pair, so that a machine's drift hits all alike.

    Their order comes from a random Latin square for each block of pairs. So each is first, when caches are cold,
    equally often, and none keeps to one worker. Where a turn needs a set-up, it has several pairs.
    """
    ids = [tuple(map(context.workspace.contender_id, entrant.members)) for entrant in entrants]
    distinct = list(dict(zip(ids, entrants, strict=True)).items())
    rng = Random(context.scenario.settings.seed)
    count = len(distinct)
    has_setup = any(entrant.target.has_step(SETUP) for entrant in entrants)
    length = turn_length(len(pairs)) if has_setup else 1
    for turn, first in enumerate(range(0, len(pairs), length)):
        if turn % count == 0:
            shuffled = rng.sample(distinct, count)
            shifts = rng.sample(range(count), count)
        shift = shifts[turn % count]
        made = set()  # a portfolio's member may be another entrant too
        for own, entrant in shuffled[shift:] + shuffled[:shift]:
            for instance, seed in pairs[first : first + length]:
                key = RunKey(own[entrant.choice(instance)], context.workspace.instance_id(instance), seed)
                if key not in made:
                    made.add(key)
                    yield key, entrant.members[entrant.choice(instance)], instance


def turn_length(pair_count: int) -> int:
    """Of a target that has a set-up."""
    return min(max(pair_count // MIN_TURNS, 1), MAX_RUNS_OF_TURN)


def _is_fault(outcome: Outcome) -> bool:
    """Hard instances may well all time out, and a wrong answer is a finding."""
    return outcome.failed and outcome.status not in (Status.TIMEOUT, Status.WRONG)
