"""How far a stage's runs have come."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """What the stages tell a display."""

    stage: str
    runs: int
    total: int | None
    share: float  # of the stage that is done, by whichever limit is nearest
    incumbent: Mapping[str, Any] | None = None
    best_cost: float | None = None  # the incumbent's objective, on the instances that the default has had too
    default_cost: float | None = None  # on the same instances
    shared_instances: int | None = None  # how many those are, unless they are all
