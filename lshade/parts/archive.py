"""The archive: rows of `Population.points` after the members', which hold earlier points."""

from lshade.kernels.compilation import inlined
from lshade.kernels.lanes import Floats
from lshade.kernels.population import sort_last
from lshade.kernels.randomness import below
from lshade.parts.state import Rows, Status


@inlined
def random_place(draw: int, first_row: int, status: Status) -> int:
    """The next free row, or a random one once the archive is full (Section II-D of the L-SHADE paper)."""
    place: int = status.stored if status.stored < status.room else below(draw, status.room)  # type: ignore[arg-type]
    status.stored = min(status.stored + 1, status.room)
    return first_row + place


@inlined
def is_among_best(cost: float, elite: Rows, costs: Floats, status: Status) -> bool:
    return bool(status.stored < status.room or cost < costs[elite[status.room - 1]])


@inlined
def sorted_place(cost: float, elite: Rows, costs: Floats, status: Status) -> int:
    """The row for a point that is among the best: a free one, or the worst's. `elite` stays sorted."""
    status.stored = min(status.stored + 1, status.room)
    last = status.stored - 1
    row: int = elite[last]
    sort_last(elite, last, cost, costs)
    return row
