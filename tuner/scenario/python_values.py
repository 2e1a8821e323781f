"""A scenario given from Python, made as plain as one read from a file."""

import os
from collections.abc import Iterable, Mapping, Set
from fnmatch import fnmatchcase
from typing import Any

from tuner.inputs.errors import InputError, Key
from tuner.inputs.values import text_of
from tuner.scenario.yaml_files import MAX_DEPTH

# Where the schema wants a list, any collection is one. Elsewhere an array is a value, and reaches the target as it is.
_LISTS = (
    *("parameters/*", "parameters/*/values", "parameters/*/when/*", "forbidden", "forbidden/*/*", "start"),
    *("t*/instances", "t*/files", "t*/seeds", "t*/grid/*", "test/by", "test/groups/*", "test/groups/*/*"),
    "search/history",
    "features/keys",
)
# Where the schema wants a path as text.
_PATHS = (
    "parameters",
    "t*/files",
    "t*/files/*",
    "t*/list",
    "target/folder",
    "compare/*/target/folder",
    "search/history",
    "search/history/*",
    "features",
    "features/file",
)
# No pattern above is longer.
_DEEPEST_PATTERN = 4


def tidied(value: Any, path: tuple[Key, ...] = ()) -> Any:
    """A copy of the value at `path`. NumPy's numbers become Python's."""
    if len(path) > MAX_DEPTH:
        raise InputError(f"the scenario is nested more than {MAX_DEPTH} deep; flatten it")
    if value is None or type(value) in (str, int, float, bool):
        return value
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        return value.item()
    if isinstance(value, os.PathLike) and _is_among(path, _PATHS):
        return os.fspath(value)
    if type(value) is dict or (isinstance(value, Mapping) and not path):
        return {key: tidied(item, (*path, key)) for key, item in value.items()}
    is_collection = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | range)
    if isinstance(value, list) or (is_collection and _is_among(path, _LISTS)):
        return [tidied(item, (*path, index)) for index, item in enumerate(_items(value))]
    return value


def _is_among(path: tuple[Key, ...], patterns: tuple[str, ...]) -> bool:
    steps = [str(step) for step in path[: _DEEPEST_PATTERN + 1]]
    split = (pattern.split("/") for pattern in patterns)
    return any(len(parts) == len(steps) and all(map(fnmatchcase, steps, parts)) for parts in split)


def _items(collection: Any) -> Iterable[Any]:
    if hasattr(collection, "columns"):  # a data frame, which would give its columns' names
        return list(collection.to_dict("records"))
    return sorted(collection, key=text_of) if isinstance(collection, Set) else collection
