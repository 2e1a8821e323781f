"""SplitMix64 (Steele, Lea and Flood, 2014). It is a function of a counter, so blocks are drawn in one vector loop."""

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import Lanes, load, sqrt
from lshade.kernels.maths import log, sin_turns

# SplitMix64's increment: 2^64 over the golden ratio.
_GAMMA = np.uint64(0x9E3779B97F4A7C15)


@inlined
def _mixed(state: np.uint64) -> np.uint64:
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def fill(counter: NDArray[np.uint64], words: NDArray[np.uint64]) -> None:
    """Fill `words` with random bits, and advance `counter[0]`."""
    state = counter[0]
    for i in range(words.size):
        state += _GAMMA
        words[i] = _mixed(state)
    counter[0] = state


@inlined
def chance(counter: NDArray[np.uint64]) -> float:
    """One number strictly between 0 and 1."""
    counter[0] += _GAMMA
    return (float(_mixed(counter[0]) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def below(draw: np.uint32, count: int) -> int:
    """A whole number in [0, count)."""
    return (np.int64(draw) * count) >> 32  # type: ignore[return-value]


@inlined
def uniform(draws: NDArray[np.uint32], start: int) -> Lanes:
    """Numbers strictly between 0 and 1."""
    return (load(draws, start) + 0.5) * 2.0**-32


@inlined
def normal(first: Lanes, second: Lanes) -> Lanes:
    """Standard normal numbers from two uniform ones (Box and Muller)."""
    return sqrt(-2.0 * log(first)) * sin_turns(second)
