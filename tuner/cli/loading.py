"""The scenario that a command line names. Nothing heavy is imported, so that bad input is refused at once."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import restore
from tuner.journal.reading import read_state
from tuner.scenario.loading import Loaded, Override, complete, load, overrides_from
from tuner.scenario.source import Source
from tuner.scenario.yaml_files import read_yaml


def overrides_of(settings: Sequence[str] | None, **options: Any) -> list[Override]:
    overrides = []
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {setting}: write KEY=VALUE, such as budget.runs=200")
        overrides.append(Override(key.strip(), read_yaml(text, f"--set {key}")[0], f"--set {setting}"))
    return overrides + overrides_from(**options)


def load_with(file: Path, settings: Sequence[str] | None, test_runs: int | None = None, **options: Any) -> Loaded:
    overrides = overrides_of(settings, **options)
    loaded = load(file, overrides)
    if test_runs is None:
        return loaded
    instances = loaded.scenario.test.instances if loaded.scenario.test else loaded.scenario.train
    return load(file, [*overrides, Override("test.repeats", math.ceil(test_runs / len(instances)), "--test-runs")])


def load_recorded(folder: Path, home: Path | None, *, makes_runs: bool = True) -> Loaded:
    """The scenario that a folder's journal holds."""
    record = read_state(folder).scenario
    if makes_runs and str((record.target or {}).get("python")).startswith("callable:"):
        raise InputError(
            f"{folder}: its target was a Python object, which no journal holds; name it as `module:function`"
        )
    home = Path(os.path.abspath(home or folder / record.home))
    if not home.is_dir():
        raise InputError(f"the scenario's folder is no longer {home}; name it with --home")
    source = Source(restore(record.scenario), {(): f"{folder} (with --home {home})"}, home, foreign=True)
    return Loaded(complete(source), source, record.name)
