"""YAML in and out. Reading keeps line numbers and spellings, and refuses repeated keys and oversized input."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import yaml

from tuner.inputs.errors import InputError, Key
from tuner.inputs.values import Typed, plain, read_scalar
from tuner.scenario.source import Places

# No scenario needs more, and Python's stack holds this with ease.
MAX_DEPTH = 50
# A few nested aliases can stand for billions of values.
MAX_ALIASED_VALUES = 1_000_000
# No message names a deeper key, and places for all would take much memory.
_DEEPEST_PLACE = 5
_CORE = "tag:yaml.org,2002:"


def read_yaml(text: str, label: str) -> tuple[Any, Places]:
    reader = _Reader(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), label)
    try:
        return reader.document(), reader.places
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, label)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{label}: it is not YAML: {str(error).splitlines()[0]}; remove that character") from None


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, label: str) -> str:
    lines = text.split("\n")
    line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    first = next((content for content in lines if content.strip() and content.lstrip()[0] not in "#-%"), ":")
    advice = "check the indentation, brackets and quotes"
    if "nesting" in str(error.problem):
        advice = f"it may be nested {MAX_DEPTH} deep at most"
    elif "\t" in lines[line] or any("\xa0" in content for content in lines[: line + 1]):
        advice = "use plain spaces, not tabs or no-break spaces"
    elif ":" not in first:
        advice = f"the line {first[:60]!r} is no `key: value`; put # before a title"
    elif error.context_mark and error.context_mark.line < line:
        advice += f" from line {error.context_mark.line + 1} on"
    return f"{label}:{line + 1}: it is not YAML: {error.problem}; {advice}"


class _Reader:
    """Builds values from the parser's events, and notes each key's line."""

    def __init__(self, events: Iterator[Any], label: str) -> None:
        self._events = events
        self._label = label
        self.places: Places = {(): f"{label}:1"}
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # value, size, height
        self._size = self._aliased = self._deepest = 0

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self._events), ())
                if found is not None and value is not None:
                    raise self._fault(event, "a second document begins here; remove the `---`")
                found = found if value is None else value
        return found

    def _fault(self, event: Any, message: str) -> InputError:
        return InputError(f"{self._label}:{event.start_mark.line + 1}: {message}")

    def _reach(self, event: Any, depth: int) -> None:
        self._deepest = max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise self._fault(event, f"it is nested more than {MAX_DEPTH} deep; flatten it")

    def _value(self, event: Any, path: tuple[Key, ...]) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, len(path))
        if event.tag and event.tag.removeprefix(_CORE) not in (
            "!",
            "str",
            "int",
            "float",
            "bool",
            "map",
            "seq",
            "python/tuple",
        ):
            raise self._fault(event, f"the tag {event.tag} is not supported; write a plain value, or quote it")
        size = self._size
        deepest = self._deepest
        self._deepest = 0
        self._size += 1
        self._reach(event, len(path))
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag == _CORE + "str" else read_scalar(event.value)
        else:
            value = self._list(path) if isinstance(event, yaml.SequenceStartEvent) else self._mapping(path)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - size, self._deepest - len(path)
        self._deepest = max(deepest, self._deepest)
        return value

    def _alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            raise self._fault(event, f"*{event.anchor} names no earlier anchor; quote text that starts with *")
        value, size, height = self._anchors[event.anchor]
        self._size = self._size + size
        self._aliased = self._aliased + size
        if self._aliased > MAX_ALIASED_VALUES:
            raise self._fault(event, f"aliases stand for more than {MAX_ALIASED_VALUES:,} values; use fewer")
        self._reach(event, depth + height)
        return value

    def _place(self, event: Any, path: tuple[Key, ...]) -> tuple[Key, ...]:
        if len(path) <= _DEEPEST_PLACE:
            self.places[path] = f"{self._label}:{event.start_mark.line + 1}"
        return path

    def _list(self, path: tuple[Key, ...]) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, self._place(event, (*path, len(items)))))
        return items

    def _mapping(self, path: tuple[Key, ...]) -> dict[Any, Any]:
        own: dict[Any, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, (*path, ""))
            if not isinstance(key, Hashable):
                raise self._fault(event, "a key is a list or a mapping; quote text that starts with { or [")
            key = key.text if isinstance(key, Typed) else key
            if key in own:
                raise self._fault(event, f"the key `{key}` is given twice; remove one")
            own[key] = self._value(next(self._events), self._place(event, (*path, str(key))))
        merged = own.pop("<<", [])
        merged = merged if isinstance(merged, list) else [merged]
        if not all(isinstance(base, dict) for base in merged):
            raise self._fault(event, "`<<` merges mappings only; give it an alias of one")
        return {key: value for base in (*reversed(merged), own) for key, value in base.items()}


class _Writer(yaml.SafeDumper):
    """Writes what `read_yaml` reads back as the same values and spellings."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        if kind is yaml.ScalarNode and implicit[0]:
            return _CORE + ("str" if isinstance(read_scalar(value), str) and value != "<<" else "word")
        return super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]

    def word(self, value: Any) -> yaml.Node:
        words = {"None": "null", "True": "true", "False": "false"}
        infinite = isinstance(plain(value), float) and math.isinf(plain(value))
        text = repr(plain(value)).replace("inf", ".inf") if infinite else repr(value)
        return self.represent_scalar(_CORE + "word", text if isinstance(value, Typed) else words.get(text, text))


for _kind in (Typed, int, float, bool, type(None)):
    _Writer.add_representer(_kind, _Writer.word)


def write_yaml(document: Any) -> str:
    return yaml.dump(document, Dumper=_Writer, sort_keys=False, default_flow_style=None, width=110)
