"""Reads `features`: from a file, from the instances' own keys, or by calling a function."""

import importlib.util
import inspect
import os
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tuner.inputs.errors import InputError, Invalid, RunError, inside
from tuner.inputs.values import canonical, digest, plain
from tuner.journal.records import FeaturesLine
from tuner.provenance.callables import Dependencies, own_digest
from tuner.provenance.inspection import import_function
from tuner.provenance.sources import file_digest
from tuner.runs.features import FEATURE_TIME, FeatureValue, feature_value, stray_text, with_lists_spread
from tuner.runs.instances import Instance, Instances
from tuner.scenario.feature_files import MAX_FEATURES, MAX_VALUES, FeatureFile
from tuner.scenario.loading import Loaded
from tuner.targets.importing import modules_from

# So many different texts that all begin like numbers are no categories, but numbers with a unit.
MAX_NUMBER_LIKE_CATEGORIES = 10

_Described = dict[str, FeatureValue]


def read_features(
    loaded: Loaded, warn: Callable[[str], None], earlier: FeaturesLine | None = None
) -> FeaturesLine | None:
    """Of the training instances, and for a portfolio of the test's. An unchanged function's `earlier` rows are kept."""
    scenario = loaded.scenario
    if scenario.features is None or scenario.settings.search.method != "guided":
        return None
    try:
        with loaded.source.located():
            if scenario.settings.portfolio and importlib.util.find_spec("sklearn") is None:
                raise Invalid("it needs scikit-learn: pip install 'ils-tuner[portfolio]'", "portfolio")
            with inside("features"):
                line = _Reading(loaded, earlier).line()
    except InputError as error:
        if scenario.settings.portfolio or not (scenario.target and scenario.target.protocol):
            raise
        warn(f"the features are ignored: {error}")  # ParamILS itself never reads them, so its scenarios must still run
        return None
    for place, name in enumerate(line.names):
        texts = sorted({value for row in line.rows.values() if isinstance(value := row[place], str)})
        if len(texts) > MAX_NUMBER_LIKE_CATEGORIES and all(re.match(r"\W?\d", text) for text in texts):
            warn(f"the feature `{name}` is text, such as `{texts[0]:.40}`, so it has no order; write plain numbers")
    return line


class _Reading:
    """One pass over the instances."""

    def __init__(self, loaded: Loaded, earlier: FeaturesLine | None) -> None:
        self._scenario = scenario = loaded.scenario
        self._home = loaded.source.folder
        self._earlier = earlier
        self._sets = scenario.instance_sets if scenario.settings.portfolio else [scenario.train]
        self._count = sum(map(len, self._sets))
        self._labels: dict[str, str] = {}

    def line(self) -> FeaturesLine:
        section = self._scenario.features
        assert section
        if section.file is not None:
            file = FeatureFile(self._home / section.file, self._sets)
            return self._collect(lambda one, among: dict(zip(file.names, file.row_of(one, among), strict=True)))
        if (keys := section.keys) is not None:
            return self._collect(lambda one, _: {key: feature_value(one.attribute(key)) for key in keys})
        with modules_from(self._home):
            function = import_function(section.python, self._home, ["instance"])
            source = _digest_of(section.python, function)
            known = dict(_rows(self._earlier)) if self._earlier and self._earlier.source == source else {}
            return self._collect(lambda one, _: known.get(one.key) or self._call(function, one), source)

    def _call(self, function: Callable[[Any], Any], instance: Instance) -> _Described:
        label = self._labels[instance.key]
        start = time.perf_counter()
        try:
            returned = function(instance.path(self._home) or plain(instance.value))
        except Exception as error:
            raise RunError(f"the features of {label} failed: {type(error).__name__}: {error}; mend that") from error
        seconds = time.perf_counter() - start
        if not hasattr(returned, "items"):
            raise Invalid(f"for {label} it returned {returned!r:.80}; return a mapping from names to values")
        target = self._scenario.target
        is_timed = target and target.times(self._scenario.goal.lead.measurement)
        measured: _Described = {FEATURE_TIME: seconds} if is_timed else {}
        return measured | {str(name): feature_value(value) for name, value in returned.items()}

    def _collect(
        self, describe: Callable[[Instance, Instances], _Described], source: str | None = None
    ) -> FeaturesLine:
        described: dict[str, _Described] = {}
        names: dict[str, None] = {}
        for instances in self._sets:
            for instance in (one for one in instances if one.key not in described):
                self._labels[instance.key] = f"`{instances.label(instance)[:200]}`"
                described[instance.key] = with_lists_spread(describe(instance, instances))
                names |= dict.fromkeys(described[instance.key])
                if len(names) > min(MAX_FEATURES, MAX_VALUES / self._count):
                    limits = f"{MAX_FEATURES:,} features, and {MAX_VALUES:,} values in all"
                    raise Invalid(f"{len(names):,} features of {self._count:,} instances pass the limit of {limits}")
        columns = {name: [own.get(name) for own in described.values()] for name in names}
        for name, column in columns.items():
            if (stray := stray_text(column)) is not None:
                label = self._labels[list(described)[stray]]
                raise Invalid(f"`{name}` is `{column[stray]!s:.80}` for {label}, and a number elsewhere; make it one")
        times = next((columns.pop(name) for name in names if name.lower() == FEATURE_TIME), [])
        rows = {key: [own.get(name) for name in columns] for key, own in described.items()}
        return FeaturesLine(names=list(columns), rows=rows, seconds=self._seconds(list(rows), times), source=source)

    def _seconds(self, keys: Sequence[str], times: Sequence[FeatureValue]) -> dict[str, float]:
        seconds = {}
        for key, value in zip(keys, times, strict=False):
            if isinstance(value, str) or (value or 0) < 0:
                raise Invalid(f"`{FEATURE_TIME}` is `{value}` for {self._labels[key]}; give the seconds that they took")
            if value and not self._scenario.goal.lead.counts_delays:
                raise Invalid(f"`{FEATURE_TIME}` is added to the cost, which is maximised here; remove that feature")
            if value:
                seconds[key] = value
        return seconds


def _rows(line: FeaturesLine) -> Iterator[tuple[str, _Described]]:
    for key, row in line.rows.items():
        yield key, dict(zip(line.names, row, strict=True)) | {FEATURE_TIME: line.seconds.get(key)}


def _digest_of(reference: Any, function: Any) -> str:
    file = getattr(inspect.getmodule(function), "__file__", None)
    parts: Mapping[str, str] = Dependencies(function).digests
    if isinstance(reference, str) and file and os.path.isfile(file):
        return digest(canonical([reference, file_digest(Path(file)), parts]))
    return digest(canonical([own_digest(function), parts]))
