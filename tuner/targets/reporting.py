"""Follows what a run reports as it goes, and says when to stop it."""

import math
import re

from tuner.runs.curve import Bounds, Curve
from tuner.runs.run import Outcome, Status
from tuner.targets.numbers import Unreadable, number

# A longer line is no report of progress, and would fill the memory.
MAX_LINE_BYTES = 2**16


class Reports:
    """One run's. With no bounds, it is never stopped."""

    def __init__(self, bounds: Bounds | None) -> None:
        self.last_cost: float | None = None
        self._bounds = bounds
        self._curve: Curve = ()
        self._ending: Outcome | None = None

    @property
    def must_stop(self) -> bool:
        return self._ending is not None

    def add(self, step: float, cost: float) -> None:
        if self.must_stop:
            return
        self.last_cost = cost
        if (bounds := self._bounds) is None or not step < bounds.full:
            return
        for checkpoint, worst in list(zip(bounds.checkpoints, bounds.worst_losses, strict=True))[len(self._curve) :]:
            if step < checkpoint or self.must_stop:
                return
            if not math.isfinite(cost):  # it has diverged, or has yet to measure anything
                if math.isfinite(worst):
                    self._ending = Outcome(Status.NOT_FINITE, cause=f"at step {step:g} it reported {cost}")
                return
            self._curve += ((step, cost),)
            if bounds.sign * cost > worst:
                self._ending = Outcome(Status.CAPPED)

    def applied_to(self, outcome: Outcome) -> Outcome:
        """What a run did after it should have stopped counts for nothing, so no timing can change its outcome."""
        if self._ending:
            return self._ending._replace(seconds=outcome.seconds, curve=self._curve)
        return outcome._replace(curve=self._curve) if outcome.status is Status.OK else outcome


class PrintedReports:
    """Finds them in a command's output. The pattern's groups are the step and the cost, or the cost alone."""

    def __init__(self, pattern: str, reports: Reports) -> None:
        self._pattern = re.compile(pattern.encode())
        self._reports = reports
        self._unfinished = [b"", b""]  # the last line of standard output, and of standard error
        self._count = 0

    def feed(self, stream: int, chunk: bytes) -> None:
        *lines, rest = re.split(rb"[\r\n]", self._unfinished[stream] + chunk)
        self._unfinished[stream] = rest[-MAX_LINE_BYTES:]
        for match in filter(None, map(self._pattern.search, lines)):
            self._take(match)

    def finish(self) -> None:
        for stream in (0, 1):
            self.feed(stream, b"\n")

    def _take(self, match: re.Match[bytes]) -> None:
        self._count += 1
        named = match.groupdict()
        cost = named.get("cost", match[match.re.groups])
        step = named.get("step", match[1] if match.re.groups > 1 else b"%d" % self._count)
        try:
            self._reports.add(number(step or b""), number(cost or b""))
        except Unreadable:  # such as a table's heading
            self._count -= 1
