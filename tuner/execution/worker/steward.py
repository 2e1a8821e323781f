"""The worker of a target that has steps.

It passes each run on to a slot of its own. A server is then no part of the run: it is neither timed nor ended with it.
"""

import os
import shutil
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tuner.execution.slot import Slot, close_all
from tuner.execution.worker import tree
from tuner.execution.worker.builds import Builds
from tuner.execution.worker.filling import own_places
from tuner.execution.worker.step_runner import StepRunner
from tuner.execution.worker.watch import Watch
from tuner.inputs.values import canonical, digest
from tuner.runs.run import BUILD_TIME, Circumstances, Outcome, Status
from tuner.targets import places, text_template
from tuner.targets.order import Order, StepOrders
from tuner.targets.steps import BUILD, SETUP, TEARDOWN


class _SetUp(NamedTuple):
    """A configuration whose set-up has begun, and so must be torn down."""

    key: str
    runner: StepRunner
    places: Mapping[str, str]
    measurements: Mapping[str, float]


class Steward:
    """It keeps a configuration set up until another is wanted, or a run of it has not ended well."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._slot: Slot | None = None
        self._builds: Builds | None = None
        self._set_up: _SetUp | None = None
        self._hung: dict[str, Outcome] = {}  # set-ups that are not worth waiting for again
        self._has_warned = False

    def run(self, order: Order) -> Outcome:
        if self._set_up and self._set_up.key != (order.steps and order.steps.key):
            self._tear_down()
        if order.steps is None:
            return self._in_slot(order)
        seconds: dict[str, float] = {}
        try:
            failure = None if self._set_up else self._get_ready(order, order.steps, seconds)
        except OSError as error:
            failure = Outcome(Status.ABORTED, cause=f"cannot use {error.filename or 'a build'}: {error.strerror}")
        if failure:
            self._tear_down()
            return failure
        assert self._set_up
        outcome = self._in_slot(order._replace(steps=None, places=self._set_up.places))
        outcome = outcome._replace(circumstances=outcome.circumstances._replace(step_seconds=seconds))
        if outcome.status is Status.OK:
            return outcome._replace(measurements={**self._set_up.measurements, **outcome.measurements})
        self._tear_down()  # its server may have died, or may still be at work for it
        return outcome

    def _get_ready(self, order: Order, steps: StepOrders, seconds: dict[str, float]) -> Outcome | None:
        """The failure, if a step fails. Those that are made go into `seconds`."""
        assert order.store
        self._builds = self._builds or Builds(self._watch, order.store, order.max_kept_bytes)
        templates = {name: Path(name).read_bytes().decode(errors="surrogateescape") for name in steps.templates}
        templates = {name: text_template.filled(text, steps.texts) for name, text in templates.items()}
        is_own = not places.named_in(templates.values()).isdisjoint(places.OF_WORKER)
        key = digest(canonical([order.store.stamp, steps.key, own_places() if is_own else None]))
        known = {**own_places(), "build": str(self._builds.root / key)}
        failure, seconds[BUILD] = self._builds.hold(key, partial(self._build, order.home, steps, templates, known))
        failure = failure or self._hung.get(steps.key)
        if failure is None:
            runner = StepRunner(self._watch, steps, order.home, known)
            self._set_up = _SetUp(
                steps.key, runner, known, {BUILD_TIME: seconds[BUILD]} if BUILD in steps.calls else {}
            )
            failure = runner.make(SETUP)
            seconds |= runner.seconds
            if failure and runner.seconds[SETUP] >= steps.cutoff:
                self._hung[steps.key] = failure
        return failure and failure._replace(circumstances=Circumstances(known))

    def _build(
        self, home: str, steps: StepOrders, templates: Mapping[str, str], known: Mapping[str, str], folder: Path
    ) -> tuple[Outcome | None, float]:
        for name, text in templates.items():
            copy = folder / os.path.basename(name)
            copy.write_bytes(places.filled(text, known).encode(errors="surrogateescape"))
            shutil.copymode(name, copy)
        if BUILD not in steps.calls:
            return None, 0.0
        runner = StepRunner(self._watch, steps, home, known)
        try:
            return runner.make(BUILD), runner.seconds[BUILD]
        finally:
            runner.close(self._slot.pid if self._slot else None)

    def _in_slot(self, order: Order) -> Outcome:
        if self._slot is None or not self._slot.is_alive():
            self._slot = Slot(os.environ)
        self._slot.send(order)
        while True:
            tree.reap()
            if self._watch.wait([self._slot.connection.fileno()], None):
                if isinstance(message := self._slot.receive(), Outcome):
                    return message
                self._watch.tuner.send(message)

    def _tear_down(self) -> None:
        with _undisturbed():
            set_up, self._set_up = self._set_up, None
            if set_up:
                failure = set_up.runner.make(TEARDOWN)
                set_up.runner.close(self._slot.pid if self._slot else None)
                if failure:
                    self._warn(failure)
            if self._builds:
                self._builds.release()

    def _warn(self, failure: Outcome) -> None:
        """Its runs are over, and stand."""
        if not self._has_warned:
            self._has_warned = True
            text = (
                f"Warning: a configuration was not torn down, so what it left running was ended:\n{failure.account()}"
            )
            try:
                self._watch.tuner.send(text)
            except OSError:
                print(text, file=sys.stderr)

    def close(self) -> None:
        close_all(filter(None, [self._slot]))
        self._tear_down()
        tree.kill_all()


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A request to end waits until the block is over."""
    requests = []
    handler = signal.signal(signal.SIGTERM, lambda number, _: requests.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler)
    if requests:
        signal.raise_signal(signal.SIGTERM)
