"""Runs that are known in advance: the test, validation and ablation. Those in the journal are not made again."""

import itertools
import math
import time
from collections.abc import Iterable, Iterator, Sequence

from tuner.journal.recorded_job import PlannedPairs
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, Request, RunKey, Status
from tuner.runs.seeds import Stage
from tuner.scenario.scenario import Contender
from tuner.stages.context import POLL_SECONDS, Context
from tuner.stages.observer import Progress
from tuner.statistics.arrays import Floats
from tuner.targets.target import Arguments

# If this many runs fail before any works, the target or the instances are broken.
HOPELESS_RUNS = 30


def make_runs(
    context: Context, stage: Stage, title: str, contenders: Sequence[Contender], pairs: PlannedPairs
) -> Floats:
    """Each contender on each pair. Returns their costs, as (contenders, pairs)."""
    dispatcher = context.dispatcher
    distinct = {context.workspace.contender_id(contender): contender for contender in contenders}
    known = [outcome for one in distinct.values() for outcome in context.recorded.outcomes(one, pairs) if outcome]
    done = len(known)
    total = len(distinct) * len(pairs)
    faults = known if all(map(_is_fault, known)) else None  # None once any run has worked
    missing = _missing(context, distinct.items(), pairs)
    last_shown = -math.inf
    while done < total:
        for key, contender, instance in itertools.islice(missing, dispatcher.free()):
            dispatcher.start(Request(key), contender.target, Arguments(contender.values, instance))
        context.workspace.journal.sync_if_due()
        for key, outcome in dispatcher.finished(POLL_SECONDS):
            context.record_run(stage, key, outcome)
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
    context: Context, contenders: Iterable[tuple[int, Contender]], pairs: PlannedPairs
) -> Iterator[tuple[RunKey[int], Contender, Instance]]:
    """The contenders take turns, so that a machine's drift hits all alike."""
    for (instance, seed), (number, contender) in itertools.product(pairs, contenders):
        key = RunKey(number, context.workspace.instance_id(instance), seed)
        if not context.workspace.history.runs.find(key):
            yield key, contender, instance


def _is_fault(outcome: Outcome) -> bool:
    """Hard instances may well all time out."""
    return outcome.failed and outcome.status is not Status.TIMEOUT
