"""The journal of a search whose caller makes the runs. Several processes may share it, one call at a time."""

from collections.abc import Iterable
from pathlib import Path

from tuner.context.observer import Observer
from tuner.context.replaying import Replay
from tuner.context.resuming import enter, require_measurements
from tuner.inputs.values import plain
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.records import AskedLine, EnqueuedLine, OfferedLine, RunLine, SkippedLine, StoppedLine, TunedLine
from tuner.journal.workspace import Workspace
from tuner.provenance.fingerprint import Code, fingerprint
from tuner.runs.run import Outcome, Request, RunKey, RunRecord
from tuner.runs.seeds import StageName
from tuner.scenario.loading import Loaded
from tuner.search.driver import Advance, Driver
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration
from tuner.targets.pasting import command_usage

# A call takes seconds at most. Whoever holds the folder for longer is a whole job, or hangs.
WAIT_SECONDS = 300


class _Quiet(Observer):
    """Each call resumes the journal, which is no news."""

    def notice(self, text: str) -> None:
        pass


class Ledger:
    """It holds the folder from its making, or from `reopen`, until `close`."""

    def __init__(self, loaded: Loaded, folder: Path, *, keeps_scenario: bool = False) -> None:
        """With `keeps_scenario`, that is the journal's own, and is not recorded again."""
        self._scenario = scenario = loaded.scenario
        self._workspace = workspace = Workspace(folder, WAIT_SECONDS)
        self.close = workspace.journal.close
        self.reopen = workspace.journal.reopen
        try:
            require_measurements(workspace, scenario.goal)
            if not keeps_scenario:
                code = dict.fromkeys(scenario.targets_by_owner(), Code({}, []))  # the caller's, and so unknown
                enter(workspace, fingerprint(loaded, code, folder), False, _Quiet())
        except BaseException:
            self.close()
            raise
        self.recorded = RecordedJob(workspace.state, scenario, folder)

    def driver(self, problem: SearchProblem) -> Driver:
        """Where the journal ends."""
        return Replay(self.recorded, self._workspace, Observer(), problem, 0).driver()

    def open_offers(self) -> dict[int, Request[Configuration]]:
        """By id. One that has left the scenario is no longer owed."""
        found = {}
        for number, line in self._workspace.state.open_offers.items():
            if key := self.recorded.key_in_space(RunKey(line.configuration, line.instance, line.seed, line.fidelity)):
                found[number] = Request(key, line.cap)
        return found

    def _id(self, configuration: Configuration) -> int:
        return self._workspace.configuration_id(self._scenario.space.values(configuration))

    def _stored(self, key: RunKey[Configuration]) -> RunKey[int]:
        instance = self._workspace.instance_id(self._scenario.train[key.instance])
        return RunKey(self._id(key.configuration), instance, *key[2:])

    def record_offer(self, number: int, request: Request[Configuration]) -> None:
        self._workspace.record(OfferedLine(id=number, **self._stored(request.key)._asdict(), cap=request.cap))

    def record_enqueued(self, planned: int, configuration: Configuration) -> None:
        self._workspace.record(EnqueuedLine(configuration=self._id(configuration), planned=planned))

    def record_run(self, key: RunKey[Configuration], outcome: Outcome, offer: int | None) -> int:
        """Returns its number."""
        number = self._workspace.state.last_run_number + 1
        line = RunLine.of(RunRecord(number, self._stored(key), outcome))
        self._workspace.record(line.model_copy(update={"offer": offer}))
        return number

    def record_advances(self, advances: Iterable[Advance]) -> None:
        for run, cap, new_incumbent in advances:
            incumbent = self._id(new_incumbent) if new_incumbent else None
            self._workspace.record(AskedLine(run=run.number, cap=cap, incumbent=incumbent))

    def record_stop(self, ending: str | None, finalists: list[Configuration]) -> None:
        """With an `ending`, the first finalist is the job's answer."""
        state = self._workspace.state
        search = state.searches[0]
        numbers = list(map(self._id, finalists))
        if (search.ending, search.finalists) == (ending, numbers):
            return
        seconds = search.target_seconds
        self._workspace.record(StoppedLine(elapsed=0.0, target_seconds=seconds, ending=ending, finalists=numbers))
        if ending:
            reason = "the caller makes the runs, and so only the search's"
            self._workspace.record(SkippedLine(reasons=dict.fromkeys((StageName.SIMPLIFICATION.word, "test"), reason)))
            usage, default_usage = map(self._usage, (finalists[0], self._scenario.space.default))
            self._workspace.record(TunedLine(configuration=numbers[0], usage=usage, default_usage=default_usage))

    def _usage(self, configuration: Configuration) -> str:
        target, values, *_ = self._scenario.contender(configuration)
        return command_usage(target, values) if target.command else repr(plain(dict(values)))
