"""One run that leaves no record, to see whether a target works."""

import tempfile
import time
from contextlib import closing
from pathlib import Path

from tuner.context.context import POLL_SECONDS
from tuner.context.observer import Observer
from tuner.execution.dispatch import Dispatcher
from tuner.execution.local import LocalWorkers
from tuner.runs.run import Outcome, Request, RunKey
from tuner.targets.order import Store
from tuner.targets.steps import TEARDOWN
from tuner.targets.target import Arguments, Target


def trial_request(seed: int, cap: float | None = None) -> Request[int]:
    return Request(RunKey(1, 1, seed), cap)


def try_once(
    target: Target, arguments: Arguments, seed: int, home: Path, observer: Observer, cap: float | None = None
) -> Outcome:
    """Its circumstances have the seconds of all its steps."""
    with tempfile.TemporaryDirectory(prefix="tune-") as folder:
        with closing(LocalWorkers(1, target.limits.cores, target.limits.gpus)) as workers:
            dispatcher = Dispatcher(workers, home, observer.notice, Store(folder, "", ""))
            dispatcher.start(trial_request(seed, cap), target, arguments)
            outcome = _final(dispatcher)
            start = time.monotonic()
        closing_seconds = {TEARDOWN: time.monotonic() - start} if target.has_step(TEARDOWN) else {}
    seconds = {**outcome.circumstances.step_seconds, **closing_seconds}
    return outcome._replace(circumstances=outcome.circumstances._replace(step_seconds=seconds))


def _final(dispatcher: Dispatcher) -> Outcome:
    while True:
        for _, outcome, is_final in dispatcher.finished(POLL_SECONDS):
            if is_final:
                return outcome
