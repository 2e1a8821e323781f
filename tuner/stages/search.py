"""The search stage."""

from collections.abc import Sequence
from dataclasses import dataclass

from tuner.context.context import Context
from tuner.context.observer import Callback
from tuner.context.searching import Searching
from tuner.runs.features import Features
from tuner.runs.observations import Observations
from tuner.scenario.scenario import Scenario
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration


@dataclass
class Search:
    """Runs each of the scenario's searches to its end."""

    history: Sequence[Observations[Configuration]]
    features: Features | None
    callback: Callback | None
    name = "search"

    def why_not(self, scenario: Scenario) -> None:
        """It always applies."""

    def run(self, context: Context, answer: Configuration) -> Configuration:
        job = context.recorded
        scenario = job.declared
        if job.is_settled and job.found:
            return job.found
        for index in range(scenario.settings.search.repeat):
            problem = SearchProblem.of(scenario, self.history, self.features, index)
            _warn_of_unused(context, problem)
            searching = Searching(context, problem, index, self.callback)
            searching.run()
            if searching.was_stopped:
                break
        if not scenario.needs_confirmation:
            context.record_found(job.winners[0])
        return job.winners[0]


def _warn_of_unused(context: Context, problem: SearchProblem) -> None:
    if problem.portfolio_size and (problem.fidelity or problem.history):
        from tuner.search.portfolio.strategy import listed_configurations  # scikit-learn is an extra

        if listed_configurations(problem):
            key = "fidelity" if problem.fidelity else "search.history"
            context.observer.warning(f"`{key}` is not used: a portfolio of so few configurations runs them all in full")
