"""The one place that picks the guided search's parts for a problem."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tuner.model.belief import Model
from tuner.model.gaussian_process import GaussianProcess
from tuner.search.guided.acquisitions import Acquisition, Constrained, ExpectedImprovement, HypervolumeImprovement
from tuner.search.guided.beliefs import Beliefs
from tuner.search.problem import SearchProblem
from tuner.search.settings import Settings

# It takes a round's beliefs, and the factors on their deviations.
MakeAcquisition = Callable[[Beliefs, Sequence[float]], Acquisition]


class Parts(NamedTuple):
    """What a planner is made of. With no acquisition, every proposal comes from Thompson sampling."""

    model: Model
    acquisition: MakeAcquisition | None
    settings: Settings


def parts_for(problem: SearchProblem) -> Parts:
    settings = Settings()
    acquisition: MakeAcquisition = HypervolumeImprovement if problem.goal.is_front else ExpectedImprovement
    if problem.goal.limits:
        acquisition = within_limits(acquisition)
    return Parts(GaussianProcess(settings.model), acquisition, settings)


def within_limits(acquisition: MakeAcquisition) -> MakeAcquisition:
    return lambda beliefs, explorations: Constrained(acquisition(beliefs, explorations))
