"""Moves points onto constraints by Newton's method. No random point meets an equality."""

import numpy as np
from numpy.typing import NDArray

from lshade._box import Box
from lshade._constraints import Constraints, Floats

# The error squares in each step, so a point that is not there after so many is far from any solution.
MAX_STEPS = 8
# Of a coordinate's range, for the finite differences: about the square root of a float's precision.
DIFFERENCE = 1e-7
# An inequality must hold exactly, so a step aims this share of its size inside, and ten times as far each time.
MARGIN = 1e-15


def projected(points: Floats, constraints: Constraints, box: Box, chosen: NDArray[np.bool_]) -> Floats:
    """Onto the `chosen` components. Whole numbers stay. A step calls the constraints once for each other coordinate."""
    points = points.copy()
    free = np.flatnonzero(box.is_continuous)
    is_held = np.tile(constraints.is_equality, (len(points), 1))  # an inequality is held once it has been broken
    rows = np.arange(len(points))
    for step in range(MAX_STEPS if len(free) else 0):
        values = constraints.values(points[rows])
        excesses = np.where(chosen, constraints.excesses(values), 0.0)
        is_held[rows] |= excesses > 0
        is_open = excesses.any(axis=1) & np.isfinite(excesses).all(axis=1)
        rows, values = rows[is_open], values[is_open]
        if not len(rows):
            break
        margins = np.minimum(MARGIN * 10**step * constraints.sizes, (constraints.upper - constraints.lower) / 2)
        aims = np.clip(values, constraints.lower + margins, constraints.upper - margins)
        errors = np.where(is_held[rows], (values - aims) / constraints.sizes, 0.0)
        slopes = jacobians(points[rows], values, constraints, box) * is_held[rows][..., None]
        steps = -(np.linalg.pinv(slopes) @ errors[..., None])[..., 0]
        own = points[np.ix_(rows, free)]
        is_blocked = np.where(steps > 0, own >= box.upper[free], own <= box.lower[free])
        steps = -(np.linalg.pinv(slopes * ~is_blocked[:, None]) @ errors[..., None])[..., 0]
        moved = own + steps * (box.upper - box.lower)[free]
        points[np.ix_(rows, free)] = np.clip(moved, box.lower[free], box.upper[free])
    return points


def jacobians(points: Floats, values: Floats, constraints: Constraints, box: Box) -> Floats:
    """(points, components, continuous coordinates). `values` are the constraints' at the points."""
    free = np.flatnonzero(box.is_continuous).tolist()
    return np.stack([_slopes(points, values, coordinate, constraints, box) for coordinate in free], axis=-1)


def _slopes(points: Floats, values: Floats, coordinate: int, constraints: Constraints, box: Box) -> Floats:
    """In the components' sizes, over the coordinate's whole range. The difference goes towards the box's middle."""
    lower = box.lower[coordinate]
    upper = box.upper[coordinate]
    shares = np.where(points[:, coordinate] < (lower + upper) / 2, DIFFERENCE, -DIFFERENCE)
    shifted = points.copy()
    shifted[:, coordinate] += shares * (upper - lower)
    with np.errstate(invalid="ignore"):
        changes = (constraints.values(shifted) - values) / constraints.sizes
    return np.asarray(np.nan_to_num(changes / shares[:, None], posinf=0.0, neginf=0.0))
