"""Ways to find a configuration to try, beside descending on the model."""

from collections.abc import Iterator
from random import Random

from tuner.search.guided.archive import Archive
from tuner.search.problem import SearchProblem
from tuner.space.expressions import names
from tuner.space.neighbourhood import Move, moves
from tuner.space.space import Configuration, Space

# A random proposal changes a share of the parameters drawn from this range. Half lie above 1, and change all.
CHANGED_SHARE = (0.2, 1.8)
# Up to this share of a random proposal's values go to an end of their range: optima often lie there, and uniform
# draws hardly ever reach a corner.
MAX_SHARE_AT_ENDS = 1.0
# At most this share of the draws get a forced move...
FORCED_SHARE = 0.5
# ...and fewer past this many runs, when every branch has had its chance.
RUNS_WITH_FULL_FORCING = 1000
# A space whose moves weigh this much in all gets half that share, so that one lone choice is not forced all the time.
HALF_FORCING_WEIGHT = 2
# The weight of a choice that activates nothing, against 1 for one that does. The model learns it soon by itself.
PLAIN_CHOICE_WEIGHT = 0.15
# A longer choice would take up all the forced moves.
MAX_BRANCHES = 30
# The share of the model's well-known proposals that a plain neighbour replaces.
NEIGHBOUR_SHARE = 0.5


def random_proposal(problem: SearchProblem, incumbent: Configuration, rng: Random) -> Configuration:
    """Anywhere, or else partly the incumbent: among many parameters, a good default is worth staying near."""
    space = problem.space
    anywhere = problem.sampler.sample(rng)
    if problem.deterministic:
        anywhere = _pushed_to_ends(space, anywhere, rng)
    share = rng.uniform(*CHANGED_SHARE)
    if share >= 1:
        return anywhere
    changes = {index: code for index, code in enumerate(anywhere) if code is not None and rng.random() < share}
    return space.changed(incumbent, changes) or anywhere


def _pushed_to_ends(space: Space, configuration: Configuration, rng: Random) -> Configuration:
    share = rng.uniform(0, MAX_SHARE_AT_ENDS)
    ordered = ((index, values) for index, values in space.values_in(configuration).items() if values.ordered)
    ends = {index: values.at(rng.getrandbits(1)) for index, values in ordered if rng.random() < share}
    return space.changed(configuration, ends) or configuration


def forced_moves(space: Space, incumbent: Configuration, draws: int, runs: int, rng: Random) -> dict[int, Move]:
    """The perturbation: some draws, counted from 1, must change one of the incumbent's choices.

    It matters most for a choice that activates other parameters, of which the model knows too little.
    """
    parents = {name for parameter in space.parameters if parameter.condition for name in names(parameter.condition)}
    weights: dict[Move, float] = {}
    for index, values in space.values_in(incumbent).items():
        is_parent = space.parameters[index].name in parents
        if (is_parent or not values.ordered) and values.size <= MAX_BRANCHES:
            weight = 1.0 if is_parent else PLAIN_CHOICE_WEIGHT
            weights.update({(index, code): weight for code in values.codes() if code != incumbent[index]})
    total = sum(weights.values())
    share = FORCED_SHARE * min(1.0, RUNS_WITH_FULL_FORCING / runs) * total / (total + HALF_FORCING_WEIGHT)
    return {
        draw: rng.choices(list(weights), list(weights.values()))[0]
        for draw in range(1, draws + 1)
        if rng.random() < share
    }


def with_neighbours(
    optima: list[Configuration], archive: Archive, incumbent: Configuration, enough: int, rng: Random
) -> Iterator[Configuration]:
    """A model that proposes what is well known may be sure and wrong, so plain neighbours take some of those turns."""
    space = archive.encoding.space
    neighbours = (space.changed(incumbent, {index: code}, rng) for index, code in moves(space, incumbent, rng))
    little_known = (neighbour for neighbour in neighbours if neighbour and len(archive.pairs_of(neighbour)) < enough)
    for optimum in optima:
        is_well_known = len(archive.pairs_of(optimum)) >= enough
        yield next(little_known, optimum) if is_well_known and rng.random() < NEIGHBOUR_SHARE else optimum
