"""What a search method is given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random

from tuner.objective.goal import Goal
from tuner.runs.features import Features
from tuner.runs.fidelity import Fidelity
from tuner.runs.observations import Observations
from tuner.runs.run import Pair
from tuner.scenario.scenario import Scenario
from tuner.selection.bins import TrainingFeatures
from tuner.space.sampling import Sampler
from tuner.space.space import Configuration, Space


@dataclass(frozen=True)
class SearchProblem:
    """The part of a scenario that decides which runs a search asks for. The size of the budget is no part of it."""

    space: Space
    goal: Goal
    instance_count: int
    seed: int
    deterministic: bool = False
    given_pairs: Sequence[Pair] | None = None
    starts: Sequence[Configuration] = ()
    runs_per_configuration: int | None = None  # BasicILS's N
    cap_limit: float | None = None  # the cutoff (or infinity) if runs may be capped
    saves_time: bool = False  # the budget is one of time, and costs are times: so quick instances are cheap
    width: int | None = None
    history: Sequence[Observations[Configuration]] = ()
    fidelity: Fidelity | None = None
    features: TrainingFeatures | None = None
    portfolio_size: int | None = None
    enqueued: Sequence[tuple[int, Configuration]] = ()  # by hand, each when so many runs had been planned
    group: frozenset[int] | None = None  # the only instances to run on

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        history: Sequence[Observations[Configuration]],
        features: Features | None,
        index: int = 0,
    ) -> "SearchProblem":
        """Repeated searches, counted by `index`, take the seeds that follow the scenario's."""
        options = scenario.settings.search
        budget = scenario.settings.budget
        target = scenario.target
        cap_limit = None
        if target and options.capping and not scenario.why_not_capped:
            cap_limit = target.limits.cutoff or math.inf
        return cls(
            space=scenario.space,
            goal=scenario.goal,
            instance_count=len(scenario.train),
            seed=scenario.settings.seed + index,
            deterministic=scenario.is_deterministic,
            given_pairs=scenario.train.pairs,
            starts=scenario.starts,
            runs_per_configuration=options.runs_per_configuration,
            cap_limit=cap_limit,
            saves_time=bool(cap_limit and options.method == "guided" and (budget.time or budget.target_time)),
            width=options.width,
            history=history,
            fidelity=scenario.fidelity,
            features=TrainingFeatures.of(features, scenario.train) if features else None,
            portfolio_size=scenario.settings.portfolio.size if scenario.settings.portfolio else None,
        )

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.space)

    def random(self, *purpose: object) -> Random:
        """A stream of its own for each purpose, so that a search's state needs only counters."""
        return Random(repr((self.seed, *purpose)))
