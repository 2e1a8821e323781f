"""How large the population and its archive are at the start, and how they shrink."""

import math

from lshade._job import EVALUATIONS_PER_DIMENSION
from lshade.kernels.compilation import inlined
from lshade.kernels.population import Population, drop_worst, halve
from lshade.parts.design import SMALLEST_POPULATION, Archive, Design, InitScale, Schedule
from lshade.parts.state import Era, Status

# These three are ARRDE's (Muzakka and others, 2025). The first is how fast `shrink_boost` fades with the dimension.
BOOST_DECAY = 0.0567
FINALE_SHRINK_POWER = 2
FINALE_MEMBERS_PER_DIMENSION = 2


def members_per_dimension(evaluations_per_dimension: float) -> float:
    """ARRDE's authors fitted this curve: 2 for up to 100 evaluations, 7.8 for 1,000, and 19.6 for 10,000."""
    return 2 + 5.756 * math.pow(max(math.log10(evaluations_per_dimension) - 2, 0), 1.609)


def first_size(design: Design, dimension: int, budget: int) -> int:
    scales = {
        InitScale.DIMENSION: dimension,
        InitScale.ROOT_LOG: math.sqrt(dimension) * math.log(max(dimension, 2)),  # ln 1 is 0
        InitScale.ROOT: math.sqrt(dimension),
    }
    size = design["init_rate"] * scales[design["init_scale"]]
    if design["init_by_budget"]:
        size *= members_per_dimension(budget / dimension) / members_per_dimension(EVALUATIONS_PER_DIMENSION)
    scaled = max(size + 0.5, design["init_least"])
    return max(int(min(design["population_size"] or scaled, budget)), SMALLEST_POPULATION)


def first_room(design: Design, size: int) -> int:
    fewest = SMALLEST_POPULATION if design["archive"] == Archive.BEST else 0
    return max(int(size * design["archive_rate"] + 0.5), fewest)


@inlined
def is_time_for_finale(design: Design, status: Status) -> bool:
    return bool(design.finale > 0.0 and status.spent > 1.0 - design.finale)


@inlined
def finale_size(population: Population, design: Design) -> int:
    first: int = population.order.size
    wanted = max(int(design.finale_size * first), FINALE_MEMBERS_PER_DIMENSION * population.tally[0].dimension)
    return min(max(wanted, SMALLEST_POPULATION), first)


@inlined
def shrink(population: Population, design: Design, status: Status) -> None:
    """Eq. 10 of the L-SHADE paper, or the halving of its Section III-E, until the finale. The archive follows."""
    tally = population.tally[0]
    before = tally.size
    final = max(design.final_size, int(design.final_rate * tally.dimension))
    if status.era == Era.FINALE:
        left = ((1.0 - status.spent) / design.finale) ** FINALE_SHRINK_POWER
        drop_worst(population, int(final + max(finale_size(population, design) - final, 0) * left + 0.5))
    elif design.schedule == Schedule.LINEAR:
        first = population.order.size
        power = design.shrink_power + design.shrink_boost * math.exp(-BOOST_DECAY * tally.dimension)
        used = float(tally.used)
        if power != 1.0 or design.finale > 0.0:
            used = tally.budget * (1.0 - (1.0 - _progress(design, status)) ** power)
        drop_worst(population, int((final - first) / tally.budget * used + first + 0.5))
    elif design.schedule == Schedule.HALVING:
        while status.phase < min(int(_progress(design, status) * design.reduction_count), design.reduction_count - 1):
            status.phase += 1
            halve(population, min(final, tally.size))
    if tally.size < before:
        fit_archive(population, design, status)


@inlined
def _progress(design: Design, status: Status) -> float:
    """The share that is spent of the budget before the finale."""
    return float(min(status.spent / (1.0 - design.finale), 1.0))


@inlined
def fit_archive(population: Population, design: Design, status: Status) -> None:
    fewest = SMALLEST_POPULATION if design.archive == Archive.BEST else 0
    status.room = max(int(population.tally[0].size * design.archive_rate), fewest)
    status.stored = min(status.stored, status.room)
