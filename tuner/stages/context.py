"""What every stage works with."""

from dataclasses import dataclass
from typing import NoReturn

from tuner.execution.dispatch import Dispatcher
from tuner.inputs.errors import RunError
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.records import GaveUpLine, RunLine
from tuner.journal.workspace import Workspace
from tuner.runs.run import Outcome, RunKey, RunRecord, Status
from tuner.runs.seeds import Stage
from tuner.scenario.scenario import Scenario
from tuner.stages.observer import Observer

# The longest wait for a run, and the gap between reports of progress: five a second look smooth.
POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Context:
    """A scenario, the workers that make its runs, and the folder that records them."""

    scenario: Scenario
    dispatcher: Dispatcher
    workspace: Workspace
    observer: Observer

    @property
    def recorded(self) -> RecordedJob:
        return RecordedJob(self.workspace.history, self.scenario, self.workspace.folder)

    def record_run(
        self, stage: Stage, key: RunKey[int], outcome: Outcome, search: int = 0, elapsed: float | None = None
    ) -> RunRecord[int]:
        """Every finished run passes here."""
        if objection := self.scenario.objective.objection(outcome):
            raise RunError(f"a run stopped the job: {objection}")
        if outcome.status is Status.ABORTED:
            raise RunError(f"a run stopped the job:\n{outcome.account()}")
        history = self.workspace.history
        number = history.last_run_number + 1
        self.workspace.record(RunLine.of(RunRecord(number, key, outcome, stage), search, elapsed))
        return history.runs[number]

    def give_up(self, stage: Stage, count: int, first: Outcome, advice: str = "") -> NoReturn:
        self.workspace.record(GaveUpLine(stage=stage))
        raise RunError(
            f"the first {count} {stage.word} runs all failed. The first:\n{first.account()}\n"
            f"Mend that{advice}, then run the same command again."
        )
