"""The `key = value` settings of another tuner's scenario, each with its line."""

import difflib
import math
import os
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import InputError, Invalid, suggestion
from tuner.inputs.values import is_number, plain, read_number
from tuner.scenario.foreign.shell import with_variables
from tuner.scenario.source import Source

# A key this close to a known one is probably a slip of the finger.
SIMILARITY = 0.85
# As ParamILS, SMAC3 and SMAC 2 write it.
NO_LIMIT = ("max", "inf", "none", "infinity")


class Option(NamedTuple):
    """One setting, as it was written."""

    value: Any
    spelling: str
    place: str


@dataclass
class Options:
    """Another tuner's settings by their usual names, and their translation so far."""

    path: Path
    given: dict[str, Option] = field(default_factory=dict)
    source: Source = field(init=False)
    _read: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.source = Source({}, {(): str(self.path)}, self.path.absolute().parent, foreign=True)

    def add(self, key: str, option: Option) -> None:
        if key in self.given:
            raise InputError(
                f"{option.place}: `{option.spelling}` was set already at {self.given[key].place}; remove one"
            )
        self.given[key] = option

    def get(self, key: str, otherwise: Any = None) -> Any:
        self._read.add(key)
        return self.given[key].value if key in self.given else otherwise

    def place(self, key: str) -> str:
        return self.given[key].place if key in self.given else str(self.path)

    def fault(self, key: str, message: str) -> InputError:
        return InputError(f"{self.place(key)}: {self.given[key].spelling if key in self.given else key}: {message}")

    def text(self, key: str, otherwise: str = "") -> str:
        if not isinstance(value := self.get(key, otherwise), str):
            raise self.fault(key, f"found {value!r:.60}; it must be text")
        return value

    def number(self, key: str) -> Any:
        """None if it is absent, 0 or no limit."""
        value = self.get(key)
        if isinstance(value, str):
            value = None if value.lower() in NO_LIMIT else plain(read_number(value))
        if value is not None and (not is_number(value) or value < 0):
            raise self.fault(key, f"found {value!r:.60}; it must be a number, with a point for decimals")
        return value if value and value < math.inf else None

    def flag(self, key: str) -> bool:
        word = str(self.get(key, False)).lower()
        if word not in ("0", "1", "true", "false", "yes", "no"):
            raise self.fault(key, f"found `{word}`; it must be 0 or 1")
        return word in ("1", "true", "yes")

    def choose(self, key: str, choices: Mapping[str, str], otherwise: str = "") -> str:
        word = self.text(key, otherwise).lower()
        if word not in choices:
            raise self.fault(
                key, f"{f'`{word}` is not supported' if word else 'it is missing'}; {suggestion(word, choices)}"
            )
        return choices[word]

    def put(self, path: str, value: Any, key: str) -> None:
        """Set a dotted key of the translation, unless `value` is None."""
        if value is not None:
            self.source.set(tuple(path.split(".")), value, self.place(key))

    def refuse(self, refused: Mapping[str, Callable[[Any], object]]) -> None:
        """`refused` tells, for each setting that would change the meaning, whether its value does."""
        for key, option in self.given.items():
            if key in refused and refused[key](option.value):
                raise self.fault(key, "this would change the meaning, and is not supported; remove it")

    def warn(self, key: str, message: str) -> None:
        self.source.warnings.append(f"{self.place(key)}: {message}")

    def warn_of_unread(self, known: Collection[str], consequences: Mapping[str, str]) -> None:
        """Called last: every setting that the translation never looked at is named."""
        for key, option in self.given.items():
            if key not in self._read:
                alike = difflib.get_close_matches(key, known, n=1, cutoff=SIMILARITY) if key not in known else []
                more = consequences.get(key) or (f"did you mean `{alike[0]}`?" if alike else "")
                self.warn(key, f"`{option.spelling}` is ignored" + (f"; {more}" if more else ""))

    @contextmanager
    def located(self, key: str) -> Iterator[None]:
        try:
            yield
        except Invalid as fault:
            raise self.fault(key, str(fault)) from None

    def find(self, key: str, name: str, starts: Collection[Path]) -> Path:
        with self.located(key):
            expanded = name if any(os.path.exists(start / name) for start in starts) else with_variables(name)
        for start in starts:
            for form in (expanded, expanded.replace("\\", "/")):
                if os.path.exists(path := start / os.path.expanduser(form)):
                    return Path(os.path.normpath(path))
        raise self.fault(key, f"there is no `{name}` in {' or '.join(map(str, list(starts)[:2]))}; correct the path")
