"""What a Python target or step can know of the run that it is called for."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from tuner.targets.reporting import Reports


class StoppedEarly(BaseException):
    """Ends a run that cannot win. It is no `Exception`, so that a target's own handlers let it pass."""


class CurrentRun:
    """It has what a command gets as placeholders."""

    def __init__(self, places: Mapping[str, str], reports: Reports) -> None:
        self.run_id = places.get("run_id")  # None in a step, which serves many runs
        self.worker = int(places.get("worker", 0))
        self.port = int(places.get("port", 0))  # with 0, a server picks one itself
        self.build = Path(places["build"]) if "build" in places else None
        self._artifacts = places.get("artifacts")
        self._reports = reports

    @property
    def artifacts(self) -> Path:
        """A folder for this run's files. Outside a run, it is a temporary one."""
        self._artifacts = self._artifacts or tempfile.mkdtemp(prefix="artifacts-")
        Path(self._artifacts).mkdir(parents=True, exist_ok=True)
        return Path(self._artifacts)

    def report(self, step: float, cost: float) -> None:
        """The cost so far, after this much of the fidelity. If the run cannot win, this call ends it."""
        self._reports.add(float(step), float(cost))
        if self._reports.must_stop:
            raise StoppedEarly


_runs: list[CurrentRun] = []  # a process makes one at a time, and all its threads see it


def current_run() -> CurrentRun:
    """Outside a job it gives a stand-in, so that a target can be called by hand."""
    return _runs[-1] if _runs else CurrentRun({}, Reports(None))


@contextmanager
def running(places: Mapping[str, str], reports: Reports) -> Iterator[None]:
    _runs.append(CurrentRun(places, reports))
    try:
        yield
    except StoppedEarly:
        pass
    finally:
        _runs.pop()
