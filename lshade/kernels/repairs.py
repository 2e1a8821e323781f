"""The ways to bring a coordinate back into the box. Apart from their kernels, so that naming one needs no numba."""

from enum import IntEnum


class Repair(IntEnum):
    """Where a coordinate goes that has left the box."""

    MIDPOINT = 0  # halfway from its parent to the bound
    REFLECT = 1
    REDRAW = 2
    CLIP = 3
    NEARBY = 4  # at random, between the bound and where REFLECT would put it
