"""The sampler. It keeps next to no state: each round is planned afresh from the study's trials."""

import threading
from collections import deque
from collections.abc import Sequence
from random import SystemRandom
from typing import Any

from optuna import Study
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.trial import FrozenTrial, TrialState

from tuner.optuna._space import StudySpace, distributions_in
from tuner.optuna._trials import Trials
from tuner.runs.run import RunKey, Status
from tuner.search.guided.strategy import GuidedSearch
from tuner.search.parts import parts_for
from tuner.search.problem import SearchProblem

# Optuna's own samplers take no larger seed.
SEEDS = 2**32

Params = dict[str, Any]


class Sampler(BaseSampler):  # type: ignore[misc]
    """The guided search, for `optuna.create_study(sampler=tuner.optuna.Sampler(seed=1))`.

    The first trial lies in the middle of each range, unless you enqueue one. A parameter that no trial has had yet is
    drawn at random.
    """

    def __init__(self, seed: int | None = None) -> None:
        self._seed = SystemRandom().randrange(SEEDS) if seed is None else seed
        self._random = RandomSampler(self._seed % SEEDS)
        self._round: deque[Params] = deque()  # what is left of it
        self._planned_for: tuple[str, dict[str, BaseDistribution]] | None = None  # the study and its space
        self._proposed: dict[int, Params] = {}  # by trial, since a running one may have suggested only some as yet
        self._lock = threading.Lock()

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        return distributions_in(study.get_trials(deepcopy=False))

    def sample_relative(self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]) -> Params:
        if not search_space:
            return {}
        with self._lock:
            if not self._round or self._planned_for != (study.study_name, search_space):
                others = [one for one in study.get_trials(deepcopy=False) if one.number != trial.number]
                self._round = deque(self._plan(study, others, search_space))
                self._planned_for = study.study_name, search_space
            self._proposed[trial.number] = params = self._round.popleft() if self._round else {}
        return params

    def _plan(
        self, study: Study, trials: Sequence[FrozenTrial], distributions: dict[str, BaseDistribution]
    ) -> list[Params]:
        space = StudySpace(distributions, trials)
        finished = Trials(trials, study.directions)
        problem = SearchProblem(space.space, finished.goal, instance_count=1, seed=self._seed)
        search = GuidedSearch(problem, parts_for(problem))
        runs = list(finished.observations(space))
        solved = [run for run in runs if run.status is Status.OK]
        best = min(solved, key=lambda run: finished.goal.lead.as_loss(run.values[0]), default=None)
        search.adopt(runs, best.key.configuration if best else space.space.default)
        for trial in (trial for trial in trials if trial.state is TrialState.RUNNING):
            params = self._proposed.get(trial.number, {}) | trial.params
            if params and (configuration := space.configuration(params)) is not None:
                search.runs.plan(RunKey(configuration, 0, len(search.runs.pairs_of(configuration))))
        return [space.params(request.key.configuration) for request in next(search.step())]

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        if trial.number == 0 and not isinstance(param_distribution, CategoricalDistribution):
            return _middle(param_distribution)
        return self._random.sample_independent(study, trial, param_name, param_distribution)

    def after_trial(self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None) -> None:
        self._proposed.pop(trial.number, None)

    def reseed_rng(self) -> None:
        self._random.reseed_rng()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.Lock())


def _middle(distribution: BaseDistribution) -> Any:
    low, high, step = distribution.low, distribution.high, distribution.step
    middle = low**0.5 * high**0.5 if distribution.log else low / 2 + high / 2
    middle = low + round((middle - low) / step) * step if step else middle
    return (int if isinstance(distribution, IntDistribution) else float)(min(max(middle, low), high))
