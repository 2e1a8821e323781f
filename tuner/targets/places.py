"""Placeholders whose values only a worker knows. Until then a *mark* stands for each."""

import re
from collections.abc import Iterable, Mapping

from tuner.targets import variables

OF_WORKER = ("worker", "port")
OF_CONFIGURATION = ("build", "parameters_file", *OF_WORKER)
OF_RUN = ("scratch", "artifacts", "run_id", *OF_CONFIGURATION)

_MARK = re.compile(f"\0({'|'.join(OF_RUN)})\0")


def marks(names: Iterable[str]) -> dict[str, str]:
    return {name: variables.mark(name) for name in names}


def named_in(texts: Iterable[str]) -> set[str]:
    return {name for text in texts for name in _MARK.findall(text)}


def filled(text: str, places: Mapping[str, str]) -> str:
    """One that is not known is written as its placeholder."""
    return _MARK.sub(lambda found: places.get(found[1], f"{{{found[1]}}}"), text)
