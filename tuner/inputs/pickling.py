"""Pickles users' objects by value, so that a worker needs no module of theirs."""

import inspect
import io
import sys
from typing import Any

import cloudpickle


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """From Python 3.14 on, reading annotations evaluates them. Those that name what is not imported become text."""

    def reducer_override(self, value: Any) -> Any:
        if sys.version_info >= (3, 14) and inspect.isfunction(value):
            from annotationlib import Format, get_annotations

            try:
                get_annotations(value)
            except NameError:
                value.__annotations__ = get_annotations(value, format=Format.STRING)
        return super().reducer_override(value)


def pickled(value: Any) -> bytes:
    with io.BytesIO() as file:
        _Pickler(file).dump(value)
        return file.getvalue()
