"""The ways in which a table may name an instance."""

import os
import shlex
from collections.abc import Iterator
from contextlib import suppress

from tuner.inputs.values import text_of
from tuner.runs.features import feature_value
from tuner.runs.instances import Instance, Instances


def spellings(instance: Instance, instances: Instances, heading: str) -> Iterator[str]:
    """`heading` is that of the table's column, and may be one of the instance's keys."""
    yield instances.label(instance)
    yield text_of(instance.described)
    if (named := instance.attribute(heading)) is not None:
        yield text_of(named)
    if isinstance(instance.value, str):  # SMAC's lists may have further text after the name
        with suppress(ValueError):
            yield from shlex.split(instance.value)[:1]


def forms(name: str) -> list[tuple[int, str]]:
    """Numbered from the strictest on: as it is, as a number or a path, in any letter case, and without its folder."""
    number = feature_value(name)
    usual = repr(number) if isinstance(number, float) else os.path.normpath(name.replace("\\", "/"))
    return list(enumerate([name, usual, usual.casefold(), os.path.basename(usual).casefold()]))
