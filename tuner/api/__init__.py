"""The only door for Python users. Notices go to the logger `tuner`."""

from tuner.api.ask_and_tell import Run, Search
from tuner.api.functions import compare, configuration_space, load, tune
from tuner.api.result import Result

__all__ = ["Result", "Run", "Search", "compare", "configuration_space", "load", "tune"]
