"""Tunes an algorithm's parameters, and says whether the gain is real."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tuner.api import Result, Run, Search, compare, configuration_space, load, tune
    from tuner.inputs.errors import InputError, RunError, TunerError
    from tuner.targets.current import current_run

__all__ = [
    "InputError",
    "Result",
    "Run",
    "RunError",
    "Search",
    "TunerError",
    "compare",
    "configuration_space",
    "current_run",
    "load",
    "tune",
]


def __getattr__(name: str) -> Any:
    """Names load on first use, so that `tune --help` and the workers start fast."""
    if name in ("optuna", "sklearn"):
        return importlib.import_module(f"tuner.{name}")
    if name == "current_run":
        return importlib.import_module("tuner.targets.current").current_run
    if name not in __all__:
        raise AttributeError(f"module 'tuner' has no attribute {name!r}")
    return getattr(importlib.import_module("tuner.inputs.errors" if name.endswith("Error") else "tuner.api"), name)
