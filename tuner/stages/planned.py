"""Runs that are known in advance: the test, validation and ablation. Those in the journal are not made again."""

import itertools
import math
import time
from collections.abc import Iterator, Sequence
from random import Random

from tuner.journal.recorded_job import PlannedPairs
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, Request, RunKey, Status
from tuner.runs.seeds import Stage
from tuner.scenario.scenario import Contender
from tuner.stages.context import POLL_SECONDS, Context
from tuner.stages.observer import Progress
from tuner.statistics.arrays import Floats

# If this many runs fail before any works, the target or the instances are broken.
HOPELESS_RUNS = 30


def make_runs(
    context: Context, stage: Stage, title: str, contenders: Sequence[Contender], pairs: PlannedPairs
) -> Floats:
    """Each contender on each pair. Returns their costs, as (contenders, pairs)."""
    distinct = {context.workspace.contender_id(contender): contender for contender in contenders}
    known = [outcome for one in distinct.values() for outcome in context.recorded.outcomes(one, pairs) if outcome]
    done = len(known)
    total = len(distinct) * len(pairs)
    faults = known if all(map(_is_fault, known)) else None  # None once any run has worked
    missing = _missing(context, list(distinct.items()), pairs)
    last_shown = -math.inf
    while done < total:
        for key, contender, instance in itertools.islice(missing, context.free(may_wait=True)):
            context.start(Request(key), contender, instance)
        for _, _, outcome, _ in context.finished(stage):
            done += 1
            faults = [*faults, outcome] if faults is not None and _is_fault(outcome) else None
        if faults and len(faults) >= min(total, HOPELESS_RUNS):
            context.give_up(stage, len(faults), faults[0])
        if done == total or time.monotonic() - last_shown > POLL_SECONDS:
            last_shown = time.monotonic()
            context.observer.progress(Progress(title, done, total, done / total))
    costs = context.recorded.costs(contenders, pairs)
    assert costs is not None
    return costs


def _missing(
    context: Context, contenders: list[tuple[int, Contender]], pairs: PlannedPairs
) -> Iterator[tuple[RunKey[int], Contender, Instance]]:
    """The contenders take turns on each pair, so that a machine's drift hits all alike.

    Their order comes from a random Latin square for each block of pairs. So each is first, when caches are cold,
    equally often, and none keeps to one worker.
    """
    rng = Random(context.scenario.settings.seed)
    count = len(contenders)
    for position, (instance, seed) in enumerate(pairs):
        if position % count == 0:
            shuffled = rng.sample(contenders, count)
            shifts = rng.sample(range(count), count)
        shift = shifts[position % count]
        for number, contender in shuffled[shift:] + shuffled[:shift]:
            key = RunKey(number, context.workspace.instance_id(instance), seed)
            if not context.workspace.history.runs.find(key):
                yield key, contender, instance


def _is_fault(outcome: Outcome) -> bool:
    """Hard instances may well all time out, and a wrong answer is a finding."""
    return outcome.failed and outcome.status not in (Status.TIMEOUT, Status.WRONG)
