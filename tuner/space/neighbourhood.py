"""Neighbours: configurations that differ in one active parameter."""

from random import Random

from tuner.space.domains import Code, Interval, Values
from tuner.space.space import Configuration, Space

Move = tuple[int, Code]  # a parameter's index and its new code

# Every other value of a grid or choice is a neighbour, as in ParamILS, up to this many: more would stall a descent.
MAX_LISTED_VALUES = 50
# A range was not laid out value by value, so it is sampled sooner.
MAX_LISTED_RANGE = 12
# As shares of the whole range, from coarse to fine.
STEP_SIZES = (0.3, 0.15, 0.05, 0.02)
# Two more steps have sizes drawn between these powers of ten, so that an optimum can be placed to many digits.
SMALL_STEP_EXPONENTS = (-3.5, -2)
TINY_STEP_EXPONENTS = (-6, -2)


def moves(space: Space, configuration: Configuration, rng: Random) -> list[Move]:
    """The moves from here, in random order. Some may turn out to be forbidden."""
    found = [
        (index, code)
        for index, values in space.values_in(configuration).items()
        for code in _other_codes(values, configuration[index], rng)
    ]
    rng.shuffle(found)
    return found


def random_neighbour(space: Space, configuration: Configuration, rng: Random) -> Configuration:
    """`configuration` itself if it has none."""
    for index, code in moves(space, configuration, rng):
        if (neighbour := space.changed(configuration, {index: code}, rng)) is not None:
            return neighbour
    return configuration


def shifted(values: Values, code: Code, shift: float) -> Code:
    """The value that lies a share of the range away. A whole number moves by at least one."""
    other = values.at(values.position(code) + shift)
    if other == code and isinstance(code, int):
        return values.clip(code + (1 if shift > 0 else -1))
    return other


def _other_codes(values: Values, code: Code, rng: Random) -> list[Code]:
    longest = MAX_LISTED_RANGE if isinstance(values, Interval) else MAX_LISTED_VALUES
    if values.size <= longest:
        return [other for other in values.codes() if other != code]
    if not values.ordered:
        return [other for other in rng.sample(values.codes(), longest) if other != code]
    tiny_step = 10 ** rng.uniform(*TINY_STEP_EXPONENTS)
    drawn = [values.sample(rng), values.sample(rng)]
    small_step = 10 ** rng.uniform(*SMALL_STEP_EXPONENTS)
    drawn += [shifted(values, code, rng.gauss(0, step)) for step in (*STEP_SIZES, small_step, tiny_step)]
    return [other for other in dict.fromkeys(drawn) if other != code]
