"""Digests of a target that was passed as a Python object. Its file may be the script that also sets the budget."""

import functools
import inspect
import os
import sys
import types
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePath
from typing import Any

from tuner.inputs.values import canonical, describe, digest
from tuner.provenance.sources import is_users
from tuner.targets.calls import function_name

# Data that is nested deeper is not looked into, which keeps well inside Python's stack.
MAX_DEPTH = 40
_PLAIN = str | bytes | int | float | complex | range | PurePath | None


def own_digest(function: Any) -> str:
    """Of its text, and of the simple values that it holds."""
    if isinstance(function, functools.partial):
        return digest(own_digest(function.func) + canonical(describe([function.args, function.keywords])))
    held = [*_closure(function).values(), *(getattr(function, "__defaults__", None) or ())]
    held += getattr(function, "__dict__", {}).values()
    return digest(_text(function) + repr([value for value in held if isinstance(value, str | int | float)]))


def _text(function: Any) -> str:
    try:
        return inspect.getsource(function if inspect.isroutine(function) else type(function))
    except (OSError, TypeError):
        code = getattr(function, "__code__", None)
        return repr((code.co_code, code.co_names, [c for c in code.co_consts if not inspect.iscode(c)])) if code else ""


def _closure(function: Any) -> dict[str, Any]:
    if not getattr(function, "__closure__", None):
        return {}
    cells = zip(function.__code__.co_freevars, function.__closure__, strict=True)
    return {name: cell.cell_contents for name, cell in cells if cell != types.CellType()}


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in filter(inspect.iscode, code.co_consts):
        yield from _codes(constant)


class Dependencies:
    """What a callable reaches: the user's functions, classes and data by name, and the user's modules by file."""

    def __init__(self, function: Any) -> None:
        self.digests: dict[str, str] = {}
        self.files: set[Path] = set()
        self._seen: set[int] = set()
        self.digests[f"what `{function_name(getattr(function, 'func', function))}` holds"] = self._digest(function, 0)

    def _digest(self, value: Any, depth: int) -> str:
        if isinstance(value, _PLAIN):
            return repr(value)
        if depth > MAX_DEPTH:
            return ""
        return digest(repr([type(value).__name__, *self._parts(value, depth + 1)]))

    def _parts(self, value: Any, depth: int) -> Iterator[str]:
        if hasattr(type(value), "__array__"):
            yield self._array(value, depth)
        elif isinstance(value, set | frozenset):
            yield from sorted(self._digest(item, depth) for item in value)
        elif isinstance(value, tuple):
            yield from (self._digest(item, depth) for item in value)
        elif id(value) not in self._seen:
            self._seen.add(id(value))
            yield from (self._digest(part, depth) for part in self._contents(value, depth))

    def _array(self, value: Any, depth: int) -> str:
        import numpy as np  # it is loaded already, since the user has an array

        array = np.asarray(value.detach().cpu() if hasattr(value, "detach") else value)
        return self._digest(array.tolist(), depth) if array.dtype.hasobject else digest(array.tobytes())

    def _contents(self, value: Any, depth: int) -> list[Any]:
        if isinstance(value, list):
            return value
        if isinstance(value, Mapping) and value is not os.environ:
            return [part for item in value.items() for part in item]
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if inspect.ismethod(value):
            return [value.__func__, value.__self__]
        if inspect.ismodule(value):
            self._note_file(value)
            return [value.__name__]
        if isinstance(value, property):
            return [value.fget]
        if inspect.isfunction(value) and self._is_own(value):
            return self._function_contents(value, depth)
        if inspect.isclass(value) and self._is_own(value):
            members = [item for name, item in vars(value).items() if callable(item) or not name.startswith("_")]
            return [*members, *value.__bases__]
        if hasattr(type(value), "__call__") and "__wrapped__" in dir(value):  # noqa: B004 (a decorated function)
            return [value.__wrapped__]
        if inspect.isroutine(value) or inspect.isclass(value):
            return [function_name(value)]
        return [type(value), getattr(value, "__dict__", None)] if self._is_own(type(value)) else []

    def _function_contents(self, function: Any, depth: int) -> list[Any]:
        codes = list(_codes(function.__code__))
        names = dict.fromkeys(name for code in codes for name in code.co_names)
        used = {name: function.__globals__[name] for name in names if name in function.__globals__}
        for name, value in {**used, **_closure(function)}.items():
            self.digests[f"`{name}`, which `{function.__qualname__}` uses,"] = self._digest(value, depth)
        for name in names.keys() & sys.modules.keys():  # imported inside the function
            self._note_file(sys.modules[name])
        constants = [constant for code in codes for constant in code.co_consts if not inspect.iscode(constant)]
        return [_text(function), tuple(constants), function.__defaults__, function.__kwdefaults__]

    def _is_own(self, definition: Any) -> bool:
        """Defined in a notebook or in a file of the user's."""
        file = getattr(sys.modules.get(getattr(definition, "__module__", None) or ""), "__file__", None)
        return is_users(Path(file)) if file else getattr(definition, "__module__", None) not in sys.builtin_module_names

    def _note_file(self, module: types.ModuleType) -> None:
        file = getattr(module, "__file__", None)
        if file and module.__name__ != "__main__" and os.path.isfile(file) and is_users(Path(file)):
            self.files.add(Path(file))
