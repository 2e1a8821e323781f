"""Random configurations, however few the rules allow."""

import itertools
from functools import cached_property
from random import Random

from tuner.inputs.errors import InputError
from tuner.space.domains import Code, Values
from tuner.space.neighbourhood import shifted
from tuner.space.space import Configuration, Space

# Rules are tight if fewer than so many of so many random configurations are allowed: rejection is then too slow.
ALLOWED_PROBES = 20
PROBES = 1_000
# Tight rules may leave islands, which no walk connects. So many random values look for them: about a second's work.
VALUES_FOR_ISLANDS = 250_000
# Walks start at about this many configurations, which one long walk has spread over the allowed region.
ANCHORS = 64
# Steps for each parameter: between two anchors, and from an anchor to a sample.
STEPS_BETWEEN_ANCHORS = 10
STEPS_FROM_ANCHOR = 2
# The steps' sizes, as shares of a range, lie between these powers of ten: a thin region needs small ones.
STEP_EXPONENTS = (-3, 0)
# These bound the time of a walk among hundreds of parameters.
MAX_STEPS = 200


class Sampler:
    """Draws uniformly, and rejects what is forbidden. Under tight rules it walks among allowed configurations."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._watched = [index for index in range(len(space.parameters)) if space.is_watched(index)]

    @cached_property
    def is_tight(self) -> bool:
        rng = Random(0)
        allowed = (found for _ in range(PROBES) if (found := self._draw(rng)) is not None)
        return len(list(itertools.islice(allowed, ALLOWED_PROBES))) < ALLOWED_PROBES

    def sample(self, rng: Random) -> Configuration:
        if self.is_tight:
            return self._redrawn(self._walk(rng.choice(self._anchors), STEPS_FROM_ANCHOR, rng), rng)
        while (found := self._draw(rng)) is None:
            pass
        return found

    def step(self, start: Configuration, rng: Random) -> Configuration | None:
        """Change one parameter that a rule depends on, or two. None if that is forbidden.

        Two move by the same or the opposite amount, which keeps an equality or a sum.
        """
        domains = self._space.values_in(start)
        movable = [index for index in self._watched if index in domains]
        if not movable:
            return None
        first, second = rng.choices(movable, k=2)
        code = _moved(domains[first], start[first], rng)
        changes = {first: code}
        if second != first and rng.random() < 0.5:
            amount = rng.choice((-1, 1)) * (code - start[first])
            is_alike = type(amount) is type(start[second]) and rng.random() < 0.5
            other = start[second] + amount if is_alike else _moved(domains[second], start[second], rng)
            changes[second] = domains[second].clip(other)
        return self._space.changed(start, changes, rng)

    def _draw(self, rng: Random) -> Configuration | None:
        return self._space.assemble(lambda _, values: values.sample(rng))

    def _redrawn(self, start: Configuration, rng: Random) -> Configuration:
        """With new values for the parameters that no rule depends on."""
        domains = self._space.values_in(start)
        free = {index: values.sample(rng) for index, values in domains.items() if not self._space.is_watched(index)}
        return self._space.changed(start, free) or start

    def _walk(self, start: Configuration, steps_per_parameter: int, rng: Random) -> Configuration:
        for _ in range(min(steps_per_parameter * len(self._watched), MAX_STEPS)):
            start = self.step(start, rng) or start
        return start

    @cached_property
    def _anchors(self) -> list[Configuration]:
        rng = Random(0)
        tries = VALUES_FOR_ISLANDS // len(self._space.parameters)
        draws = (self._draw(rng) for _ in range(tries))
        anchors = [self._space.default, *itertools.islice(filter(None, draws), ANCHORS)]
        starts = len(anchors)
        for position in range(ANCHORS):
            anchors.append(self._walk(anchors[position], STEPS_BETWEEN_ANCHORS, rng))
        is_stuck = starts == 1 and len(set(anchors)) == 1 and len(self._watched) == len(self._space.parameters)
        if is_stuck and self._space.size_bound > tries:
            raise InputError(
                "the `forbidden` rules reject nearly every configuration, and none but the default was found; "
                "narrow the ranges, or let a range's end depend on the other parameter"
            )
        return anchors


def _moved(values: Values, code: Code, rng: Random) -> Code:
    if not values.ordered or rng.random() < 0.5:
        return values.sample(rng)
    return shifted(values, code, rng.gauss(0, 10 ** rng.uniform(*STEP_EXPONENTS)))
