"""Whether a target gives the same values again when only the seed changes."""

import math
from collections.abc import Hashable, Iterable, Sequence

# Sums that are taken in another order differ by about this share. That is no noise.
ROUNDING = 1e-9
# So many repeats must all agree before a target is taken to ignore its seed: one or two may by chance.
MIN_EQUAL_REPEATS = 3


def are_alike(first: Sequence[float], second: Sequence[float]) -> bool:
    """Of two runs' values. A failure is like another failure."""
    pairs = zip(first, second, strict=True)
    return all(math.isclose(a, b, rel_tol=ROUNDING) or (math.isnan(a) and math.isnan(b)) for a, b in pairs)


def ignores_seed(runs: Iterable[tuple[Hashable, Sequence[float]]]) -> bool:
    """Each run is its configuration with its instance, and then its values."""
    firsts: dict[Hashable, Sequence[float]] = {}
    repeats = 0
    for work, values in runs:
        if work in firsts and not are_alike(firsts[work], values):
            return False
        repeats += work in firsts and not math.isnan(values[0])
        firsts.setdefault(work, values)
    return repeats >= MIN_EQUAL_REPEATS
