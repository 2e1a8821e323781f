"""Learns what share of the trials should take the second mutation, and what share should cross along the axes."""

from typing import Any

from numpy.typing import NDArray

from lshade.kernels.compilation import inlined, kernel
from lshade.parts.design import Design
from lshade.parts.state import Status

# Each way of crossing keeps this share, so that it can show when its time has come.
LEAST_SHARE = 0.05


@kernel
def learn_shares(successes: NDArray[Any], design: Design, status: Status) -> None:
    if status.starting:
        status.second_share = design.second_share
        status.eigen_share = design.eigen_share
        return
    if status.has_second:
        _learn_second_share(successes, design, status)
    if design.eigen_learning > 0.0 and len(successes):
        _learn_eigen_share(successes, design, status)


@inlined
def _learn_second_share(successes: NDArray[Any], design: Design, status: Status) -> None:
    """RDEx's rule: its share of the last generation's gain, unless one of the two mutations gained nothing."""
    of_first = of_second = 0.0
    for k in range(len(successes)):
        if successes[k].is_second:
            of_second += successes[k].gain
        else:
            of_first += successes[k].gain
    both_gained = of_first > 0.0 and of_second > 0.0
    status.second_share = of_second / (of_first + of_second) if both_gained else design.second_share


@inlined
def _learn_eigen_share(successes: NDArray[Any], design: Design, status: Status) -> None:
    """Towards its share of the successes, so it grows for as long as its trials succeed more often."""
    count = 0
    for k in range(len(successes)):
        count += successes[k].is_along_axes
    moved = status.eigen_share + design.eigen_learning * (count / len(successes) - status.eigen_share)
    status.eigen_share = min(max(moved, LEAST_SHARE), 1.0 - LEAST_SHARE)
