"""Thompson sampling: whatever is best in a draw from the beliefs gets a run."""

from collections.abc import Callable, Sequence

import numpy as np

from tuner.model.encoding import Points
from tuner.search.guided.beliefs import Beliefs
from tuner.statistics.arrays import Floats

# What a draw pays for breaking a limit: at once, and again for each unit of response. It outweighs any gain.
PENALTY = 100.0


def drawn_functions(
    beliefs: Beliefs, scales: Floats, lone_share: float, rng: np.random.Generator
) -> Callable[[Points], Floats]:
    """A function to be minimised for each of the `scales`, as in `Belief.draws`.

    The `lone_share` of them seek one objective alone, whatever the limits.
    """
    functions = [belief.draws(scales, rng) for belief in beliefs.by_criterion]
    losses = _losses(beliefs, len(scales), rng)
    lone = np.flatnonzero((rng.random(len(scales)) < lone_share) & (scales > 0))
    lone_objectives = rng.integers(len(beliefs.objectives), size=len(lone))

    def evaluate(points: Points) -> Floats:
        responses = np.array([draw(points) for draw in functions])
        values = losses(responses)
        values[:, lone] = responses[lone_objectives, :, lone].T
        return values

    return evaluate


def drawn_winners(
    beliefs: Beliefs, predictions: Sequence[tuple[Floats, Floats]], count: int, rng: np.random.Generator
) -> list[int]:
    """The best of some configurations in each of `count` draws. `predictions` has each criterion's for them."""
    drawn = []
    for means, covariance in predictions:
        eigenvalues, eigenvectors = np.linalg.eigh(covariance)
        components = rng.normal(size=(len(means), count)) * np.sqrt(np.maximum(eigenvalues, 0))[:, None]
        drawn.append(means[:, None] + eigenvectors @ components)
    return list(_losses(beliefs, count, rng)(np.array(drawn)).argmin(axis=0).tolist())


def _losses(beliefs: Beliefs, count: int, rng: np.random.Generator) -> Callable[[Floats], Floats]:
    """Makes (points, draws) of (criteria, points, draws). For a front, each draw aims in a direction of its own."""
    objective_count = len(beliefs.objectives)
    directions = beliefs.hypervolume.directions(count, rng) if objective_count > 1 else None

    def losses(responses: Floats) -> Floats:
        excesses = beliefs.excesses(np.moveaxis(responses, 0, -1))
        own = (
            responses[0]
            if directions is None
            else beliefs.hypervolume.distances(responses[:objective_count], directions)
        )
        return np.where(excesses > 0, PENALTY * (1 + excesses), np.minimum(own, PENALTY))

    return losses
