"""Moves trials onto equality constraints, which no random point meets, by Newton's method."""

import numpy as np

from lshade._box import Box
from lshade._constraints import Constraints, Floats

# The error squares in each step, so a point that is not there after so many is far from any solution.
MAX_STEPS = 8
# Of a coordinate's range, for the finite differences: about the square root of a float's precision.
DIFFERENCE = 1e-7


def projected(points: Floats, constraints: Constraints, box: Box) -> Floats:
    """Whole-number coordinates stay as they are. A step calls the constraints once for each of the others."""
    points = points.copy()
    free = np.flatnonzero(box.is_continuous)
    equalities = constraints.is_equality
    rows = np.arange(len(points))
    for _ in range(MAX_STEPS if len(free) else 0):
        values = constraints.values(points[rows])
        excesses = constraints.excesses(values)[:, equalities]
        is_open = excesses.any(axis=1) & np.isfinite(excesses).all(axis=1)
        rows = rows[is_open]
        if not len(rows):
            break
        errors = (values - constraints.upper)[is_open][:, equalities]
        slopes = np.stack([_slopes(points[rows], errors, j, constraints, box) for j in free.tolist()], axis=-1)
        steps = -(np.linalg.pinv(slopes) @ errors[..., None])[..., 0]
        own = points[np.ix_(rows, free)]
        is_blocked = np.where(steps > 0, own >= box.upper[free], own <= box.lower[free])
        steps = -(np.linalg.pinv(slopes * ~is_blocked[:, None]) @ errors[..., None])[..., 0]
        moved = own + steps * (box.upper - box.lower)[free]
        points[np.ix_(rows, free)] = np.clip(moved, box.lower[free], box.upper[free])
    return points


def _slopes(points: Floats, errors: Floats, coordinate: int, constraints: Constraints, box: Box) -> Floats:
    """Of the equalities, over the coordinate's whole range. The difference is taken towards the middle of the box."""
    lower = box.lower[coordinate]
    upper = box.upper[coordinate]
    shares = np.where(points[:, coordinate] < (lower + upper) / 2, DIFFERENCE, -DIFFERENCE)
    shifted = points.copy()
    shifted[:, coordinate] += shares * (upper - lower)
    shifted_errors = (constraints.values(shifted) - constraints.upper)[:, constraints.is_equality]
    return np.asarray(np.nan_to_num((shifted_errors - errors) / shares[:, None], posinf=0.0, neginf=0.0))
