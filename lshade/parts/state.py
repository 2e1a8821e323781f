"""What the parts keep between generations, beside the population."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.lanes import Floats, aligned_zeros, padded
from lshade.kernels.population import Population
from lshade.parts.design import GEOMETRIC_SETTINGS, Archive, Design

Rows = NDArray[np.int64]  # of `Population.points`

# The purposes of a trial's random draws; see `population.begin_batch`.
SLOT, CR_RADIUS, CR_ANGLE, F_DRAW, GOAL, HEAD, TAIL, FORCED, EVICTED, PARENT = range(10)


class Era(IntEnum):
    """How the present population began; see `restarts`."""

    FIRST = 0
    RESTART = 1
    REFINEMENT = 2
    FINALE = 3


Status = Any  # one record of _STATUS
_STATUS = np.dtype(
    [
        ("starting", np.int64),  # whether the trials under way are a first population
        ("tried", np.int64),  # trials of this generation whose costs are in
        ("success_count", np.int64),  # among those
        ("room", np.int64),  # in the archive
        ("stored", np.int64),
        ("pool", np.int64),  # how many of the best a mutant may move towards
        ("slot", np.int64),  # of the memory, to be written next
        ("phase", np.int64),  # of the halving
        ("oldest", np.int64),  # where the search for the oldest member's row goes on
        ("axes_due", np.int64),  # the count of evaluations at which the principal axes are next updated
        ("has_second", np.int64),  # whether some of this generation's trials take the second mutation
        ("era", np.int64),
        ("restarts_in_a_row", np.int64),
        ("veteran_count", np.int64),  # how many points were offered to `State.veterans`
        ("trail_count", np.int64),  # and to `State.trail`
        ("best_noted", np.float64),  # the best cost when the trail last grew, or the era began
        ("second_share", np.float64),  # the present values of these two settings
        ("eigen_share", np.float64),
        ("spent", np.float64),  # the share of the budget
        ("success_rate", np.float64),  # of the last generation
    ]
)

Recipe = Any  # one record of _RECIPE
_RECIPE = np.dtype(
    [
        ("parent", np.int64),  # these four are rows: a mutant is parent + F (goal - parent + head - tail)
        ("goal", np.int64),
        ("head", np.int64),
        ("tail", np.int64),
        ("parent_cost", np.float64),  # when the trial was made
        ("is_along_axes", np.int64),
    ]
)

_SUCCESS = np.dtype(
    [("f", np.float64), ("cr", np.float64), ("gain", np.float64), ("is_second", np.int32), ("is_along_axes", np.int32)]
)
_SLOT = np.dtype([("f", np.float64), ("cr", np.float64), ("lowest_angle", np.float64)])


class Controls(NamedTuple):
    """The numbers drawn for each trial, in arrays that are filled WIDTH at a time."""

    f: Floats
    cr: Floats
    is_second: Floats  # 1 for the second mutation, and else 0
    scratch: Floats


class Geometry(NamedTuple):
    """Where the population lies, and its shape. The matrices are empty unless some trials cross along the axes."""

    guides: Floats  # three rows, named below
    scratch: Floats  # two rows
    covariance: Floats
    axes: Floats  # its eigenvectors, as rows
    axes_transposed: Floats


# The mean of the pool, that of the population, and the latter's smoothed shift.
CENTRE, MEAN, PATH = range(3)


class State(NamedTuple):
    """All of it."""

    design: NDArray[Any]  # one Design
    status: NDArray[Any]  # one Status
    memory: NDArray[Any]  # a record for each slot
    recipes: NDArray[Any]  # a Recipe for each trial
    successes: NDArray[Any]  # this generation's trials that beat their parents
    leaders: Rows  # best first: the archive's rows if it holds the best, and else `Population.order` itself
    controls: Controls
    veterans: Floats  # members of the populations that converged. These two have no rows unless they are needed
    trail: Floats  # the first population's latest best points
    geometry: Geometry | None  # None if no part needs it. numba then compiles none of the code that would


def new_state(design: NDArray[Any], population: Population, room: int) -> State:
    """For a first population, and an archive with `room` for so many points."""
    size = population.order.size
    dimension = int(population.tally["dimension"][0])
    has_elite = design["archive"][0] == Archive.BEST
    status = np.zeros(1, _STATUS)
    status["starting"] = True
    status["room"] = room
    status["best_noted"] = np.inf
    recalls = design["refinements"][0] or design["finale"][0]
    veterans, trail = aligned_zeros(2, size if recalls else 0, padded(dimension))
    trail[:] = population.trials[: len(trail)]  # so that it is inside the box even if no cost is ever a number
    return State(
        design=design,
        status=status,
        memory=np.zeros(design["memory_size"][0], _SLOT),
        recipes=np.zeros(size, _RECIPE),
        successes=np.zeros(size, _SUCCESS),
        leaders=np.arange(size, size + room, dtype=np.int64) if has_elite else population.order,
        controls=Controls(*aligned_zeros(4, padded(size))),
        veterans=veterans,
        trail=trail,
        geometry=_new_geometry(design[0], dimension),
    )


def _new_geometry(design: Design, dimension: int) -> Geometry | None:
    if not any(design[name] for name in GEOMETRIC_SETTINGS):
        return None
    stride = padded(dimension)
    covariance, axes, axes_transposed = aligned_zeros(3, dimension if design["eigen_share"] else 0, stride)
    np.fill_diagonal(axes, 1.0)
    np.fill_diagonal(axes_transposed, 1.0)
    return Geometry(aligned_zeros(3, stride), aligned_zeros(2, stride), covariance, axes, axes_transposed)
