"""The report of a job that may still be running. It only reads the folder."""

import math
import statistics
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from tuner.findings.findings import Findings
from tuner.journal.file import JOURNAL
from tuner.journal.recorded_job import RecordedJob
from tuner.report.blocks import Paragraph
from tuner.report.markup import Meter, PageBlock, as_body
from tuner.report.page import Page
from tuner.report.phrases import counted, duration
from tuner.runs.seeds import StageName

# After building a report, it rests so many times as long. It then takes little from the job, whose runs may be timed.
REST_FACTOR = 4


class Snapshot(NamedTuple):
    """The report at one moment."""

    version: str
    title: str
    body: Markup
    progress: list[PageBlock]
    written: float | None  # when the journal was, unless the job has finished


class LiveReport:
    """It is built anew when the journal has changed. Threads may share it."""

    def __init__(self, folder: Path) -> None:
        self.folder = RecordedJob.read(folder).folder  # a folder that holds no job is refused at once
        self._lock = threading.Lock()
        self._snapshot: Snapshot | None = None
        self._rests_until = 0.0

    def snapshot(self) -> Snapshot:
        with self._lock:
            journal = (self.folder / JOURNAL).stat()
            version = f"{journal.st_size}-{journal.st_mtime_ns}"
            start = time.monotonic()
            if self._snapshot is None or (self._snapshot.version != version and start >= self._rests_until):
                findings = Findings(RecordedJob.read(self.folder))
                written = None if _has_finished(findings) else journal.st_mtime
                body = Page(findings).body()
                self._snapshot = Snapshot(
                    version, findings.state.scenario.name, body, list(_progress(findings)), written
                )
                self._rests_until = time.monotonic() + REST_FACTOR * (time.monotonic() - start)
            return self._snapshot


def status(snapshot: Snapshot) -> Markup:
    """A job that was killed says nothing of that, so the reader is told how long it has been silent."""
    if snapshot.written is None:
        return as_body(snapshot.progress)
    age = duration(max(round(time.time() - snapshot.written), 1))
    return as_body([*snapshot.progress, Paragraph(f"The last news from the job is {age} old.")])


def _has_finished(findings: Findings) -> bool:
    is_last_stage_over = findings.comparison if findings.scenario.test else findings.tuned
    return is_last_stage_over is not None or findings.state.gave_up is not None


def _progress(findings: Findings) -> Iterator[PageBlock]:
    failures = f" {counted(len(findings.failures), 'run')} failed; see Failed runs below." if findings.failures else ""
    if _has_finished(findings):
        yield Paragraph(f"The job has finished.{failures}")
    elif findings.searches and findings.found is None:
        share, text = _search(findings)
        yield Meter(share)
        yield Paragraph(text + failures)
    else:
        yield Paragraph(_after_the_search(findings) + failures)


def _search(findings: Findings) -> tuple[float, str]:
    scenario = findings.scenario
    repeat = scenario.settings.search.repeat
    spent = findings.job.spent
    elapsed = sum(search.elapsed for search in findings.searches)
    target_seconds = sum(search.target_seconds for search in findings.searches)
    share = min(scenario.share_of_budget(spent, elapsed, target_seconds) / repeat, 1)
    total = f" of {repeat * scenario.run_budget:,.0f}" if math.isfinite(scenario.run_budget) else ""
    left = f", and has about {duration(elapsed / share * (1 - share))} left" if 0 < share < 1 else ""
    return share, f"The search has made {spent:,.0f}{total} runs{left}."


def _after_the_search(findings: Findings) -> str:
    state = findings.state
    plan = findings.scenario.test
    seconds = [run.outcome.seconds for run in state.runs if run.stage is StageName.TEST]
    if not seconds or not plan:
        return "The search is over, and its result is being checked." if findings.searches else "The test is starting."
    owed = len(plan.instances) * plan.repeats * len(findings.job.entrants()) - len(seconds)
    workers = state.machines[-1].workers if state.machines else 1
    left = f", and has at least {duration(owed * statistics.fmean(seconds) / workers)} left" if owed > 0 else ""
    return f"The test has made {counted(len(seconds), 'run')}{left}."
