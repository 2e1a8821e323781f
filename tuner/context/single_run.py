"""One run that leaves no record, to see whether a target works."""

from contextlib import closing
from pathlib import Path

from tuner.context.context import POLL_SECONDS
from tuner.context.observer import Observer
from tuner.execution.dispatch import Dispatcher
from tuner.execution.local import LocalWorkers
from tuner.runs.run import Outcome, Request, RunKey
from tuner.targets.target import Arguments, Target


def try_once(
    target: Target, arguments: Arguments, seed: int, home: Path, observer: Observer, cap: float | None = None
) -> Outcome:
    with closing(LocalWorkers(1, target.limits.cores, target.limits.gpus)) as workers:
        dispatcher = Dispatcher(workers, home, observer.notice)
        dispatcher.start(Request(RunKey(1, 1, seed), cap), target, arguments)
        while True:
            for _, outcome, is_final in dispatcher.finished(POLL_SECONDS):
                if is_final:
                    return outcome
