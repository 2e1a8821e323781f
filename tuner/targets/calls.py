"""Calls of Python functions, ready to be sent to a worker."""

import os
import sys
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.pickling import pickled
from tuner.targets.order import FunctionCall


def function_call(function: str | bytes, *arguments: Any) -> FunctionCall:
    """`function` is what `sendable` gave."""
    script = getattr(sys.modules["__main__"], "__file__", None) if isinstance(function, bytes) else None
    passed = _pickled(arguments, "a value or an instance")
    return FunctionCall(function, passed, script=script and os.path.abspath(script))


def function_name(function: Any) -> str:
    return str(getattr(function, "__qualname__", type(function).__qualname__))


def sendable(function: Any, what: str) -> str | bytes:
    return function if isinstance(function, str) else _pickled(function, what)


def _pickled(value: Any, what: str) -> bytes:
    try:
        return pickled(value)
    except Exception as error:
        raise InputError(f"{what} cannot be sent to a worker: {error}; create such objects inside the target") from None
