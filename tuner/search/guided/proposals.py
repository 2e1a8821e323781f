"""Ways to find a configuration to try, beside descending on the model."""

from collections.abc import Iterator
from random import Random

from tuner.runs.observations import Observations
from tuner.search.problem import SearchProblem
from tuner.search.settings import Perturbation, Proposals
from tuner.space.expressions import names
from tuner.space.neighbourhood import Move, moves
from tuner.space.space import Configuration, Space


def random_proposal(settings: Proposals, problem: SearchProblem, rng: Random) -> Configuration:
    """Anywhere, with some of its values at an end of their range."""
    space = problem.space
    configuration = problem.sampler.sample(rng)
    ordered = [(index, values) for index, values in space.values_in(configuration).items() if values.ordered]
    share = rng.uniform(0, min(settings.max_share_at_ends, settings.max_values_at_ends / (len(ordered) or 1)))
    ends = {index: values.at(rng.getrandbits(1)) for index, values in ordered if rng.random() < share}
    return space.changed(configuration, ends) or configuration


def forced_moves(
    settings: Perturbation, space: Space, incumbent: Configuration, draws: int, runs: int, rng: Random
) -> dict[int, Move]:
    """The perturbation: some draws, counted from 1, must change one of the incumbent's choices.

    It matters most for a choice that activates other parameters, of which the model knows too little.
    """
    parents = {name for parameter in space.parameters if parameter.condition for name in names(parameter.condition)}
    weights: dict[Move, float] = {}
    for index, values in space.values_in(incumbent).items():
        is_parent = space.parameters[index].name in parents
        if (is_parent or not values.ordered) and values.size <= settings.max_branches:
            weight = 1.0 if is_parent else settings.plain_choice_weight
            weights.update({(index, code): weight for code in values.codes() if code != incumbent[index]})
    total = sum(weights.values())
    share = settings.share * min(1.0, settings.runs_with_full_share / runs)
    share *= total / (total + settings.half_share_weight)
    return {
        draw: rng.choices(list(weights), list(weights.values()))[0]
        for draw in range(1, draws + 1)
        if rng.random() < share
    }


def with_neighbours(
    settings: Proposals,
    space: Space,
    runs: Observations[Configuration],
    optima: list[Configuration],
    incumbent: Configuration,
    enough: int,
    rng: Random,
) -> Iterator[Configuration]:
    """A model that proposes what is well known may be sure and wrong, so plain neighbours take some of those turns."""
    neighbours = (space.changed(incumbent, {index: code}, rng) for index, code in moves(space, incumbent, rng))
    little_known = (neighbour for neighbour in neighbours if neighbour and len(runs.pairs_of(neighbour)) < enough)
    for optimum in optima:
        is_well_known = len(runs.pairs_of(optimum)) >= enough
        yield next(little_known, optimum) if is_well_known and rng.random() < settings.neighbour_share else optimum
