"""What every stage works with: it starts runs here, and gets them back checked and journalled."""

from collections.abc import Callable, Iterator
from typing import NoReturn

from tuner.context.keeper import Keeper
from tuner.context.observer import Observer
from tuner.context.references import References
from tuner.execution.dispatch import Dispatcher
from tuner.inputs.errors import RunError
from tuner.journal.recorded_job import PlannedPairs, RecordedJob
from tuner.journal.records import GaveUpLine, MachineLine, PlanLine, RunLine, TunedLine
from tuner.journal.workspace import Workspace
from tuner.provenance.sources import SourceWatch
from tuner.runs.instances import Instance
from tuner.runs.run import Outcome, Request, RunKey, RunRecord, Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Contender, Scenario
from tuner.space.space import Configuration
from tuner.targets.target import Arguments

# The longest wait for a run, and the gap between reports of progress: five a second look smooth.
POLL_SECONDS = 0.2


class Context:
    """A scenario, the workers that make its runs, and the folder that records them."""

    def __init__(
        self,
        scenario: Scenario,
        dispatcher: Dispatcher,
        workspace: Workspace,
        observer: Observer,
        sources: SourceWatch,
        machine: Callable[[int], MachineLine],
        usage: Callable[[Configuration], str],
    ) -> None:
        self.dispatcher = dispatcher
        self.workspace = workspace
        self.observer = observer
        self.usage = usage  # gives a configuration ready to paste
        self.recorded = RecordedJob(workspace.state, scenario, workspace.folder)
        self._sources = sources
        self._undescribed: Callable[[int], MachineLine] | None = machine  # takes the number of workers
        self._references = References(scenario, dispatcher, workspace)
        self._keeper = Keeper(workspace.folder, next(iter(scenario.targets_by_owner().values())), observer.warning)

    @property
    def scenario(self) -> Scenario:
        return self.recorded.scenario

    def id(self, configuration: Configuration) -> int:
        """In the journal, as a search names it."""
        return self.workspace.configuration_id(self.scenario.space.values(configuration))

    def record_found(self, configuration: Configuration) -> None:
        default_usage = self.usage(self.scenario.space.default)
        record = TunedLine(
            configuration=self.id(configuration), usage=self.usage(configuration), default_usage=default_usage
        )
        if self.workspace.state.tuned != record:
            self.workspace.record(record)

    def record_plan(self, stage: StageName, pairs: PlannedPairs) -> None:
        """Once its runs are made. Reports find them by this, and not by drawing the same seeds again."""
        state = self.workspace.state
        numbered = [[self.workspace.instance_id(instance), seed] for instance, seed in pairs]
        if state.plans.get(stage) != (numbered, state.scenario):
            self.workspace.record(PlanLine(stage=stage, pairs=numbered))

    def free(self, *, may_wait: bool = False) -> int:
        """How many more runs may start now. With `may_wait`, those count too that a cluster would queue."""
        return max(self.dispatcher.free(may_wait=may_wait) - self._references.held_slots, 0)

    def start(self, request: Request[int], contender: Contender, instance: Instance) -> None:
        self._references.start(request, contender.target, Arguments(contender.values, instance))

    def finished(
        self,
        stage: StageName,
        seconds: float = POLL_SECONDS,
        search: int = 0,
        elapsed: Callable[[], float] | None = None,
    ) -> Iterator[RunRecord[int]]:
        """Every run of a job passes here. It waits for the first, for `seconds` at most."""
        self.workspace.journal.sync_if_due()
        for key, outcome, is_final in self.dispatcher.finished(seconds):
            self._sources.check()
            self._refuse_if_fatal(outcome)
            if self._references.awaits(key):
                self._record(StageName.REFERENCE, key, outcome, is_final)
                if is_final:
                    self._references.release(key)
                continue
            outcome = self._references.checked(key, outcome) if is_final else outcome
            run = self._record(stage, key, outcome, is_final, search, elapsed() if elapsed else None)
            if is_final:
                yield run

    def _refuse_if_fatal(self, outcome: Outcome) -> None:
        if objection := self.scenario.goal.objection(outcome):
            raise RunError(f"a run stopped the job: {objection}")
        if outcome.status is Status.ABORTED:
            raise RunError(f"a run stopped the job:\n{outcome.account()}")

    def _record(
        self,
        stage: StageName,
        key: RunKey[int],
        outcome: Outcome,
        is_final: bool,
        search: int = 0,
        elapsed: float | None = None,
    ) -> RunRecord[int]:
        state = self.workspace.state
        if self._undescribed:  # only now, since a job that makes no run says nothing of where runs were made
            machine = self._undescribed(self.dispatcher.capacity())
            self._undescribed = None
            if [machine] != state.machines[-1:]:
                self.workspace.record(machine)
        self._keeper.add(key, lambda: self.recorded.best_ids() | {key.configuration})
        if outcome.trace and stage is not StageName.TEST:  # only the test's are drawn
            outcome = outcome._replace(trace=())
        run = RunRecord(state.last_run_number + 1, key, outcome, stage)
        self.workspace.record(RunLine.of(run, search, elapsed, retried=not is_final))
        return state.runs[run.number] if is_final else run

    def finish(self) -> None:
        """The job's stages are over."""
        self._keeper.finish(self.recorded.best_ids)

    def cancel(self) -> None:
        self.dispatcher.cancel()
        self._references.cancel()

    def give_up(self, stage: StageName, count: int, first: Outcome, advice: str = "") -> NoReturn:
        self.workspace.record(GaveUpLine(stage=stage))
        raise RunError(
            f"the first {count} {stage.word} runs all failed. The first:\n{first.account()}\n"
            f"Mend that{advice}, then run the same command again."
        )
