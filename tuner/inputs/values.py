"""Users' values in their three forms: for Python, as the text that was typed, and as JSON."""

import hashlib
import inspect
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,99}(_[0-9]{3}){0,30})")
_REAL = re.compile(r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")
_MINUS = "\u2212"  # as word processors and web pages write it
_WORDS: dict[str, Any] = {
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys(("null", "Null", "NULL", "~", ""), None),
    ".inf": math.inf,
    "+.inf": math.inf,
    "-.inf": -math.inf,
}


@dataclass(frozen=True)
class Typed:
    """A value with an unusual spelling, such as `1.10`. Python gets the value and a command gets the text."""

    value: Any
    text: str

    def __repr__(self) -> str:
        return self.text


def read_number(text: str) -> Any:
    """The number that `text` spells, or else `text`. `010` and `1:30` are no numbers."""
    if _MINUS in text:
        number = read_number(text.replace(_MINUS, "-"))
        return text if isinstance(number, str) else number
    if _INTEGER.fullmatch(text):
        return _remembering(int(text), text)
    if _REAL.fullmatch(text) and math.isfinite(float(text)):
        return _remembering(float(text), text)
    return text


def read_scalar(text: str) -> Any:
    """An unquoted word of YAML. Unlike in YAML 1.1, `on`, `no` and dates stay text, and `1e-3` is a number."""
    return _remembering(_WORDS[text], text) if text in _WORDS else read_number(text)


def _remembering(value: Any, text: str) -> Any:
    return value if text in ("", text_of(value)) else Typed(value, text)


def plain(value: Any) -> Any:
    """`value` with every `Typed` in it replaced by its value. Lists and mappings are copies."""
    if isinstance(value, Typed):
        return value.value
    if type(value) is list:
        return [plain(item) for item in value]
    if type(value) is dict:
        return {plain(key): plain(item) for key, item in value.items()}
    return value


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Typed):
        return value.text
    if type(value) in (int, float):
        return repr(value)
    described = describe(value)
    return described if isinstance(described, str) else json.dumps(described, ensure_ascii=False)


def brief(value: Any) -> str:
    """A parameter's value, to six digits."""
    return text_of(float(f"{value:.6g}") if type(value) is float else value)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def describe(value: Any, *, spellings: bool = False) -> Any:
    """A strict JSON form. With `spellings`, `restore` can bring back the text that was typed."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Typed):
        return {"$typed": value.text} if spellings else describe(value.value)
    if isinstance(value, Mapping):
        return {text_of(key): describe(item, spellings=spellings) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [describe(item, spellings=spellings) for item in value]
    return _describe_object(value)


def _describe_object(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if getattr(value, "shape", None) == () and hasattr(value, "item"):  # a NumPy scalar
        return describe(value.item())
    if (inspect.isroutine(value) or inspect.isclass(value)) and "<" not in value.__qualname__:
        return f"{value.__module__}:{value.__qualname__}"
    import cloudpickle  # only scenarios given as Python objects come this far

    try:
        content = cloudpickle.dumps(value)
    except Exception:  # sending it to a worker will fail too, with a message of its own
        content = repr(value).encode()
    return f"<{type(value).__name__} {hashlib.sha256(content).hexdigest()[:12]}>"


def restore(described: Any) -> Any:
    if isinstance(described, list):
        return [restore(item) for item in described]
    if isinstance(described, dict):
        if set(described) == {"$typed"}:
            return read_scalar(described["$typed"])
        return {key: restore(item) for key, item in described.items()}
    return described


_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"))


def canonical(described: Any) -> str:
    """One text for equal JSON values."""
    return _CANONICAL.encode(described)


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode(errors="replace") if isinstance(content, str) else content).hexdigest()[:16]
