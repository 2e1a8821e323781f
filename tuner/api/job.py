"""The stages of `tune`, `tune compare` and `tune ablate`, in order."""

import inspect
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from tuner.context.context import Context
from tuner.context.earlier_results import read_earlier_runs
from tuner.context.features import read_features
from tuner.context.observer import Callback, Observer
from tuner.context.resuming import enter, require_measurements
from tuner.execution.bundle import Setup, pack
from tuner.execution.cluster import ClusterWorkers, connect
from tuner.execution.dispatch import Dispatcher
from tuner.execution.executor import Executor
from tuner.execution.gpus import gpu_environments
from tuner.execution.local import LocalWorkers
from tuner.execution.quotas import usable_cores
from tuner.execution.slot import run_environment
from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import canonical, plain
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.workspace import Workspace
from tuner.provenance.fingerprint import code_of, fingerprint
from tuner.provenance.inspection import inspect_targets
from tuner.provenance.machine import a_cluster, this_machine
from tuner.provenance.sources import SourceWatch
from tuner.runs.features import Features
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import DEFAULT, TUNED, Scenario
from tuner.space.space import Configuration
from tuner.stages.ablate import Ablate
from tuner.stages.confirm import Confirm
from tuner.stages.portfolio import Portfolio
from tuner.stages.repeat import Repeat
from tuner.stages.search import Search
from tuner.stages.simplify import Simplify
from tuner.stages.stage import Stage, run_stages
from tuner.stages.test import Test
from tuner.targets.importing import modules_from
from tuner.targets.order import Store
from tuner.targets.pasting import command_usage

# A target may load each of them to write the line to paste.
MAX_INSTANCES_FOR_USAGE = 12


class Options(NamedTuple):
    """How to run a job. None of these changes its result."""

    workers: int | None = None
    cluster: Any = None  # an address or a Dask client
    accept_changes: bool = False


def usual_folder(loaded: Loaded) -> Path:
    return Path("tune-output", f"{loaded.name}-seed{loaded.scenario.settings.seed}")


def local_worker_count(scenario: Scenario, asked: int | None, observer: Observer) -> int:
    """As many as are asked for; or else what fits on the cores or GPUs, but one for a wrapper of another tuner's."""
    targets = scenario.targets_by_owner().values()
    fitting = max(usable_cores() // scenario.cores_per_run, 1)
    if scenario.gpus_per_run:
        fitting = len(gpu_environments(scenario.gpus_per_run))
    count = asked or scenario.settings.workers
    if count is None and any(target.protocol for target in targets):
        observer.warning(
            "runs are made one at a time, as ParamILS, SMAC and irace do unless asked: many wrappers share scratch "
            "files. If yours does not, pass --workers N"
        )
        return 1
    if count and count > fitting and any(target.timed for target in targets):
        shared = "GPUs" if scenario.gpus_per_run else "cores"
        observer.warning(f"times are unsafe: {count} workers share {shared} that suffice for {fitting}; use fewer")
    return count or fitting


class Job:
    """One scenario's work in one folder. It writes the journal, and nothing else."""

    def __init__(self, loaded: Loaded, folder: Path, options: Options, observer: Observer) -> None:
        if options.workers is not None and (not isinstance(options.workers, int) or options.workers < 1):
            raise InputError(f"workers: found {options.workers!r}; it must be a whole number, at least 1")
        self.recorded: RecordedJob | None = None  # None until the job has begun
        self._loaded = loaded
        self._scenario = loaded.scenario
        self._home = loaded.source.folder
        self._folder = folder
        self._options = options
        self._observer = observer

    def tune(self, *, test: bool, callback: Callback | None = None) -> None:
        scenario = self._scenario
        self._require(scenario.target, "target", "it is missing; name the algorithm to tune")
        self._require(scenario.space.parameters, "parameters", "there are none; add some, or use `tune compare`")
        history = read_earlier_runs(self._loaded, self._folder, self._observer.warning)
        with self._running() as context:
            features = self._features(context)
            stages: list[Stage] = [
                Search(history, features, callback),
                Repeat(is_assumed="target.deterministic" in self._loaded.source.assumed),
                Confirm(),
                Portfolio(features),
                Simplify(),
            ]
            run_stages(context, [*stages, Test()] if test else stages)

    def compare(self) -> None:
        scenario = self._scenario
        self._require(scenario.test, "test", "it is missing; add `test: {repeats: 30}`, or name instances")
        self._require(scenario.target or scenario.compared, "compare", "it is missing; name what to test")
        with self._running() as context:
            has_baseline = context.recorded.tuned or scenario.settings.baseline != TUNED
            self._require(has_baseline, "baseline", "nothing is tuned; run `tune`")
            if context.recorded.portfolio:
                self._features(context)
            Test().run(context, context.recorded.tuned or scenario.space.default)

    def ablate(self, runs: int) -> None:
        with self._running() as context:
            if (tuned := context.recorded.tuned) is None:
                raise InputError(f"{self._folder} holds no finished search; run `tune` on it first")
            Ablate(runs).run(context, tuned)

    def _require(self, condition: object, key: str, message: str) -> None:
        if not condition:
            raise InputError(self._loaded.source.explain(Invalid(message, key)))

    @contextmanager
    def _running(self) -> Iterator[Context]:
        for warning in self._scenario.warnings:
            self._observer.warning(warning)
        self._imported = inspect_targets(self._loaded)
        targets = self._scenario.targets_by_owner()
        code = {owner: code_of(self._loaded, target, self._imported.get(owner)) for owner, target in targets.items()}
        files = [file for own in code.values() for file in own.files]
        with ExitStack() as stack:
            workspace = Workspace(self._folder)
            stack.callback(workspace.journal.close)
            if not workspace.journal.is_locked:
                self._observer.warning(
                    f"{self._folder} cannot be locked on its file system; run one tuner on it at a time"
                )
            executor = stack.enter_context(closing(self._executor(stack, files)))
            require_measurements(workspace, self._scenario.goal)
            enter(
                workspace, fingerprint(self._loaded, code, self._folder), self._options.accept_changes, self._observer
            )
            stamp = canonical(workspace.state.scenario.targets)
            store = Store(os.path.abspath(self._folder), stamp, uuid.uuid4().hex)
            dispatcher = Dispatcher(executor, self._home, self._observer.notice, store)
            machine = this_machine if self._options.cluster is None else a_cluster
            context = Context(
                self._scenario, dispatcher, workspace, self._observer, SourceWatch(files), machine, self._usage
            )
            self.recorded = context.recorded
            yield context
            context.finish()

    def _executor(self, stack: ExitStack, code_files: list[Path]) -> Executor:
        workers, client, _ = self._options
        cores = self._scenario.cores_per_run
        gpus = self._scenario.gpus_per_run
        if client is None:
            return LocalWorkers(local_worker_count(self._scenario, workers, self._observer), cores, gpus)
        if isinstance(client, str):
            client = stack.enter_context(closing(connect(client)))
        modules = [Path(one.file) for one in self._imported.values() if one.file and os.path.isfile(one.file)]
        setup = Setup(pack(self._home, code_files, modules), str(self._home), run_environment(cores), cores, gpus)
        return ClusterWorkers(client, setup, workers or self._scenario.settings.workers, self._observer.notice)

    def _features(self, context: Context) -> Features | None:
        earlier = context.workspace.state.features
        line = read_features(self._loaded, self._observer.warning, None if self._options.accept_changes else earlier)
        if line and line != earlier:
            context.workspace.record(line)
        return line.as_features() if line else None

    def _usage(self, configuration: Configuration) -> str:
        """The configuration, ready to paste."""
        contender = self._scenario.contender(configuration)
        if contender.target.command:
            return command_usage(contender.target, contender.values)
        usage: Any = getattr(self._imported[DEFAULT].function, "usage", repr)
        values = plain(dict(contender.values))
        if "instances" in inspect.signature(usage).parameters:
            train = self._scenario.train
            sample = Random(0).sample(range(len(train)), min(len(train), MAX_INSTANCES_FOR_USAGE))
            # An instance may load only where the runs are made. The line is then shorter, and the result stands.
            with suppress(Exception), modules_from(self._loaded.source.folder):
                return str(usage(values, instances=[plain(train[position].value) for position in sample]))
        return str(usage(values))
