"""Whole jobs. One's way is `load_scenario`, then the stages of a `Job`, which write the journal, and then `report`."""

import os
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tuner.api.job import Job, Options, usual_folder
from tuner.api.notebook import observer_for
from tuner.api.result import Result, result_of
from tuner.context.observer import Callback
from tuner.findings.findings import Findings
from tuner.inputs.errors import InputError, RunError
from tuner.journal.recorded_job import RecordedJob
from tuner.report.files import write_outputs
from tuner.scenario.foreign.export import to_configuration_space
from tuner.scenario.loading import Given, Loaded, Override, overrides_from
from tuner.scenario.loading import load as load_scenario

Folder = str | os.PathLike[str] | None


def tune(
    scenario: Given,
    *,
    out: Folder = None,
    workers: int | None = None,
    seed: int | None = None,
    runs: int | None = None,
    repeat: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    test: bool = True,
    cluster: Any = None,
    accept_changes: bool = False,
    progress: bool = True,
    callback: Callback | None = None,
) -> Result:
    """Search, simplify, then test. The same call again resumes.

    `scenario` is a file, or a mapping in which `python` may be any callable. A mapping with no `out` gets a new
    folder each time. `overrides` has dotted keys, as `--set` does. `cluster` is a Dask `Client` or an address.
    `progress` shows a bar, in a notebook only. `callback` gets `runs`, `seconds`, `best` and `best_cost` as the
    attributes of its argument after each run of the search, and ends the search by returning True.
    Raises `InputError` for bad input, and `RunError` if the target or the machine fails.
    """
    if callback is not None and not callable(callback):
        raise InputError(f"callback: found {callback!r:.80}; it must be a function of one argument")
    loaded = load_scenario(scenario, [*_overrides(overrides), *overrides_from(seed=seed, runs=runs, repeat=repeat)])
    job = Job(loaded, _folder(scenario, loaded, out), Options(workers, cluster, accept_changes), observer_for(progress))
    return result_of(run_and_report(job, lambda: job.tune(test=test, callback=callback)))


def compare(
    scenario: Given,
    *,
    out: Folder = None,
    workers: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    cluster: Any = None,
    accept_changes: bool = False,
    progress: bool = True,
) -> Result:
    """No search: test the configurations under `compare`. `details["comparisons"]` holds each one's verdict."""
    loaded = load_scenario(scenario, [*_overrides(overrides), *overrides_from(seed=seed)])
    job = Job(loaded, _folder(scenario, loaded, out), Options(workers, cluster, accept_changes), observer_for(progress))
    return result_of(run_and_report(job, job.compare))


def load(folder: str | os.PathLike[str]) -> Result:
    """The result in a folder, as far as its job has come. It runs nothing, and writes nothing."""
    return result_of(Findings(RecordedJob.read(Path(folder))))


def configuration_space(scenario: Given) -> Any:
    """A scenario's parameters as a `ConfigSpace.ConfigurationSpace`."""
    return to_configuration_space(load_scenario(scenario).scenario.space)


def run_and_report(job: Job, stages: Callable[[], None]) -> Findings:
    """The command line shares this. A job that fails still gets a report of what it has done."""
    try:
        stages()
    except RunError:
        if job.recorded:
            with suppress(RunError):  # the disk may be what failed
                write_outputs(Findings(job.recorded))
        raise
    assert job.recorded
    findings = Findings(job.recorded)
    write_outputs(findings)
    return findings


def _overrides(given: Mapping[str, Any] | None) -> list[Override]:
    return [Override(key, value, "overrides") for key, value in (given or {}).items()]


def _folder(given: Given, loaded: Loaded, out: Folder) -> Path:
    if out is not None:
        return Path(out)
    return new_folder(loaded) if isinstance(given, Mapping) else usual_folder(loaded)


def new_folder(loaded: Loaded) -> Path:
    usual = usual_folder(loaded)
    usual.parent.mkdir(exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=f"{usual.name}-", dir=usual.parent))
